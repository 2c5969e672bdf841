//! Trilinear texture sampling, in linear light.
//!
//! `bilinear` reads one mip level, and this file blends two. `blocks` is a quicker way for large flat faces, `cube`
//! finds places by direction, and `anisotropic` takes several samples for each pixel.

mod anisotropic;
mod bilinear;
mod blocks;
mod cube;

use std::ops::Range;

use armillary_core::asset::{Map, Pyramid, RIMS, STRIP, Wrap};
use bilinear::{Quad, STEPS, TO_RIM, WHITE};
pub(crate) use blocks::{BlockColors, BlockSampler};
use glam::Affine2;

use super::interpolate::{Corners, Points, for_each_run};
use crate::grid::BLOCK_SIDE;
use crate::simd::rows::{IntRow, RUNS, Row, Vec3Row};
use crate::simd::shuffle::{gather, pick_16, pick_16_floats};
use crate::simd::*;

/// This near a whole mip level, the other has too little weight to be worth reading. GPUs do the same.
const NEAR_A_LEVEL: f32 = 0.2;
const WITHIN_STRIP: i32 = STRIP as i32 - 1;
/// Flipping these bits of a lane's number gives its neighbour in the same row of a block, and in the same column.
const NEIGHBOURS: [i32; 2] = [1, BLOCK_SIDE as i32];

/// A map's u and v at the first corner, and their steps to the other two.
#[inline(always)]
pub(crate) fn coordinate_steps<S: Simd>(map: &Map, points: &Points, corners: Corners<S>) -> [[Floats<S>; 3]; 2] {
    let table = if map.follows_positions() {
        &points.vertices.own_positions
    } else {
        &points.vertices.uvs[usize::from(map.second_uv)]
    };
    let [mut u, mut v, _] = corners.vec3_steps(table);
    if map.transform != Affine2::IDENTITY {
        let Affine2 {
            matrix2: m,
            translation,
        } = map.transform;
        for (u, v) in u.iter_mut().zip(&mut v) {
            let new_u = *u * m.x_axis.x + *v * m.y_axis.x;
            let new_v = *u * m.x_axis.y + *v * m.y_axis.y;
            *u = new_u;
            *v = new_v;
        }
        u[0] += translation.x;
        v[0] += translation.y;
    }
    [u, v]
}

#[derive(Default)]
pub(crate) struct Sampler {
    /// The most taps along a pixel's footprint. Below 2, filtering is trilinear.
    pub anisotropy: u32,
    /// Whether two levels are blended all the way from one to the next, as in OpenGL, and not only near the middle.
    pub always_blends: bool,
    footprints: anisotropic::Footprints,
    /// Where each pixel falls on the map, once [`wrapped`], and the mip level that it covers a texel of.
    u: Row,
    v: Row,
    level: Row,
    /// On a cube map, the face that `u` and `v` lie on.
    face: IntRow,
    /// The texels around each point, in the finer level and in the coarser.
    quads: [[Quad; RUNS]; 2],
}

impl Sampler {
    /// Finds the points on a map, for [`read`](Self::read).
    pub fn locate<S: Simd>(&mut self, simd: S, map: &Map, points: &Points) {
        let pyramid = &map.texture.color;
        let width = pyramid.widths[0];
        let height = pyramid.heights[0];
        let coarsest = if map.mipmaps { pyramid.last_level as f32 } else { 0.0 };
        if self.takes_taps(map) {
            return self.locate_footprints(simd, map, points);
        }
        if map.texture.is_cube() {
            return self.locate_on_cube(simd, map, points, coarsest);
        }
        vectorized!(
            simd,
            for_each_run!(simd, points, |run, corners| {
                let [u_steps, v_steps] = coordinate_steps(map, points, corners);
                let u = points.along(run, u_steps);
                let v = points.along(run, v_steps);
                let mut slopes = [[u; 2]; 2];
                if let Corners::Shared(..) = corners {
                    // On one triangle, the pixel beside and the pixel below give the slopes for less.
                    for (slopes, flip) in slopes.iter_mut().zip(NEIGHBOURS) {
                        *slopes = [to_neighbour(u, flip), to_neighbour(v, flip)];
                    }
                } else {
                    for (slopes, [second, third]) in slopes.iter_mut().zip(points.weight_slopes(simd, run, corners)) {
                        *slopes = [
                            u_steps[1] * second + u_steps[2] * third,
                            v_steps[1] * second + v_steps[2] * third,
                        ];
                    }
                }
                self.level.set(run, mip_level(slopes, width, height).at_most(coarsest));
                self.u.set(run, wrapped(u, map.wrap[0]));
                self.v.set(run, wrapped(v, map.wrap[1]));
            })
        );
    }

    /// Reads one of the map's pyramids, times a factor.
    #[inline(always)]
    pub fn read<S: Simd>(
        &mut self,
        simd: S,
        map: &Map,
        pyramid: &Pyramid,
        factor: glam::Vec3,
        runs: Range<usize>,
        into: &mut Vec3Row,
    ) {
        if self.takes_taps(map) {
            self.read_taps(simd, map, pyramid, factor, runs, into);
        } else {
            self.read_trilinear(simd, map, pyramid, factor, runs, into);
        }
    }

    /// Moves the points that were located, by some texels along u and along v.
    #[inline(never)]
    pub fn shift<S: Simd>(&mut self, simd: S, map: &Map, runs: usize, texels: &[Row; 2]) {
        let pyramid = &map.texture.color;
        let size = [pyramid.widths[0], pyramid.heights[0]];
        let takes_taps = self.takes_taps(map);
        let places = if takes_taps {
            self.footprints.first.each_mut()
        } else {
            [&mut self.u, &mut self.v]
        };
        vectorized!(simd, {
            for (axis, places) in places.into_iter().enumerate() {
                for run in 0..runs {
                    let moved = places.get(simd, run) + texels[axis].get(simd, run) * (1.0 / size[axis]);
                    // Each tap is wrapped by itself, after it has stepped from the first.
                    places.set(
                        run,
                        if takes_taps {
                            moved
                        } else {
                            wrapped(moved, map.wrap[axis])
                        },
                    );
                }
            }
        });
    }

    /// Finds a run of points on a map by their coordinates, and by how many texels wide each of them is.
    #[inline(always)]
    pub fn point_at<S: Simd>(&mut self, map: &Map, run: usize, [u, v]: [Floats<S>; 2], width: Floats<S>) {
        let level = level_of_length((width * width).at_least(1.0));
        self.level.set(run, level.at_most(map.texture.color.last_level as f32));
        self.u.set(run, wrapped(u, map.wrap[0]));
        self.v.set(run, wrapped(v, map.wrap[1]));
    }

    /// [`read`](Self::read), with one sample for each point.
    pub fn read_trilinear<S: Simd>(
        &mut self,
        simd: S,
        map: &Map,
        pyramid: &Pyramid,
        factor: glam::Vec3,
        runs: Range<usize>,
        into: &mut Vec3Row,
    ) {
        let factor = factor * WHITE.recip();
        vectorized!(simd, {
            let mut is_between_levels = [false; RUNS];
            for run in runs.clone() {
                let level = self.level(simd, run);
                let finer = to_ints(level);
                is_between_levels[run % RUNS] = level.simd_gt(to_floats(finer)).any_true();
                for side in 0..1 + usize::from(is_between_levels[run % RUNS]) {
                    self.place(map, pyramid, (side, run), finer + side as i32);
                }
            }
            for run in runs.clone() {
                let mut color = self.bilinear(simd, pyramid, (0, run));
                if is_between_levels[run % RUNS] {
                    let level = self.level(simd, run);
                    let coarser_share = level - to_floats(to_ints(level));
                    color = color.mix(self.bilinear(simd, pyramid, (1, run)), coarser_share);
                }
                into.set(run, color * factor);
            }
        });
    }

    #[inline(always)]
    fn level<S: Simd>(&self, simd: S, run: usize) -> Floats<S> {
        let level = self.level.get(simd, run);
        if self.always_blends { level } else { settled(level) }
    }

    /// Finds the 2x2 texels around each point of a run, in one mip level.
    #[inline(always)]
    fn place<S: Simd>(&mut self, map: &Map, pyramid: &Pyramid, (side, run): (usize, usize), level: Ints<S>) {
        let simd = level.simd;
        let Levels {
            sizes,
            stride,
            mut start,
        } = Levels::of(pyramid, level);
        let mut places = [
            self.u.get(simd, run) * sizes[0] + TO_RIM,
            self.v.get(simd, run) * sizes[1] + TO_RIM,
        ];
        if let Some(face_steps) = &pyramid.face_steps {
            start += self.face.get(simd, run) * pick_16(ints(simd, *face_steps), level);
        } else {
            for (axis, place) in places.iter_mut().enumerate() {
                if map.nearest {
                    let on_a_texel = ((*place + TO_RIM) * STEPS.recip()).floor() * STEPS;
                    *place = self.level.get(simd, run).simd_gt(0.0).select(*place, on_a_texel);
                }
                *place = within_edges(*place, sizes[axis], map.wrap[axis]);
            }
        }

        let quad = &mut self.quads[side % 2][run % RUNS];
        let upper = quad.weigh(places, stride) + start;
        for (row, mut first) in [upper, upper + stride].into_iter().enumerate() {
            if let Some(strips) = &pyramid.strips {
                first = gather(&strips.0, first >> STRIP.ilog2()) + (first & WITHIN_STRIP);
            }
            quad.rows[row].set(first, pyramid.texels.len());
        }
    }

    #[inline(always)]
    fn bilinear<S: Simd>(&self, simd: S, pyramid: &Pyramid, (side, run): (usize, usize)) -> Vec3x16<S> {
        let quad = &self.quads[side][run % RUNS];
        let upper = quad.rows[0].read(simd, &pyramid.texels);
        let lower = quad.rows[1].read(simd, &pyramid.texels);
        quad.mean(simd, upper, lower)
    }
}

/// One mip level in each lane.
struct Levels<S: Simd> {
    /// Its width and its height, in [`STEPS`].
    sizes: [Floats<S>; 2],
    /// How many texels lie from one row to the next.
    stride: Ints<S>,
    start: Ints<S>,
}

impl<S: Simd> Levels<S> {
    #[inline(always)]
    fn of(pyramid: &Pyramid, levels: Ints<S>) -> Self {
        let width = pick_16_floats(&pyramid.widths, levels);
        Self {
            sizes: [width * STEPS, pick_16_floats(&pyramid.heights, levels) * STEPS],
            stride: (to_ints(width) + (RIMS as i32 + WITHIN_STRIP)) & !WITHIN_STRIP,
            start: pick_16(ints(levels.simd, pyramid.starts), levels),
        }
    }
}

/// A level, moved onto a whole one if it is near that. The way between the two is then steeper, and has no step.
#[inline(always)]
fn settled<S: Simd>(level: Floats<S>) -> Floats<S> {
    let finer = to_floats(to_ints(level));
    finer + saturate((level - finer - NEAR_A_LEVEL) * (1.0 / (1.0 - 2.0 * NEAR_A_LEVEL)))
}

/// How a value changes from each pixel of a block to one of its [`NEIGHBOURS`].
#[inline(always)]
fn to_neighbour<S: Simd>(values: Floats<S>, flip: i32) -> Floats<S> {
    pick_16(values.bitcast(), ints(values.simd, NUMBERS) ^ flip).bitcast::<Floats<S>>() - values
}

/// The level in which a pixel covers one texel, given how far u and v move to the next pixel along x and along y.
#[inline(always)]
pub(crate) fn mip_level<S: Simd>(slopes: [[Floats<S>; 2]; 2], width: f32, height: f32) -> Floats<S> {
    // The square of the longer side of the pixel's footprint, in texels.
    let mut widest = floats(slopes[0][0].simd, 1.0);
    for [across, down] in slopes {
        widest = ((across * width) * (across * width) + (down * height) * (down * height)).at_least(widest);
    }
    level_of_length(widest)
}

/// The level in which one texel is as long as some of the largest level's, given the square of their number.
#[inline(always)]
pub(crate) fn level_of_length<S: Simd>(squared: Floats<S>) -> Floats<S> {
    // A float's bits are close to its logarithm; halving takes the square root.
    to_floats(squared.bitcast::<Ints<S>>() - 1f32.to_bits() as i32) * (0.5 / (1 << MANTISSA_BITS) as f32)
}

/// Folds a coordinate into [0, 1]. One that is clamped is left to [`within_edges`].
#[inline(always)]
fn wrapped<S: Simd>(coordinate: Floats<S>, wrap: Wrap) -> Floats<S> {
    match wrap {
        Wrap::Repeat => coordinate - coordinate.floor(),
        Wrap::Mirror => 1.0 - (coordinate - (coordinate * 0.5).floor() * 2.0 - 1.0).abs(),
        _ => coordinate,
    }
}

/// Keeps a place off the rim, unless the map repeats. It and the level's size are in [`STEPS`].
#[inline(always)]
fn within_edges<S: Simd>(place: Floats<S>, size: Floats<S>, wrap: Wrap) -> Floats<S> {
    match wrap {
        Wrap::Repeat => place,
        _ => place.at_least(STEPS).at_most(size),
    }
}
