//! Where a frame is seen from, and the pictures that were drawn for it beforehand.

use armillary_core::asset::Map;
use glam::{Vec3, Vec4};

use crate::grid::{Pixels, Rect};
use crate::lighting::ssao::SsaoMap;
use crate::output::encode::SRGB;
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
    pub pixels: Vec<[u8; 4]>,
}

impl Reflection {
    /// Its colours, premultiplied, and their alpha, at some pixels of the tile at `origin`.
    #[inline(always)]
    pub(super) fn at<S: Simd>(&self, pixels: Pixels<S>, origin: [i32; 2]) -> (Vec3x16<S>, Floats<S>) {
        let Rect { min, max } = self.rect;
        let column = to_ints(pixels.x) + (origin[0] - min[0]);
        let row = to_ints(pixels.y) + (origin[1] - min[1]);
        let mut found = (row * (max[0] - min[0] + 1) + column).to_array();
        for place in &mut found {
            *place = i32::from_le_bytes(self.pixels.get(*place as usize).copied().unwrap_or_default());
        }
        SRGB.decode(ints(column.simd, found))
    }
}

/// The picture behind all of a frame's glass.
pub(crate) struct TransmissionMap {
    pub map: Map,
    /// The rows of the matrix from scene space to its u, v and w.
    pub rows: [Vec4; 3],
    /// How many of its texels a length covers where w is 1.
    pub texels_per_unit: f32,
}
