//! Orbit lines, labels, and markers for worlds that are too small to see.

use std::f64::consts::PI;

use bevy_ecs::prelude::*;
use glam::DVec3;

use crate::asset::Color;
use crate::camera::View;
use crate::geometry::Ray;
use crate::hierarchy::{GlobalTransform, NodeId, Parent, select};
use crate::motion::{Clock, Orbit, Rest};
use crate::render::context::Context;
use crate::render::pen::Pen;
use crate::render::{Body, Label};

/// Segments of an orbit's line on each side of its body.
const ORBIT_STEPS: i32 = 96;
const ORBIT_LINE_PIXELS: f32 = 1.2;
/// An orbit's line starts to show at this radius in pixels, and is full this many pixels later.
const SMALLEST_ORBIT: f64 = 6.0;
const ORBIT_FADE_PIXELS: f64 = 20.0;
/// Lines start to show this many radii from the nearest world, and are full this many radii later.
const CLOSEST_RADII: f64 = 4.0;
const ORBIT_FADE_RADII: f64 = 16.0;
const MARKER_PIXELS: f64 = 5.0;
/// What lies within this many radii of a larger world's centre is on it, and is not marked from beyond so many.
const SURFACE_RADII: f64 = 1.01;
const REMOTE_RADII: f64 = 100.0;
/// A world is taken to end this share of the way to an eye that is within its radius, as one on a flattened world is.
const JUST_BELOW_THE_EYE: f64 = 1.0 - 1e-9;
/// A marker stands this many radii in front of its world's centre, so that the world does not hide it.
const MARKER_LIFT: f64 = 1.5;

/// A round world in scene space.
pub(super) struct Sphere {
    pub centre: DVec3,
    pub radius: f64,
}

impl Sphere {
    /// Whether it lies between a ray's origin and the tip of its direction.
    pub fn blocks(&self, ray: &Ray) -> bool {
        ray.hit_sphere(self.centre, self.radius)
            .is_some_and(|share| share < 1.0)
    }

    /// Whether a larger world is so close on the screen that the two would be one dot, or is far off with this one on it.
    fn is_crowded(&self, worlds: &[Sphere], view: &View) -> bool {
        let scale = view.pixels_per_unit(self.centre);
        worlds.iter().filter(|other| other.radius > self.radius).any(|other| {
            let apart = other.centre.distance(self.centre);
            let is_remote = other.centre.length() > REMOTE_RADII * other.radius;
            apart * scale < MARKER_PIXELS || (is_remote && apart < SURFACE_RADII * other.radius)
        })
    }
}

/// The worlds that show.
pub(super) fn spheres(context: &Context) -> Vec<Sphere> {
    bodies(context).into_iter().map(|(sphere, _)| sphere).collect()
}

fn bodies(context: &Context) -> Vec<(Sphere, Color)> {
    let mut found = select::<(Entity, &Body, &GlobalTransform)>(context.world);
    // What orbits nothing comes last, so that a sun's marker lies over those of its planets.
    found.sort_by_key(|(entity, ..)| context.world.get::<Orbit>(*entity).is_none());
    let mut bodies = Vec::new();
    for (entity, body, pose) in found {
        if !context.hidden.contains(entity) {
            let centre = pose.centred_on(&context.view.pose).translation;
            bodies.push((
                Sphere {
                    centre,
                    radius: body.radius.min(centre.length() * JUST_BELOW_THE_EYE),
                },
                body.color,
            ));
        }
    }
    bodies
}

pub(in crate::render) fn add(context: &Context, pen: &mut Pen) {
    let worlds = spheres(context);
    orbit_lines(context, &worlds, pen);
    markers(context, &worlds, pen);
    labels(context, &worlds, pen);
}

fn orbit_lines(context: &Context, worlds: &[Sphere], pen: &mut Pen) {
    let Context { world, view, .. } = *context;
    let date = world.resource::<Clock>().date();
    // Close to a world, lines across the sky would only be in the way.
    let closest = worlds
        .iter()
        .map(|world| world.centre.length() / world.radius)
        .fold(f64::MAX, f64::min);
    for (entity, orbit, rest, pose) in select::<(Entity, &Orbit, &Rest, &GlobalTransform)>(world) {
        let Some(color) = orbit.line else { continue };
        if context.hidden.contains(entity) {
            continue;
        }
        let parent_pose = world
            .get::<Parent>(entity)
            .and_then(|parent| world.get::<GlobalTransform>(parent.0));
        let axes = parent_pose.copied().unwrap_or_default().affine().matrix3 * rest.0.matrix3;
        let path = orbit.path(date);
        let body = pose.centred_on(&view.pose).translation;
        let here = path(0.0);

        let radius_in_pixels = (axes * here).length() * view.pixels_per_unit(body - axes * here);
        let large_enough = (radius_in_pixels - SMALLEST_ORBIT) / ORBIT_FADE_PIXELS;
        let far_enough = (closest - CLOSEST_RADII) / ORBIT_FADE_RADII;
        let strength = large_enough.min(far_enough).min(1.0) as f32;
        if strength <= 0.0 {
            continue;
        }
        let point = |step: i32| {
            // Points crowd around the body, where the camera may be near enough to see a corner.
            let share = f64::from(step) / f64::from(ORBIT_STEPS);
            body + axes * (path(PI * share * share.abs().sqrt()) - here)
        };
        let points: Vec<DVec3> = (-ORBIT_STEPS..=ORBIT_STEPS).map(point).collect();
        for pair in points.windows(2) {
            pen.line(
                [pair[0], pair[1]],
                color.with_alpha(color.alpha() * strength),
                ORBIT_LINE_PIXELS,
            );
        }
    }
}

fn markers(context: &Context, worlds: &[Sphere], pen: &mut Pen) {
    for (world, color) in bodies(context) {
        let diameter = 2.0 * world.radius * context.view.pixels_per_unit(world.centre) / f64::from(pen.scale);
        if diameter < MARKER_PIXELS && world.radius > 0.0 && !world.is_crowded(worlds, context.view) {
            let in_front = world.centre * (1.0 - MARKER_LIFT * world.radius / world.centre.length());
            // It fades out as the world grows from half its size to the whole of it.
            let fade = (2.0 - 2.0 * diameter / MARKER_PIXELS).min(1.0) as f32;
            pen.line([in_front; 2], color.with_alpha(fade), MARKER_PIXELS as f32);
        }
    }
}

fn labels(context: &Context, worlds: &[Sphere], pen: &mut Pen) {
    let view = context.view;
    let radius_of = |body: Option<&Body>| body.map_or(0.0, |body| body.radius);
    let mut labels = select::<(Entity, &Label, &GlobalTransform, Option<&Body>, Option<&NodeId>)>(context.world);
    labels.retain(|(entity, ..)| !context.hidden.contains(*entity));
    // Earlier labels get the better places, so larger worlds go first.
    labels.sort_by(|(.., body, id), (.., other_body, other_id)| {
        radius_of(*other_body)
            .total_cmp(&radius_of(*body))
            .then(id.cmp(other_id))
    });
    for (_, label, pose, body, _) in labels {
        let own = Sphere {
            centre: pose.centred_on(&view.pose).translation,
            radius: radius_of(body),
        };
        let clearance = own.radius * view.pixels_per_unit(own.centre);
        let sight = Ray {
            origin: DVec3::ZERO,
            direction: own.centre,
        };
        let is_small = clearance < view.viewport.size.y / 4.0;
        let is_hidden = worlds
            .iter()
            .any(|world| world.centre != own.centre && world.blocks(&sight));
        let is_crowded = body.is_some() && own.is_crowded(worlds, view);
        if is_small && !is_hidden && !is_crowded {
            let color = body.map_or(Color::WHITE, |body| body.color.lightened(0.5));
            pen.label(own.centre.extend(1.0), &label.0, color, clearance as f32);
        }
    }
}
