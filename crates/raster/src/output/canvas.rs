//! One tile's colours: the background, the resolving of samples, and the blending of transparent layers.

use armillary_core::asset::Color;
use glam::Vec3;

use super::backdrop::BackdropView;
use super::blocks::{copy_floats_to_rows, copy_to_rows};
use super::encode::{SRGB, Srgb};
use super::excess::Excess;
use crate::frame::buffers::TileRows;
use crate::grid::BLOCKS;
use crate::simd::rows::{Row, Vec3Row};
use crate::simd::*;
use crate::visibility::batch::Batch;
use crate::visibility::fragments::{Coverage, PIXEL_MASK, PIXEL_SHIFT, WEIGHT_SHIFT, WITHOUT_WEIGHT};

// The sums over a pixel's samples. They are integers, so the order of adding cannot change them.
//
//    31        16 15         0      31        16 15         0
//   +------------+------------+    +------------+------------+
//   |   green    |    red     |    |   alpha    |    blue    |
//   +------------+------------+    +------------+------------+
const UPPER_SHIFT: u32 = 16;
const SUM_MASK: i32 = 0xffff;
/// What one sample at full intensity adds to a sum of four.
const SAMPLE_ONE: f32 = (SUM_MASK / 4) as f32;

/// A pixel that is covered by more than this has all four samples covered.
const ALL_SAMPLES: f32 = 0.9;

/// When no more than this shows through the layers so far, those behind cannot change a byte.
const NEARLY_OPAQUE: f32 = 0.0005;

/// The colours of one tile.
pub(crate) struct Canvas {
    /// Finished sRGB pixels, in blocks.
    pixels: Vec<Lanes<i32>>,
    /// In their place for a float target: linear premultiplied RGBA.
    linear: Vec<[Lanes<f32>; 4]>,
    is_linear: bool,
    pub excess: Excess,
    /// Linear premultiplied sums over samples.
    sums: Vec<[Lanes<i32>; 2]>,
    /// The transparent layers so far, as linear premultiplied RGBA.
    layers: Vec<[Lanes<f32>; 4]>,
    srgb: &'static Srgb,
}

impl Default for Canvas {
    fn default() -> Self {
        Self {
            pixels: vec![Lanes::default(); BLOCKS],
            linear: Vec::new(),
            is_linear: false,
            excess: Excess::default(),
            sums: vec![Default::default(); BLOCKS],
            layers: Vec::new(),
            srgb: &SRGB,
        }
    }
}

impl Canvas {
    /// Starts on a tile, in the form that its rows have.
    pub fn begin(&mut self, rows: &TileRows) {
        self.is_linear = !rows.linear.is_empty();
        if self.is_linear {
            self.linear.resize(BLOCKS, Default::default());
        }
        self.excess.begin(!rows.excess.is_empty());
    }

    pub fn finish<S: Simd>(&self, simd: S, rows: &mut TileRows) {
        copy_to_rows(simd, &self.pixels, &mut rows.color);
        copy_to_rows(simd, &self.pixels, &mut rows.rgb);
        copy_floats_to_rows(simd, &self.linear, &mut rows.linear);
        copy_floats_to_rows(simd, &self.excess.blocks, &mut rows.excess);
    }

    /// Lays the background wherever shading will not write every pixel.
    pub fn lay_background<S: Simd>(&mut self, simd: S, backdrop: &BackdropView, coverage: &[Coverage], summing: bool) {
        vectorized!(simd, {
            for (block, coverage) in coverage.iter().enumerate() {
                match coverage {
                    Coverage::Whole => {}
                    Coverage::Mixed if summing => self.sums[block] = Default::default(),
                    _ if !self.is_linear
                        && let Some(pixel) = backdrop.only_pixel(block) =>
                    {
                        self.pixels[block].0 = [pixel; LANES]
                    }
                    _ => {
                        let (color, alpha) = backdrop.color(simd, block);
                        self.set_block(block, color, (!backdrop.is_opaque()).then_some(alpha));
                    }
                }
            }
        });
    }

    /// Writes a block's pixels. If they have an alpha, their colours are multiplied by it.
    #[inline(always)]
    pub fn set_block<S: Simd>(&mut self, block: usize, color: Vec3x16<S>, alpha: Option<Floats<S>>) {
        if self.is_linear {
            self.linear[block] = color.saturated().with_alpha(alpha.unwrap_or(floats(color.x.simd, 1.0)));
            return;
        }
        let pixels = match alpha {
            Some(alpha) => self.srgb.translucent(color, alpha),
            None => self.srgb.opaque(color),
        };
        self.pixels[block].0 = pixels.to_array();
    }

    /// A block's colours, multiplied by their alpha, and that alpha.
    #[inline(always)]
    pub fn block<S: Simd>(&self, simd: S, block: usize) -> (Vec3x16<S>, Floats<S>) {
        if self.is_linear {
            return (
                Vec3x16::load(simd, &self.linear[block]),
                floats(simd, self.linear[block][3].0),
            );
        }
        self.srgb.decode(ints(simd, self.pixels[block].0))
    }

    /// Lays a colour over one pixel: Porter and Duff's "over", in linear light.
    pub fn blend(&mut self, block: usize, lane: usize, color: Vec3, alpha: f32) {
        if self.is_linear {
            for (channel, over) in self.linear[block].iter_mut().zip(color.extend(1.0).to_array()) {
                channel.0[lane] = (over * alpha + channel.0[lane] * (1.0 - alpha)).clamp(0.0, 1.0);
            }
            return;
        }
        let pixel = &mut self.pixels[block].0[lane];
        let behind = Color::from_srgb8(pixel.to_le_bytes());
        let kept = behind.alpha() * (1.0 - alpha);
        let color = (color * alpha + behind.rgb() * kept) / (alpha + kept).max(1e-6);
        *pixel = i32::from_le_bytes(Color(color.extend(alpha + kept)).to_srgb8());
    }

    /// Writes the pixels of sixteen fragments.
    #[inline(always)]
    pub fn scatter<S: Simd>(&mut self, fragments: &[i32; LANES], color: Vec3x16<S>) {
        if self.is_linear {
            return self.scatter_linear(fragments, &color.saturated().with_alpha(floats(color.x.simd, 1.0)));
        }
        let pixels = &mut self.pixels[..BLOCKS];
        for (fragment, pixel) in fragments.iter().zip(self.srgb.opaque(color).to_array()) {
            let place = (fragment >> PIXEL_SHIFT) as usize;
            pixels[place / LANES % BLOCKS].0[place % LANES] = pixel;
        }
    }

    #[inline(never)]
    fn scatter_linear(&mut self, fragments: &[i32; LANES], colors: &[Lanes<f32>; 4]) {
        for (lane, fragment) in fragments.iter().enumerate() {
            let place = (fragment >> PIXEL_SHIFT) as usize;
            for (channel, values) in self.linear[place / LANES % BLOCKS].iter_mut().zip(colors) {
                channel.0[place % LANES] = values.0[lane];
            }
        }
    }

    /// Adds sixteen fragments to their pixels' sums. `shares` are quarters of a pixel.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, fragments: &[i32; LANES], color: Vec3x16<S>, alpha: Floats<S>, shares: Ints<S>) {
        let [low, high] = packed(color, alpha);
        let sums = &mut self.sums[..BLOCKS];
        let low = (low * shares).to_array();
        let high = (high * shares).to_array();
        for (lane, fragment) in fragments.iter().enumerate() {
            let place = ((fragment & WITHOUT_WEIGHT) >> PIXEL_SHIFT) as usize;
            let [red_green, blue_alpha] = &mut sums[place / LANES % BLOCKS];
            red_green.0[place % LANES] = red_green.0[place % LANES].wrapping_add(low[lane]);
            blue_alpha.0[place % LANES] = blue_alpha.0[place % LANES].wrapping_add(high[lane]);
        }
    }

    /// Gives all four samples of each pixel in a block one colour.
    #[inline(always)]
    pub fn set_sums<S: Simd>(&mut self, block: usize, color: Vec3x16<S>, alpha: Floats<S>) {
        let [low, high] = packed(color, alpha);
        self.sums[block] = [Lanes((low << 2).to_array()), Lanes((high << 2).to_array())];
    }

    #[inline(always)]
    fn mean<S: Simd>(&self, simd: S, block: usize) -> (Vec3x16<S>, Floats<S>) {
        let low = ints(simd, self.sums[block][0].0);
        let high = ints(simd, self.sums[block][1].0);
        let scale = floats(simd, 0.25 / SAMPLE_ONE);
        let color = Vec3x16 {
            x: to_floats(low & SUM_MASK),
            y: to_floats(low >> UPPER_SHIFT & SUM_MASK),
            z: to_floats(high & SUM_MASK),
        };
        (color * scale, to_floats(high >> UPPER_SHIFT & SUM_MASK) * scale)
    }

    /// Turns the sums of the mixed blocks into pixels, averaging in linear light.
    pub fn resolve<S: Simd>(&mut self, simd: S, backdrop: &BackdropView, coverage: &[Coverage]) {
        vectorized!(simd, {
            for block in (0..BLOCKS).filter(|block| coverage[*block] == Coverage::Mixed) {
                let (color, covered) = self.mean(simd, block);
                if covered.simd_gt(ALL_SAMPLES).all_true() && backdrop.is_opaque() {
                    self.set_block(block, color, None);
                    continue;
                }
                let (behind, solid) = backdrop.color(simd, block);
                let color = color + behind * (1.0 - covered);
                let alpha = covered + (1.0 - covered) * solid;
                self.set_block(block, color, (!backdrop.is_opaque()).then_some(alpha));
            }
        });
    }

    pub fn begin_layer(&mut self, is_first: bool) {
        self.sums.fill(Default::default());
        if is_first {
            self.excess.begin_layers();
            self.layers.clear();
            self.layers.resize(BLOCKS, Default::default());
        }
    }

    /// Puts the layer in the sums behind those before it. Returns whether anything further back could still show.
    pub fn end_layer<S: Simd>(&mut self, simd: S, coverage: &[Coverage]) -> bool {
        vectorized!(simd, {
            let mut clearest = floats(simd, 0.0);
            for block in (0..BLOCKS).filter(|block| coverage[*block] != Coverage::Empty) {
                let (color, alpha) = self.mean(simd, block);
                let clear = 1.0 - floats(simd, self.layers[block][3].0);
                for (channel, added) in self.layers[block].iter_mut().zip([color.x, color.y, color.z, alpha]) {
                    channel.0 = (floats(simd, channel.0) + added * clear).to_array();
                }
                clearest = clearest.at_least(clear * (1.0 - alpha));
            }
            clearest.simd_gt(NEARLY_OPAQUE).any_true()
        })
    }

    /// Lays the transparent layers over the finished pixels.
    pub fn apply_layers<S: Simd>(&mut self, simd: S) {
        vectorized!(simd, {
            for block in 0..BLOCKS {
                let alpha = floats(simd, self.layers[block][3].0);
                self.excess.end_layers(block, 1.0 - alpha);
                if alpha.simd_gt(0.0).any_true() {
                    let (behind, solid) = self.block(simd, block);
                    let color = Vec3x16::load(simd, &self.layers[block]) + behind * (1.0 - alpha);
                    self.set_block(block, color, Some(alpha + solid * (1.0 - alpha)));
                }
            }
        });
    }

    /// Adds the excess of a batch of points to their pixels. `alphas` are those of a transparent layer.
    #[inline(never)]
    pub fn add_excess<S: Simd>(
        &mut self,
        simd: S,
        batch: &Batch,
        excess: &Vec3Row,
        alphas: Option<&Row>,
        samples: usize,
    ) {
        vectorized!(simd, {
            for run in 0..batch.block_count + batch.fragments.len() {
                let mut excess = excess.get(simd, run);
                if !any_positive(excess.abs().max_element()) {
                    continue;
                }
                if let Some(alphas) = alphas {
                    let hidden: [f32; LANES] = std::array::from_fn(|lane| {
                        let place = batch.place(run, lane);
                        self.layers_alpha(place / LANES, place % LANES)
                    });
                    excess = excess * (alphas.get(simd, run) * (1.0 - floats(simd, hidden)));
                }
                let Some(index) = run.checked_sub(batch.block_count) else {
                    self.excess.add_to_block(batch.blocks[run].into(), excess);
                    continue;
                };
                let fragments = ints(simd, batch.fragments[index]);
                let shares = to_floats(fragments >> WEIGHT_SHIFT) * (1.0 / samples as f32);
                self.excess
                    .add_to_pixels((fragments >> PIXEL_SHIFT & PIXEL_MASK).to_array(), excess * shares);
            }
        });
    }

    /// How much the transparent layers hide of what is behind them.
    pub fn layers_alpha(&self, block: usize, lane: usize) -> f32 {
        self.layers[block][3].0[lane]
    }
}

/// One sample's share of the two sums.
#[inline(always)]
fn packed<S: Simd>(color: Vec3x16<S>, alpha: Floats<S>) -> [Ints<S>; 2] {
    let scaled = color.saturated() * (alpha * SAMPLE_ONE) + floats(alpha.simd, 0.5);
    [
        to_ints(scaled.x) | to_ints(scaled.y) << UPPER_SHIFT,
        to_ints(scaled.z) | to_ints(alpha * SAMPLE_ONE + 0.5) << UPPER_SHIFT,
    ]
}
