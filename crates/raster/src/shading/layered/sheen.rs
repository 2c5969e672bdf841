//! The sheen of cloth, as `KHR_materials_sheen` gives it: the "Charlie" distribution and visibility of Conty and Kulla.

use std::f32::consts::{FRAC_PI_2, PI};
use std::sync::LazyLock;

use glam::FloatExt;

use crate::simd::shuffle::interpolated_in_square;
use crate::simd::*;

/// Any smoother, and the distribution's exponent would leave nothing to see.
pub(super) const LEAST_ROUGHNESS: f32 = 0.07;
/// The coefficients of the curve that was fitted to Λ, at an α of 1 and of 0.
const ROUGH_FIT: [f32; 5] = [21.5473, 3.82987, 0.19823, -1.97760, -4.32054];
const SMOOTH_FIT: [f32; 5] = [25.3245, 3.32435, 0.16801, -1.27393, -4.85967];
/// Keeps the visibility finite at the outline.
const LEAST_COSINE: f32 = 1e-3;

/// Each table has this many cosines for each of this many roughnesses. The cosines are squares, to crowd them near 0.
const SIDE: usize = 32;
/// The albedo is summed over this many heights of the light, and as many bearings.
const STEPS: usize = 24;

/// Values by roughness and by the square root of a cosine.
struct Table(Vec<f32>);

static LAMBDA: LazyLock<Table> = LazyLock::new(|| Table::new(lambda));
static ALBEDO: LazyLock<Table> = LazyLock::new(|| Table::new(integrated_albedo));

/// E: the share of light from all around that white sheen sends to a viewer at this cosine.
#[inline(always)]
pub(super) fn albedo<S: Simd>(view_cosine: Floats<S>, roughness: Floats<S>) -> Floats<S> {
    ALBEDO.at(view_cosine, roughness)
}

/// π D V, for a lamp.
#[inline(always)]
pub(super) fn highlight<S: Simd>(
    [light_cosine, view_cosine]: [Floats<S>; 2],
    light_dot_view: Floats<S>,
    roughness: Floats<S>,
) -> Floats<S> {
    let along_normal = light_cosine + view_cosine;
    let half_sine_squared = saturate(1.0 - along_normal * along_normal / (light_dot_view * 2.0 + 2.0).at_least(1e-8));
    let inverse_alpha = 1.0 / (roughness * roughness);
    let distribution = (inverse_alpha + 2.0) * powers(half_sine_squared, inverse_alpha * 0.5) * 0.5;
    let shadowing = LAMBDA.at(light_cosine, roughness) + LAMBDA.at(view_cosine, roughness) + 1.0;
    distribution / (shadowing * light_cosine.at_least(LEAST_COSINE) * view_cosine.at_least(LEAST_COSINE) * 4.0)
}

impl Table {
    fn new(value: fn(f32, f32) -> f32) -> Self {
        let share = |step: usize| step as f32 / (SIDE - 1) as f32;
        let entry = |index: usize| {
            let cosine = share(index % SIDE).powi(2).max(LEAST_COSINE);
            let alpha = share(index / SIDE).max(LEAST_ROUGHNESS).powi(2);
            value(cosine, alpha)
        };
        Self((0..SIDE * SIDE).map(entry).collect())
    }

    #[inline(never)]
    fn at<S: Simd>(&self, cosine: Floats<S>, roughness: Floats<S>) -> Floats<S> {
        const LAST: f32 = (SIDE - 1) as f32;
        vectorized!(cosine.simd, {
            let x = saturate(cosine).sqrt() * LAST;
            let y = saturate(roughness) * LAST;
            interpolated_in_square(&self.0, SIDE, x, y)
        })
    }
}

/// Λ: how much the fibres hide one another in a direction.
fn lambda(cosine: f32, alpha: f32) -> f32 {
    let smoothness = (1.0 - alpha).powi(2);
    let [a, b, c, d, e] = std::array::from_fn(|index| ROUGH_FIT[index].lerp(SMOOTH_FIT[index], smoothness));
    let curve = |x: f32| a / (1.0 + b * libm::powf(x, c)) + d * x + e;
    if cosine < 0.5 {
        libm::expf(curve(cosine))
    } else {
        libm::expf(2.0 * curve(0.5) - curve(1.0 - cosine))
    }
}

/// The BRDF times the light's cosine, summed over the half of the sky that is on one side of the viewer, and doubled.
fn integrated_albedo(view_cosine: f32, alpha: f32) -> f32 {
    let view_sine = (1.0 - view_cosine * view_cosine).sqrt();
    let view_lambda = lambda(view_cosine, alpha);
    let middle = |step: usize| (step as f32 + 0.5) / STEPS as f32;
    let bearings: [f32; STEPS] = std::array::from_fn(|step| libm::cosf(middle(step) * PI));
    let mut sum = 0.0;
    for step in 0..STEPS {
        let (light_cosine, light_sine) = libm::sincosf(middle(step) * FRAC_PI_2);
        let visibility = 1.0 / (4.0 * view_cosine * (1.0 + view_lambda + lambda(light_cosine, alpha)));
        for bearing in bearings {
            let light_dot_view = light_cosine * view_cosine + light_sine * view_sine * bearing;
            let half_cosine_squared = (light_cosine + view_cosine).powi(2) / (2.0 + 2.0 * light_dot_view);
            let distribution = (2.0 + 1.0 / alpha) * libm::powf((1.0 - half_cosine_squared).max(0.0), 0.5 / alpha);
            sum += distribution * visibility * light_sine;
        }
    }
    // The steps are π/2 and π over their number. Doubling cancels against the distribution's own 1 / 2π.
    (sum * FRAC_PI_2 / (STEPS * STEPS) as f32).min(1.0)
}
