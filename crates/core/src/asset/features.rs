//! What a draw asks of shading, as a mask.
//!
//! Each fast path declares the features that it supports, and takes only the draws that have no others. So a new
//! feature is left to the general path until a fast one says that it can do it.

use super::{Extensions, Material, ShaderHandle, Shading};

/// On a smoother surface, a highlight is only a few pixels wide.
const GLOSSY_BELOW: f32 = 0.2;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Features: u32 {
        // Of the material.
        const UNLIT = 1 << 0;
        const LAMBERT = 1 << 1;
        const PBR = 1 << 2;
        const LAYERS = 1 << 3;
        const CLASSIC = 1 << 4;
        const SCATTERING = 1 << 5;
        const GLOSSY = 1 << 6;
        const TEXTURE = 1 << 7;
        const METALLIC_ROUGHNESS_MAP = 1 << 8;
        const NORMAL_MAP = 1 << 9;
        const OCCLUSION_MAP = 1 << 10;
        const EMISSIVE_MAP = 1 << 11;
        const DETAIL = 1 << 12;
        const HAZE = 1 << 13;
        const SHADER = 1 << 14;
        const NIGHT_MAP = 1 << 15;

        // Of the triangles, as they are drawn.
        const CURVED = 1 << 16;
        const TWO_SIDED = 1 << 17;
        const VERTEX_COLORS = 1 << 18;
        const BLENDED = 1 << 19;
        const MIRROR = 1 << 20;

        // Of the frame.
        const POSITIONAL_LIGHTS = 1 << 24;
        const SHADOWS = 1 << 25;
        const ECLIPSES = 1 << 26;
        const PANORAMA = 1 << 27;
        const SSAO = 1 << 28;
        const FOG = 1 << 29;
    }
}

impl Features {
    /// All of several, for a constant.
    pub const fn of(several: &[Self]) -> Self {
        match several {
            [] => Self::empty(),
            [first, others @ ..] => first.union(Self::of(others)),
        }
    }

    /// These features if a condition holds, and else none.
    #[inline(always)]
    pub fn when(self, holds: bool) -> Self {
        if holds { self } else { Self::empty() }
    }
}

/// How a surface answers a light. Unlike [`Shading`], the rasterizer can match it exhaustively.
#[derive(Clone, Copy)]
pub enum Model<'a> {
    Unlit,
    Lambert,
    Pbr,
    /// With glTF's extensions.
    Layered(&'a Extensions),
    Classic,
    Scattering,
    /// A program's own.
    Shader(&'a ShaderHandle),
}

impl Material {
    #[doc(hidden)]
    #[inline(always)]
    pub fn model(&self) -> Model<'_> {
        if let Some(shader) = &self.shader {
            return Model::Shader(shader);
        }
        match self.shading {
            Shading::Unlit => Model::Unlit,
            Shading::Lambert => Model::Lambert,
            Shading::Pbr => self.extensions.as_deref().map_or(Model::Pbr, Model::Layered),
            Shading::Classic => Model::Classic,
            Shading::Scattering => Model::Scattering,
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn features(&self) -> Features {
        // Naming every field makes a new one an error here, until it has a feature or is known to need none.
        let Self {
            texture,
            roughness,
            metallic_roughness_map,
            normal_map,
            occlusion_map,
            emissive_map,
            night_map,
            detail,
            haze,
            // These choose the model.
            shading: _,
            shader: _,
            extensions: _,
            // Each path that takes a model or a map applies its factors too.
            color: _,
            metallic: _,
            specular: _,
            shininess: _,
            normal_scale: _,
            occlusion_strength: _,
            emissive: _,
            // The pass decides what these come to.
            reflectance: _,
            alpha: _,
            double_sided: _,
            culls_insides: _,
            // These do not reach shading.
            casts_shadow: _,
            wireframe: _,
            line_width: _,
            point_size: _,
        } = self;
        let model = match self.model() {
            Model::Unlit => Features::UNLIT,
            Model::Lambert => Features::LAMBERT,
            Model::Pbr if *roughness >= GLOSSY_BELOW => Features::PBR,
            Model::Pbr => Features::PBR | Features::GLOSSY,
            Model::Layered(_) => Features::PBR | Features::LAYERS,
            Model::Classic => Features::CLASSIC,
            Model::Scattering => Features::SCATTERING,
            Model::Shader(_) => Features::SHADER,
        };
        model
            | Features::TEXTURE.when(texture.is_some())
            | Features::METALLIC_ROUGHNESS_MAP.when(metallic_roughness_map.is_some())
            | Features::NORMAL_MAP.when(normal_map.is_some())
            | Features::OCCLUSION_MAP.when(occlusion_map.is_some())
            | Features::EMISSIVE_MAP.when(emissive_map.is_some())
            | Features::NIGHT_MAP.when(night_map.is_some())
            | Features::DETAIL.when(detail.is_some())
            | Features::HAZE.when(haze.is_some())
    }
}
