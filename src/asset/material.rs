//! How a surface answers light.

use std::sync::Arc;

use glam::{Affine2, FloatExt, Vec2, Vec3};
use serde::Deserialize;

use super::{Color, Extensions, Texture};

/// How a surface answers light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub enum Shading {
    /// The base colour, whatever the lights.
    Unlit,
    /// A matt surface, which looks equally bright from every side.
    Lambert,
    /// glTF's metallic-roughness model.
    #[default]
    Pbr,
    /// Blinn and Phong's model, worked out at the vertices and interpolated, as OpenGL did before it had shaders.
    Classic,
    /// Dust or ice that scatters light every way, as a planet's rings do: it is lit from any side, and takes shadows.
    Scattering,
}

/// Made-up roughness at every scale, which keeps a surface sharp from nearer than its texture can.
///
/// It leaves alone a base colour that has next to no red, such as a sea's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Detail {
    /// The width of its largest features, in the mesh's own units. About two texels is right.
    pub size: f32,
    /// How much it mottles the colour.
    pub contrast: f32,
    /// How steep its hills are.
    pub relief: f32,
    /// How steep its craters are. At 0 there are none.
    pub craters: f32,
}

impl Default for Detail {
    fn default() -> Self {
        Self {
            size: 0.01,
            contrast: 0.1,
            relief: 0.05,
            craters: 0.0,
        }
    }
}

/// What a surface's alpha does.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Alpha {
    /// Alpha is ignored, and the surface hides all that is behind it.
    #[default]
    Opaque,
    /// Cuts holes where it is below this value.
    Mask(f32),
    /// Lets what is behind show through.
    Blend,
}

/// Draws the edges of triangles as lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub enum Wireframe {
    /// The surface is drawn, and its edges are not.
    #[default]
    Off,
    /// Every edge, and no surface.
    All,
    /// The edges that the surface does not hide. The surface takes the background's colour.
    Visible,
    /// Dark edges on the shaded surface.
    Overlay,
}

/// What lies beyond a texture's edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub enum Wrap {
    /// The texture repeats, like tiles.
    #[default]
    Repeat,
    /// The texture repeats with every other copy mirrored, which leaves no seams.
    Mirror,
    /// Its edge, drawn out.
    Clamp,
}

impl Wrap {
    /// The texel that shows at a whole-numbered place, along a side of `count` texels.
    fn texel(self, place: f32, count: u32) -> usize {
        let place = place as i64;
        let count = i64::from(count);
        let texel = match self {
            Self::Repeat => place.rem_euclid(count),
            Self::Clamp => place.clamp(0, count - 1),
            Self::Mirror => {
                let in_two_copies = place.rem_euclid(2 * count);
                in_two_copies.min(2 * count - 1 - in_two_copies)
            }
        };
        texel as usize
    }
}

/// A texture and the way in which it is laid on a surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Map {
    /// The picture that is laid over the surface.
    pub texture: Arc<Texture>,
    /// Along u and along v.
    pub wrap: [Wrap; 2],
    /// Whether texels stay sharp squares from close by.
    pub nearest: bool,
    /// Whether smaller copies are used from far away.
    pub mipmaps: bool,
    /// Whether the mesh's second set of coordinates is used.
    pub second_uv: bool,
    /// Applied to the coordinates first.
    pub transform: Affine2,
    /// Whether each vertex's x and y in its mesh are the coordinates, so that the picture is projected along z.
    pub projected: bool,
    /// A cube map is read in the direction of each point from its mesh's origin, times this. Of the other fields it
    /// uses only `mipmaps`.
    pub stretch: Vec3,
}

impl Map {
    /// A map that repeats, and is filtered trilinearly.
    pub fn new(texture: impl Into<Arc<Texture>>) -> Self {
        let texture = texture.into();
        let wrap = [Wrap::Repeat; 2];
        Self {
            texture,
            wrap,
            nearest: false,
            mipmaps: true,
            second_uv: false,
            transform: Affine2::IDENTITY,
            projected: false,
            stretch: Vec3::ONE,
        }
    }

    /// Whether it is laid on by the positions of vertices, and not by their texture coordinates.
    #[inline(always)]
    pub(crate) fn follows_positions(&self) -> bool {
        self.projected || self.texture.is_cube()
    }

    /// The texture's alpha at one point of a surface. Pictures are sampled sixteen points at a time, in `raster`.
    pub(crate) fn alpha_at(&self, uv: Vec2) -> f32 {
        let Some(alpha) = &self.texture.alpha else { return 1.0 };
        let (width, height) = self.texture.size();
        let texel = |place: Vec2| {
            let x = self.wrap[0].texel(place.x, width);
            let y = self.wrap[1].texel(place.y, height);
            alpha.first_channel(x, y)
        };
        let place = self.transform.transform_point2(uv) * Vec2::new(width as f32, height as f32);
        if self.nearest {
            return texel(place.floor());
        }
        let first = (place - 0.5).floor();
        let share = place - 0.5 - first;
        let along_row = |start: Vec2| texel(start).lerp(texel(start + Vec2::X), share.x);
        along_row(first).lerp(along_row(first + Vec2::Y), share.y)
    }
}

/// How a mesh looks. Start from [`Material::new`] and set the fields that differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Material {
    /// How the surface answers to light.
    pub shading: Shading,
    /// The base colour, before `texture` and vertex colours multiply it.
    pub color: Color,
    /// The base colour map.
    pub texture: Option<Map>,
    /// From 0, a dielectric, to 1, a metal.
    pub metallic: f32,
    /// From 0, a mirror, to 1.
    pub roughness: f32,
    /// Green multiplies `roughness`, and blue `metallic`.
    pub metallic_roughness_map: Option<Map>,
    /// The colour of a [`Classic`](Shading::Classic) surface's highlights.
    pub specular: Color,
    /// Their exponent: the greater, the smaller they are.
    pub shininess: f32,
    /// Tangent-space normals, with green up the picture.
    pub normal_map: Option<Map>,
    /// Scales the normal map's tilt.
    pub normal_scale: f32,
    /// Red dims ambient and environment light.
    pub occlusion_map: Option<Map>,
    /// How much of the occlusion map applies, from 0 to 1.
    pub occlusion_strength: f32,
    /// Light that the surface gives off.
    pub emissive: Color,
    /// Multiplies `emissive`.
    pub emissive_map: Option<Map>,
    /// What makes a [`Pbr`](Shading::Pbr) surface glass, varnish or cloth.
    pub extensions: Option<Box<Extensions>>,
    /// Roughness that shows from close by.
    pub detail: Option<Detail>,
    /// An atmosphere: the base colour turns to this towards the outline, by as much as its alpha.
    pub haze: Option<Color>,
    /// From 0 to 1, how much of the surface's colour gives way to a mirror image. Only a flat mesh reflects.
    pub reflectance: f32,
    /// Whether the base colour's alpha is ignored, cuts holes or blends.
    pub alpha: Alpha,
    /// Whether back faces are drawn too. Those of a mesh from an STL, OBJ, PLY or COLLADA file are drawn anyway.
    pub double_sided: bool,
    /// Whether a closed mesh from such a file is left with no inside, as the scene format has it for its own materials.
    pub(crate) culls_insides: bool,
    /// Whether it casts shadows. A blended surface never does, and nor does clear glass.
    pub casts_shadow: bool,
    /// Whether edges are drawn.
    pub wireframe: Wireframe,
    /// The width of lines, in pixels.
    pub line_width: f32,
    /// The diameter of points, in pixels.
    pub point_size: f32,
}

impl Material {
    /// A plain surface. It blends if the colour's alpha is below 1.
    pub fn new(shading: Shading, color: Color) -> Self {
        Self {
            shading,
            color,
            texture: None,
            metallic: 0.0,
            roughness: 0.5,
            metallic_roughness_map: None,
            specular: Color::linear(0.5, 0.5, 0.5),
            shininess: 64.0,
            normal_map: None,
            normal_scale: 1.0,
            occlusion_map: None,
            occlusion_strength: 1.0,
            emissive: Color::BLACK,
            emissive_map: None,
            extensions: None,
            detail: None,
            haze: None,
            reflectance: 0.0,
            alpha: if color.alpha() < 1.0 {
                Alpha::Blend
            } else {
                Alpha::Opaque
            },
            double_sided: false,
            culls_insides: false,
            casts_shadow: true,
            wireframe: Wireframe::Off,
            line_width: 1.5,
            point_size: 4.0,
        }
    }

    /// Its extensions, unless its shading has no use for them.
    #[inline(always)]
    pub(crate) fn layers(&self) -> Option<&Extensions> {
        self.extensions.as_deref().filter(|_| self.shading == Shading::Pbr)
    }

    #[inline(always)]
    pub(crate) fn tilts_normals(&self) -> bool {
        self.normal_map.is_some() || self.detail.is_some()
    }

    /// Whether it is glass anywhere.
    #[inline(always)]
    pub(crate) fn transmits(&self) -> bool {
        self.layers().is_some_and(|layers| layers.transmission > 0.0)
    }

    /// Whether it stops most of the light that falls on it.
    pub(crate) fn blocks_light(&self) -> bool {
        let is_dielectric = self.metallic < 0.5 || self.metallic_roughness_map.is_some();
        let is_clear = |layers: &Extensions| layers.transmission > 0.5 && is_dielectric;
        self.alpha != Alpha::Blend && !self.layers().is_some_and(is_clear)
    }

    /// All but those of its extensions.
    pub(crate) fn maps(&self) -> impl Iterator<Item = &Map> {
        [
            &self.texture,
            &self.metallic_roughness_map,
            &self.normal_map,
            &self.occlusion_map,
            &self.emissive_map,
        ]
        .into_iter()
        .flatten()
    }
}

impl Default for Material {
    /// Light grey plastic.
    fn default() -> Self {
        Self::new(Shading::Pbr, Color::linear(0.6, 0.6, 0.62))
    }
}
