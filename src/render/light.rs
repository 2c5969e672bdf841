//! A light as a component. The libraries take the same fields as a plain value.

use armillary_core::light::{Light as Plain, LightKind};
use bevy_ecs::prelude::*;

use crate::asset::Color;
use crate::hierarchy::Transform;

/// Lights the scene. A scene with none gets a rig of three that follows the camera.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
#[require(Transform)]
#[non_exhaustive]
pub struct Light {
    /// Whether its rays are parallel, go all round, or fill a cone.
    pub kind: LightKind,
    /// The colour of its light, which `intensity` multiplies.
    pub color: Color,
    /// A white matt surface that faces it shows this value, at one metre unless it is directional.
    pub intensity: f32,
    /// Whether a point or a spot fades with the square of distance.
    pub fades: bool,
    /// The distance at which a point or a spot dies out.
    pub range: Option<f32>,
    /// Whether it casts shadows.
    pub shadows: bool,
    /// Only what lies this near the camera casts them.
    pub shadow_reach: f64,
    /// The radius of a point light that is a sun. In its light, a scene's worlds and their rings shade one another.
    pub radius: Option<f64>,
}

impl Light {
    /// A light that casts no shadows.
    pub fn new(kind: LightKind, color: Color, intensity: f32) -> Self {
        Self::from_plain(Plain::new(kind, color, intensity))
    }

    /// The same light, casting shadows.
    pub fn with_shadows(self) -> Self {
        Self { shadows: true, ..self }
    }

    pub(crate) fn plain(self) -> Plain {
        let mut plain = Plain::new(self.kind, self.color, self.intensity);
        plain.fades = self.fades;
        plain.range = self.range;
        plain.shadows = self.shadows;
        plain.shadow_reach = self.shadow_reach;
        plain.radius = self.radius;
        plain
    }

    pub(crate) fn from_plain(plain: Plain) -> Self {
        Self {
            kind: plain.kind,
            color: plain.color,
            intensity: plain.intensity,
            fades: plain.fades,
            range: plain.range,
            shadows: plain.shadows,
            shadow_reach: plain.shadow_reach,
            radius: plain.radius,
        }
    }
}
