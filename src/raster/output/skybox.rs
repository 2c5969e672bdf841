//! A cube map that is infinitely far away, behind all that is drawn.

use std::sync::Arc;

use armillary_core::asset::{Map, Texture};
use armillary_core::error::{Result, ensure};
use armillary_core::geometry::Up;
use glam::{Vec3, Vec4};

use crate::raster::shading::environment::levelled;
use crate::raster::shading::interpolate::Pixels;
use crate::raster::shading::sample::Sampler;
use crate::raster::simd::rows::{RUNS, Vec3Row};
use crate::raster::simd::*;

/// A cube map's pictures read the right way round from outside. Turning z over makes them do so from within.
const INSIDE_OUT: Vec3 = Vec3::new(1.0, 1.0, -1.0);

/// Six pictures all around the scene. They give no light.
#[derive(Clone, Debug)]
pub struct Skybox(Map);

impl Skybox {
    /// From a [`Texture::cube`], whose faces are then the right, the left, the top, the bottom, the front and the back.
    ///
    /// With +Y up, the front is towards -Z; with +Z up, towards +Y.
    pub fn new(cube: impl Into<Arc<Texture>>) -> Result<Self> {
        let map = Map::new(cube);
        ensure!(
            map.texture.is_cube(),
            "a skybox needs a cube map, and not a flat picture"
        );
        Ok(Self(map))
    }

    /// Its cube map.
    pub fn texture(&self) -> &Arc<Texture> {
        &self.0.texture
    }
}

impl PartialEq for Skybox {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(self.texture(), other.texture())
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
