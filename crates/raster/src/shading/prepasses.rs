//! Where a frame is seen from, and the pictures that were drawn for it beforehand.

use armillary_core::asset::FloatImage;
use glam::{Vec3, Vec4};

use crate::frame::target::Target;
use crate::grid::{Pixels, Rect};
use crate::lighting::ssao::SsaoMap;
use crate::simd::*;

#[derive(Clone, Copy, Default)]
pub(crate) struct Prepasses<'a> {
    /// In scene space. Only in a mirror is it not the origin.
    pub eye: Vec3,
    /// Other mirrors show as plain surfaces there.
    pub is_in_a_mirror: bool,
    pub reflections: &'a [Reflection],
    /// What shows through glass.
    pub transmission: Option<&'a TransmissionMap>,
    /// A mirror's picture has none.
    pub ssao: Option<&'a SsaoMap>,
}

impl Prepasses<'_> {
    #[inline(always)]
    pub fn reflection_in(&self, draw: u32) -> Option<&Reflection> {
        self.reflections.iter().find(|reflection| reflection.draw == draw)
    }
}

/// What one mirror shows, over the rectangle of the picture that it lies in.
pub(crate) struct Reflection {
    pub draw: u32,
    pub rect: Rect,
    pub picture: Target,
}

impl Reflection {
    /// Where some pixels of the tile at `origin` lie in its picture.
    #[inline(always)]
    pub(super) fn places<S: Simd>(&self, pixels: Pixels<S>, origin: [i32; 2]) -> Ints<S> {
        let Rect { min, max } = self.rect;
        let column = to_ints(pixels.x) + (origin[0] - min[0]);
        let row = to_ints(pixels.y) + (origin[1] - min[1]);
        row * (max[0] - min[0] + 1) + column
    }
}

/// The picture behind all of a frame's glass.
pub(crate) struct TransmissionMap {
    /// Mip levels, the largest first. Those of the excess are there only if the frame keeps it.
    pub colors: Vec<FloatImage<Vec4>>,
    pub excess: Vec<FloatImage<Vec4>>,
    /// The rows of the matrix from scene space to its homogeneous texels.
    pub rows: [Vec4; 3],
    /// How many of its texels a length covers where w is 1.
    pub texels_per_unit: f32,
}
