//! The texels of a picture and of its ever smaller copies, the mip levels.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use super::strips::{STRIP, Sharer, Strips};
use super::{mips, texel};

/// Enough for the largest texture, and as many as one vector can look up.
pub(super) const MOST_LEVELS: usize = 16;
/// What the rim adds to a level's width and to its height.
#[doc(hidden)]
pub const RIMS: usize = 2;
/// A smaller picture takes too little memory for sharing to matter.
const LEAST_SHARED_PIXELS: usize = 2048 * 2048;
/// Sharing must leave no more than one texel in this many.
const LEAST_SAVING: usize = 2;

/// Every mip level of three channels.
///
/// Each level has a rim one texel wide, copied from its opposite side, so a 2x2 footprint never wraps.
#[doc(hidden)]
pub struct Pyramid {
    pub texels: Vec<u32>,
    /// Where each texel is, if they are not simply in order.
    pub strips: Option<Strips>,
    /// The number of the first texel of each level's rim.
    pub starts: [i32; MOST_LEVELS],

    pub widths: [f32; MOST_LEVELS],
    pub heights: [f32; MOST_LEVELS],
    pub last_level: usize,
    /// Only in a [cube](super::cube): how many texels lie from one face of each level to the next.
    pub face_steps: Option<[i32; MOST_LEVELS]>,
}

/// How many texels lie from one row of a level to the next. Each row starts a [strip](super::strips).
pub(super) fn stride(width: usize) -> usize {
    (width + RIMS).next_multiple_of(STRIP)
}

/// The sizes of a picture's levels, and where they lie.
struct Layout {
    sizes: [[usize; 2]; MOST_LEVELS],
    starts: [usize; MOST_LEVELS],
    last_level: usize,
    texel_count: usize,
}

impl Layout {
    fn new(size: [usize; 2]) -> Self {
        let last_level = size[0].max(size[1]).ilog2() as usize;
        let sizes: [[usize; 2]; MOST_LEVELS] = std::array::from_fn(|level| size.map(|side| (side >> level).max(1)));
        let area = |[width, height]: &[usize; 2]| stride(*width) * (height + RIMS);
        Self {
            sizes,
            starts: std::array::from_fn(|level| sizes[..level].iter().map(area).sum()),
            last_level,
            texel_count: sizes[..=last_level].iter().map(area).sum(),
        }
    }

    /// Fills a row of a level, whose rows are counted from its rim. `finer` gives some texels of the level before.
    fn fill_row<'a>(
        &self,
        (level, number): (usize, usize),
        given: &[&[[u8; 4]]],
        pack: impl Fn([u8; 4]) -> u32,
        finer: impl FnOnce(Range<usize>) -> &'a [u32],
        with_rim: &mut [u32],
    ) {
        let [width, height] = self.sizes[level];
        let y = (number + height - 1) % height;
        let row = &mut with_rim[1..=width];
        if let Some(pixels) = given.get(level) {
            for (texel, pixel) in row.iter_mut().zip(&pixels[y * width..][..width]) {
                *texel = pack(*pixel);
            }
        } else {
            let [finer_width, finer_height] = self.sizes[level - 1];
            let finer_stride = stride(finer_width);
            let (upper, lower_share) = mips::source_row(finer_height, y, height);
            let first = self.starts[level - 1] + (upper + 1) * finer_stride;
            let (upper, lower) = finer(first..first + 2 * finer_stride).split_at(finer_stride);
            mips::make_row([upper, lower].map(|row| &row[1..finer_width + RIMS]), lower_share, row);
        }
        with_rim[0] = with_rim[width];
        with_rim[width + 1] = with_rim[1];
    }

    fn into_pyramid(self, texels: Vec<u32>, strips: Option<Strips>) -> Pyramid {
        Pyramid {
            texels,
            strips,
            starts: self.starts.map(|start| start as i32),
            widths: self.sizes.map(|size| size[0] as f32),
            heights: self.sizes.map(|size| size[1] as f32),
            last_level: self.last_level,
            face_steps: None,
        }
    }
}

impl Pyramid {
    /// At least the first level must be given.
    pub(super) fn new(size: [usize; 2], given: &[&[[u8; 4]]], pack: impl Fn([u8; 4]) -> u32 + Sync) -> Self {
        let layout = Layout::new(size);
        let mut texels = vec![0; layout.texel_count];
        for level in 0..=layout.last_level {
            let (finer, rest) = texels.split_at_mut(layout.starts[level]);
            let [width, height] = layout.sizes[level];
            let rows = rest.par_chunks_mut(stride(width)).take(height + RIMS);
            rows.with_min_len(64).enumerate().for_each(|(number, row)| {
                layout.fill_row((level, number), given, &pack, |texels| &finer[texels], row);
            });
        }
        layout.into_pyramid(texels, None)
    }

    /// The same texels in shared [strips](super::strips), made on one thread. `None` if that would save too little to
    /// be worth the slower reading.
    pub(super) fn shared(size: [usize; 2], pixels: &[[u8; 4]], pack: impl Fn([u8; 4]) -> u32) -> Option<Self> {
        if pixels.len() < LEAST_SHARED_PIXELS {
            return None;
        }
        let layout = Layout::new(size);
        let mut sharer = Sharer::default();
        sharer.strips.0.reserve_exact(layout.texel_count / STRIP);
        let mut finer_rows = vec![0; 2 * stride(size[0])];
        for level in 0..=layout.last_level {
            let [width, height] = layout.sizes[level];
            let mut row = vec![0; stride(width) + 1];
            for number in 0..height + RIMS {
                layout.fill_row(
                    (level, number),
                    &[pixels],
                    &pack,
                    |texels| sharer.read(texels, &mut finer_rows),
                    &mut row,
                );
                sharer.push(&row);
                if sharer.kept.len() * LEAST_SAVING > layout.texel_count {
                    return None;
                }
            }
        }
        sharer.kept.shrink_to_fit();
        Some(layout.into_pyramid(sharer.kept, Some(sharer.strips)))
    }

    /// The number of a texel of a flat picture.
    fn number(&self, level: usize, x: usize, y: usize) -> usize {
        self.starts[level] as usize + (y + 1) * stride(self.widths[level] as usize) + x + 1
    }

    pub(super) fn texel(&self, level: usize, x: usize, y: usize) -> u32 {
        let number = self.number(level, x, y);
        self.texels[self.strips.as_ref().map_or(number, |strips| strips.place(number))]
    }

    /// One row of a level of a flat picture.
    pub(super) fn row(&self, level: usize, y: usize) -> Cow<'_, [u32]> {
        let width = self.widths[level] as usize;
        match self.strips {
            None => Cow::Borrowed(&self.texels[self.number(level, 0, y)..][..width]),
            Some(_) => (0..width).map(|x| self.texel(level, x, y)).collect(),
        }
    }

    /// A texel of a flat picture's largest level, in linear light.
    pub fn channels(&self, x: usize, y: usize) -> [f32; 3] {
        texel::squares(self.texel(0, x, y)).map(|square| square / texel::ONE.pow(2) as f32)
    }
}
