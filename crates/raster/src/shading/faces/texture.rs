//! Where a face's blocks fall on its texture.

use armillary_core::asset::{Map, Wrap};
use glam::{DVec3, Vec3};

use super::blocks::{Candidates, columns_and_rows, retain, within_blocks};
use super::planes::{Face, Plane};
use crate::grid::Pixels;
use crate::shader::LANES;
use crate::simd::*;
use crate::surface::interpolate::{Corners, Points};
use crate::surface::sample::{BlockColors, BlockSampler, coordinate_steps, mip_level};

/// The share by which w may change from one pixel to the next. A footprint grows at most as the square of w, so no
/// pixel's own mip level is then more than a sixteenth from that of its block.
const STEEPEST_PERSPECTIVE: f32 = 0.014;

pub(super) struct Mapping<'a, S: Simd> {
    map: &'a Map,
    /// Those of u / w, v / w and 1 / w.
    planes: [Plane; 3],
    /// Their values at the pixels of the tile's first block.
    in_first_block: [Floats<S>; 3],
}

impl<'a, S: Simd> Mapping<'a, S> {
    pub fn new(simd: S, face: &Face, map: &'a Map, points: &Points) -> Self {
        vectorized!(simd, {
            let steps = coordinate_steps(map, points, Corners::Shared(simd, face.corners));
            let mut planes = [face.per_w(); 3];
            for axis in 0..2 {
                let [first, to_second, to_third] = steps[axis];
                let mut values = DVec3::new(0.0, to_second[0].into(), to_third[0].into()) + f64::from(first[0]);
                if map.wrap[axis] != Wrap::Clamp {
                    // Far from 0, f32 would have few digits left for the texel. A mirrored map repeats after two.
                    values -= (face.somewhere(values) / 2.0).floor() * 2.0;
                }
                planes[axis] = face.plane(values);
            }
            let pixels = Pixels::of_block(simd, 0);
            Self {
                map,
                planes,
                in_first_block: [planes[0].at(pixels), planes[1].at(pixels), planes[2].at(pixels)],
            }
        })
    }

    /// Keeps the blocks for which one mip level will do.
    pub fn keep_even(&self, simd: S, blocks: &mut Candidates) {
        let per_w = self.planes[2];
        let slope = per_w.0.x.abs() + per_w.0.y.abs();
        vectorized!(
            simd,
            retain!(simd, blocks, |places| {
                (per_w.at(within_blocks(places, [0.5, 0.5])) * STEEPEST_PERSPECTIVE).simd_ge(slope)
            })
        );
    }

    /// Reads up to sixteen blocks, times a factor.
    pub fn read(&self, simd: S, blocks: &[u16], factor: Vec3, sampler: &mut BlockSampler, into: &mut BlockColors) {
        vectorized!(simd, {
            let places = columns_and_rows(simd, blocks);
            let levels = self.levels(within_blocks(places, [0.5, 0.5]));
            let between_levels = sampler.set_levels(self.map, levels, factor);
            let Pixels { x, y } = within_blocks(places, [0.0, 0.0]);
            let mut from_first_block = [[0.0; LANES]; 3];
            for (steps, plane) in from_first_block.iter_mut().zip(self.planes) {
                *steps = (x * plane.0.x + y * plane.0.y).to_array();
            }
            let [u_steps, v_steps, w_steps] = &from_first_block;
            for block in 0..blocks.len().min(LANES) {
                let w = 1.0 / (self.in_first_block[2] + w_steps[block]);
                let u = (self.in_first_block[0] + u_steps[block]) * w;
                let v = (self.in_first_block[1] + v_steps[block]) * w;
                sampler.point_at(self.map, block, [u, v]);
            }
            sampler.read(simd, self.map, (1 << blocks.len()) - 1, between_levels, into);
        });
    }

    #[inline(always)]
    fn levels(&self, middles: Pixels<S>) -> Floats<S> {
        let [u_plane, v_plane, per_w] = self.planes;
        let w = 1.0 / per_w.at(middles);
        let u = u_plane.at(middles) * w;
        let v = v_plane.at(middles) * w;
        let mut slopes = [[w; 2]; 2];
        for (axis, slopes) in slopes.iter_mut().enumerate() {
            // The quotient rule.
            *slopes = [
                (u_plane.0[axis] - u * per_w.0[axis]) * w,
                (v_plane.0[axis] - v * per_w.0[axis]) * w,
            ];
        }
        let pyramid = &self.map.texture.color;
        let coarsest = if self.map.mipmaps { pyramid.last_level } else { 0 };
        mip_level(slopes, pyramid.widths[0], pyramid.heights[0]).at_most(coarsest as f32)
    }
}
