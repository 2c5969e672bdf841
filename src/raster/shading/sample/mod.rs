//! Trilinear texture sampling, in linear light. `anisotropic` takes several such samples for each pixel.

mod anisotropic;
mod cube;

use std::ops::Range;

use glam::Affine2;

use super::interpolate::{Corners, Points, for_each_run};
use crate::asset::{CHANNEL_BITS, Map, Pyramid, TEXEL_ONE, Wrap};
use crate::raster::simd::rows::{IntRow, Row, TripleRow};
use crate::raster::simd::shuffle::{Pairs, copy_pairs, pick_16, pick_16_floats};
use crate::raster::simd::*;
use crate::raster::visibility::buffer::BLOCK_SIDE;

/// The largest f32 below 1.
const ALMOST_ONE: f32 = 0.999_999_94;

/// A texel's red. Green and blue lie above it.
const CHANNEL_MASK: i32 = (1 << CHANNEL_BITS) - 1;
/// Flipping these bits of a lane's number gives its neighbour in the same row of a block, and in the same column.
const NEIGHBOURS: [i32; 2] = [1, BLOCK_SIDE as i32];

/// A map's u and v at the first corner, and their steps to the other two.
#[inline(always)]
pub(crate) fn coordinate_steps<S: Simd>(map: &Map, points: &Points, corners: Corners<S>) -> [[Floats<S>; 3]; 2] {
    let tables = if map.follows_positions() {
        &points.vertices.own_positions[..2]
    } else {
        &points.vertices.uvs[usize::from(map.second_uv)]
    };
    let mut u = corners.steps(&tables[0]);
    let mut v = corners.steps(&tables[1]);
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
    footprints: anisotropic::Footprints,
    /// Where each pixel falls on the map, wrapped into [0, 1), and the mip level that it covers a texel of.
    u: Row,
    v: Row,
    level: Row,
    /// On a cube map, the face that `u` and `v` lie on.
    face: IntRow,
    /// A 2x2 footprint: the first texel of each of its rows, and the shares of its right and lower halves.
    rows: [IntRow; 2],
    shares: [Row; 2],
    texels: [Pairs; 2],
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
                self.level.set(run, mip_level(slopes, width, height).min(coarsest));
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
        into: &mut TripleRow,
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
        let places = if self.takes_taps(map) {
            self.footprints.first.each_mut()
        } else {
            [&mut self.u, &mut self.v]
        };
        vectorized!(simd, {
            for (axis, places) in places.into_iter().enumerate() {
                for run in 0..runs {
                    let moved = places.get(simd, run) + texels[axis].get(simd, run) * (1.0 / size[axis]);
                    places.set(run, wrapped(moved, map.wrap[axis]));
                }
            }
        });
    }

    /// Finds a run of points on a map by their coordinates, and by how many texels wide each of them is.
    #[inline(always)]
    pub fn point_at<S: Simd>(&mut self, map: &Map, run: usize, [u, v]: [Floats<S>; 2], width: Floats<S>) {
        let level = level_of_length((width * width).max(1.0));
        self.level.set(run, level.min(map.texture.color.last_level as f32));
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
        into: &mut TripleRow,
    ) {
        // Green and blue are squared where they lie in the texel, so the factor makes up for their shifts, squared.
        let green_scale = 1.0 / (1u64 << (2 * CHANNEL_BITS)) as f32;
        let blue_scale = 1.0 / (1u64 << (4 * CHANNEL_BITS)) as f32;
        let factor = factor * glam::vec3(1.0, green_scale, blue_scale) / (TEXEL_ONE * TEXEL_ONE);
        vectorized!(simd, {
            let mut between_levels = Mask::splat(simd, false);
            for run in runs.clone() {
                let level = self.level.get(simd, run);
                between_levels |= level.simd_gt(0.0);
                self.place(map, pyramid, run, to_ints(level));
            }
            self.fetch(simd, pyramid, runs.end);
            for run in runs.clone() {
                into.set(run, self.bilinear(simd, run) * factor);
            }
            if between_levels.any_true() {
                for run in runs.clone() {
                    self.place(map, pyramid, run, to_ints(self.level.get(simd, run)) + 1);
                }
                self.fetch(simd, pyramid, runs.end);
                for run in runs.clone() {
                    let level = self.level.get(simd, run);
                    let coarser = self.bilinear(simd, run) * factor;
                    let coarser_share = level - to_floats(to_ints(level));
                    into.set(run, into.get(simd, run).mix(coarser, coarser_share));
                }
            }
        });
    }

    /// Finds the 2x2 texels around each point of a run, in one mip level.
    #[inline(always)]
    fn place<S: Simd>(&mut self, map: &Map, pyramid: &Pyramid, run: usize, level: Ints<S>) {
        let simd = level.simd;
        let sizes = [
            pick_16_floats(&pyramid.widths, level),
            pick_16_floats(&pyramid.heights, level),
        ];
        if let Some(face_steps) = &pyramid.face_steps {
            let face_start = self.face.get(simd, run) * pick_16(ints(simd, *face_steps), level);
            return self.place_on_face(run, sizes[0], pick_16(ints(simd, pyramid.starts), level) + face_start);
        }
        let mut firsts = [level; 2];
        for (axis, coordinate) in [self.u.get(simd, run), self.v.get(simd, run)].into_iter().enumerate() {
            let size = sizes[axis];
            let mut place = coordinate * size - 0.5;
            if map.nearest {
                place = self
                    .level
                    .get(simd, run)
                    .simd_gt(0.0)
                    .select(place, to_floats(to_ints(coordinate * size)));
            }
            place = match map.wrap[axis] {
                Wrap::Repeat => place.simd_lt(0.0).select(place + size * ALMOST_ONE, place),
                _ => place.max(0.0).min(size - 1.0),
            };
            firsts[axis] = to_ints(place);
            self.shares[axis].set(run, place - to_floats(firsts[axis]));
        }
        // Each row ends with a copy of its first texel, so that a pair never has to wrap.
        let stride = to_ints(sizes[0]) + 1;
        let upper = pick_16(ints(simd, pyramid.starts), level) + firsts[1] * stride + firsts[0];
        self.rows[0].set(run, upper);
        self.rows[1].set(run, upper + stride);
    }

    #[inline(always)]
    fn fetch<S: Simd>(&mut self, simd: S, pyramid: &Pyramid, runs: usize) {
        for (firsts, texels) in self.rows.iter_mut().zip(&mut self.texels) {
            copy_pairs(simd, bytemuck::cast_slice(&pyramid.texels), firsts, runs, texels);
        }
    }

    #[inline(always)]
    fn bilinear<S: Simd>(&self, simd: S, run: usize) -> Triple<S> {
        let (a, b) = self.texels[0].get(simd, run);
        let (c, d) = self.texels[1].get(simd, run);
        let right = self.shares[0].get(simd, run);
        let lower = self.shares[1].get(simd, run);
        let upper_row = squared(a).mix(squared(b), right);
        let lower_row = squared(c).mix(squared(d), right);
        upper_row.mix(lower_row, lower)
    }
}

/// How a value changes from each pixel of a block to one of its [`NEIGHBOURS`].
#[inline(always)]
fn to_neighbour<S: Simd>(values: Floats<S>, flip: i32) -> Floats<S> {
    pick_16(values.bitcast(), ints(values.simd, NUMBERS) ^ flip).bitcast::<Floats<S>>() - values
}

/// The level in which a pixel covers one texel, given how far u and v move to the next pixel along x and along y.
#[inline(always)]
fn mip_level<S: Simd>(slopes: [[Floats<S>; 2]; 2], width: f32, height: f32) -> Floats<S> {
    // The square of the longer side of the pixel's footprint, in texels.
    let mut widest = floats(slopes[0][0].simd, 1.0);
    for [across, down] in slopes {
        widest = ((across * width) * (across * width) + (down * height) * (down * height)).max(widest);
    }
    level_of_length(widest)
}

/// The level in which one texel is as long as some of the largest level's, given the square of their number.
#[inline(always)]
pub(super) fn level_of_length<S: Simd>(squared: Floats<S>) -> Floats<S> {
    // A float's bits are close to its logarithm; halving takes the square root.
    to_floats(squared.bitcast::<Ints<S>>() - 1f32.to_bits() as i32) * (0.5 / (1 << MANTISSA_BITS) as f32)
}

#[inline(always)]
fn wrapped<S: Simd>(coordinate: Floats<S>, wrap: Wrap) -> Floats<S> {
    let folded = match wrap {
        Wrap::Repeat => coordinate - coordinate.floor(),
        Wrap::Mirror => 1.0 - (coordinate - (coordinate * 0.5).floor() * 2.0 - 1.0).abs(),
        Wrap::Clamp => coordinate,
    };
    folded.max(0.0).min(ALMOST_ONE)
}

/// A texel holds the square roots of its linear values.
#[inline(always)]
fn squared<S: Simd>(texels: Ints<S>) -> Triple<S> {
    let roots = Triple {
        x: to_floats(texels & CHANNEL_MASK),
        y: to_floats(texels & (CHANNEL_MASK << CHANNEL_BITS)),
        z: to_floats(texels & (CHANNEL_MASK << (2 * CHANNEL_BITS))),
    };
    roots * roots
}
