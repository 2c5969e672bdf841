//! The rays of all of a lens's pixels, found many times as fast as one by one.
//!
//! Newton's method takes several steps from the middle of the picture. So that is done only at the knots of a coarse
//! grid. A cubic through those is such a good guess for the pixels between them that a step or two are enough.

use std::ops::Range;

use glam::{DVec2, DVec3, UVec2, dvec2, uvec2};

use super::Calibration;
use super::calibration::FLIP;
use super::distortion::Inverse;

/// The pixels from one knot to the next. The knots lie in the same places for any part of the picture.
const SPACING: u32 = 8;
/// A cubic goes through the knot before a pixel's own, that one, and two after it.
const KNOTS: usize = 4;
/// A step squares the error. So one that is shorter than this has ended on the answer.
const EXACT_STEP: f64 = 1e-6;
/// And after one that is shorter than this, the next will.
const NEAR_STEP: f64 = 1e-3;

impl Calibration {
    /// [`ray_at`](Self::ray_at) the centre of each pixel of a rectangle, row by row, or zero where there is none.
    #[doc(hidden)]
    pub fn pixel_rays(&self, origin: UVec2, size: UVec2) -> Vec<DVec3> {
        let inverse = self.distortion.inverse();
        let per_focal = self.pinhole.focal.recip();
        let on_sensor = |pixel: DVec2| (pixel - self.pinhole.centre) * per_focal;
        // No guess that is made from a missing knot passes.
        let grid = Grid::over(origin, size, |knot| {
            inverse.flattened(on_sensor(knot)).unwrap_or(DVec2::NAN)
        });

        let mut rays = Vec::with_capacity(size.element_product() as usize);
        let xs = origin.x..origin.x + size.x;
        for y in origin.y..origin.y + size.y {
            // In short loops, the processor works on several pixels at once.
            let points: Vec<DVec2> = xs.clone().map(|x| on_sensor(uvec2(x, y).as_dvec2())).collect();
            let guesses = grid.row(xs.clone(), y);
            let first_step = |(point, guess): (&DVec2, &DVec2)| inverse.step(*point, *guess);
            let steps: Vec<DVec2> = points.iter().zip(&guesses).map(first_step).collect();
            for ((point, guess), step) in points.into_iter().zip(guesses).zip(steps) {
                let ray = finished(&inverse, point, guess, step).and_then(|flattened| inverse.ray_of(flattened));
                rays.push(ray.map_or(DVec3::ZERO, |ray| ray * FLIP));
            }
        }
        rays
    }
}

/// The values of a smooth function at the knots around a rectangle of pixels.
struct Grid {
    /// The cell of the first pixel. Cells are the squares between the knots.
    first_cell: UVec2,
    columns: usize,
    /// Row by row, from one knot above and to the left of that cell.
    values: Vec<DVec2>,
    /// For each place along a cell, the weights of the knots.
    weights: [[f64; KNOTS]; SPACING as usize],
}

impl Grid {
    fn over(origin: UVec2, size: UVec2, value_at: impl Fn(DVec2) -> DVec2) -> Self {
        let first_cell = origin / SPACING;
        let cells = (origin + size).map(|end| end.div_ceil(SPACING)) - first_cell;
        let counts = cells.as_usizevec2() + (KNOTS - 1);
        let mut values = Vec::with_capacity(counts.element_product());
        for row in 0..counts.y {
            for column in 0..counts.x {
                let knot = first_cell.as_dvec2() + dvec2(column as f64, row as f64) - 1.0;
                values.push(value_at(knot * f64::from(SPACING)));
            }
        }
        Self {
            first_cell,
            columns: counts.x,
            values,
            weights: std::array::from_fn(|offset| lagrange_weights(offset as f64 / f64::from(SPACING))),
        }
    }

    /// The values at some pixels of a row: first down each column of knots, and then along the row.
    fn row(&self, xs: Range<u32>, y: u32) -> Vec<DVec2> {
        let down_column = |column| self.cubic(y, self.first_cell.y, |row| self.values[row * self.columns + column]);
        let at_columns: Vec<DVec2> = (0..self.columns).map(down_column).collect();
        let along_row = |x| self.cubic(x, self.first_cell.x, |column| at_columns[column]);
        xs.map(along_row).collect()
    }

    /// The value at a pixel's x or y, from those at the knots along that axis.
    #[inline(always)]
    fn cubic(&self, place: u32, first_cell: u32, value_at: impl Fn(usize) -> DVec2) -> DVec2 {
        let cell = (place / SPACING - first_cell) as usize;
        let [a, b, c, d] = self.weights[(place % SPACING) as usize];
        value_at(cell) * a + value_at(cell + 1) * b + value_at(cell + 2) * c + value_at(cell + 3) * d
    }
}

/// Where Newton's method ends, given its first step from a guess.
#[inline(always)]
fn finished(inverse: &Inverse, point: DVec2, mut guess: DVec2, mut step: DVec2) -> Option<DVec2> {
    if (EXACT_STEP.powi(2)..NEAR_STEP.powi(2)).contains(&step.length_squared()) {
        guess += step;
        step = inverse.step(point, guess);
    }
    if step.length_squared() < EXACT_STEP.powi(2) {
        Some(guess + step)
    } else {
        inverse.flattened(point)
    }
}

/// Those of the values at -1, 0, 1 and 2, in the cubic through them at `t`.
fn lagrange_weights(t: f64) -> [f64; KNOTS] {
    let [a, b, c, d] = [t + 1.0, t, t - 1.0, t - 2.0];
    [-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0]
}
