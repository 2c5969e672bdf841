//! How a geom is coloured, and how its textures are laid on.

use std::sync::Arc;

use armillary_core::asset::{Alpha, Color, Encoding, Map, Material, Shading, Texture};
use armillary_core::error::Result;
use foldhash::HashMap;
use glam::{Affine2, BVec2, DVec2, DVec3, DVec4, Vec2, dvec2};

use super::attributes::Attributes;
use super::bodies::Placed;
use super::spec::Spec;
use super::tags::Tag;
use super::textures;
use crate::Files;
use crate::flaws::Flaws;
use crate::materials::roughness_from_shininess;

/// A geom of just this colour takes that of its material.
const UNPAINTED: [f64; 4] = [0.5, 0.5, 0.5, 1.0];
const USUAL_SHININESS: f64 = 0.5;
/// OpenGL's exponent for a shininess of 1.
const GREATEST_EXPONENT: f64 = 128.0;

/// What a texture needs to know of the shape that it lies on.
#[derive(Clone, Copy, Default)]
pub(super) struct Surface {
    /// Its half-widths.
    pub size: DVec3,
    /// What takes its vertices to metres.
    pub scale: DVec3,
    pub has_uvs: bool,
    /// For a plane, the axes along which it has no end.
    pub endless: Option<BVec2>,
}

pub(super) struct Materials<'a> {
    files: &'a Files,
    /// By their tags.
    textures: HashMap<(usize, Encoding), Result<Arc<Texture>>>,
}

impl<'a> Materials<'a> {
    pub fn new(files: &'a Files) -> Self {
        Self {
            files,
            textures: HashMap::default(),
        }
    }

    /// A flaw in a material or a texture costs the geom only that.
    pub fn of(
        &mut self,
        element: &'a Placed<'a>,
        mesh: Option<Attributes<'a>>,
        surface: Surface,
        flaws: &mut Flaws,
    ) -> Result<Arc<Material>> {
        let (geom, spec) = (element.attributes, element.context.spec);
        let name = geom.text("material").or(mesh.and_then(|mesh| mesh.text("material")));
        let named = name.map(|name| spec.asset("material", name, geom.tag));
        let named = flaws.spare(named.transpose())?.flatten();
        let rgba = match (geom.numbers("rgba", UNPAINTED)?, named) {
            (UNPAINTED, Some(named)) => named.numbers("rgba", [1.0; 4])?,
            (own, _) => own,
        };
        let mut material = Material::new(Shading::Pbr, Color::from_display(DVec4::from(rgba).as_vec4()));
        // A floor shades nothing, and would only spread a shadow map thin.
        material.casts_shadow = surface.endless.is_none();
        if let Some(named) = named {
            flaws.spare(finish(&mut material, named, surface))?;
            let layers = named.layers().flat_map(|layer| layer.children("layer"));
            let layers =
                layers.filter_map(|layer| Some((layer, layer.attribute("role")?, layer.attribute("texture")?)));
            let plain = named.text("texture").map(|texture| (named.tag, "rgb", texture));
            for layer in plain.into_iter().chain(layers) {
                let laid = self.add_layer(&mut material, (spec, named), layer, surface);
                flaws.spare(laid)?;
            }
        }
        Ok(Arc::new(material))
    }

    fn add_layer(
        &mut self,
        material: &mut Material,
        (spec, named): (&'a Spec<'a>, Attributes<'a>),
        (layer, role, texture): (&Tag, &str, &'a str),
        surface: Surface,
    ) -> Result<()> {
        let files = self.files;
        let texture = spec.asset("texture", texture, layer)?;
        let mut map = |encoding| {
            let read = || textures::read(files, spec, texture, encoding);
            let texture = self.textures.entry((texture.tag.id(), encoding)).or_insert_with(read);
            laid(texture.clone()?, named, surface).map(Some)
        };
        match role {
            "rgb" | "rgba" => {
                material.texture = map(Encoding::Srgb)?;
                if role == "rgba" {
                    material.alpha = Alpha::Blend;
                }
            }
            "normal" => material.normal_map = map(Encoding::Linear)?,
            "occlusion" => material.occlusion_map = map(Encoding::Linear)?,
            "emissive" => {
                material.emissive_map = map(Encoding::Srgb)?;
                material.emissive = Color::WHITE;
            }
            "orm" => {
                material.occlusion_map = map(Encoding::Linear)?;
                material.metallic_roughness_map = map(Encoding::Linear)?;
                (material.metallic, material.roughness) = (1.0, 1.0);
            }
            _ => files.warn(layer.error(format_args!("a layer with the role `{role}` is left out"))),
        }
        Ok(())
    }
}

fn finish(material: &mut Material, named: Attributes, surface: Surface) -> Result<()> {
    let share = |name, default| named.number(name, default).map(|value| value.clamp(0.0, 1.0) as f32);
    let exponent = named.number("shininess", USUAL_SHININESS)? * GREATEST_EXPONENT;
    // MuJoCo writes -1 for a roughness that is not given.
    material.roughness = match named.number("roughness", -1.0)? {
        given @ 0.0.. => given.min(1.0) as f32,
        _ if share("specular", 0.5)? == 0.0 => 1.0,
        _ => roughness_from_shininess(exponent as f32),
    };
    material.metallic = share("metallic", 0.0)?;
    let glow = Color::from_display(glam::Vec4::splat(share("emission", 0.0)?));
    material.emissive = Color((material.color.rgb() * glow.rgb()).extend(1.0));
    if surface.endless.is_some() {
        // MuJoCo adds the mirror's share to sRGB colours, where it counts for less.
        material.reflectance = Color::from_display(glam::Vec4::splat(share("reflectance", 0.0)?))
            .rgb()
            .x;
    }
    Ok(())
}

/// A uniform texture repeats by the metre, and any other by the geom.
fn laid(texture: Arc<Texture>, material: Attributes, surface: Surface) -> Result<Map> {
    let is_uniform = material.flag("texuniform", false)?;
    let repeat = DVec2::from(material.numbers("texrepeat", [1.0; 2])?);
    let size = surface.size.max(DVec3::splat(f64::EPSILON));
    let mut map = Map::new(texture);
    if map.texture.is_cube() {
        map.stretch = if is_uniform {
            surface.scale
        } else {
            surface.scale / size
        }
        .as_vec3();
        return Ok(map);
    }
    let is_endless = surface.endless.unwrap_or(BVec2::FALSE);
    let repeats = repeat * DVec2::select(is_endless | BVec2::splat(is_uniform), size.truncate(), DVec2::ONE);
    let (scale, offset) = if surface.has_uvs {
        // An endless plane has the middle of the picture at its origin.
        (repeats, DVec2::select(is_endless, -0.5 * repeats - 0.5, DVec2::ZERO))
    } else {
        map.projected = true;
        (repeats / size.truncate() * dvec2(0.5, -0.5), DVec2::splat(-0.5))
    };
    let offset: Vec2 = offset.fract_gl().as_vec2();
    map.transform = Affine2::from_translation(offset) * Affine2::from_scale(scale.as_vec2());
    Ok(map)
}
