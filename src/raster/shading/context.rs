//! Where the viewer and the lamps are, as seen from the points that are shaded.

use armillary_core::light::{Cone, Emitter};
use glam::Vec3;

use crate::raster::frame::{Frame, Lamp, Lighting};
use crate::raster::prepasses::Prepasses;
use crate::raster::simd::*;

/// What shading needs to know of a frame.
pub(crate) struct ShadingContext<'a> {
    pub lighting: &'a Lighting<'a>,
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

/// The way to a lamp, and the share of its light that arrives.
#[inline(always)]
pub(super) fn incidence<S: Simd>(shape: &Emitter, at: Vec3x16<S>) -> (Vec3x16<S>, Floats<S>) {
    let simd = at.x.simd;
    match *shape {
        Emitter::Directional { towards } => (Vec3x16::splat(simd, towards), floats(simd, 1.0)),
        Emitter::Positional {
            position,
            fades,
            range,
            cone,
        } => {
            let offset = Vec3x16::splat(simd, position) - at;
            let squared = offset.dot(offset).at_least(1e-30);
            let inverse = 1.0 / squared.sqrt();
            let towards = offset * inverse;
            let mut falloff = if fades { inverse * inverse } else { floats(simd, 1.0) };
            if let Some(range) = range {
                // glTF's window, 1 - (distance / range)⁴, brings the light smoothly to nothing.
                let share = squared * (1.0 / (range * range));
                falloff *= saturate(1.0 - share * share);
            }
            if let Some(Cone { axis, scale, offset }) = cone {
                let within = saturate(towards.dot(Vec3x16::splat(simd, -axis)) * scale + offset);
                falloff *= within * within;
            }
            (towards, falloff)
        }
    }
}
