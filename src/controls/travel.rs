//! Setting out for a body or the selection, and going on.

use bevy_ecs::prelude::*;

use super::bodies::body_of;
use super::journey::Journey;
use super::ring::cycled;
use super::standing::{standpoint, usual_lens};
use super::{Action, Actions, Pilot, PilotMode, Selection, pilot};
use crate::camera::Viewpoint;
use crate::hierarchy::{GlobalTransform, in_order};
use crate::motion::Time;
use crate::render::Body;

/// The system of [`Control::Travel`](super::Control::Travel). Any steering ends the journey where it is.
pub(super) fn act(world: &mut World) {
    // First, because this tick's time passed before its actions were asked for.
    go_on(world);
    for action in Actions::of(world) {
        let selection = *world.resource::<Selection>();
        let target = match action {
            Action::GoToSelection => selection.node.or(selection.joint),
            Action::GoTo(node) => {
                Selection::select(world, Some(node));
                Some(node)
            }
            Action::Body(step) => {
                let current = selection.node.and_then(|node| body_of(world, node));
                let Some(next) = cycled(&in_order::<Body>(world), current, step) else {
                    continue;
                };
                Selection::select(world, Some(next));
                Some(next)
            }
            _ => None,
        };
        if let Some(target) = target {
            set_out(world, target);
        }
    }
}

fn set_out(world: &mut World, target: Entity) {
    if world.get::<GlobalTransform>(target).is_none() {
        return;
    }
    let mut from = pilot::take_over(world);
    if standpoint(world).is_some() {
        from.camera.projection = usual_lens().projection;
    }
    let journey = Journey::new(world, from, target);
    let mut pilot = world.resource_mut::<Pilot>();
    pilot.stop();
    pilot.journey = Some(journey);
    pilot.mouse_looks = false;
    pilot.mode = PilotMode::Orbiting;
}

fn go_on(world: &mut World) {
    if world.resource::<Pilot>().journey.is_none() {
        return;
    }
    let Some(mut journey) = world.resource_mut::<Pilot>().journey.take() else {
        return;
    };
    let free = journey.advance(world, world.resource::<Time>().delta());
    world.insert_resource(Viewpoint::Free(free));
    crate::camera::aim(world);
    if !journey.has_arrived() {
        world.resource_mut::<Pilot>().journey = Some(journey);
    }
}
