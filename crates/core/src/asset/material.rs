//! How a surface answers light.

use super::map::Map;
use super::{Color, Extensions, ShaderHandle};

/// How a surface answers light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize))]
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize))]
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

/// How a mesh looks. Start from [`Material::new`] and set the fields that differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Material {
    /// How the surface answers to light.
    pub shading: Shading,
    /// A program's own shader, which takes the place of that. Its colours are exposed, unless `shading` is `Unlit`.
    ///
    /// It colours triangles. Lines, points and wireframes are not shaded at all.
    pub shader: Option<ShaderHandle>,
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
    /// Light that the surface gives off only where next to none falls on it, as cities do.
    pub night_map: Option<Map>,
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
    #[doc(hidden)]
    pub culls_insides: bool,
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
            shader: None,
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
            night_map: None,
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

    /// The same material, coloured by a program's own shader.
    pub fn with_shader(self, shader: ShaderHandle) -> Self {
        Self {
            shader: Some(shader),
            ..self
        }
    }

    /// Its extensions, unless its shading has no use for them.
    #[inline(always)]
    #[doc(hidden)]
    pub fn layers(&self) -> Option<&Extensions> {
        self.extensions
            .as_deref()
            .filter(|_| self.shading == Shading::Pbr && self.shader.is_none())
    }

    #[inline(always)]
    #[doc(hidden)]
    pub fn tilts_normals(&self) -> bool {
        self.normal_map.is_some() || self.detail.is_some()
    }

    /// Whether it is glass anywhere.
    #[inline(always)]
    #[doc(hidden)]
    pub fn transmits(&self) -> bool {
        self.layers().is_some_and(|layers| layers.transmission > 0.0)
    }

    /// Whether it stops most of the light that falls on it.
    #[doc(hidden)]
    pub fn blocks_light(&self) -> bool {
        let is_dielectric = self.metallic < 0.5 || self.metallic_roughness_map.is_some();
        let is_clear = |layers: &Extensions| layers.transmission > 0.5 && is_dielectric;
        self.alpha != Alpha::Blend && !self.layers().is_some_and(is_clear)
    }

    /// All but those of its extensions.
    #[doc(hidden)]
    pub fn maps(&self) -> impl Iterator<Item = &Map> {
        [
            &self.texture,
            &self.metallic_roughness_map,
            &self.normal_map,
            &self.occlusion_map,
            &self.emissive_map,
            &self.night_map,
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
