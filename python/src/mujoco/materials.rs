//! How a geom is coloured and textured.

use std::sync::Arc;

use armillary::Result;
use armillary::asset::{Alpha, Color, Map, Material, Shading, Texture, Wireframe};
use armillary::glam::{Affine2, Vec2, Vec3, vec2};

use super::frame::Frame;
use super::geom::{Geom, Kind, Texturing};

/// Multiplies the alpha of a plane that is seen from behind.
const ALPHA_FROM_BEHIND: f32 = 0.3;
/// Multiplies the width of a line box's lines.
const LINE_BOX_WIDTH: f32 = 1.5;
/// OpenGL's exponent for a shininess of 1.
const GREATEST_EXPONENT: f32 = 128.0;
/// In pixels. llvmpipe draws none thinner.
const THINNEST_LINE: f32 = 1.0;

impl Frame<'_> {
    /// The numbers of the geoms, in the order in which MuJoCo gives them to OpenGL.
    fn drawing_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.geoms.len()).collect();
        order.sort_by_key(|number| {
            (
                self.geoms[*number].is_transparent(self.head),
                !self.geoms[*number].is_reflective(self.head),
            )
        });
        order
    }

    /// OpenGL refuses a shininess that is out of range, and keeps that of the geom before.
    pub fn replace_refused_shininess(&mut self) {
        let is_taken = |geom: &Geom| (0.0..=1.0).contains(&geom.shininess);
        if self.geoms.iter().all(is_taken) {
            return;
        }
        let order = self.drawing_order();
        // Before the first geom come the last ones of the pass before.
        let last = order
            .iter()
            .map(|number| &self.geoms[*number])
            .rfind(|geom| is_taken(geom));
        let mut kept = last.map_or(0.0, |geom| geom.shininess);
        for number in order {
            let geom = &mut self.geoms[number];
            if is_taken(geom) {
                kept = geom.shininess;
            }
            geom.shininess = kept;
        }
    }

    pub fn material(&self, geom: &Geom) -> Result<Material> {
        let effects = self.view.effects;
        let is_line = matches!(geom.kind, Kind::Line | Kind::LineBox);
        let mut material = match geom.segment.filter(|_| effects.segment) {
            Some(segment) if effects.idcolor => Material::new(Shading::Unlit, id_color(segment)),
            Some(segment) => Material::new(Shading::Unlit, random_color(segment)),
            None => self.lit_material(geom, is_line)?,
        };
        let has_two_sides = geom.kind == Kind::Triangle && self.assets.behaviour.triangles_have_two_sides;
        material.double_sided = !effects.cull_face || has_two_sides || geom.is_plane_from_behind(self.head);
        // Lines are a texel wide in the shadow map, which is too thin to see.
        material.casts_shadow = geom.casts_shadow && !is_line && !effects.wireframe;
        let width = match geom.kind {
            // OpenGL refuses a width of 0, and keeps the usual one.
            Kind::Line if geom.size.x > 0.0 => geom.size.x,
            Kind::LineBox => LINE_BOX_WIDTH,
            _ => 1.0,
        };
        material.line_width = (width * self.settings.line_width).max(THINNEST_LINE);
        Ok(material)
    }

    fn lit_material(&self, geom: &Geom, is_line: bool) -> Result<Material> {
        let mut rgba = geom.rgba;
        if geom.is_plane_from_behind(self.head) {
            rgba.w *= ALPHA_FROM_BEHIND;
        }
        if is_line {
            rgba = rgba.clamp(Default::default(), Vec3::ONE.extend(1.0));
        }
        let mut material = Material::new(
            if is_line { Shading::Unlit } else { Shading::Classic },
            color_of(rgba.into()),
        );
        material.alpha = if geom.is_transparent(self.head) {
            Alpha::Blend
        } else {
            Alpha::Opaque
        };
        material.emissive = color_of((rgba * geom.emission).into());
        material.specular = color_of([geom.specular; 4]);
        material.shininess = geom.shininess * GREATEST_EXPONENT;
        if self.view.effects.wireframe {
            material.wireframe = Wireframe::All;
        }
        material.texture = self.map(geom)?;
        Ok(material)
    }

    fn texturing(&self, geom: &Geom) -> Option<Texturing> {
        let Some(material) = geom.material else {
            return geom.texturing.filter(|_| !self.assets.layout.names_materials());
        };
        geom.texturing.or(*self.assets.materials.get(material)?)
    }

    /// A geom with coordinates of its own cannot take a cube map. OpenGL refuses it, and keeps the last flat texture.
    fn flat_texture_before(&self, geom: &Geom) -> Result<Option<Arc<Texture>>> {
        let mut in_order: Vec<&Geom> = self
            .drawing_order()
            .into_iter()
            .map(|number| &self.geoms[number])
            .collect();
        // Before the first geom come the last ones of the pass before, and before those the uploads.
        let place = in_order.iter().position(|other| std::ptr::eq(*other, geom));
        in_order.rotate_left(place.unwrap_or_default());
        let drawn = in_order.iter().filter_map(|other| Some(self.texturing(other)?.texture));
        for id in (0..self.assets.textures.len()).chain(drawn).rev() {
            if let Some(texture) = self.assets.texture(id)?.filter(|texture| !texture.is_cube()) {
                return Ok(Some(texture));
            }
        }
        Ok(None)
    }

    fn map(&self, geom: &Geom) -> Result<Option<Map>> {
        let Some(texturing) = self.texturing(geom) else {
            return Ok(None);
        };
        let texture = match self.assets.texture(texturing.texture)? {
            Some(texture) if texture.is_cube() && geom.has_uvs => self.flat_texture_before(geom)?,
            texture => texture,
        };
        let Some(mut map) = texture.map(Map::new) else {
            return Ok(None);
        };
        let or_one = |values: Vec2| Vec2::select(values.cmpgt(Vec2::ZERO), values, Vec2::ONE);
        let size = or_one(geom.size.truncate());
        // A uniform texture repeats by the metre, and not by the geom.
        let by_size = if texturing.is_uniform { size } else { Vec2::ONE };
        let is_primitive = !matches!(geom.kind, Kind::Mesh | Kind::HeightField | Kind::Flex | Kind::Skin);
        let scales_uvs = self.assets.behaviour.primitives_have_uvs;

        if map.texture.is_cube() {
            map.stretch = if texturing.is_uniform { geom.size } else { Vec3::ONE };
        } else if scales_uvs && (geom.has_uvs || is_primitive) {
            let is_endless = geom.kind == Kind::Plane && geom.size.truncate().min_element() <= 0.0;
            let offset = Vec2::splat(if is_endless { -0.5 } else { 0.0 });
            map.transform = Affine2::from_translation(offset) * Affine2::from_scale(or_one(texturing.repeat) * by_size);
        } else if !geom.has_uvs {
            // A shape from the model is as large as it is drawn. The others reach from -1 to 1.
            let reach = if geom.data.is_some() { size } else { Vec2::ONE };
            let scale = texturing.repeat * by_size / reach * vec2(0.5, -0.5);
            map.projected = true;
            map.transform = Affine2::from_translation(Vec2::splat(-0.5)) * Affine2::from_scale(scale);
        }
        Ok(Some(map))
    }
}

/// The classic pipeline's colours are plain numbers, with no curve.
pub fn color_of([red, green, blue, alpha]: [f32; 4]) -> Color {
    Color::linear(red, green, blue).with_alpha(alpha)
}

/// The number after the segment's, with its lowest byte in red.
fn id_color(segment: usize) -> Color {
    let [red, green, blue, _] = (segment as u32 + 1).to_le_bytes().map(|byte| f32::from(byte) / 255.0);
    Color::linear(red, green, blue)
}

/// From Halton's sequences, which keep neighbours far apart.
fn random_color(segment: usize) -> Color {
    const SKIPPED: usize = 10;
    let [red, green, blue] = [2, 3, 5].map(|base| 0.1 + 0.8 * radical_inverse(segment + SKIPPED, base));
    Color::linear(red, green, blue)
}

/// The digits of a number, mirrored about the point.
fn radical_inverse(number: usize, base: usize) -> f32 {
    match number {
        0 => 0.0,
        _ => ((number % base) as f32 + radical_inverse(number / base, base)) / base as f32,
    }
}
