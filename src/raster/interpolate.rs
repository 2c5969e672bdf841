//! Perspective-correct interpolation, worked out at each pixel from the unclipped homogeneous vertices.

use super::lanes::*;
use super::rows::{IntRow, RUNS, Row, TripleRow};
use super::shuffle::Table;
use super::vertices::Vertices;
use super::visibility::BLOCKS_ACROSS;

/// The centres of sixteen pixels, from the tile's corner.
#[derive(Clone, Copy)]
pub(super) struct Pixels<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
}

impl<S: Simd> Pixels<S> {
    #[inline(always)]
    pub fn of_block(simd: S, block: usize) -> Self {
        let (left, top) = ((block % BLOCKS_ACROSS * 4) as f32, (block / BLOCKS_ACROSS * 4) as f32);
        Self { x: to_floats(ints(simd, COLUMNS)) + 0.5 + left, y: to_floats(ints(simd, ROWS)) + 0.5 + top }
    }

    /// From a block number above a lane number.
    #[inline(always)]
    pub fn at(places: Ints<S>) -> Self {
        let blocks = places >> 4;
        let x = (blocks & (BLOCKS_ACROSS as i32 - 1)) << 2 | places & 3;
        let y = blocks >> BLOCKS_ACROSS.ilog2() << 2 | places >> 2 & 3;
        Self { x: to_floats(x) + 0.5, y: to_floats(y) + 0.5 }
    }
}

/// A batch of points on one cluster's triangles, in runs of sixteen.
#[derive(Default)]
pub(super) struct Points {
    pub vertices: Vertices,
    count: usize,
    /// The first runs are each a whole block on one triangle.
    flat: usize,
    /// Each triangle's vertices, packed into bytes.
    corners: IntRow,
    pixels: [Row; 2],
    /// Of the second and third corners.
    weights: [Row; 2],
    per_area: Row,
}

/// Which vertices the lanes of a run lie between.
#[derive(Clone, Copy)]
pub(super) enum Corners<S: Simd> {
    Shared(S, i32),
    AmongFew(Ints<S>),
    AmongMany(Ints<S>),
}

impl<S: Simd> Corners<S> {
    #[inline(always)]
    pub fn of(self, table: &Table) -> [Floats<S>; 3] {
        match self {
            Self::Shared(simd, a) => {
                [floats(simd, table.float(a)), floats(simd, table.float(a >> 8)), floats(simd, table.float(a >> 16))]
            }
            Self::AmongFew(a) => {
                [table.pick_low(a).bitcast(), table.pick_low(a >> 8).bitcast(), table.pick_low(a >> 16).bitcast()]
            }
            Self::AmongMany(a) => [table.pick_floats(a), table.pick_floats(a >> 8), table.pick_floats(a >> 16)],
        }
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
        let (flat, count) = $points.split();
        for $run in 0..flat {
            let $corners = Corners::Shared($simd, $points.packed($simd, $run).to_array()[0]);
            $body
        }
        if $points.vertices.blocks <= 2 {
            for $run in flat..count {
                let $corners = Corners::AmongFew($points.packed($simd, $run));
                $body
            }
        } else {
            for $run in flat..count {
                let $corners = Corners::AmongMany($points.packed($simd, $run));
                $body
            }
        }
    }};
}
pub(super) use for_each_run;

/// A triangle's corners as a pixel sees them: their offsets from it, times w, and w.
struct Seen<S: Simd> {
    x: [Floats<S>; 3],
    y: [Floats<S>; 3],
    w: [Floats<S>; 3],
}

impl Points {
    #[inline(always)]
    pub fn clear(&mut self) {
        (self.count, self.flat) = (0, 0);
    }

    /// Flat runs must come first.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, pixels: Pixels<S>, corners: Ints<S>, is_flat: bool) {
        self.pixels[0].set(self.count, pixels.x);
        self.pixels[1].set(self.count, pixels.y);
        self.corners.set(self.count, corners);
        (self.count, self.flat) = (self.count + 1, self.flat + usize::from(is_flat));
    }

    #[inline(always)]
    pub fn runs(&self) -> std::ops::Range<usize> {
        0..self.count.min(RUNS)
    }

    #[inline(always)]
    pub fn split(&self) -> (usize, usize) {
        (self.flat.min(RUNS), self.count.min(RUNS))
    }

    #[inline(always)]
    pub fn packed<S: Simd>(&self, simd: S, run: usize) -> Ints<S> {
        self.corners.get(simd, run)
    }

    #[inline(always)]
    fn seen<S: Simd>(&self, simd: S, run: usize, corners: Corners<S>) -> Seen<S> {
        let [x, y, w] = &self.vertices.screen;
        let (x, y, w) = (corners.of(x), corners.of(y), corners.of(w));
        let (across, down) = (self.pixels[0].get(simd, run), self.pixels[1].get(simd, run));
        let x = [x[0] - across * w[0], x[1] - across * w[1], x[2] - across * w[2]];
        Seen { x, y: [y[0] - down * w[0], y[1] - down * w[1], y[2] - down * w[2]], w }
    }

    /// Works out the weights, once every run is pushed: each corner weighs as much as the area that the other two span.
    #[inline(always)]
    pub fn weigh<S: Simd>(&mut self, simd: S) {
        for_each_run!(simd, self, |run, corners| {
            let Seen { x, y, .. } = self.seen(simd, run, corners);
            let areas = [x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2], x[0] * y[1] - x[1] * y[0]];
            let per_area = 1.0 / (areas[0] + areas[1] + areas[2]);
            self.per_area.set(run, per_area);
            // With multisampling, a pixel's centre can lie far outside a sliver.
            self.weights[0].set(run, (areas[1] * per_area).max(-1.0).min(2.0));
            self.weights[1].set(run, (areas[2] * per_area).max(-1.0).min(2.0));
        });
    }

    #[inline(always)]
    pub fn along<S: Simd>(&self, run: usize, [first, to_second, to_third]: [Floats<S>; 3]) -> Floats<S> {
        first + to_second * self.weights[0].get(first.simd, run) + to_third * self.weights[1].get(first.simd, run)
    }

    pub fn value<S: Simd>(&self, simd: S, table: &Table, into: &mut Row) {
        vectorized!(
            simd,
            for_each_run!(simd, self, |run, corners| into.set(run, self.along(run, corners.steps(table))))
        );
    }

    pub fn triple<S: Simd>(&self, simd: S, tables: &[Table], into: &mut TripleRow) {
        let [x, y, z, ..] = tables else { return };
        vectorized!(
            simd,
            for_each_run!(simd, self, |run, corners| {
                let (x, y) = (self.along(run, corners.steps(x)), self.along(run, corners.steps(y)));
                into.set(run, Triple { x, y, z: self.along(run, corners.steps(z)) });
            })
        );
    }

    /// How the two weights change from one pixel to the next, along x and along y, up to sign.
    #[inline(always)]
    pub fn weight_slopes<S: Simd>(&self, simd: S, run: usize, corners: Corners<S>) -> [[Floats<S>; 2]; 2] {
        let Seen { x, y, w } = self.seen(simd, run, corners);
        [self.slope(run, &y, &w), self.slope(run, &x, &w)]
    }

    #[inline(always)]
    fn slope<S: Simd>(&self, run: usize, other: &[Floats<S>; 3], w: &[Floats<S>; 3]) -> [Floats<S>; 2] {
        let areas =
            [w[2] * other[1] - w[1] * other[2], w[0] * other[2] - w[2] * other[0], w[1] * other[0] - w[0] * other[1]];
        let (total, simd) = (areas[0] + areas[1] + areas[2], w[0].simd);
        let (second, third, per_area) =
            (self.weights[0].get(simd, run), self.weights[1].get(simd, run), self.per_area.get(simd, run));
        [(areas[1] - second * total) * per_area, (areas[2] - third * total) * per_area]
    }

    /// 1 on a front face, and -1 on a back face.
    #[inline(always)]
    pub fn side<S: Simd>(&self, simd: S, run: usize) -> Floats<S> {
        floats(simd, 1.0).copysign(self.per_area.get(simd, run)) * if self.vertices.mirrored { 1.0 } else { -1.0 }
    }
}
