//! Taking hold of a body, carrying it and letting it go.

use armillary_collision::Nearest;
use bevy_ecs::prelude::*;
use glam::DAffine3;

use super::components::Gripper;
use crate::contact::{Held, Piece, Planner, collisions_of};
use crate::geometry::passive;
use crate::hierarchy::{GlobalTransform, Parent, Transform, in_order, nearest_with, subtree};
use crate::motion::{Clock, Joint};
use crate::physics::{Pulled, RigidBody};

/// A jaw touches a body from this share of the jaw's size away.
const TOUCH_SHARE: f64 = 0.005;
/// Two jaws squeeze a body if the cosine between their pushes is below this.
const OPPOSED: f64 = -0.7;

/// Lets each gripper take hold or let go. Returns whether any has.
pub(crate) fn grip(world: &mut World) -> bool {
    let mut has_changed = false;
    for tool in in_order::<Gripper>(world) {
        let Some(mut gripper) = world.get_mut::<Gripper>(tool).map(|gripper| gripper.clone()) else {
            continue;
        };
        let Some(joint) = world.get::<Joint>(gripper.joint) else {
            continue;
        };
        let (value, wish) = (joint.value(), joint.wish(world.resource::<Clock>()));
        let is_opening = joint.stops.is_none_or(|(low, high)| low < wish && wish < high);
        let before = gripper.last_value.replace(value).unwrap_or(value);
        world.entity_mut(tool).insert(gripper.clone());
        match gripper.holds {
            Some(body) if is_opening || world.get::<RigidBody>(body).is_none() => {
                let_go(world, tool);
                has_changed = true;
            }
            None if gripper.openness(value) < gripper.openness(before) => {
                has_changed |= take_hold(world, tool, &gripper, [before, value]).is_some();
            }
            _ => {}
        }
    }
    has_changed
}

pub(super) fn let_go(world: &mut World, tool: Entity) {
    let Some(mut gripper) = world.get_mut::<Gripper>(tool) else {
        return;
    };
    gripper.last_value = None;
    let (joint, body) = (gripper.joint, gripper.holds.take());
    if let Some(mut joint) = world.get_mut::<Joint>(joint) {
        joint.stops = None;
    }
    if let Some(mut body) = body.and_then(|body| world.get_entity_mut(body).ok()) {
        body.remove::<Held>();
    }
}

/// A shape of a jaw and one of a body, by their numbers.
#[derive(Clone, Copy)]
struct Touch {
    objects: [usize; 2],
    jaw: Entity,
    body: Entity,
    contact: Nearest,
}

/// The jaws have just closed from one value to another.
fn take_hold(world: &mut World, tool: Entity, gripper: &Gripper, [before, now]: [f64; 2]) -> Option<()> {
    let [one, other] = squeeze(world, tool, gripper)?;

    // In this step the jaws have gone a little too far. They go back to where they just touch.
    let overlap = one.contact.distance + other.contact.distance;
    let planner = Planner::new(world, collisions_of(world), &[gripper.joint], (now - before).abs());
    let gap_before = |touch: Touch| {
        let [jaw, body] = touch
            .objects
            .map(|object| planner.mechanism.object_at(object, &[before]));
        Some(jaw.nearest(&body, f64::INFINITY)?.distance)
    };
    let room_before = gap_before(one)? + gap_before(other)?;
    let share = overlap / (overlap - room_before);
    let way_back = if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) };
    let stop = now + (before - now) * way_back;
    let to_middle = one.contact.normal * (other.contact.distance - one.contact.distance) / 2.0;

    let tool_pose = world.get::<GlobalTransform>(tool)?;
    let from_tool =
        DAffine3::from_translation(to_middle) * world.get::<GlobalTransform>(one.body)?.centred_on(tool_pose);
    let held = Held {
        by: tool,
        jaws: [one.jaw, other.jaw],
        grip: passive::pose_in_frame(&from_tool, &tool_pose.centred_on(tool_pose))?,
    };
    world.entity_mut(one.body).insert(held);
    world.get_mut::<Gripper>(tool)?.holds = Some(one.body);
    world.get_mut::<Joint>(gripper.joint)?.stops = Some(match gripper.open > gripper.closed {
        true => (stop, f64::INFINITY),
        false => (f64::NEG_INFINITY, stop),
    });
    Some(())
}

/// Two jaws that push on one body from opposite sides. One may be fixed to the hand.
fn squeeze(world: &World, tool: Entity, gripper: &Gripper) -> Option<[Touch; 2]> {
    let hand = nearest_with::<Joint>(world, world.get::<Parent>(gripper.joint)?.0);
    let is_driven = |node: &Entity| {
        let driver = world
            .get::<Joint>(*node)
            .and_then(|joint| joint.driver(|leader| world.get(leader)));
        *node == gripper.joint || driver.is_some_and(|mimic| mimic.leader == gripper.joint)
    };
    let mut jaws: Vec<Entity> = subtree(world, hand.unwrap_or(tool))
        .into_iter()
        .filter(is_driven)
        .collect();
    jaws.extend([gripper.joint].into_iter().chain(hand));

    let collisions = collisions_of(world);
    let numbered = || collisions.pieces().enumerate();
    let is_free = |piece: &Piece| piece.is_loose && world.get::<Pulled>(piece.weld).is_none();
    let mut touches = Vec::new();
    for (jaw_number, jaw) in numbered().filter(|(_, piece)| jaws.contains(&piece.weld)) {
        let within = TOUCH_SHARE * jaw.object.geometry.bounds().radius();
        for (body_number, body) in numbered().filter(|(_, piece)| is_free(piece)) {
            touches.extend(jaw.object.nearest(body.object, within).map(|contact| Touch {
                objects: [jaw_number, body_number],
                jaw: jaw.weld,
                body: body.weld,
                contact,
            }));
        }
    }
    touches.sort_by(|one, other| one.contact.distance.total_cmp(&other.contact.distance));
    let opposes = |one: &Touch, other: &Touch| {
        one.body == other.body && one.jaw != other.jaw && one.contact.normal.dot(other.contact.normal) < OPPOSED
    };
    let with_opposite = |one: &Touch| Some([*one, *touches.iter().find(|other| opposes(one, other))?]);
    touches.iter().find_map(with_opposite)
}

/// The system that keeps each held body in its gripper. It runs before world matrices are propagated.
pub(crate) fn carry_held(held: Query<(Entity, &Held)>, mut nodes: Query<(&mut Transform, Option<&Parent>)>) {
    /// A longer chain of parents is taken for a cycle.
    const DEEPEST: usize = 10_000;
    for (body, held) in &held {
        let parent_of = |node: &Entity| Some(nodes.get(*node).ok()?.1?.0);
        let pose_of = |node: Option<Entity>| {
            let upwards = std::iter::successors(node, parent_of).take(DEEPEST);
            let locals = upwards.filter_map(|node| Some(nodes.get(node).ok()?.0.0));
            locals.fold(DAffine3::IDENTITY, |below, above| above * below)
        };
        let local = passive::pose_in_frame(&(pose_of(Some(held.by)) * held.grip), &pose_of(parent_of(&body)));
        let has_gripper = nodes.contains(held.by);
        if let (Some(local), Ok((mut own, _))) = (local.filter(|_| has_gripper), nodes.get_mut(body)) {
            own.set_if_neq(Transform(local));
        }
    }
}
