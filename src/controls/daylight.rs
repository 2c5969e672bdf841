//! Whether it is night at a site, and going on to its next afternoon.

use bevy_ecs::prelude::*;

use super::bodies::{is_site, visited_body};
use super::{Action, Actions, Notices};
use crate::hierarchy::{ancestry, in_order};
use crate::motion::{Clock, pose_by};
use crate::render::{Body, Light};

/// With the sine of the sun's height below this, the ground is all but black.
const DUSK: f64 = 0.15;
/// Afternoon is when that sine has sunk to this share of noon's. Shadows then give things their shape.
const AFTERNOON_SHARE: f64 = 0.8;
/// The search goes on in steps of this many seconds, for up to a year and a half.
const STEP_SECONDS: f64 = 1800.0;
const MOST_STEPS: u32 = 26_000;

/// The sine of the sun's height over a site, by a clock. `None` in a scene with no sun.
fn sun_height(world: &World, site: Entity) -> Option<impl Fn(&Clock) -> f64> {
    let mut bodies = in_order::<Body>(world).into_iter();
    let sun = ancestry(world, bodies.find(|body| world.get::<Light>(*body).is_some())?);
    let site = ancestry(world, site);
    Some(move |clock: &Clock| {
        let place = pose_by(world, &site, clock);
        let sunwards = pose_by(world, &sun, clock).centred_on(&place).translation;
        sunwards
            .normalize_or_zero()
            .dot(place.affine().matrix3.y_axis.normalize_or_zero())
    })
}

/// The site that the camera is at, or else the scene's first.
pub(crate) fn nearest_site(world: &World) -> Option<Entity> {
    let mut bodies = visited_body(world).into_iter().chain(in_order::<Body>(world));
    bodies.find(|body| is_site(world, *body))
}

/// Whether the camera is at a site, or on its way to one, where it is night.
#[cfg(feature = "viewer")]
pub(crate) fn is_in_the_dark(world: &World) -> bool {
    let site = visited_body(world).filter(|body| is_site(world, *body));
    let height = site.and_then(|site| sun_height(world, site));
    height.is_some_and(|height| height(world.resource()) < DUSK)
}

fn next_afternoon(world: &World) -> Option<Clock> {
    let height_by = sun_height(world, nearest_site(world)?)?;
    let mut clock = *world.resource::<Clock>();
    let mut last = height_by(&clock);
    let mut noon = None;
    let mut is_rising = false;
    for _ in 0..MOST_STEPS {
        clock.start = clock.start.after(STEP_SECONDS);
        let height = height_by(&clock);
        if is_rising && height < last && last * AFTERNOON_SHARE > DUSK {
            noon = Some(last);
        }
        if noon.is_some_and(|noon| height < noon * AFTERNOON_SHARE) {
            return Some(clock);
        }
        is_rising = height > last;
        last = height;
    }
    None
}

/// The second system of [`Control::Playback`](super::Control::Playback).
pub(super) fn act(world: &mut World) {
    if !world.resource::<Actions>().pending.contains(&Action::Daylight) {
        return;
    }
    let notice = match next_afternoon(world) {
        Some(clock) => {
            world.insert_resource(clock);
            format!("Daylight, on {}", clock.date().in_words())
        }
        None => "This scene has no site on which the sun rises".to_owned(),
    };
    world.resource_mut::<Notices>().tell(notice);
}
