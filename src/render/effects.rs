//! The effects that a [`Look`](super::Look) can switch on.

use glam::DVec3;

use crate::asset::Color;

/// Dims the ambient light, the sky and the panorama in creases and corners, by what the picture shows around them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AmbientOcclusion {
    /// Surfaces further apart than this many metres do not dim each other. `None` suits it to the scene's size.
    pub radius: Option<f32>,
    /// At 1, a point loses about the share of the light that is hidden from it.
    pub strength: f32,
}

impl Default for AmbientOcclusion {
    fn default() -> Self {
        Self {
            radius: None,
            strength: 1.5,
        }
    }
}

/// A glow around whatever is very bright, as a lens gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bloom {
    /// Only the light beyond this glows. White is 1, after the exposure.
    pub threshold: f32,
    /// The share of that light which is spread around.
    pub strength: f32,
    /// About how far it spreads, as a share of the picture's height.
    pub radius: f32,
}

impl Default for Bloom {
    fn default() -> Self {
        Self {
            threshold: 1.0,
            strength: 0.5,
            radius: 0.05,
        }
    }
}

/// A floor under the scene, with a soft shadow and a grid, which fades into the background.
///
/// It is a part of the background: it is in no depth, id, point or ray, and it hides nothing. Over anything but a plain
/// opaque background, only its shadow shows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StudioGround {
    /// Its colour in the middle. No light affects it.
    pub color: Color,
    /// The colour of its grid, whose lines are a power of ten apart. With an alpha of 0 there is none.
    pub grid: Color,
    /// From 0 to 1: how dark its shadow is.
    pub shadow: f32,
    /// Where it lies along the vertical. `None` is the lowest point that the scene reaches in its animation.
    pub height: Option<f64>,
}

impl Default for StudioGround {
    fn default() -> Self {
        Self {
            color: Color::srgb(0x8a_91_9d),
            grid: Color::WHITE.with_alpha(0.16),
            shadow: 0.9,
            height: None,
        }
    }
}

/// The room that a scene takes up over its whole animation, in the level frame, where +Y is up.
///
/// It is measured once, so that the ground stays put while a robot moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Subject {
    /// Under its middle, at the height of its lowest point.
    pub foot: DVec3,
    pub radius: f64,
}
