//! Lights, as a file or a program describes them.

use glam::{DAffine3, DVec4, Vec3};

use crate::asset::Color;

/// Keeps a spot's fade finite when its two angles are equal, as glTF does.
const LEAST_PENUMBRA: f64 = 0.001;

/// The shape of a light.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LightKind {
    /// Parallel rays along its -Z.
    Directional,
    /// Rays in all directions from its origin.
    Point,
    /// A cone of rays around its -Z.
    Spot {
        /// Full within this many radians of the axis.
        inner: f64,
        /// Dark beyond this many.
        outer: f64,
    },
}

impl LightKind {
    /// What a person calls such a light.
    pub fn name(self) -> &'static str {
        match self {
            Self::Directional => "directional light",
            Self::Point => "point light",
            Self::Spot { .. } => "spot light",
        }
    }

    /// Where the light comes from at a pose, as a homogeneous point. With a w of 0 it is the way to a distant light.
    pub fn source(self, pose: &DAffine3) -> DVec4 {
        match self {
            Self::Directional => pose.matrix3.z_axis.extend(0.0),
            Self::Point | Self::Spot { .. } => pose.translation.extend(1.0),
        }
    }

    /// How many radians from its -Z it reaches, if it does not shine all round.
    pub fn half_angle(self) -> Option<f64> {
        match self {
            Self::Directional | Self::Point => None,
            Self::Spot { outer, .. } => Some(outer),
        }
    }
}

/// A light, apart from where it stands.
#[derive(Clone, Copy, Debug, PartialEq)]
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
        Self {
            kind,
            color,
            intensity,
            fades: true,
            range: None,
            shadows: false,
            shadow_reach: f64::INFINITY,
            radius: None,
        }
    }

    #[doc(hidden)]
    pub fn emitter(&self, pose: &DAffine3) -> Emitter {
        let back = pose.matrix3.z_axis.normalize_or_zero().as_vec3();
        let positional = |cone| Emitter::Positional {
            position: pose.translation.as_vec3(),
            fades: self.fades,
            range: self.range,
            cone,
        };
        match self.kind {
            LightKind::Directional => Emitter::Directional { towards: back },
            LightKind::Point => positional(None),
            LightKind::Spot { inner, outer } => {
                let scale = 1.0 / (libm::cos(inner) - libm::cos(outer)).max(LEAST_PENUMBRA);
                let offset = -libm::cos(outer) * scale;
                positional(Some(Cone {
                    axis: -back,
                    scale: scale as f32,
                    offset: offset as f32,
                }))
            }
        }
    }
}

/// A light in its place, in the form that shading takes.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Emitter {
    Directional {
        towards: Vec3,
    },
    Positional {
        position: Vec3,
        fades: bool,
        range: Option<f32>,
        cone: Option<Cone>,
    },
}

/// A spot's beam. As in glTF's `KHR_lights_punctual`, it fades by `cosine * scale + offset`, clamped and squared.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Cone {
    pub axis: Vec3,
    pub scale: f32,
    pub offset: f32,
}

impl Cone {
    /// Roughly, in radians. It is close for a narrow beam, whose cosine is 1 less half the square of its angle.
    #[inline(always)]
    pub fn half_angle_squared(&self) -> f32 {
        let cosine_at_edge = -self.offset / self.scale;
        2.0 * (1.0 - cosine_at_edge)
    }
}
