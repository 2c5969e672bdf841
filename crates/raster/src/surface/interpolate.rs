//! Perspective-correct interpolation, worked out at each pixel from the unclipped homogeneous vertices.

use armillary_core::asset::meshlet::{NUMBER_SHIFT, SECOND_CORNER, THIRD_CORNER};

use super::vertices::Vertices;
use crate::grid::Pixels;
use crate::simd::rows::{IntRow, RUNS, Row, Vec3Row};
use crate::simd::shuffle::Table;
use crate::simd::*;

/// In a triangle's own widths. It only keeps the weights finite.
const FURTHEST_EXTRAPOLATION: f32 = 10_000.0;

/// A batch of points on one meshlet's triangles, in runs of sixteen.
#[derive(Default)]
pub(crate) struct Points {
    pub vertices: Vertices,
    /// Whether attributes run on, however far outside its triangle a pixel's centre lies, as they do in OpenGL.
    pub extrapolates: bool,
    count: usize,
    /// This many runs, the first, are each a whole block on one triangle.
    shared: usize,
    /// Each triangle's vertices, packed into bytes.
    corners: IntRow,
    pixels: [Row; 2],
    /// The barycentric coordinates of the second and third corners.
    weights: [Row; 2],
    per_area: Row,
}

/// Which vertices the lanes of a run lie between.
#[derive(Clone, Copy)]
pub(crate) enum Corners<S: Simd> {
    /// Every lane is on one triangle.
    Shared(S, i32),
    /// The meshlet has no more than 32 vertices, which makes a lookup cheaper.
    AmongFew(Ints<S>),
    /// The lanes may lie on any triangles of a meshlet of any size.
    AmongMany(Ints<S>),
}

impl<S: Simd> Corners<S> {
    /// An attribute at the three corners.
    #[inline(always)]
    pub fn of(self, table: &Table) -> [Floats<S>; 3] {
        match self {
            Self::Shared(simd, a) => [
                floats(simd, table.float(a)),
                floats(simd, table.float(a >> SECOND_CORNER)),
                floats(simd, table.float(a >> THIRD_CORNER)),
            ],
            Self::AmongFew(a) => [
                table.pick_low(a).bitcast(),
                table.pick_low(a >> SECOND_CORNER).bitcast(),
                table.pick_low(a >> THIRD_CORNER).bitcast(),
            ],
            Self::AmongMany(a) => [
                table.pick_floats(a),
                table.pick_floats(a >> SECOND_CORNER),
                table.pick_floats(a >> THIRD_CORNER),
            ],
        }
    }

    /// Three attributes at the three corners.
    #[inline(always)]
    pub fn vec3s(self, table: &Vec3Table) -> [Vec3x16<S>; 3] {
        match self {
            Self::Shared(simd, packed) => [
                table.splat(simd, packed),
                table.splat(simd, packed >> SECOND_CORNER),
                table.splat(simd, packed >> THIRD_CORNER),
            ],
            Self::AmongFew(packed) => table.pick_corners(packed, true),
            Self::AmongMany(packed) => table.pick_corners(packed, false),
        }
    }

    /// What a table holds for flat triangles, if it is laid out as the normals of `vertices` are.
    #[inline(always)]
    pub fn of_facet(self, table: &Vec3Table, vertices: &Vertices) -> Vec3x16<S> {
        let shift = if vertices.has_face_normals { NUMBER_SHIFT } else { 0 };
        match self {
            Self::Shared(simd, packed) => table.splat(simd, packed >> shift),
            Self::AmongFew(packed) => table.pick(packed >> shift, true),
            Self::AmongMany(packed) => table.pick(packed >> shift, false),
        }
    }

    /// The [`steps`](Self::steps) of each of three attributes.
    #[inline(always)]
    pub fn vec3_steps(self, table: &Vec3Table) -> [[Floats<S>; 3]; 3] {
        let [a, b, c] = self.vec3s(table);
        [
            [a.x, b.x - a.x, c.x - a.x],
            [a.y, b.y - a.y, c.y - a.y],
            [a.z, b.z - a.z, c.z - a.z],
        ]
    }

    /// An attribute at the first corner, and its steps to the other two.
    #[inline(always)]
    pub fn steps(self, table: &Table) -> [Floats<S>; 3] {
        let [a, b, c] = self.of(table);
        [a, b - a, c - a]
    }
}

/// Runs a block for each run of some points. It is compiled once for each kind of [`Corners`], with no branch inside.
macro_rules! for_each_run {
    ($simd:expr, $points:expr, |$run:ident, $corners:ident| $body:expr) => {{
        let (shared, count) = $points.split();
        for $run in 0..shared {
            let $corners =
                $crate::surface::interpolate::Corners::Shared($simd, $points.packed($simd, $run).to_array()[0]);
            $body
        }
        if $points.vertices.blocks <= 2 {
            for $run in shared..count {
                let $corners = $crate::surface::interpolate::Corners::AmongFew($points.packed($simd, $run));
                $body
            }
        } else {
            for $run in shared..count {
                let $corners = $crate::surface::interpolate::Corners::AmongMany($points.packed($simd, $run));
                $body
            }
        }
    }};
}
pub(crate) use for_each_run;

/// A triangle's corners as a pixel sees them: their offsets from it, times w, and w.
struct RelativeCorners<S: Simd> {
    x: [Floats<S>; 3],
    y: [Floats<S>; 3],
    w: [Floats<S>; 3],
}

impl Points {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.count = 0;
        self.shared = 0;
    }

    /// Runs that share one triangle must come first.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, pixels: Pixels<S>, corners: Ints<S>, is_shared: bool) {
        self.pixels[0].set(self.count, pixels.x);
        self.pixels[1].set(self.count, pixels.y);
        self.corners.set(self.count, corners);
        self.count += 1;
        self.shared += usize::from(is_shared);
    }

    #[inline(always)]
    pub fn runs(&self) -> std::ops::Range<usize> {
        0..self.count.min(RUNS)
    }

    /// How many runs share one triangle, and how many there are in all.
    #[inline(always)]
    pub fn split(&self) -> (usize, usize) {
        (self.shared.min(RUNS), self.count.min(RUNS))
    }

    #[inline(always)]
    pub fn pixels<S: Simd>(&self, simd: S, run: usize) -> Pixels<S> {
        Pixels {
            x: self.pixels[0].get(simd, run),
            y: self.pixels[1].get(simd, run),
        }
    }

    #[inline(always)]
    pub fn packed<S: Simd>(&self, simd: S, run: usize) -> Ints<S> {
        self.corners.get(simd, run)
    }

    #[inline(always)]
    fn relative_corners<S: Simd>(&self, simd: S, run: usize, corners: Corners<S>) -> RelativeCorners<S> {
        let [a, b, c] = corners.vec3s(&self.vertices.screen);
        let x = [a.x, b.x, c.x];
        let y = [a.y, b.y, c.y];
        let w = [a.z, b.z, c.z];
        let across = self.pixels[0].get(simd, run);
        let down = self.pixels[1].get(simd, run);
        let x = [x[0] - across * w[0], x[1] - across * w[1], x[2] - across * w[2]];
        RelativeCorners {
            x,
            y: [y[0] - down * w[0], y[1] - down * w[1], y[2] - down * w[2]],
            w,
        }
    }

    /// Works out the weights, once every run is pushed: each corner weighs as much as the area that the other two span.
    #[inline(always)]
    pub fn find_barycentrics<S: Simd>(&mut self, simd: S) {
        // With multisampling, a pixel's centre can lie far outside a sliver.
        let reach = if self.extrapolates { FURTHEST_EXTRAPOLATION } else { 1.0 };
        for_each_run!(simd, self, |run, corners| {
            let RelativeCorners { x, y, .. } = self.relative_corners(simd, run, corners);
            let areas = [
                x[1] * y[2] - x[2] * y[1],
                x[2] * y[0] - x[0] * y[2],
                x[0] * y[1] - x[1] * y[0],
            ];
            let per_area = 1.0 / (areas[0] + areas[1] + areas[2]);
            self.per_area.set(run, per_area);
            self.weights[0].set(run, (areas[1] * per_area).at_least(-reach).at_most(1.0 + reach));
            self.weights[1].set(run, (areas[2] * per_area).at_least(-reach).at_most(1.0 + reach));
        });
    }

    /// An attribute at the points of a run, from its [`Corners::steps`].
    #[inline(always)]
    pub fn along<S: Simd>(&self, run: usize, [first, to_second, to_third]: [Floats<S>; 3]) -> Floats<S> {
        first + to_second * self.weights[0].get(first.simd, run) + to_third * self.weights[1].get(first.simd, run)
    }

    /// Three attributes at the points of a run, from their values at its corners.
    #[inline(always)]
    pub fn between<S: Simd>(&self, run: usize, [first, second, third]: [Vec3x16<S>; 3]) -> Vec3x16<S> {
        let simd = first.x.simd;
        first + (second - first) * self.weights[0].get(simd, run) + (third - first) * self.weights[1].get(simd, run)
    }

    /// Interpolates one attribute at every point.
    pub fn interpolate<S: Simd>(&self, simd: S, table: &Table, into: &mut Row) {
        vectorized!(
            simd,
            for_each_run!(simd, self, |run, corners| into
                .set(run, self.along(run, corners.steps(table))))
        );
    }

    /// Interpolates three attributes at every point.
    pub fn interpolate_vec3<S: Simd>(&self, simd: S, table: &Vec3Table, into: &mut Vec3Row) {
        vectorized!(
            simd,
            for_each_run!(simd, self, |run, corners| into
                .set(run, self.between(run, corners.vec3s(table))))
        );
    }

    /// The normal at every point, which may not be of unit length.
    #[inline(always)]
    pub fn normals<S: Simd>(&self, simd: S, into: &mut Vec3Row) {
        let vertices = &self.vertices;
        if vertices.has_face_normals {
            for_each_run!(simd, self, |run, corners| into
                .set(run, corners.of_facet(&vertices.normals, vertices)));
        } else {
            self.interpolate_vec3(simd, &vertices.normals, into);
        }
    }

    /// By how many radians a reflected ray turns from one pixel to the next, for the surface's curve alone.
    #[inline(never)]
    pub fn reflection_spread<S: Simd>(&self, simd: S) -> Row {
        let mut spreads = Row::default();
        if self.vertices.has_face_normals {
            return spreads;
        }
        vectorized!(simd, {
            for run in self.runs() {
                let corners = Corners::AmongMany(self.packed(simd, run));
                let [first, second, third] = corners.vec3s(&self.vertices.normals);
                let mut squared = floats(simd, 0.0);
                for [of_second, of_third] in self.weight_slopes(simd, run, corners) {
                    let change = (second - first) * of_second + (third - first) * of_third;
                    squared = change.dot(change).at_least(squared);
                }
                // The ray turns twice as far as the normal does.
                spreads.set(run, saturate((squared / first.dot(first)).sqrt() * 2.0));
            }
        });
        spreads
    }

    /// How the two weights change from one pixel to the next, along x and along y, up to sign.
    #[inline(always)]
    pub fn weight_slopes<S: Simd>(&self, simd: S, run: usize, corners: Corners<S>) -> [[Floats<S>; 2]; 2] {
        let RelativeCorners { x, y, w } = self.relative_corners(simd, run, corners);
        [self.slope(run, &y, &w), self.slope(run, &x, &w)]
    }

    #[inline(always)]
    fn slope<S: Simd>(&self, run: usize, other: &[Floats<S>; 3], w: &[Floats<S>; 3]) -> [Floats<S>; 2] {
        let areas = [
            w[2] * other[1] - w[1] * other[2],
            w[0] * other[2] - w[2] * other[0],
            w[1] * other[0] - w[0] * other[1],
        ];
        let total = areas[0] + areas[1] + areas[2];
        let simd = w[0].simd;
        let second = self.weights[0].get(simd, run);
        let third = self.weights[1].get(simd, run);
        let per_area = self.per_area.get(simd, run);
        [
            (areas[1] - second * total) * per_area,
            (areas[2] - third * total) * per_area,
        ]
    }

    /// 1 on a front face, and -1 on a back face.
    #[inline(always)]
    pub fn side<S: Simd>(&self, simd: S, run: usize) -> Floats<S> {
        floats(simd, 1.0).copysign(self.per_area.get(simd, run)) * if self.vertices.mirrored { 1.0 } else { -1.0 }
    }
}
