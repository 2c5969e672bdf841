//! Blurs a panorama as rough surfaces reflect it.
//!
//! This is the first half of Karis's split sum ("Real Shading in Unreal Engine 4"): the viewer is taken to look straight
//! at the surface, so GGX's lobe depends only on the angle from the mirror direction. The sum is over every texel and
//! not over random ones, so a small bright sun leaves no speckles.

use std::f64::consts::{PI, TAU};

use glam::{DVec3, Vec3, Vec3A};
use rayon::prelude::*;

use crate::asset::FloatImage;

/// The width of the level for each eighth of roughness. A wider lobe needs fewer texels.
const WIDTHS: [usize; 8] = [256, 128, 64, 64, 64, 64, 64, 64];
/// A texel that weighs less than this share of the lobe's middle is left out.
const NEGLIGIBLE: f64 = 1e-5;

/// One level for each step of roughness up to 1. There the lobe is Lambert's cosine, so that is the irradiance too.
pub(super) fn for_each_roughness(mut source: FloatImage<Vec3A>) -> Vec<FloatImage<Vec3A>> {
    let mut levels = Vec::new();
    for (step, width) in (1..).zip(WIDTHS) {
        while source.width > width {
            source = source.halved();
        }
        let roughness = f64::from(step) / WIDTHS.len() as f64;
        let rows = (0..source.height).into_par_iter();
        levels.push(FloatImage {
            values: rows.flat_map_iter(|y| blurred_row(&source, y, roughness)).collect(),
            ..source
        });
    }
    levels
}

/// The way to the centre of the brightest texel.
pub(super) fn brightest(image: &FloatImage<Vec3A>) -> Vec3 {
    let brightness = |index: &usize| image.values[*index].element_sum();
    let indices = 0..image.values.len();
    let index = indices.max_by(|a, b| brightness(a).total_cmp(&brightness(b)));
    let index = index.unwrap_or_default();
    direction(image, index % image.width, index / image.width).as_vec3()
}

fn direction(image: &FloatImage<Vec3A>, x: usize, y: usize) -> DVec3 {
    let longitude = TAU * ((x as f64 + 0.5) / image.width as f64 - 0.5);
    let from_zenith = PI * (y as f64 + 0.5) / image.height as f64;
    let level = libm::sin(from_zenith);
    DVec3::new(
        level * libm::sin(longitude),
        libm::cos(from_zenith),
        -level * libm::cos(longitude),
    )
}

/// Every texel of a row has the same weights, moved along, so they are worked out only for its first.
fn blurred_row(source: &FloatImage<Vec3A>, y: usize, roughness: f64) -> Vec<Vec3A> {
    let alpha_squared = roughness.powi(4);
    let middle = direction(source, 0, y);
    let headings: Vec<DVec3> = (0..source.width)
        .map(|x| direction(source, x, source.height / 2).with_y(0.0).normalize())
        .collect();
    let mut sums = vec![Vec3A::ZERO; source.width];
    let mut total = 0.0;
    for other_y in 0..source.height {
        let first = direction(source, 0, other_y);
        // The row's distance from the axis is also the area of each of its texels.
        let area = first.with_y(0.0).length();
        let row = source.row(other_y);
        for (shift, heading) in headings.iter().enumerate() {
            let cosine = middle.dot((*heading * area).with_y(first.y));
            let half_cosine_squared = (1.0 + cosine) / 2.0;
            // GGX's D, as a share of its peak.
            let ggx = (alpha_squared / (1.0 - half_cosine_squared * (1.0 - alpha_squared))).powi(2);
            if ggx * cosine < NEGLIGIBLE {
                continue;
            }
            let weight = (ggx * cosine * area) as f32;
            total += f64::from(weight);
            let (before_the_seam, after_it) = sums.split_at_mut(source.width - shift);
            add_weighted(before_the_seam, &row[shift..], weight);
            add_weighted(after_it, row, weight);
        }
    }
    sums.into_iter().map(|sum| sum / total as f32).collect()
}

fn add_weighted(sums: &mut [Vec3A], lights: &[Vec3A], weight: f32) {
    for (sum, light) in sums.iter_mut().zip(lights) {
        *sum += *light * weight;
    }
}
