//! One tile's colours: the background, the resolving of samples, and the blending of transparent layers.

use glam::Vec4;

use super::encode::{SRGB, Srgb, exposed};
use super::environment::sky;
use super::fragments::{Coverage, PIXEL_SHIFT, WEIGHT_SHIFT};
use super::frame::Frame;
use super::interpolate::Pixels;
use super::lanes::*;
use super::visibility::{BLOCKS, BLOCKS_ACROSS};

/// What one sample at full intensity adds to a sixteen-bit sum of four.
const SAMPLE_ONE: f32 = 16383.0;

pub(super) struct Canvas {
    /// Finished sRGB pixels, in blocks.
    pub pixels: Vec<Lanes<i32>>,
    /// Linear premultiplied sums over samples: red below green, and blue below alpha.
    sums: Vec<[Lanes<i32>; 2]>,
    /// The transparent layers so far, as linear premultiplied RGBA.
    veil: Vec<[Lanes<f32>; 4]>,
    pub srgb: &'static Srgb,
}

impl Default for Canvas {
    fn default() -> Self {
        Self {
            pixels: vec![Lanes::default(); BLOCKS],
            sums: vec![Default::default(); BLOCKS],
            veil: Vec::new(),
            srgb: &SRGB,
        }
    }
}

/// What shows where nothing is drawn.
pub(super) struct Backdrop<'a> {
    frame: &'a Frame<'a>,
    /// The rows of the matrix from a pixel of the tile to the direction that it sees.
    sight: Option<[Vec4; 3]>,
    pub plain: i32,
}

impl<'a> Backdrop<'a> {
    pub fn new(frame: &'a Frame, origin: [i32; 2]) -> Self {
        let sight = frame.lighting.environment.filter(|environment| environment.visible).map(|_| {
            let mut view = frame.view;
            if !view.is_perspective() {
                // Parallel rays would all see one point of the sky, so it is shown as through a wide lens.
                view.clip_from_view = crate::geometry::perspective::symmetric(1.0, 1.0, 1.0, 2.0);
            }
            let [x, y, _, w] = [0, 1, 2, 3].map(|row| view.screen_from_scene().row(row).truncate());
            let rows = glam::DMat3::from_cols(x - w * f64::from(origin[0]), y - w * f64::from(origin[1]), w).inverse();
            [rows.x_axis, rows.y_axis, rows.z_axis].map(|row| row.as_vec3().extend(0.0))
        });
        Self { frame, sight, plain: i32::from_le_bytes(frame.lighting.background.to_srgb8()) }
    }

    pub fn is_plain(&self) -> bool {
        self.sight.is_none()
    }

    /// Premultiplied, with its alpha.
    #[inline(always)]
    fn color<S: Simd>(&self, simd: S, block: usize) -> (Triple<S>, f32) {
        let lighting = &self.frame.lighting;
        let (Some(sight), Some(environment)) = (&self.sight, &lighting.environment) else {
            let alpha = lighting.background.alpha();
            return (Triple::splat(simd, lighting.background.rgb() * alpha), alpha);
        };
        let Pixels { x, y } = Pixels::of_block(simd, block);
        let up = Triple { x, y, z: floats(simd, 1.0) }.transformed(sight).normalized().y;
        (exposed(lighting, sky(environment, up, floats(simd, 0.05))).saturated(), 1.0)
    }
}

impl Canvas {
    /// Lays the background wherever shading will not write every pixel.
    pub fn lay_background<S: Simd>(&mut self, simd: S, backdrop: &Backdrop, coverage: &[Coverage], summing: bool) {
        vectorized!(simd, {
            for (block, coverage) in coverage.iter().enumerate() {
                match coverage {
                    Coverage::Whole => {}
                    Coverage::Mixed if summing => self.sums[block] = Default::default(),
                    _ if backdrop.is_plain() => self.pixels[block].0 = [backdrop.plain; LANES],
                    _ => self.pixels[block].0 = self.srgb.opaque(backdrop.color(simd, block).0).to_array(),
                }
            }
        });
    }

    /// Writes the pixels of sixteen fragments.
    #[inline(always)]
    pub fn scatter<S: Simd>(&mut self, fragments: &[i32; LANES], color: Triple<S>) {
        let pixels = &mut self.pixels[..BLOCKS];
        for (fragment, pixel) in fragments.iter().zip(self.srgb.opaque(color).to_array()) {
            let place = (fragment >> PIXEL_SHIFT) as usize;
            pixels[place / LANES % BLOCKS].0[place % LANES] = pixel;
        }
    }

    /// Adds sixteen fragments to their pixels' sums. `shares` are quarters of a pixel.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, fragments: &[i32; LANES], color: Triple<S>, alpha: Floats<S>, shares: Ints<S>) {
        let ([low, high], sums) = (packed(color, alpha), &mut self.sums[..BLOCKS]);
        let (low, high) = ((low * shares).to_array(), (high * shares).to_array());
        for (lane, fragment) in fragments.iter().enumerate() {
            let place = ((fragment & ((1 << WEIGHT_SHIFT) - 1)) >> PIXEL_SHIFT) as usize;
            let [red_green, blue_alpha] = &mut sums[place / LANES % BLOCKS];
            red_green.0[place % LANES] = red_green.0[place % LANES].wrapping_add(low[lane]);
            blue_alpha.0[place % LANES] = blue_alpha.0[place % LANES].wrapping_add(high[lane]);
        }
    }

    #[inline(always)]
    pub fn set_sums<S: Simd>(&mut self, block: usize, color: Triple<S>, alpha: Floats<S>) {
        let [low, high] = packed(color, alpha);
        self.sums[block] = [Lanes((low << 2).to_array()), Lanes((high << 2).to_array())];
    }

    #[inline(always)]
    fn mean<S: Simd>(&self, simd: S, block: usize) -> (Triple<S>, Floats<S>) {
        let (low, high) = (ints(simd, self.sums[block][0].0), ints(simd, self.sums[block][1].0));
        let scale = floats(simd, 0.25 / SAMPLE_ONE);
        let color =
            Triple { x: to_floats(low & 0xffff), y: to_floats(low >> 16 & 0xffff), z: to_floats(high & 0xffff) };
        (color * scale, to_floats(high >> 16 & 0xffff) * scale)
    }

    /// Turns the sums of the mixed blocks into pixels, averaging in linear light.
    pub fn resolve<S: Simd>(&mut self, simd: S, backdrop: &Backdrop, coverage: &[Coverage]) {
        vectorized!(simd, {
            for block in (0..BLOCKS).filter(|block| coverage[*block] == Coverage::Mixed) {
                let ((color, covered), (behind, solid)) = (self.mean(simd, block), backdrop.color(simd, block));
                let color = color + behind * (1.0 - covered);
                let alpha = covered + (1.0 - covered) * solid;
                let pixels = if solid < 1.0 { self.srgb.translucent(color, alpha) } else { self.srgb.opaque(color) };
                self.pixels[block].0 = pixels.to_array();
            }
        });
    }

    pub fn begin_layer(&mut self, is_first: bool) {
        self.sums.fill(Default::default());
        if is_first {
            self.veil.clear();
            self.veil.resize(BLOCKS, Default::default());
        }
    }

    /// Puts the layer in the sums behind those before it. Returns whether anything further back could still show.
    pub fn end_layer<S: Simd>(&mut self, simd: S, coverage: &[Coverage]) -> bool {
        vectorized!(simd, {
            let mut clearest = floats(simd, 0.0);
            for block in (0..BLOCKS).filter(|block| coverage[*block] != Coverage::Empty) {
                let (color, alpha) = self.mean(simd, block);
                let clear = 1.0 - floats(simd, self.veil[block][3].0);
                for (channel, added) in self.veil[block].iter_mut().zip([color.x, color.y, color.z, alpha]) {
                    channel.0 = (floats(simd, channel.0) + added * clear).to_array();
                }
                clearest = clearest.max(clear * (1.0 - alpha));
            }
            clearest.simd_gt(0.0005).any_true()
        })
    }

    /// Lays the transparent layers over the finished pixels.
    pub fn apply_veil<S: Simd>(&mut self, simd: S) {
        vectorized!(simd, {
            for (pixels, veil) in self.pixels.iter_mut().zip(&self.veil) {
                let alpha = floats(simd, veil[3].0);
                if alpha.simd_gt(0.0).any_true() {
                    let (behind, solid) = self.srgb.decode(ints(simd, pixels.0));
                    let color = Triple::load(simd, veil) + behind * (1.0 - alpha);
                    pixels.0 = self.srgb.translucent(color, alpha + solid * (1.0 - alpha)).to_array();
                }
            }
        });
    }

    /// How much the transparent layers hide of what is behind them.
    pub fn veil_alpha(&self, block: usize, lane: usize) -> f32 {
        self.veil[block][3].0[lane]
    }

    pub fn copy_to<S: Simd>(&self, simd: S, rows: &mut [&mut [[u8; 4]]]) {
        vectorized!(simd, {
            for (rows, blocks) in rows.chunks_mut(4).zip(self.pixels.chunks(BLOCKS_ACROSS)) {
                for (group, blocks) in blocks.as_chunks::<4>().0.iter().enumerate() {
                    for (y, row) in rows.iter_mut().enumerate() {
                        let mut line = [[0; 4]; 4];
                        for (quad, block) in line.iter_mut().zip(blocks) {
                            *quad = block.0.as_chunks::<4>().0[y % 4];
                        }
                        let line: [[u8; 4]; LANES] = bytemuck::cast(line);
                        let rest = row.get_mut(group * LANES..).unwrap_or_default();
                        match rest.first_chunk_mut() {
                            Some(whole) => *whole = line,
                            None => rest.copy_from_slice(&line[..rest.len()]),
                        }
                    }
                }
            }
        });
    }
}

#[inline(always)]
fn packed<S: Simd>(color: Triple<S>, alpha: Floats<S>) -> [Ints<S>; 2] {
    let scaled = color.saturated() * (alpha * SAMPLE_ONE) + floats(alpha.simd, 0.5);
    [to_ints(scaled.x) | to_ints(scaled.y) << 16, to_ints(scaled.z) | to_ints(alpha * SAMPLE_ONE + 0.5) << 16]
}
