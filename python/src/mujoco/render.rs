//! One call of `mjr_render`.

use std::ops::Range;

use armillary::asset::{Alpha, Material};
use armillary::classic::{Mirror, Scene, Surface};
use armillary::glam::{DAffine3, DMat4, Vec3, Vec4Swizzles};
use armillary::render::{Fog, Samples};
use armillary::{Error, Result};
use pyo3::prelude::*;

use super::frame::{Assets, Frame};
use super::geom::{Geom, Kind};
use super::inputs::{Settings, View};
use super::materials::color_of;
use super::pieces::Piece;
use super::twins;
use crate::arrays::{Output, groups_mut};
use crate::errors::OrRaise;
use crate::pool;

/// Text, and the pixel at which it starts.
type Label = (String, f64, f64);

#[pyclass(frozen, module = "armillary._native")]
pub struct MujocoAssets(Assets);

#[pymethods]
impl MujocoAssets {
    #[new]
    fn new(assets: Assets) -> Self {
        Self(assets)
    }

    /// Draws from the bottom row up. Returns the labels to write over that, and the types of geom that it does not know.
    fn draw(
        &self,
        py: Python,
        geoms: &[u8],
        view: View,
        settings: Settings,
        mut rgb: Output<u8>,
        mut depths: Output<f32>,
    ) -> PyResult<(Vec<Label>, Vec<i32>)> {
        let rgb = groups_mut(&mut rgb)?;
        let depths = depths.as_slice_mut()?;
        pool::run(py, || {
            let mut frame = Frame {
                assets: &self.0,
                geoms: self.0.layout.read_all(geoms, &self.0.kinds, self.0.behaviour),
                head: view.head.into(),
                view,
                settings,
            };
            frame.replace_refused_shininess();
            let labels = frame.draw(rgb, depths).or_raise("mjr_render")?;
            let unknown = frame.geoms.iter().filter_map(|geom| match geom.kind {
                Kind::Unknown(number) => Some(number),
                _ => None,
            });
            Ok((labels, unknown.collect()))
        })
    }
}

impl<'a> Frame<'a> {
    fn draw(&self, rgb: &mut [[u8; 3]], depths: &mut [f32]) -> Result<Vec<Label>> {
        let effects = self.view.effects;
        let Some(view_from_world) = self.view.view_from_world() else {
            rgb.fill([0; 3]);
            depths.fill(0.0);
            return Ok(Vec::new());
        };
        // Only the first reflective geom reflects. It is drawn before all others, and so loses every tie in depth.
        let mirror = self.geoms.iter().position(|geom| geom.is_reflective(self.head));
        let mirror = mirror.filter(|_| !effects.segment);
        let others = (0..self.geoms.len()).filter(|number| Some(*number) != mirror);
        let mut dressed = Vec::new();
        for number in mirror.into_iter().chain(others) {
            let geom = &self.geoms[number];
            if geom.segment.is_some() || !effects.segment {
                let at_fault = |error| Error::new(format_args!("geom {number} of the scene: {error}"));
                dressed.push((geom, self.dress(geom, Some(number) == mirror).map_err(at_fault)?));
            }
        }

        let mut scene = self.empty_scene(view_from_world);
        let mut transparent = Vec::new();
        for (geom, (material, pieces)) in &dressed {
            let first = scene.surfaces.len();
            scene.surfaces.extend(
                pieces
                    .iter()
                    .map(|piece| surface(geom, piece, material, effects.additive)),
            );
            if material.alpha == Alpha::Blend {
                transparent.push((geom.distance(self.head), first..scene.surfaces.len()));
            }
        }
        if scene.lights.iter().any(|light| light.shadow.is_some()) {
            twins::find(&mut scene.surfaces);
        }
        if let Some(geom) = mirror.map(|number| &self.geoms[number])
            && effects.reflection
            && geom.top().signed_distance(self.head) >= 0.0
        {
            scene.mirror = Some(Mirror::new(0, geom.top(), geom.reflectance));
        }
        for surface in self.sky()? {
            if surface.material.alpha == Alpha::Blend {
                scene.blend_order.push(scene.surfaces.len());
            }
            scene.surfaces.push(surface);
        }
        scene.blend_order.extend(blend_order(transparent, effects.additive));
        scene.draw(rgb, depths)?;
        Ok(self.labels(scene.projection * DMat4::from(scene.view_from_world)))
    }

    fn dress(&self, geom: &Geom, is_mirror: bool) -> Result<(Material, Vec<Piece<'a>>)> {
        let material = self.material(geom)?;
        let has_uvs = material
            .texture
            .as_ref()
            .is_some_and(|map| !map.projected && !map.texture.is_cube());
        let pieces = self.pieces(geom, has_uvs, is_mirror)?.into_iter();
        Ok((
            material,
            pieces
                .map(|piece| self.baked_if_flat(geom, piece))
                .collect::<Result<_>>()?,
        ))
    }

    fn empty_scene<'b>(&self, view_from_world: DAffine3) -> Scene<'b> {
        let Self { view, settings, .. } = self;
        let mut scene = Scene::new(view.size, view_from_world, view.projection());
        if settings.off_samples == 0 || view.effects.segment {
            scene.samples = Samples::One;
        }
        if !view.effects.segment {
            let lights = view.lights.iter();
            scene.lights = lights
                .map(|(light, exponent)| view.light(light, *exponent, settings, self.assets.behaviour))
                .collect();
            scene.ambient = Vec3::splat(view.ambient);
            let fog = Fog::new(color_of(settings.fog_rgba), settings.fog_start, settings.fog_end);
            scene.fog = view.effects.fog.then_some(fog);
        }
        scene
    }

    /// Those of the geoms whose origins are in view.
    fn labels(&self, clip_from_world: DMat4) -> Vec<Label> {
        let label = |geom: &Geom| {
            let text = geom.label.as_ref().filter(|_| !self.view.effects.segment)?;
            let clip = clip_from_world * geom.pose.translation.extend(1.0);
            let [x, y] = [0, 1].map(|axis| (clip[axis] / clip.w + 1.0) / 2.0 * f64::from(self.view.size[axis]));
            (clip.xyz().abs().max_element() <= clip.w).then(|| (text.clone(), x, y))
        };
        self.geoms.iter().filter_map(label).collect()
    }
}

fn surface<'a>(geom: &Geom, piece: &'a Piece, material: &Material, is_additive: bool) -> Surface<'a> {
    let mut surface = Surface::new(piece.mesh(), material.clone(), piece.world_from_model);
    surface
        .material
        .texture
        .take_if(|map| piece.is_bare && !map.texture.is_cube());
    surface.is_additive = is_additive;
    surface.caster = piece.caster;
    surface.is_solid = piece.is_solid;
    surface.has_quads = !matches!(geom.kind, Kind::Mesh | Kind::Skin) && (geom.kind != Kind::Flex || piece.is_bare);
    surface
}

/// MuJoCo blends its transparent geoms from near to far, and then once more from far to near unless they are additive.
fn blend_order(mut transparent: Vec<(f32, Range<usize>)>, is_additive: bool) -> Vec<usize> {
    transparent.sort_by(|one, other| one.0.total_cmp(&other.0));
    let outwards = transparent.iter().map(|(_, surfaces)| surfaces.clone());
    let back_again = outwards.clone().rev().filter(|_| !is_additive);
    outwards.chain(back_again).flatten().collect()
}
