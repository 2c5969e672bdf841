//! A picture of floats or of colours, to be blurred and resized.

use std::ops::{Add, Mul};

use glam::Vec2;
use rayon::prelude::*;

/// Fewer rows than this are not worth another thread.
const PARALLEL_ROWS: usize = 32;
/// The binomial filter that is nearest to a Gaussian with a deviation of one pixel.
const BINOMIAL: [f32; 5] = [1.0 / 16.0, 4.0 / 16.0, 6.0 / 16.0, 4.0 / 16.0, 1.0 / 16.0];

/// What a pixel can hold: anything that has weighted sums.
#[doc(hidden)]
pub trait Value: Copy + Default + Send + Sync + Add<Output = Self> + Mul<f32, Output = Self> {}

impl<T: Copy + Default + Send + Sync + Add<Output = T> + Mul<f32, Output = T>> Value for T {}

/// Row by row from the top left. Neither side is 0, and beyond an edge lies more of that edge.
#[derive(Clone, Default)]
#[doc(hidden)]
pub struct FloatImage<T> {
    pub width: usize,
    pub height: usize,
    pub values: Vec<T>,
}

impl<T: Value> FloatImage<T> {
    /// From a function of the column and the row.
    pub fn from_fn(width: usize, height: usize, value_at: impl Fn(usize, usize) -> T + Sync) -> Self {
        let mut values = vec![T::default(); width * height];
        let rows = values.par_chunks_mut(width).with_min_len(PARALLEL_ROWS);
        rows.enumerate().for_each(|(y, row)| {
            for (x, value) in row.iter_mut().enumerate() {
                *value = value_at(x, y);
            }
        });
        Self { width, height, values }
    }

    #[inline]
    pub fn at(&self, x: usize, y: usize) -> T {
        self.values[y.min(self.height - 1) * self.width + x.min(self.width - 1)]
    }

    pub fn row(&self, y: usize) -> &[T] {
        &self.values[y * self.width..][..self.width]
    }

    /// The value at a place in pixels, where the first pixel's centre is (0.5, 0.5).
    #[inline]
    pub fn bilinear(&self, place: Vec2) -> T {
        let place = (place - 0.5).max(Vec2::ZERO);
        let x = place.x as u32 as usize;
        let y = place.y as u32 as usize;
        let right = place.x - x as f32;
        let lower = place.y - y as f32;
        let along = |y| self.at(x, y) * (1.0 - right) + self.at(x + 1, y) * right;
        along(y) * (1.0 - lower) + along(y + 1) * lower
    }

    /// The mean of each square of four pixels.
    pub fn halved(&self) -> Self {
        Self::from_fn(self.width.div_ceil(2), self.height.div_ceil(2), |x, y| {
            let pair = |y| self.at(2 * x, y) + self.at(2 * x + 1, y);
            (pair(2 * y) + pair(2 * y + 1)) * 0.25
        })
    }

    /// A Gaussian blur with a deviation of one pixel.
    pub fn blurred(&self) -> Self {
        let reach = BINOMIAL.len() / 2;
        let across = Self::from_fn(self.width, self.height, |x, y| {
            weighted(|tap| self.at((x + tap).saturating_sub(reach), y))
        });
        Self::from_fn(self.width, self.height, |x, y| {
            weighted(|tap| across.at(x, (y + tap).saturating_sub(reach)))
        })
    }

    /// The sum of some levels, each half as large as the one before, at the size of the first.
    ///
    /// Each is blurred by about a pixel of its own, so the small ones give a wide blur for little work.
    pub fn blurred_sum(mut levels: Vec<Self>) -> Self {
        let mut sum = levels.pop().unwrap_or_default().blurred();
        while let Some(finer) = levels.pop() {
            let both = Self::from_fn(finer.width, finer.height, |x, y| {
                let centre = Vec2::new(x as f32, y as f32) + 0.5;
                finer.at(x, y) + sum.bilinear(centre / 2.0)
            });
            sum = both.blurred();
        }
        sum
    }
}

#[inline]
fn weighted<T: Value>(tap: impl Fn(usize) -> T) -> T {
    let mut sum = T::default();
    for (number, weight) in BINOMIAL.into_iter().enumerate() {
        sum = sum + tap(number) * weight;
    }
    sum
}
