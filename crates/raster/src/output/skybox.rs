//! A cube map that is infinitely far away, behind all that is drawn.

use armillary_core::geometry::Up;
use glam::{Vec3, Vec4};

use super::encode::SRGB;
use crate::frame::backdrop::Skybox;
use crate::grid::{BLOCK_SIDE, BLOCKS, Pixels};
use crate::lighting::environment::levelled;
use crate::simd::rows::{RUNS, Vec3Row};
use crate::simd::*;
use crate::surface::sample::Sampler;

/// A cube map's pictures read the right way round from outside. Turning z over makes them do so from within.
const INSIDE_OUT: Vec3 = Vec3::new(1.0, 1.0, -1.0);

/// The one colour of each block of a tile.
#[derive(Default)]
pub(crate) struct Tints {
    /// For sixteen blocks at a time: red, green and blue in linear light, and the pixel that they make.
    colors: Vec<[Lanes<f32>; 4]>,
    pixels: Vec<[i32; LANES]>,
}

impl Tints {
    #[inline(always)]
    pub fn color(&self, block: usize) -> Vec3 {
        let [red, green, blue, _] = &self.colors[block / LANES];
        Vec3::from([red, green, blue].map(|channel| channel.0[block % LANES]))
    }

    #[inline(always)]
    pub fn pixel(&self, block: usize) -> i32 {
        self.pixels[block / LANES][block % LANES]
    }
}

/// What one tile sees of a skybox.
#[derive(Default)]
pub(crate) struct SkyboxView {
    sampler: Sampler,
    texels: Vec3Row,
}

impl SkyboxView {
    /// Fills the colours of some blocks. `rows` take a pixel to the direction that it sees.
    pub fn read<S: Simd>(
        &mut self,
        simd: S,
        (Skybox { map, .. }, up): (&Skybox, Up),
        rows: &[Vec4; 3],
        blocks: &[usize],
        colors: &mut [[Lanes<f32>; 4]],
    ) {
        let pyramid = &map.texture.color;
        vectorized!(simd, {
            let mut slopes = [Vec3x16::splat(simd, Vec3::ZERO); 2];
            for (axis, slope) in slopes.iter_mut().enumerate() {
                *slope = levelled(up, Vec3x16::splat(simd, rows.map(|row| row[axis]).into())) * INSIDE_OUT;
            }
            for batch in blocks.chunks(RUNS) {
                for (run, block) in batch.iter().enumerate() {
                    let direction = levelled(up, Pixels::of_block(simd, *block).homogeneous().transformed(rows));
                    let coarsest = pyramid.last_level as f32;
                    self.sampler
                        .aim(run, direction * INSIDE_OUT, slopes, pyramid.widths[0], coarsest);
                }
                self.sampler
                    .read(simd, map, pyramid, Vec3::ONE, 0..batch.len(), &mut self.texels);
                for (run, block) in batch.iter().enumerate() {
                    colors[*block] = self.texels.get(simd, run).with_alpha(floats(simd, 1.0));
                }
            }
        });
    }

    /// Reads it once in the middle of every block.
    pub fn read_softly<S: Simd>(&mut self, simd: S, (skybox, up): (&Skybox, Up), rows: &[Vec4; 3], tints: &mut Tints) {
        /// From the centre of a block's first pixel to its own.
        const TO_MIDDLE: f32 = (BLOCK_SIDE - 1) as f32 / 2.0;
        let pyramid = &skybox.map.texture.color;
        let srgb = &*SRGB;
        tints.colors.clear();
        tints.pixels.clear();
        vectorized!(simd, {
            let no_slopes = [Vec3x16::splat(simd, Vec3::ZERO); 2];
            let lanes = ints(simd, std::array::from_fn(|lane| lane as i32));
            for first_block in (0..BLOCKS).step_by(RUNS * LANES) {
                let runs = 0..RUNS.min((BLOCKS - first_block) / LANES);
                for run in runs.clone() {
                    let blocks = lanes + (first_block + run * LANES) as i32;
                    let mut middles = Pixels::at(blocks << LANES.ilog2());
                    middles.x += TO_MIDDLE;
                    middles.y += TO_MIDDLE;
                    let direction = levelled(up, middles.homogeneous().transformed(rows)) * INSIDE_OUT;
                    self.sampler.aim(run, direction, no_slopes, pyramid.widths[0], 0.0);
                }
                self.sampler
                    .read(simd, &skybox.map, pyramid, Vec3::ONE, runs.clone(), &mut self.texels);
                for run in runs {
                    let color = self.texels.get(simd, run);
                    tints.colors.push(color.with_alpha(floats(simd, 1.0)));
                    tints.pixels.push(srgb.opaque(color).to_array());
                }
            }
        });
    }
}
