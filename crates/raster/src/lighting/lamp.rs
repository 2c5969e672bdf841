//! A light as shading takes it, and how it reaches a point.

use armillary_core::asset::features::Features;
use armillary_core::light::{Cone, Emitter, Light};
use glam::{DAffine3, Vec3};

use super::shadow::ShadowMap;
use crate::simd::*;

/// A light and its pose in scene space. It faces its own -Z.
#[derive(Clone, Copy, Debug)]
pub struct PlacedLight {
    /// What kind it is, and how bright.
    pub light: Light,
    /// Where it stands, and which way it faces.
    pub pose: DAffine3,
}

/// A light with its shadow maps.
#[derive(Clone, Copy)]
pub struct Lamp<'a> {
    pub(crate) emitter: Emitter,
    pub(crate) color: Vec3,
    /// The first map that holds a point decides its shadow.
    pub(crate) shadows: &'a [ShadowMap],
    /// Only a lamp that has one is eclipsed by the frame's occluders.
    pub(crate) radius: Option<f64>,
}

impl Lamp<'_> {
    pub(crate) fn features(&self) -> Features {
        let of_its_kind = match self.emitter {
            Emitter::Directional { .. } => Features::empty(),
            Emitter::Positional { .. } => Features::POSITIONAL_LIGHTS,
        };
        of_its_kind | Features::SHADOWS.when(!self.shadows.is_empty()) | Features::ECLIPSES.when(self.radius.is_some())
    }
}

/// The way to a lamp, and the share of its light that arrives.
#[inline(always)]
pub(crate) fn incidence<S: Simd>(shape: &Emitter, at: Vec3x16<S>) -> (Vec3x16<S>, Floats<S>) {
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
