//! Anisotropic filtering.
//!
//! On a surface that is seen at a slant, a pixel's footprint is long and thin. Trilinear filtering takes the mip level
//! that suits its length, and so blurs across it too. Here the level suits its width, and several *taps* are spread
//! along its length, as in OpenGL's `EXT_texture_filter_anisotropic`.

use std::ops::Range;

use armillary_core::asset::{Map, Pyramid};
use glam::Vec3;

use super::{Sampler, coordinate_steps, level_of_length, wrapped};
use crate::simd::rows::{Row, Vec3Row};
use crate::simd::*;
use crate::surface::interpolate::{Corners, Points};

#[derive(Default)]
pub(super) struct Footprints {
    /// The u and v of each one's first tap, not yet wrapped, and their steps from tap to tap.
    pub first: [Row; 2],
    step: [Row; 2],
    taps: Row,
    /// The most taps that any of the batch has.
    most_taps: u32,
}

impl Sampler {
    #[inline(always)]
    pub(super) fn takes_taps(&self, map: &Map) -> bool {
        self.anisotropy > 1 && map.mipmaps && !map.texture.is_cube()
    }

    #[inline(never)]
    pub(super) fn locate_footprints<S: Simd>(&mut self, simd: S, map: &Map, points: &Points) {
        let pyramid = &map.texture.color;
        let size = [pyramid.widths[0], pyramid.heights[0]];
        let footprints = &mut self.footprints;
        vectorized!(simd, {
            let mut most_taps = floats(simd, 1.0);
            for run in points.runs() {
                let corners = Corners::AmongMany(points.packed(simd, run));
                let steps = coordinate_steps(map, points, corners);

                // How far u and v move to the next pixel along x and along y, and the squares of that in texels.
                let mut sides = [[most_taps; 2]; 2];
                let mut squares = [floats(simd, 0.0); 2];
                for (side, [second, third]) in points.weight_slopes(simd, run, corners).into_iter().enumerate() {
                    for axis in 0..2 {
                        let slope = steps[axis][1] * second + steps[axis][2] * third;
                        sides[side][axis] = slope;
                        squares[side] += (slope * size[axis]) * (slope * size[axis]);
                    }
                }
                // A slant may run any way across the screen, so the width is the area over the length.
                let length = squares[0].at_least(squares[1]).at_least(1.0).sqrt();
                let area = (sides[0][0] * sides[1][1] - sides[0][1] * sides[1][0]).abs() * (size[0] * size[1]);
                let width = (area / length).at_least(1.0);
                let ratio = (length / width).at_least(1.0).at_most(self.anisotropy as f32);
                let taps = -(-ratio).floor();
                let level = level_of_length((length / ratio) * (length / ratio));
                self.level
                    .set(run, level.at_least(0.0).at_most(pyramid.last_level as f32));
                footprints.taps.set(run, taps);
                most_taps = most_taps.at_least(taps);

                // Each tap covers its own share of the length, so their centres span only the rest.
                let span = 1.0 - 1.0 / ratio;
                let is_longer_along_x = squares[0].simd_gt(squares[1]);
                for axis in 0..2 {
                    let whole = is_longer_along_x.select(sides[0][axis], sides[1][axis]) * span;
                    footprints.first[axis].set(run, points.along(run, steps[axis]) - whole * 0.5);
                    footprints.step[axis].set(run, whole / (taps - 1.0).at_least(1.0));
                }
            }
            footprints.most_taps = most_taps.to_array().into_iter().fold(1.0, f32::max) as u32;
        });
    }

    #[inline(never)]
    pub(super) fn read_taps<S: Simd>(
        &mut self,
        simd: S,
        map: &Map,
        pyramid: &Pyramid,
        factor: Vec3,
        runs: Range<usize>,
        into: &mut Vec3Row,
    ) {
        let mut texels = Vec3Row::default();
        *into = Vec3Row::default();
        vectorized!(simd, {
            for tap in 0..self.footprints.most_taps {
                let Footprints { first, step, .. } = &self.footprints;
                for run in runs.clone() {
                    let u = first[0].get(simd, run) + step[0].get(simd, run) * tap as f32;
                    let v = first[1].get(simd, run) + step[1].get(simd, run) * tap as f32;
                    self.u.set(run, wrapped(u, map.wrap[0]));
                    self.v.set(run, wrapped(v, map.wrap[1]));
                }
                self.read_trilinear(simd, map, pyramid, factor, runs.clone(), &mut texels);
                for run in runs.clone() {
                    // A pixel that has had all its taps takes no more, so its neighbours do not affect it.
                    let taps = self.footprints.taps.get(simd, run);
                    let weight = taps.simd_gt(tap as f32).select(1.0 / taps, floats(simd, 0.0));
                    into.set(run, into.get(simd, run) + texels.get(simd, run) * weight);
                }
            }
        });
    }
}
