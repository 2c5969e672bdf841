//! Draws a soft shadow on a studio's ground.
//!
//! It starts as a depth image from under the ground, along the light, which gives the height of the lowest thing over
//! each point. The higher that is, the more its shadow is blurred, so a shadow is sharp only at the feet.

use armillary_core::asset::FloatImage;
use armillary_core::geometry::parallel;
use glam::{DAffine3, DVec2, DVec3, Vec2};

use crate::lighting::shadow::ShadowMap;
use crate::scene::draw::Draw;
use crate::scene::view::ScreenView;
use crate::simd::SimdLevel;

// Lengths here are in radii of what stands on the ground.

/// The side of the depth image, in texels.
const SIDE: usize = 512;
/// That image sees from this far under the ground to this far above it.
const DEEPEST: f64 = 0.5;
const HIGHEST: f64 = 4.0;
/// A shadow is the sum of this many, each twice as blurred as the one before.
const LEVELS: usize = 5;

/// How far a shadow reaches, and how it fades with the height of what casts it.
#[doc(hidden)]
pub struct Softness {
    pub width: f64,
    /// By how many times its blur grows, for each unit of height.
    pub softening: f32,
    /// It is half as dark under something of this height.
    pub half_height: f32,
}

/// A shadow as the last draw left it. The next one keeps it if nothing in it has moved.
#[derive(Default)]
#[doc(hidden)]
pub struct SoftShadow {
    heights: ShadowMap,
    image: FloatImage<f32>,
}

impl SoftShadow {
    /// Returns the darkness of each texel. `slant` is how far the light lies to the side, for each unit of height.
    pub fn cast(
        &mut self,
        casters: &[Draw],
        ground_from_scene: &DAffine3,
        slant: DVec2,
        softness: &Softness,
        simd: SimdLevel,
    ) -> &FloatImage<f32> {
        let mut view = view_from_below(ground_from_scene, slant, softness.width);
        view.simd = simd;
        if self.heights.update(&view, casters, true) {
            self.image = softened(self.heights.depths(), softness);
        }
        &self.image
    }
}

/// A parallel view up through the ground, sheared so that each point falls where its shadow does.
fn view_from_below(ground_from_scene: &DAffine3, slant: DVec2, width: f64) -> ScreenView {
    // The picture is centred on the shadow of a point one unit up. Its y is the ground's -z, and its gaze is up.
    let view_from_ground = DAffine3::from_cols(
        DVec3::X,
        DVec3::new(-slant.x, slant.y, -1.0),
        DVec3::NEG_Y,
        DVec3::new(slant.x, -slant.y, 0.0),
    );
    let half = width / 2.0;
    let projection = parallel::orthographic(-half, half, -half, half, -DEEPEST, HIGHEST);
    ScreenView::new([SIDE as u32; 2], view_from_ground * *ground_from_scene, projection)
}

/// Shares each texel out between the two levels whose blurs are nearest to what its height calls for.
fn softened(depths: &[f32], softness: &Softness) -> FloatImage<f32> {
    let texels = FloatImage::from_fn(SIDE / 2, SIDE / 2, |x, y| {
        let four = [0, 1, SIDE, SIDE + 1].map(|offset| depths[2 * (y * SIDE + x) + offset]);
        let covered = four.iter().filter(|depth| **depth > 0.0).count();
        if covered == 0 {
            return Vec2::ZERO;
        }
        let depth = four.iter().sum::<f32>() / covered as f32;
        let height = (HIGHEST as f32 - depth * (HIGHEST + DEEPEST) as f32).max(0.0);
        let level = libm::log2f(1.0 + height * softness.softening).min((LEVELS - 1) as f32);
        let darkness = 1.0 / (1.0 + (height / softness.half_height).powi(2));
        Vec2::new(level, darkness * covered as f32 / four.len() as f32)
    });
    let level = |number: usize| {
        let mut image = FloatImage::from_fn(texels.width, texels.height, |x, y| {
            let [level, darkness] = texels.at(x, y).to_array();
            darkness * (1.0 - (level - number as f32).abs()).max(0.0)
        });
        for _ in 0..number {
            image = image.halved();
        }
        image
    };
    FloatImage::blurred_sum((0..LEVELS).map(level).collect())
}
