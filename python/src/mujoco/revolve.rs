//! Surfaces of revolution, and the profiles that they are made from.

use std::f32::consts::{FRAC_1_SQRT_2, TAU};

use armillary::glam::{Vec2, vec2};

use super::builder::{Builder, Vertex};

/// One circle of a surface of revolution.
#[derive(Clone, Copy)]
pub struct Ring {
    pub radius: f32,
    pub height: f32,
    /// Outwards and upwards.
    pub normal: Vec2,
    /// With none, the picture is projected along the axis.
    pub v: Option<f32>,
}

/// Turns a profile about the z axis. Its front is on the right as one goes along it.
pub fn revolve(builder: &mut Builder, slices: usize, profile: &[Ring]) {
    builder.grid([slices, profile.len().saturating_sub(1)], |slice, row| {
        let ring = profile[row];
        // At a pole each slice has one triangle, whose tip takes the middle of the slice.
        let to_middle = if row == 0 { -0.5 } else { 0.5 };
        let offset = if ring.radius == 0.0 { to_middle } else { 0.0 };
        let angle = ((slice % slices) as f32 + offset) / slices as f32 * TAU;
        let outwards = vec2(libm::cosf(angle), libm::sinf(angle));
        let across = outwards * ring.radius;
        Vertex {
            position: across.extend(ring.height),
            normal: (outwards * ring.normal.x).extend(ring.normal.y),
            uv: ring
                .v
                .map_or(0.5 + 0.5 * across, |v| vec2((slice as f32 + offset) / slices as f32, v)),
        }
    });
}

/// From 0 to 1 in equal steps.
pub fn shares(steps: usize) -> impl Iterator<Item = f32> {
    let steps = steps.max(1);
    (0..=steps).map(move |step| step as f32 / steps as f32)
}

pub fn tube(stacks: usize) -> Vec<Ring> {
    let ring = |share: f32| Ring {
        radius: 1.0,
        height: 2.0 * share - 1.0,
        normal: Vec2::X,
        v: Some(1.0 - share),
    };
    shares(stacks).map(ring).collect()
}

/// It faces up for a `facing` of 1, and down for -1.
pub fn disc(facing: f32, height: f32, rings: usize) -> Vec<Ring> {
    let ring = |share: f32| Ring {
        radius: if facing > 0.0 { 1.0 - share } else { share },
        height,
        normal: Vec2::Y * facing,
        v: None,
    };
    shares(rings).map(ring).collect()
}

pub fn cone(stacks: usize) -> Vec<Ring> {
    let ring = |share: f32| Ring {
        radius: 1.0 - share,
        height: share,
        normal: Vec2::splat(FRAC_1_SQRT_2),
        v: Some(1.0 - share),
    };
    shares(stacks).map(ring).collect()
}
