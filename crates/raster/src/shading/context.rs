//! What shading needs to know of a frame.

use armillary_core::light::Emitter;
use glam::Vec3;

use super::prepasses::Prepasses;
use crate::frame::exposure::Exposure;
use crate::frame::{Frame, Lighting, Sampling};
use crate::lighting::lamp::Lamp;
use crate::simd::*;

/// What shading needs to know of a frame.
pub(crate) struct ShadingContext<'a> {
    pub lighting: &'a Lighting<'a>,
    pub exposure: Exposure,
    pub sampling: Sampling,
    pub prepasses: &'a Prepasses<'a>,
    /// The way to the viewer under a parallel projection.
    pub parallel_view: Option<Vec3>,
    /// Whether the light differs from point to point of a flat face, or is dear enough to be taken as if it did.
    pub lamps_need_position: bool,
}

impl<'a> ShadingContext<'a> {
    pub fn new(frame: &'a Frame, prepasses: &'a Prepasses) -> Self {
        let Frame { view, lighting, .. } = frame;
        let towards_viewer = || {
            view.view_from_scene
                .matrix3
                .inverse()
                .z_axis
                .normalize_or_zero()
                .as_vec3()
        };
        let needs_position =
            |lamp: &Lamp| !lamp.shadows.is_empty() || matches!(lamp.emitter, Emitter::Positional { .. });
        Self {
            lighting,
            exposure: frame.exposure,
            sampling: frame.sampling,
            prepasses,
            parallel_view: (!view.is_perspective()).then(towards_viewer),
            lamps_need_position: lighting.lamps.iter().any(needs_position)
                || lighting.panorama.is_some()
                || prepasses.ssao.is_some(),
        }
    }

    #[inline(always)]
    pub fn way_to_viewer<S: Simd>(&self, from: Vec3x16<S>) -> Vec3x16<S> {
        match self.parallel_view {
            Some(view) => Vec3x16::splat(from.x.simd, view),
            None => (Vec3x16::splat(from.x.simd, self.prepasses.eye) - from).normalized(),
        }
    }
}
