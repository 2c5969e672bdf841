//! The texels of a picture and of its ever smaller copies, the mip levels.

use glam::Vec3A;
use rayon::prelude::*;

// A texel.
//
//    29      20 19      10 9        0
//   +----------+----------+----------+
//   |   blue   |  green   |   red    |
//   +----------+----------+----------+
pub(crate) const CHANNEL_BITS: u32 = 10;
const CHANNEL_MASK: u32 = (1 << CHANNEL_BITS) - 1;
pub(super) const GREEN_SHIFT: u32 = CHANNEL_BITS;
pub(super) const BLUE_SHIFT: u32 = 2 * CHANNEL_BITS;
/// The stored value of full intensity.
pub(crate) const TEXEL_ONE: f32 = CHANNEL_MASK as f32;

/// Enough for the largest texture, and as many as one vector can look up.
pub(super) const MOST_LEVELS: usize = 16;
/// 2²³. Adding it to a small float leaves the nearest whole number in the low bits.
const ROUNDER: f32 = 8_388_608.0;

/// Every mip level of three channels.
///
/// A channel is the square root of its linear value in ten bits: finer than any sRGB step, and one multiplication from
/// linear light. Each level repeats its first column and row at its far side, so a 2x2 footprint never wraps.
pub(crate) struct Pyramid {
    pub texels: Vec<u32>,
    pub starts: [i32; MOST_LEVELS],
    pub widths: [f32; MOST_LEVELS],
    pub heights: [f32; MOST_LEVELS],
    pub last_level: usize,
    /// Only in a [cube](super::cube): how many texels lie from one face of each level to the next.
    pub face_steps: Option<[i32; MOST_LEVELS]>,
}

impl Pyramid {
    /// At least the first level must be given.
    pub(super) fn new(size: [usize; 2], given: &[&[[u8; 4]]], pack: impl Fn([u8; 4]) -> u32 + Sync) -> Self {
        let last_level = size[0].max(size[1]).ilog2() as usize;
        let sizes: [[usize; 2]; MOST_LEVELS] = std::array::from_fn(|level| size.map(|side| (side >> level).max(1)));
        let area = |[width, height]: &[usize; 2]| (width + 1) * (height + 1);
        let starts: [usize; MOST_LEVELS] = std::array::from_fn(|level| sizes[..level].iter().map(area).sum());
        let mut texels = vec![0; starts[last_level] + area(&sizes[last_level])];
        for level in 0..=last_level {
            let (finer, rest) = texels.split_at_mut(starts[level]);
            let [width, height] = sizes[level];
            let rows = rest[..area(&sizes[level])].par_chunks_mut(width + 1).with_min_len(64);
            rows.enumerate().for_each(|(y, row)| {
                let y = y % height;
                if let Some(pixels) = given.get(level) {
                    for (texel, pixel) in row.iter_mut().zip(&pixels[y * width..][..width]) {
                        *texel = pack(*pixel);
                    }
                } else {
                    let above = level - 1;
                    let finer = &finer[starts[above]..];
                    if sizes[above] == [2 * width, 2 * height] {
                        halve(finer, sizes[above], 2 * y, row);
                    } else {
                        shrink(finer, sizes[above], (y as f32 + 0.5) / height as f32, &mut row[..width]);
                    }
                }
                row[width] = row[0];
            });
        }
        let widths = sizes.map(|size| size[0] as f32);
        let heights = sizes.map(|size| size[1] as f32);
        Self {
            texels,
            starts: starts.map(|start| start as i32),
            widths,
            heights,
            last_level,
            face_steps: None,
        }
    }

    /// One row of a level of a flat picture.
    pub(super) fn row(&self, level: usize, y: usize) -> &[u32] {
        let width = self.widths[level] as usize;
        &self.texels[self.starts[level] as usize + y * (width + 1)..][..width]
    }

    /// The first channel of a texel of a flat picture's largest level, in linear light.
    pub fn first_channel(&self, x: usize, y: usize) -> f32 {
        let root = (self.row(0, y)[x] & CHANNEL_MASK) as f32 / TEXEL_ONE;
        root * root
    }
}

/// Averages rows `y` and `y + 1` of a level, two texels at a time, in linear light.
fn halve(finer: &[u32], [width, _]: [usize; 2], y: usize, row: &mut [u32]) {
    let [upper, lower] = [y, y + 1].map(|y| finer[y * (width + 1)..][..=width].as_chunks::<2>().0);
    for ((texel, upper), lower) in row.iter_mut().zip(upper).zip(lower) {
        let channel = |shift: u32| {
            let square = |texel: u32| ((texel >> shift & CHANNEL_MASK) as i32 as f32).powi(2);
            let mean = (square(upper[0]) + square(upper[1]) + square(lower[0]) + square(lower[1])) / 4.0;
            ((mean.sqrt() + ROUNDER).to_bits() & CHANNEL_MASK) << shift
        };
        *texel = channel(0) | channel(GREEN_SHIFT) | channel(BLUE_SHIFT);
    }
}

/// Makes a row of a level that is not exactly half as large as the last, by reading that at the new texels' centres.
///
/// Halving would drop the odd row or column, and so move the picture a little further at each level.
fn shrink(finer: &[u32], [width, height]: [usize; 2], v: f32, row: &mut [u32]) {
    let between = |coordinate: f32, count: usize| {
        let place = coordinate * count as f32 - 0.5;
        let first = (place as usize).min(count - 1);
        (first, place - first as f32)
    };
    let linear = |texel: u32| {
        let roots = [0, GREEN_SHIFT, BLUE_SHIFT].map(|shift| (texel >> shift & CHANNEL_MASK) as i32 as f32);
        Vec3A::from(roots) * Vec3A::from(roots)
    };
    let (y, lower_share) = between(v, height);
    let [upper, lower] = [y, y + 1].map(|y| &finer[y * (width + 1)..][..=width]);
    let new_width = row.len() as f32;
    for (column, texel) in row.iter_mut().enumerate() {
        let (x, right_share) = between((column as f32 + 0.5) / new_width, width);
        let along = |row: &[u32]| linear(row[x]).lerp(linear(row[x + 1]), right_share);
        let mean = along(upper).lerp(along(lower), lower_share).to_array();
        let [red, green, blue] = mean.map(|mean| (mean.sqrt() + ROUNDER).to_bits() & CHANNEL_MASK);
        *texel = red | green << GREEN_SHIFT | blue << BLUE_SHIFT;
    }
}
