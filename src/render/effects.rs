//! The effects that a [`Look`](super::Look) can switch on.

use std::sync::Arc;

use armillary_raster::Effect;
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

/// A program's own post effects, in the order in which they run. Clones share them.
#[derive(Clone, Default)]
pub struct Effects(Vec<Arc<dyn Effect>>);

impl Effects {
    /// Adds one after the others.
    pub fn push(&mut self, effect: impl Effect + 'static) {
        self.0.push(Arc::new(effect));
    }

    /// Takes them all away.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Each in its turn.
    pub fn iter(&self) -> impl Iterator<Item = &dyn Effect> {
        self.0.iter().map(|effect| &**effect)
    }
}

impl PartialEq for Effects {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |(one, other)| Arc::ptr_eq(one, other);
        self.0.len() == other.0.len() && self.0.iter().zip(&other.0).all(is_same)
    }
}

impl std::fmt::Debug for Effects {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Effects({})", self.0.len())
    }
}

// An effect is only ever read, and a `Look` could cross `catch_unwind` before it held any.
impl std::panic::UnwindSafe for Effects {}
impl std::panic::RefUnwindSafe for Effects {}
