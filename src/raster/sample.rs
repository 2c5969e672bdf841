//! Trilinear texture sampling, in linear light.

use glam::Affine2;

use super::interpolate::Points;
use super::lanes::*;
use super::shuffle::{gather_pairs, pick_16, pick_16_floats};
use crate::asset::{Map, Pyramid, TEXEL_ONE, Wrap};

/// The largest f32 below 1.
const ALMOST_ONE: f32 = 0.999_999_94;

/// Where sixteen pixels fall on a map, and how much of it each covers.
pub(super) struct Footprint<'a, S: Simd> {
    map: &'a Map,
    /// Wrapped into [0, 1).
    u: Floats<S>,
    v: Floats<S>,
    level: Floats<S>,
}

/// A map's u and v at the first corner, and their steps to the other two.
#[inline(always)]
pub(super) fn coordinate_steps<S: Simd>(map: &Map, points: &Points<S>) -> [[Floats<S>; 3]; 2] {
    let tables = &points.vertices.uvs[usize::from(map.second_uv)];
    let (mut u, mut v) = (points.steps(&tables[0]), points.steps(&tables[1]));
    if map.transform != Affine2::IDENTITY {
        let Affine2 { matrix2: m, translation } = map.transform;
        for (u, v) in u.iter_mut().zip(&mut v) {
            (*u, *v) = (*u * m.x_axis.x + *v * m.y_axis.x, *u * m.x_axis.y + *v * m.y_axis.y);
        }
        u[0] += translation.x;
        v[0] += translation.y;
    }
    [u, v]
}

impl<'a, S: Simd> Footprint<'a, S> {
    #[inline(always)]
    pub fn new(map: &'a Map, points: &Points<S>) -> Self {
        let ([u, v], pyramid) = (coordinate_steps(map, points), &map.texture.color);
        let mut widest = floats(points.simd(), 1.0);
        for [second, third] in points.weight_slopes() {
            let across = (u[1] * second + u[2] * third) * pyramid.widths[0];
            let down = (v[1] * second + v[2] * third) * pyramid.heights[0];
            widest = (across * across + down * down).max(widest);
        }
        // A float's bits are close to its logarithm; halving takes the square root.
        let level = to_floats(widest.bitcast::<Ints<S>>() - 1f32.to_bits() as i32) * (0.5 / (1 << 23) as f32);
        let level = level.min(if map.mipmaps { pyramid.last_level as f32 } else { 0.0 });
        Self { map, u: wrapped(points.along(u), map.wrap[0]), v: wrapped(points.along(v), map.wrap[1]), level }
    }

    #[inline(always)]
    pub fn sample(&self, pyramid: &Pyramid) -> Triple<S> {
        let finer = to_ints(self.level);
        let coarser_share = self.level - to_floats(finer);
        let mut sum = self.bilinear(pyramid, finer, 1.0 - coarser_share);
        if coarser_share.simd_gt(0.0).any_true() {
            sum = sum + self.bilinear(pyramid, finer + 1, coarser_share);
        }
        // Green and blue were left where they lie in the texel, ten and twenty bits up.
        let scale = 1.0 / (TEXEL_ONE * TEXEL_ONE);
        sum * glam::vec3(scale, scale / (1u64 << 20) as f32, scale / (1u64 << 40) as f32)
    }

    #[inline(always)]
    fn bilinear(&self, pyramid: &Pyramid, level: Ints<S>, share: Floats<S>) -> Triple<S> {
        let (width, height) = (pick_16_floats(&pyramid.widths, level), pick_16_floats(&pyramid.heights, level));
        let (column, right_share) = self.texel(self.u, width, self.map.wrap[0]);
        let (row, lower_share) = self.texel(self.v, height, self.map.wrap[1]);
        let stride = to_ints(width) + 1;
        let upper = pick_16(ints(level.simd, pyramid.starts), level) + row * stride + column;
        let texels: &[i32] = bytemuck::cast_slice(&pyramid.texels);
        let ((a, b), (c, d)) = (gather_pairs(texels, upper), gather_pairs(texels, upper + stride));
        let lower_share = lower_share * share;
        let upper_share = share - lower_share;
        let (upper_right, lower_right) = (upper_share * right_share, lower_share * right_share);
        (squared(a) * (upper_share - upper_right) + squared(b) * upper_right)
            + (squared(c) * (lower_share - lower_right) + squared(d) * lower_right)
    }

    /// The first of two texels along an axis, and the second's share.
    #[inline(always)]
    fn texel(&self, coordinate: Floats<S>, size: Floats<S>, wrap: Wrap) -> (Ints<S>, Floats<S>) {
        let mut place = coordinate * size - 0.5;
        if self.map.nearest {
            place = self.level.simd_gt(0.0).select(place, to_floats(to_ints(coordinate * size)));
        }
        place = match wrap {
            Wrap::Repeat => place.simd_lt(0.0).select(place + size, place).min(size * ALMOST_ONE),
            _ => place.max(0.0).min(size - 1.0),
        };
        let first = to_ints(place);
        (first, place - to_floats(first))
    }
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

#[inline(always)]
fn squared<S: Simd>(texels: Ints<S>) -> Triple<S> {
    let roots = Triple {
        x: to_floats(texels & 1023),
        y: to_floats(texels & (1023 << 10)),
        z: to_floats(texels & (1023 << 20)),
    };
    roots * roots
}
