//! Standing on a world: the camera stays on the ground with a level horizon, and looks around or tracks a body.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use bevy_ecs::prelude::*;
use glam::{DVec2, DVec3};

use super::bodies::{body_of, is_site, marker_near, visited_body};
use super::pilot::Slices;
use super::{Action, Actions, Notices, Pilot, Selection, WindowState};
use crate::camera::{self, Camera, FreeCamera, View, Viewpoint};
use crate::raycast::WorldRays;
use crate::render::{RenderSettings, Sketch};
use crate::scene::describe;
use crate::sky::{Horizon, Standpoint};

/// On arrival the lens is this many degrees high, and looks so far above the horizon, towards the equator.
const FIRST_FOV_DEGREES: f64 = 60.0;
const FIRST_ALTITUDE_DEGREES: f64 = 18.0;
/// A notch of the wheel narrows the lens by this factor, and the picture's height stays within these many of its distances.
const NOTCH_FACTOR: f64 = 0.8;
const PICTURE_HEIGHTS: [f64; 2] = [1e-4, 3.5];
/// The keys walk this many radians over the globe in a second.
const WALKING_PACE: f64 = 0.01;
/// The near plane is at this share of the eye's height, and the point of interest so many heights away.
const NEAR_SHARE: f64 = 0.05;
const FOCUS_HEIGHTS: f64 = 100.0;
const COMPASS: [(&str, DVec3); 4] = [
    ("N", DVec3::NEG_Z),
    ("E", DVec3::X),
    ("S", DVec3::Z),
    ("W", DVec3::NEG_X),
];

/// Where the person stands: by their own choice, or by looking through a camera of the scene that does.
pub(crate) fn standpoint(world: &World) -> Option<Standpoint> {
    match *world.resource() {
        Viewpoint::Node(camera) => world.get(camera).copied(),
        Viewpoint::Free(free) => {
            let is_there = |own: &Standpoint| free.anchor.and_then(|anchor| body_of(world, anchor)) == Some(own.body);
            world.resource::<Pilot>().standpoint.filter(is_there)
        }
        Viewpoint::Automatic => None,
    }
}

/// The world that shows at a pixel, and its latitude and longitude there.
pub(crate) fn place_at(world: &World, pixel: DVec2) -> Option<(Entity, [f64; 2])> {
    let view = world.resource::<View>();
    let mesh = WorldRays(world).pick(view, pixel)?.entity;
    let body = body_of(world, mesh).filter(|body| !is_site(world, *body))?;
    let [start, onwards] = [0.0, 1.0].map(|depth| view.point_at(pixel, depth));
    Some((
        body,
        Standpoint::place_seen(world, body, &view.pose, [start, onwards - start])?,
    ))
}

/// The system that lands, and that steers while the person stands. It takes the pointer's actions away from the others.
pub(super) fn act(world: &mut World) {
    let mut left_for_others = Vec::new();
    for action in Actions::of(world) {
        let is_standing = standpoint(world).is_some();
        match action {
            Action::Stand {
                body,
                latitude,
                longitude,
            } => land(world, body, [latitude, longitude]),
            Action::StandAt(pixel) => match place_at(world, pixel) {
                Some((body, place)) => land(world, body, place),
                None => world
                    .resource_mut::<Notices>()
                    .tell("There is no world there to stand on"),
            },
            Action::Focus(pixel) if !is_standing && let Some((body, place)) = place_to_land(world, pixel) => {
                land(world, body, place)
            }
            _ if !is_standing => left_for_others.push(action),
            Action::Track(node) => steer(world, |standpoint, _| standpoint.tracks = node),
            Action::Click(pixel) if !world.resource::<WindowState>().shows_inspector => track_what_shows(world, pixel),
            // The sky follows the pointer.
            Action::Drag(_, by) | Action::Orbit(by) => look(world, by * picture_height(world)),
            Action::Scroll(notches) => zoom(world, notches),
            Action::Focus(_) | Action::Grab(..) => {}
            _ => left_for_others.push(action),
        }
    }
    world.resource_mut::<Actions>().pending = left_for_others;

    if let Some(Slices { each, count }) = standpoint(world).and_then(|_| Slices::of_this_tick(world)) {
        // Through a long lens the keys turn more slowly, or they could not find anything.
        look(world, each.turn * count as f64 * picture_height(world).min(1.0));
        walk(world, each.travel * count as f64 * WALKING_PACE);
    }
}

/// A double click lands on the world that the camera has arrived at. On any other it flies there.
fn place_to_land(world: &World, pixel: DVec2) -> Option<(Entity, [f64; 2])> {
    let has_arrived = !world.resource::<Pilot>().is_travelling();
    place_at(world, pixel).filter(|(body, _)| has_arrived && visited_body(world) == Some(*body))
}

/// The lens with which the camera leaves the ground. It may have been a telescope there.
pub(super) fn usual_lens() -> Camera {
    Camera::perspective(FIRST_FOV_DEGREES.to_radians())
}

fn picture_height(world: &World) -> f64 {
    2.0 / world.resource::<View>().clip_from_view.y_axis.y.abs()
}

fn land(world: &mut World, body: Entity, [latitude, longitude]: [f64; 2]) {
    let before = standpoint(world).filter(|before| before.body == body);
    let arrived = before.unwrap_or(Standpoint {
        body,
        latitude,
        longitude,
        azimuth: if latitude < 0.0 { 0.0 } else { PI },
        altitude: FIRST_ALTITUDE_DEGREES.to_radians(),
        tracks: None,
    });
    let arrived = Standpoint {
        latitude: latitude.clamp(-FRAC_PI_2, FRAC_PI_2),
        longitude,
        ..arrived
    };
    if arrived.horizon(world).is_none() {
        let notice = format!("{} has no globe to stand on", describe(world, body));
        return world.resource_mut::<Notices>().tell(notice);
    }
    let lens = match before {
        Some(_) => world.resource::<View>().camera,
        None => usual_lens(),
    };
    Selection::select(world, None);
    world.resource_mut::<Pilot>().stop();
    show(world, arrived, lens);
}

/// Changes the standpoint or the lens. A camera of the scene stays as it is, and a free one takes its place.
fn steer(world: &mut World, change: impl FnOnce(&mut Standpoint, &mut Camera)) {
    let Some(mut standpoint) = standpoint(world) else {
        return;
    };
    let Some(horizon) = standpoint.horizon(world) else {
        return;
    };
    let mut lens = world.resource::<View>().camera;
    standpoint.aim(world, &horizon);
    change(&mut standpoint, &mut lens);
    show(world, standpoint, lens);
}

fn show(world: &mut World, mut standpoint: Standpoint, mut lens: Camera) {
    let Some(horizon) = standpoint.horizon(world) else {
        return;
    };
    lens.near = horizon.height * NEAR_SHARE;
    let pose = horizon.local * standpoint.aim(world, &horizon);
    let mut free = FreeCamera::new(lens, pose, horizon.height * FOCUS_HEIGHTS);
    free.anchor = Some(horizon.globe);
    world.insert_resource(Viewpoint::Free(free));
    world.resource_mut::<Pilot>().standpoint = Some(standpoint);
    camera::aim(world);
}

/// `by` is in radians to the left and up.
fn look(world: &mut World, by: DVec2) {
    if by != DVec2::ZERO {
        steer(world, |standpoint, _| {
            standpoint.tracks = None;
            standpoint.azimuth = (standpoint.azimuth - by.x).rem_euclid(TAU);
            standpoint.altitude = (standpoint.altitude + by.y).clamp(-FRAC_PI_2, FRAC_PI_2);
        });
    }
}

fn zoom(world: &mut World, notches: f64) {
    let height = picture_height(world);
    let [least, most] = PICTURE_HEIGHTS;
    let wanted = (height * libm::pow(NOTCH_FACTOR, notches)).clamp(least, most);
    steer(world, |_, lens| *lens = lens.widened(wanted / height));
}

/// `by` is in radians over the globe, to the right and backwards.
fn walk(world: &mut World, by: DVec3) {
    /// Near a pole a step is no more than this many times as wide in longitude.
    const MOST_STRETCH: f64 = 100.0;
    steer(world, |standpoint, _| {
        let heading = DVec2::from(libm::sincos(standpoint.azimuth));
        let [east, north] = (heading * -by.z - heading.perp() * by.x).to_array();
        let stretch = libm::cos(standpoint.latitude).recip().min(MOST_STRETCH);
        standpoint.latitude = (standpoint.latitude + north).clamp(-FRAC_PI_2, FRAC_PI_2);
        standpoint.longitude = (standpoint.longitude + east * stretch + PI).rem_euclid(TAU) - PI;
    });
}

fn track_what_shows(world: &mut World, pixel: DVec2) {
    let view = world.resource::<View>();
    let hit = WorldRays(world).pick(view, pixel);
    let body = hit.map_or_else(|| marker_near(world, view, pixel), |hit| body_of(world, hit.entity));
    steer(world, |standpoint, _| {
        standpoint.tracks = body.filter(|body| *body != standpoint.body)
    });
}

/// The system that keeps up with the sky, once that has moved in this tick, and marks the points of the compass.
pub(super) fn follow(world: &mut World) {
    let Some(standpoint) = standpoint(world) else { return };
    if standpoint.tracks.is_some() && matches!(world.resource(), Viewpoint::Free(_)) {
        steer(world, |_, _| {});
    }
    if let Some(Horizon { in_world, height, .. }) = standpoint.horizon(world)
        && world.resource::<RenderSettings>().annotations
    {
        for (name, direction) in COMPASS {
            let point = direction * height * FOCUS_HEIGHTS;
            world.resource_mut::<Sketch>().text(&in_world, point, name);
        }
    }
}
