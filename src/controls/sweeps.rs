//! Shows what each lidar measures, as dots that go from warm to cool with their range.

use bevy_ecs::prelude::*;
use glam::{DAffine3, Vec4};

use super::Notices;
use crate::asset::{Color, Mesh, MeshData};
use crate::error::Result;
use crate::hierarchy::GlobalTransform;
use crate::raycast::{Lidar, RayCaster, Sweep};
use crate::render::{RenderSettings, Sketch};

const DOT_PIXELS: f32 = 2.0;
/// From the nearest range to the furthest.
const COLORS: [u32; 4] = [0xff_50_30, 0xff_d8_30, 0x40_f0_90, 0x30_b0_ff];
/// A dot is lifted off its surface by this share of its range, so that the surface does not hide it.
const LIFT: f64 = 0.003;

/// The system that sketches them.
pub(super) fn mark(
    lidars: Query<(Entity, &Lidar, &GlobalTransform)>,
    rays: RayCaster,
    settings: Res<RenderSettings>,
    mut sketch: ResMut<Sketch>,
    mut notices: ResMut<Notices>,
) {
    let shown = lidars
        .iter()
        .filter(|(_, lidar, _)| lidar.shows_sweep && settings.annotations);
    for (entity, lidar, pose) in shown {
        let dots = rays
            .scan(entity, lidar, pose)
            .and_then(|sweep| dots(&sweep, lidar, pose));
        // At the lidar, with the world's axes.
        let frame = pose.then(&DAffine3::from_mat3(pose.affine().matrix3.inverse()));
        match dots {
            Ok(dots) => sketch.cloud(&frame, dots, DOT_PIXELS),
            Err(error) => notices.tell(format!("A lidar's sweep cannot be shown: {error}")),
        }
    }
}

fn dots(sweep: &Sweep, lidar: &Lidar, pose: &GlobalTransform) -> Result<Mesh> {
    let furthest = sweep.ranges().filter(|range| range.is_finite()).fold(0.0, f64::max);
    let colors = COLORS.map(|rgb| Color::srgb(rgb).0);
    let axes = pose.affine().matrix3;
    let mut data = MeshData::default();
    for (hit, direction) in sweep.hits.iter().zip(lidar.directions()) {
        let Some(hit) = hit else { continue };
        let place = ((axes * *direction).normalize() + hit.normal * LIFT) * hit.distance;
        data.points.push(data.positions.len() as u32);
        data.positions.push(place.as_vec3());
        data.colors
            .push(along(&colors, (hit.distance / furthest.max(f64::MIN_POSITIVE)) as f32));
    }
    Mesh::new(data)
}

fn along(colors: &[Vec4], share: f32) -> Vec4 {
    let place = share * (colors.len() - 1) as f32;
    let before = (place as usize).min(colors.len() - 2);
    colors[before].lerp(colors[before + 1], place - before as f32)
}
