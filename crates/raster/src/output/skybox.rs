//! A cube map that is infinitely far away, behind all that is drawn.

use armillary_core::geometry::Up;
use glam::{Vec3, Vec4};

use crate::frame::backdrop::Skybox;
use crate::grid::Pixels;
use crate::lighting::environment::levelled;
use crate::simd::rows::{RUNS, Vec3Row};
use crate::simd::*;
use crate::surface::sample::Sampler;

/// A cube map's pictures read the right way round from outside. Turning z over makes them do so from within.
const INSIDE_OUT: Vec3 = Vec3::new(1.0, 1.0, -1.0);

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
        (Skybox(map), up): (&Skybox, Up),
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
}
