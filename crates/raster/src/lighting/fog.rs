//! Fog that thickens evenly with distance.

use armillary_core::asset::Color;

use crate::simd::*;

/// Surfaces fade to a colour as they get further from the camera.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fog {
    /// What they fade to.
    pub color: Color,
    /// Up to this distance they are clear.
    pub start: f32,
    /// From this distance on, only the fog shows.
    pub end: f32,
}

impl Fog {
    /// Fog with these fields.
    pub fn new(color: Color, start: f32, end: f32) -> Self {
        Self { color, start, end }
    }

    /// The share of a surface's own colour that is left.
    #[inline(always)]
    pub(crate) fn clearness<S: Simd>(&self, distance: Floats<S>) -> Floats<S> {
        saturate((self.end - distance) * (1.0 / (self.end - self.start)))
    }
}
