//! Bloom: what is brighter than white spills over the picture.

use armillary_core::asset::FloatImage;
use glam::{IVec2, Vec2, Vec3A, Vec4};
use rayon::prelude::*;

use crate::frame::outputs::Images;
use crate::frame::target::{Effect, Target};

/// Light counts up to this many times white. One pixel of a sun would otherwise flood the picture.
const BRIGHTEST: f32 = 32.0;
/// A highlight needs many pixels to be caught at all, but its glow does not. So that is at least this many times
/// coarser than the picture, and has no more pixels than this along a side.
const LEAST_COARSENESS: u32 = 4;
const MOST_SIDE: u32 = 512;
/// Less light than this changes no byte.
const INVISIBLE: f32 = 1.5e-4;

/// A glow around whatever is very bright, as a lens gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bloom {
    /// Only the light beyond this glows. White is 1, after the exposure.
    pub threshold: f32,
    /// The share of that light which is spread around.
    pub strength: f32,
    /// About how far it spreads, as a share of the picture's height.
    pub radius: f32,
}

impl Default for Bloom {
    fn default() -> Self {
        Self {
            threshold: 1.0,
            strength: 0.5,
            radius: 0.05,
        }
    }
}

impl Effect for Bloom {
    fn apply(&self, target: &mut Target) {
        let whole = target.whole_picture();
        let coarseness = whole
            .size()
            .max_element()
            .div_ceil(MOST_SIDE)
            .next_power_of_two()
            .max(LEAST_COARSENESS);
        let glow = spread(bright_pass(whole, coarseness as usize, self.threshold), self);

        let scale = whole.size().as_vec2() / target.picture_size().as_vec2() / coarseness as f32;
        let origin = target.origin();
        let width = target.size().x as usize;
        target
            .colors_mut()
            .par_chunks_mut(width)
            .enumerate()
            .for_each(|(y, row)| {
                let height = ((origin.y + y as u32) as f32 + 0.5) * scale.y;
                let at_column = |x: usize| glow.bilinear(Vec2::new(x as f32 + 0.5, height));
                let along_row: Vec<Vec3A> = (0..glow.width + 1).map(at_column).collect();
                if along_row.iter().all(|light| light.max_element() <= INVISIBLE) {
                    return;
                }
                for (x, color) in (origin.x..).zip(row) {
                    let place = ((x as f32 + 0.5) * scale.x - 0.5).max(0.0);
                    let left = (place as u32 as usize).min(glow.width - 1);
                    *color = screened(*color, along_row[left].lerp(along_row[left + 1], place - left as f32));
                }
            });
    }

    fn reads(&self) -> Images {
        Images::NONE
    }

    fn reads_whole_picture(&self) -> bool {
        true
    }
}

/// The mean light beyond the threshold, in each square of so many pixels a side.
fn bright_pass(picture: &Target, side: usize, threshold: f32) -> FloatImage<Vec3A> {
    let [width, height] = picture.size().to_array().map(|pixels| (pixels as usize).div_ceil(side));
    FloatImage::from_fn(width, height, |column, row| {
        let mut sum = Vec3A::ZERO;
        for y in row * side..(row + 1) * side {
            for x in column * side..(column + 1) * side {
                let light = Vec3A::from(picture.light(IVec2::new(x as i32, y as i32)));
                // What is not a number counts as dark.
                let light = Vec3A::select(light.cmpgt(Vec3A::ZERO), light, Vec3A::ZERO).min(Vec3A::splat(BRIGHTEST));
                let peak = light.max_element();
                if peak > threshold.max(0.0) {
                    sum += light * ((peak - threshold) / peak);
                }
            }
        }
        sum / (side * side) as f32
    })
}

/// A sum of ever wider blurs, which has a bright core and a long tail as real glare does.
fn spread(excess: FloatImage<Vec3A>, bloom: &Bloom) -> FloatImage<Vec3A> {
    let widest_level = libm::log2f(bloom.radius.min(1.0) * excess.height as f32).max(0.0);
    // Wider blurs weigh more, so the narrow ones that only a large picture has change little.
    let weight = |level: usize| libm::exp2f(level as f32 / 2.0) * (widest_level + 1.0 - level as f32).min(1.0);
    let count = widest_level.ceil() as usize + 1;
    let total: f32 = (0..count).map(weight).sum();
    let halves = std::iter::successors(Some(excess), |finer| Some(finer.halved()));
    let mut levels: Vec<_> = halves.take(count).collect();
    for (level, image) in levels.iter_mut().enumerate() {
        let factor = weight(level) / total * bloom.strength;
        for light in &mut image.values {
            *light *= factor;
        }
    }
    FloatImage::blurred_sum(levels)
}

/// Adds light to a colour so that it tends to white, and never clips.
fn screened(under: Vec4, light: Vec3A) -> Vec4 {
    let over = light / (light + 1.0);
    let over = over.extend(over.max_element());
    over + under * (1.0 - over)
}
