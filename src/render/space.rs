//! Stars, orbit lines, labels, and markers for worlds that are too small to see.

use std::f64::consts::PI;

use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use glam::{DVec3, dvec3};

use super::sketch::Pen;
use super::{Body, Label};
use crate::asset::Color;
use crate::camera::View;
use crate::geometry::Ray;
use crate::geometry::active::Spherical;
use crate::hierarchy::{GlobalTransform, NodeId, Parent};
use crate::motion::{Clock, Orbit, Rest};

/// The galaxy's north pole, in the world's axes.
const GALACTIC_POLE: DVec3 = dvec3(-0.8677, 0.4971, 0.0004);
/// Segments on each side of a body.
const ORBIT_STEPS: i32 = 96;
const MARKER_PIXELS: f64 = 5.0;

/// Made-up stars that crowd towards the plane of the Milky Way.
pub(super) fn stars(count: u32) -> Vec<(DVec3, Color, f32)> {
    let mut state = 0x2545_f491_4f6c_dd1d_u64;
    let mut random = move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    };
    let star = |index: u32| {
        let mut direction =
            Spherical { rho: 1.0, theta: libm::acos(2.0 * random() - 1.0), phi: 2.0 * PI * random() }.to_cartesian();
        let mut brightness = libm::pow(random(), 7.0) as f32;
        if index % 5 < 2 {
            direction = (direction - GALACTIC_POLE * direction.dot(GALACTIC_POLE) * 0.86).normalize();
            brightness *= 0.3;
        }
        let warmth = random() as f32;
        let color = Color::linear(0.7 + 0.3 * warmth, 0.82, 1.0 - 0.35 * warmth);
        (direction, color.with_alpha(0.07 + 0.9 * brightness), 1.2 + 1.1 * brightness)
    };
    (0..count).map(star).collect()
}

type Orbiting = (&'static Orbit, &'static Rest, &'static GlobalTransform, Option<&'static Parent>);
type Labelled = (&'static Label, &'static GlobalTransform, Option<&'static Body>, Option<&'static NodeId>);

#[derive(SystemParam)]
pub(crate) struct Space<'w, 's> {
    clock: Res<'w, Clock>,
    bodies: Query<'w, 's, (&'static Body, &'static GlobalTransform)>,
    orbits: Query<'w, 's, Orbiting>,
    labels: Query<'w, 's, Labelled>,
    poses: Query<'w, 's, &'static GlobalTransform>,
}

impl Space<'_, '_> {
    /// Centres in scene space, and radii.
    pub(super) fn spheres(&self, view: &View) -> Vec<(DVec3, f64)> {
        self.bodies.iter().map(|(body, pose)| (pose.centred_on(&view.pose).translation, body.radius)).collect()
    }

    pub(super) fn annotate(&self, view: &View, spheres: &[(DVec3, f64)], pen: &mut Pen) {
        self.orbit_lines(view, spheres, pen);
        for (body, pose) in &self.bodies {
            let centre = pose.centred_on(&view.pose).translation;
            let diameter = 2.0 * body.radius * view.pixels_per_unit(centre) / f64::from(pen.scale);
            if diameter < MARKER_PIXELS && body.radius > 0.0 && !crowded(centre, body.radius, spheres, view) {
                let in_front = centre * (1.0 - 1.5 * body.radius / centre.length());
                let fade = (2.0 - 2.0 * diameter / MARKER_PIXELS).min(1.0) as f32;
                pen.line([in_front; 2], body.color.with_alpha(fade), MARKER_PIXELS as f32);
            }
        }
        let mut labels: Vec<_> = self.labels.iter().collect();
        labels.sort_by(|a, b| {
            b.2.map_or(0.0, |body| body.radius).total_cmp(&a.2.map_or(0.0, |body| body.radius)).then(a.3.cmp(&b.3))
        });
        for (label, pose, body, _) in labels {
            let at = pose.centred_on(&view.pose).translation;
            let radius = body.map_or(0.0, |body| body.radius);
            let (sight, clearance) = (Ray { origin: DVec3::ZERO, direction: at }, radius * view.pixels_per_unit(at));
            let hides = |&(centre, size): &(DVec3, f64)| {
                centre != at && sight.hit_sphere(centre, size).is_some_and(|share| share < 1.0)
            };
            if clearance < view.viewport.size.y / 4.0
                && !spheres.iter().any(hides)
                && !(body.is_some() && crowded(at, radius, spheres, view))
            {
                let color = body.map_or(Color::WHITE, |body| Color(body.color.0.lerp(Color::WHITE.0, 0.5)));
                pen.label(at.extend(1.0), &label.0, color, clearance as f32);
            }
        }
    }

    fn orbit_lines(&self, view: &View, spheres: &[(DVec3, f64)], pen: &mut Pen) {
        // Close to a world, lines across the sky would only be in the way.
        let closest = spheres.iter().map(|(centre, radius)| centre.length() / radius).fold(f64::MAX, f64::min);
        for (orbit, rest, pose, parent) in &self.orbits {
            let Some(color) = orbit.line else { continue };
            let axes =
                parent.and_then(|parent| self.poses.get(parent.0).ok()).copied().unwrap_or_default().affine().matrix3
                    * rest.0.matrix3;
            let (path, body) = (orbit.path(self.clock.date()), pose.centred_on(&view.pose).translation);
            let here = path(0.0);
            let across = (axes * here).length() * view.pixels_per_unit(body - axes * here);
            let strength = ((across - 6.0) / 20.0).min((closest - 4.0) / 16.0).min(1.0) as f32;
            if strength <= 0.0 {
                continue;
            }
            // Points crowd around the body, where the camera may be near enough to see a corner.
            let share = |step: i32| f64::from(step) / f64::from(ORBIT_STEPS);
            let point = |step: i32| body + axes * (path(PI * share(step) * share(step).abs().sqrt()) - here);
            let points: Vec<DVec3> = (-ORBIT_STEPS..=ORBIT_STEPS).map(point).collect();
            for pair in points.windows(2) {
                pen.line([pair[0], pair[1]], color.with_alpha(color.alpha() * strength), 1.2);
            }
        }
    }
}

/// Whether a larger world is so close on the screen that the two would be one dot.
fn crowded(centre: DVec3, radius: f64, spheres: &[(DVec3, f64)], view: &View) -> bool {
    let scale = view.pixels_per_unit(centre);
    spheres.iter().any(|&(other, size)| size > radius && other.distance(centre) * scale < MARKER_PIXELS)
}
