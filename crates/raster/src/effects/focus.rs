//! Depth of field, as a blur of the float target.
//!
//! A lens spreads each point over its circle of confusion. Here each pixel gathers in its turn: it looks along a spiral
//! for the neighbours whose own circles reach it.

use glam::{IVec2, UVec2, Vec2};
use rayon::prelude::*;

use crate::frame::outputs::Images;
use crate::frame::target::{Effect, Target};

const TAPS: usize = 64;
/// Turning by this from one tap to the next spreads them evenly.
const GOLDEN_ANGLE: f32 = 2.399_963;
/// What the pixel itself weighs, as a tap half a pixel out would.
const OWN_WEIGHT: f32 = 0.5;

/// Depth of field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Focus {
    /// The distance that is sharp.
    pub distance: f32,
    /// The radius of the blur at infinity, as a share of the picture's height.
    pub blur: f32,
}

impl Focus {
    /// About what a portrait lens gives.
    pub const USUAL_BLUR: f32 = 0.012;

    /// The widest blur, in pixels. What is nearer than half the focus distance blurs no further.
    fn widest_blur(&self, picture_height: u32) -> f32 {
        self.blur * picture_height as f32
    }
}

struct Tap {
    offset: IVec2,
    radius: f32,
}

impl Effect for Focus {
    fn apply(&self, target: &mut Target) {
        let widest = self.widest_blur(target.picture_size().y);
        // The radius of each pixel's circle of confusion, which is negative in front of the focus.
        let confusion_at = |(depth, id): (&f32, &u32)| {
            let is_sky = *id == 0;
            widest
                * if is_sky {
                    1.0
                } else {
                    (1.0 - self.distance / depth).clamp(-1.0, 1.0)
                }
        };
        let outputs = target.outputs();
        let confusions: Vec<f32> = outputs
            .depths()
            .par_iter()
            .zip(outputs.ids())
            .map(confusion_at)
            .collect();
        let taps: [Tap; TAPS] = std::array::from_fn(|tap| {
            let radius = widest * (tap as f32 + 0.5) / TAPS as f32;
            Tap {
                offset: (Vec2::from_angle(tap as f32 * GOLDEN_ANGLE) * radius)
                    .round()
                    .as_ivec2(),
                radius,
            }
        });

        target.paint(|target, pixel| {
            let own_confusion = confusions[target.index(pixel)];
            let mut sum = target.color(pixel) * OWN_WEIGHT;
            let mut weight = OWN_WEIGHT;
            for Tap { offset, radius } in &taps {
                let other = target.index(pixel.saturating_add(*offset));
                let mut confusion = confusions[other].abs();
                if confusions[other] > own_confusion {
                    // A blurred background must not spread over something sharp in front of it.
                    confusion = confusion.min(own_confusion.abs() * 2.0);
                }
                let reaches = (confusion - radius + 0.5).clamp(0.0, 1.0);
                // An outer tap stands for a longer ring, and one that does not reach counts as the mean so far.
                sum += (sum / weight).lerp(target.colors.values[other], reaches) * *radius;
                weight += radius;
            }
            sum / weight
        });
    }

    fn reads(&self) -> Images {
        Images::DEPTHS | Images::IDS
    }

    fn reach(&self, picture_size: UVec2) -> u32 {
        self.widest_blur(picture_size.y).ceil() as u32
    }

    fn reads_light(&self) -> bool {
        false
    }
}
