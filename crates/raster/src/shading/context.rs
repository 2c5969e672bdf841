//! What shading needs to know of a frame.

use armillary_core::asset::features::Features;
use armillary_core::asset::{Material, Shading};
use glam::Vec3;

use super::prepasses::Prepasses;
use crate::frame::exposure::Exposure;
use crate::frame::{Frame, Lighting, Sampling};
use crate::simd::*;

/// What shading needs to know of a frame.
pub(crate) struct ShadingContext<'a> {
    pub lighting: &'a Lighting<'a>,
    pub exposure: Exposure,
    pub sampling: Sampling,
    pub simd: SimdLevel,
    pub time: f32,
    pub world_origin: Vec3,
    /// Whether an effect reads the light that is brighter than what shows.
    pub keeps_excess: bool,
    pub prepasses: &'a Prepasses<'a>,
    /// The way to the viewer under a parallel projection.
    pub parallel_view: Option<Vec3>,
    /// Those of the frame.
    pub features: Features,
}

impl<'a> ShadingContext<'a> {
    pub fn new(frame: &'a Frame, prepasses: &'a Prepasses, keeps_excess: bool) -> Self {
        let Frame { view, lighting, .. } = frame;
        let towards_viewer = || {
            view.view_from_scene
                .matrix3
                .inverse()
                .z_axis
                .normalize_or_zero()
                .as_vec3()
        };
        let mut features = Features::PANORAMA.when(lighting.panorama.is_some())
            | Features::SSAO.when(prepasses.ssao.is_some())
            | Features::FOG.when(lighting.fog.is_some());
        for lamp in lighting.lamps {
            features |= lamp.features();
        }
        Self {
            lighting,
            exposure: frame.exposure,
            sampling: frame.sampling,
            simd: view.simd,
            time: frame.time as f32,
            world_origin: frame.world_origin.as_vec3(),
            keeps_excess,
            prepasses,
            parallel_view: (!view.is_perspective()).then(towards_viewer),
            features,
        }
    }

    /// An unlit surface shows its very colours.
    #[inline(always)]
    pub fn exposure_of(&self, material: &Material) -> Exposure {
        if material.shading == Shading::Unlit {
            Exposure::default()
        } else {
            self.exposure
        }
    }

    /// Whether the light differs from point to point of a flat face, or is dear enough to be taken as if it did.
    #[inline(always)]
    pub fn light_needs_positions(&self) -> bool {
        !Features::FOG.union(Features::ECLIPSES).contains(self.features)
    }

    #[inline(always)]
    pub fn way_to_viewer<S: Simd>(&self, from: Vec3x16<S>) -> Vec3x16<S> {
        match self.parallel_view {
            Some(view) => Vec3x16::splat(from.x.simd, view),
            None => (Vec3x16::splat(from.x.simd, self.prepasses.eye) - from).normalized(),
        }
    }
}
