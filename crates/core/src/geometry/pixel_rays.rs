//! The rays of all of a lens's pixels, found many times as fast as one by one.
//!
//! Newton's method takes several steps from the middle of the picture. So that is done only at the knots of a coarse
//! grid. A cubic through those is such a good guess for the pixels between them that a step or two are enough.

use glam::{DVec2, DVec3, UVec2};

use super::Calibration;
use super::calibration::FLIP;
use super::distortion::Inverse;

/// The pixels from one knot to the next. The knots lie in the same places for any part of the picture.
const SPACING: u32 = 8;
/// A cubic goes through the knot before a pixel's own, that one, and two after it.
const KNOTS: usize = 4;
/// A step squares the error. So one that is this short has ended on the answer, and one that is this long is followed by such a one.
const EXACT_STEP: f64 = 1e-6;
const NEAR_STEP: f64 = 1e-3;

impl Calibration {
    /// [`ray_at`](Self::ray_at) the centre of each pixel of a rectangle, row by row, or zero where there is none.
    #[doc(hidden)]
    pub fn pixel_rays(&self, origin: UVec2, size: UVec2) -> Vec<DVec3> {
        let inverse = self.distortion.inverse();
        let per_focal = self.pinhole.focal.recip();
        let on_sensor = |pixel: DVec2| (pixel - self.pinhole.centre) * per_focal;

        let first_cell = origin / SPACING;
        let counts = ((origin + size).map(|end| end.div_ceil(SPACING)) - first_cell).as_usizevec2() + (KNOTS - 1);
        let knot = |column: usize, row: usize| {
            let place = first_cell.as_dvec2() + DVec2::new(column as f64, row as f64) - 1.0;
            // No guess that is made from a missing knot passes.
            inverse
                .flattened(on_sensor(place * f64::from(SPACING)))
                .unwrap_or(DVec2::NAN)
        };
        let knots: Vec<DVec2> = (0..counts.element_product())
            .map(|index| knot(index % counts.x, index / counts.x))
            .collect();
        let weights: [_; SPACING as usize] =
            std::array::from_fn(|offset| lagrange_weights(offset as f64 / f64::from(SPACING)));
        // The value at a pixel's x or y, from those at the knots along that axis.
        let cubic = |place: u32, first_cell: u32, value_at: &dyn Fn(usize) -> DVec2| -> DVec2 {
            let cell = (place / SPACING - first_cell) as usize;
            let [a, b, c, d] = weights[(place % SPACING) as usize];
            value_at(cell) * a + value_at(cell + 1) * b + value_at(cell + 2) * c + value_at(cell + 3) * d
        };

        let mut rays = Vec::with_capacity(size.element_product() as usize);
        for y in origin.y..origin.y + size.y {
            let down_column = |column: usize| cubic(y, first_cell.y, &|row| knots[row * counts.x + column]);
            let along_row: Vec<DVec2> = (0..counts.x).map(down_column).collect();
            let xs = origin.x..origin.x + size.x;
            let point_at = |x: u32| on_sensor(UVec2::new(x, y).as_dvec2());
            // In short loops, the processor works on several pixels at once.
            let guesses: Vec<DVec2> = xs
                .clone()
                .map(|x| cubic(x, first_cell.x, &|column| along_row[column]))
                .collect();
            let steps: Vec<DVec2> = xs
                .clone()
                .zip(&guesses)
                .map(|(x, guess)| inverse.step(point_at(x), *guess))
                .collect();
            for ((x, guess), step) in xs.zip(guesses).zip(steps) {
                let ray = finished(&inverse, point_at(x), guess, step).and_then(|flattened| inverse.ray_of(flattened));
                rays.push(ray.map_or(DVec3::ZERO, |ray| ray * FLIP));
            }
        }
        rays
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
