//! One tile's samples, with eight bits for each channel as in a graphics card's framebuffer.

use fearless_simd::{u8x64, u16x32};

use crate::grid::{BLOCKS, Blocks};
use crate::simd::*;
use crate::visibility::buffer::Visibility;
use crate::visibility::fragments::{Coverage, PIXEL_MASK, PIXEL_SHIFT, WEIGHT_SHIFT, surfaces_of};

// A pixel. Arithmetic takes the even and the odd bytes apart, so that each has sixteen bits to grow into.
//
//    31     24 23     16 15      8 7       0
//   +---------+---------+---------+---------+
//   |  alpha  |  blue   |  green  |   red   |
//   +---------+---------+---------+---------+
const BYTE: u32 = 8;
const EVEN_BYTES: i32 = 0x00ff_00ff;
const FULL: f32 = 255.0;

/// Where a run of sixteen pixels goes.
#[derive(Clone, Copy)]
pub(super) enum Destination {
    Block(u16),
    Fragments([i32; LANES]),
}

/// A blended triangle within one block.
pub(super) struct Veil {
    /// Among those of its mesh.
    pub order: u32,
    pub block: usize,
    /// The lanes that it covers in each sample, as bits.
    pub lanes: [u16; 4],
    /// With their alpha.
    pub pixels: [i32; LANES],
}

/// The colours must be from 0 to 1.
#[inline(always)]
pub(super) fn pixels_of<S: Simd>(color: Vec3x16<S>) -> Ints<S> {
    level(color.x) | level(color.y) << BYTE | level(color.z) << (2 * BYTE)
}

#[inline(always)]
pub(super) fn with_alpha<S: Simd>(pixels: Ints<S>, alpha: Floats<S>) -> Ints<S> {
    pixels | level(alpha) << (3 * BYTE)
}

#[inline(always)]
fn level<S: Simd>(value: Floats<S>) -> Ints<S> {
    to_ints(value * FULL + 0.5)
}

/// Each channel stops at its greatest value.
#[inline(always)]
pub(super) fn added<S: Simd>(pixels: Ints<S>, others: Ints<S>) -> Ints<S> {
    pixels
        .bitcast::<u8x64<S>>()
        .saturating_add(others.bitcast::<u8x64<S>>())
        .bitcast()
}

/// Multiplies each channel by a level out of 255, and rounds.
#[inline(always)]
fn scaled<S: Simd>(pixels: Ints<S>, level: Ints<S>) -> Ints<S> {
    let levels: u16x32<S> = (level | level << (2 * BYTE)).bitcast();
    let mut halves = [pixels, pixels >> BYTE];
    for half in &mut halves {
        // Blinn's exact division by 255.
        let product = (*half & EVEN_BYTES).bitcast::<u16x32<S>>() * levels + 128;
        *half = ((product + (product >> BYTE)) >> BYTE).bitcast();
    }
    halves[0] | halves[1] << BYTE
}

pub(super) struct Canvas {
    /// For each block, a spare that padding is written to, and then its samples. A whole block has only the first.
    samples: Vec<[Lanes<i32>; 5]>,
    coverage: Vec<Coverage>,
}

impl Default for Canvas {
    fn default() -> Self {
        Self {
            samples: vec![Default::default(); BLOCKS],
            coverage: vec![Coverage::Empty; BLOCKS],
        }
    }
}

impl Canvas {
    /// A fragment goes only to the first sample that it covers.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, destination: &Destination, pixels: Ints<S>) {
        let samples = &mut self.samples[..BLOCKS];
        match destination {
            Destination::Block(block) => samples[usize::from(*block) % BLOCKS][1].0 = pixels.to_array(),
            Destination::Fragments(fragments) => {
                for (fragment, pixel) in fragments.iter().zip(pixels.to_array()) {
                    let place = (fragment >> PIXEL_SHIFT & PIXEL_MASK) as usize;
                    let sample = ((fragment >> WEIGHT_SHIFT) as usize).min(4);
                    samples[place / LANES][sample].0[place % LANES] = pixel;
                }
            }
        }
    }

    /// Once all is written, gives each other sample the colour of its fragment, or black.
    pub fn spread<S: Simd>(&mut self, simd: S, coverage: &[Coverage], buffer: &Visibility) {
        self.coverage.copy_from_slice(coverage);
        let black = ints(simd, 0);
        vectorized!(simd, {
            for (block, coverage) in self.coverage.iter_mut().enumerate() {
                if *coverage != Coverage::Mixed {
                    continue;
                }
                let samples = &mut self.samples[block][1..];
                let cells = &buffer.cells[block * buffer.samples..][..buffer.samples];
                if let [cell] = cells {
                    samples[0].0 = ints(simd, cell.ids)
                        .simd_eq(0)
                        .select(black, ints(simd, samples[0].0))
                        .to_array();
                    *coverage = Coverage::Whole;
                    continue;
                }
                let surfaces = surfaces_of(simd, cells);
                for sample in 0..4 {
                    let mut pixels = surfaces[sample].simd_eq(0).select(black, ints(simd, samples[sample].0));
                    for earlier in 0..sample {
                        let is_same = surfaces[earlier].simd_eq(surfaces[sample]);
                        pixels = is_same.select(ints(simd, samples[earlier].0), pixels);
                    }
                    samples[sample].0 = pixels.to_array();
                }
            }
        });
    }

    #[inline(always)]
    fn get<S: Simd>(&self, simd: S, block: usize) -> [Ints<S>; 4] {
        let [_, a, b, c, d] = &self.samples[block];
        match self.coverage[block] {
            Coverage::Empty => [ints(simd, 0); 4],
            Coverage::Whole => [ints(simd, a.0); 4],
            Coverage::Mixed => [ints(simd, a.0), ints(simd, b.0), ints(simd, c.0), ints(simd, d.0)],
        }
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, block: usize, samples: [Ints<S>; 4]) {
        for (stored, pixels) in self.samples[block][1..].iter_mut().zip(samples) {
            stored.0 = pixels.to_array();
        }
        self.coverage[block] = Coverage::Mixed;
    }

    /// Adds another canvas to this one, sample by sample.
    pub fn add<S: Simd>(&mut self, simd: S, other: &Self) {
        vectorized!(simd, {
            for block in (0..BLOCKS).filter(|block| other.coverage[*block] != Coverage::Empty) {
                let mut samples = self.get(simd, block);
                for (pixels, others) in samples.iter_mut().zip(other.get(simd, block)) {
                    *pixels = added(*pixels, others);
                }
                self.set(block, samples);
            }
        });
    }

    pub fn blend<S: Simd>(&mut self, simd: S, veils: &[Veil], is_additive: bool) {
        vectorized!(simd, {
            for veil in veils {
                let alpha = ints(simd, veil.pixels) >> (3 * BYTE) & 0xff;
                let own = scaled(ints(simd, veil.pixels), alpha);
                let mut samples = self.get(simd, veil.block);
                for (pixels, lanes) in samples.iter_mut().zip(veil.lanes) {
                    let behind = if is_additive {
                        *pixels
                    } else {
                        scaled(*pixels, alpha ^ 0xff)
                    };
                    *pixels = Mask::from_bitmask(simd, lanes.into()).select(added(own, behind), *pixels);
                }
                self.set(veil.block, samples);
            }
        });
    }

    /// Averages each pixel's samples.
    pub fn resolve<S: Simd>(&self, simd: S, blocks: Blocks, into: &mut [Lanes<i32>]) {
        const HALF_OF_FOUR: i32 = 0x0002_0002;
        vectorized!(simd, {
            for block in blocks.iter() {
                let samples = self.get(simd, block);
                if self.coverage[block] != Coverage::Mixed {
                    into[block].0 = samples[0].to_array();
                    continue;
                }
                let mut even = ints(simd, HALF_OF_FOUR);
                let mut odd = even;
                for pixels in samples {
                    even += pixels & EVEN_BYTES;
                    odd += pixels >> BYTE & EVEN_BYTES;
                }
                into[block].0 = (even >> 2 & EVEN_BYTES | (odd >> 2 & EVEN_BYTES) << BYTE).to_array();
            }
        });
    }
}
