//! Playing with an arm that has a gripper: sending it for a body, working its jaws, and its waypoints.

mod guard;

use bevy_ecs::prelude::*;
use glam::{DVec2, DVec3};
pub(super) use guard::{Guard, keep_clear, remember};

use super::selection::joint_moving;
use super::{Action, Actions, Notices, Reach, Selection};
use crate::asset::Color;
use crate::camera::View;
use crate::contact::collisions_of;
use crate::geometry::{Bounds, Up};
use crate::hierarchy::{GlobalTransform, in_order, nearest_with};
use crate::manipulation::{Gripper, Operator, Place, Task, Waypoint};
use crate::motion::ik::Chain;
use crate::motion::{Joint, Playback};
use crate::physics::{RigidBody, is_simulated};
use crate::raycast::{Hit, WorldRays};
use crate::render::Sketch;

/// A click on something that is up to this many times as wide as a body means in or on it. On more, it means just there.
const CONTAINER_SIZES: f64 = 5.0;
const WAYPOINT_COLOR: u32 = 0xff_d0_40;
const PLACE_COLOR: u32 = 0x40_d0_ff;

/// The gripper that a person plays with: the scene's first.
pub(crate) fn played_tool(world: &World) -> Option<Entity> {
    is_simulated(world).then(|| in_order::<Gripper>(world).first().copied())?
}

/// The body that the next click finds a place for: the selected one, or else the one that waits in the jaws.
pub(crate) fn body_to_place(world: &World) -> Option<Entity> {
    let tool = world.entity(played_tool(world)?);
    let selected = world.resource::<Selection>().node;
    let is_waiting = !tool.get::<Operator>()?.is_busy();
    let selected = selected.filter(|node| world.get::<RigidBody>(*node).is_some());
    selected.or(tool.get::<Gripper>()?.holds().filter(|_| is_waiting))
}

/// Whether a click on the gripper's button would open it.
pub(crate) fn is_closed(world: &World, tool: Entity) -> bool {
    let by_joint = |gripper: &Gripper| Some(gripper.is_closed(world.get::<Joint>(gripper.joint)?.value()));
    match world.get::<Operator>(tool).and_then(|operator| operator.tasks.back()) {
        Some(Task::Jaws(is_closed)) => *is_closed,
        _ => world.get(tool).and_then(by_joint).unwrap_or(false),
    }
}

fn change_operator(world: &mut World, tool: Entity, change: impl FnOnce(&mut Operator)) {
    if let Some(mut operator) = world.get_mut::<Operator>(tool) {
        change(&mut operator);
    }
}

/// A person has touched something. The arm finishes what it is doing, but starts nothing more by itself.
pub(super) fn stop_stacking(world: &mut World) {
    if let Some(tool) = played_tool(world) {
        change_operator(world, tool, |operator| operator.has_stopped_stacking = true);
    }
}

/// Gives the arm orders. They need the clock to run, and no target to pull the other way.
fn order(world: &mut World, tool: Entity, change: impl FnOnce(&mut Operator)) {
    change_operator(world, tool, change);
    world.remove_resource::<Reach>();
    world.resource_mut::<Playback>().paused = false;
}

/// The system of [`Control::Handling`](super::Control::Handling). It takes the actions that are its own from the others.
pub(super) fn act(world: &mut World) {
    let tool = played_tool(world);
    let mut left_for_others = Actions::of(world);
    left_for_others.retain(|action| !take(world, tool, *action));
    world.resource_mut::<Actions>().pending = left_for_others;

    let operator = tool.and_then(|tool| world.get_mut::<Operator>(tool));
    if let Some(failure) = operator.and_then(|mut operator| operator.take_failure()) {
        world.resource_mut::<Notices>().tell(failure);
    }
}

/// Returns whether nothing else should act on it.
fn take(world: &mut World, tool: Option<Entity>, action: Action) -> bool {
    use Action::{AddWaypoint, ClearWaypoints, PlayWaypoints, ToggleGripper};
    let Some(tool) = tool else { return false };
    match action {
        Action::Click(pixel) => return click(world, tool, pixel),
        Action::ToggleReach => {
            change_operator(world, tool, Operator::stop);
            return false;
        }
        Action::Rewind => {
            world.remove_resource::<Reach>();
            world.insert_resource(Selection::default());
            world.insert_resource(Guard::default());
            return false;
        }
        Action::ReleaseJoints => order(world, tool, Operator::resume_stacking),
        ToggleGripper => {
            let is_closed = is_closed(world, tool);
            change_operator(world, tool, |operator| {
                operator.stop();
                operator.set_jaws(!is_closed);
            });
            world.resource_mut::<Playback>().paused = false;
        }
        AddWaypoint => add_waypoint(world, tool),
        PlayWaypoints if world.get::<Operator>(tool).is_some_and(|own| own.waypoints.is_empty()) => {
            world.resource_mut::<Notices>().tell("There are no waypoints yet");
        }
        PlayWaypoints => order(world, tool, |operator| {
            operator.stop();
            operator.play_waypoints();
        }),
        ClearWaypoints => change_operator(world, tool, |operator| operator.waypoints.clear()),
        _ => return false,
    }
    true
}

fn add_waypoint(world: &mut World, tool: Entity) {
    let Ok(chain) = Chain::new(world, tool) else { return };
    let waypoint = Waypoint {
        joints: chain.joints().map(|(_, joint)| joint.value()).collect(),
        is_closed: is_closed(world, tool),
    };
    change_operator(world, tool, |operator| operator.waypoints.push(waypoint));
}

/// The first click chooses a body, and the second a place for it.
fn click(world: &mut World, tool: Entity, pixel: DVec2) -> bool {
    let Some(hit) = WorldRays(world).pick(world.resource::<View>(), pixel) else {
        return false;
    };
    let clicked = nearest_with::<RigidBody>(world, hit.entity);
    if clicked.is_none() && joint_moving(world, hit.entity).is_some() {
        change_operator(world, tool, Operator::stop);
        return false;
    }
    match (body_to_place(world), clicked) {
        (None, None) => return false,
        (None, Some(body)) => {
            // What it has set out to fetch by itself can stay, unless it is already on its way with that.
            let is_empty = world
                .get::<Gripper>(tool)
                .is_some_and(|gripper| gripper.holds().is_none());
            let is_own = world.get::<Operator>(tool).is_some_and(|operator| operator.is_own_task);
            if is_empty && is_own {
                change_operator(world, tool, Operator::stop);
            }
            stop_stacking(world);
            world.remove_resource::<Reach>();
            Selection::select(world, Some(body));
            return true;
        }
        (Some(body), Some(same)) if body == same => {}
        (Some(body), other) => {
            let place = other.map_or_else(|| place_at(world, body, &hit), Place::On);
            stop_stacking(world);
            order(world, tool, |operator| operator.move_body(body, place));
        }
    }
    Selection::select(world, None);
    true
}

fn place_at(world: &World, body: Entity, hit: &Hit) -> Place {
    let collisions = collisions_of(world);
    let up = *world.resource::<Up>();
    let width_of = |part: Entity| {
        let own = collisions.pieces().filter(|piece| piece.is_of(part));
        let bounds = own
            .map(|piece| piece.object.bounds())
            .fold(Bounds::EMPTY, Bounds::union);
        up.flattened(bounds.size()).max_element()
    };
    let clicked = collisions.pieces().find(|piece| piece.node == hit.entity);
    match clicked.filter(|piece| width_of(piece.part) < CONTAINER_SIZES * width_of(body)) {
        Some(piece) => Place::In(piece.part),
        None => Place::At(hit.point),
    }
}

/// The system that draws the waypoints, and a line from each body that is to be moved to its place.
pub(super) fn mark(world: &mut World) {
    let Some((tool, operator)) = played_tool(world).and_then(|tool| Some((tool, world.get::<Operator>(tool)?))) else {
        return;
    };
    let chain = Chain::new(world, tool).ok();
    let position = |waypoint: &Waypoint| Some(chain.as_ref()?.forward(&waypoint.joints).translation);
    let waypoints: Vec<DVec3> = operator.waypoints.iter().filter_map(position).collect();
    let origin_of = |node: Entity| Some(world.get::<GlobalTransform>(node)?.translation());
    let errand = |task: &Task| match *task {
        Task::Move(body, Place::At(point)) => Some([origin_of(body)?, point]),
        Task::Move(body, Place::On(node) | Place::In(node)) => Some([origin_of(body)?, origin_of(node)?]),
        _ => None,
    };
    let ordered = operator.tasks.iter().skip(usize::from(operator.is_own_task));
    let errands: Vec<[DVec3; 2]> = ordered.filter_map(errand).collect();

    let frame = &GlobalTransform::IDENTITY;
    let mut sketch = world.resource_mut::<Sketch>();
    for (number, point) in (1..).zip(&waypoints) {
        sketch.dot(frame, *point, Color::srgb(WAYPOINT_COLOR));
        sketch.text(frame, *point, number.to_string());
    }
    for [from, to] in waypoints.array_windows() {
        sketch.line(frame, *from, *to, Color::srgb(WAYPOINT_COLOR));
    }
    for [body, place] in errands {
        sketch.line(frame, body, place, Color::srgb(PLACE_COLOR));
        sketch.dot(frame, place, Color::srgb(PLACE_COLOR));
    }
}
