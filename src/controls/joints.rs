//! Driving the joints by hand, one at a time.

use bevy_ecs::prelude::*;

use super::reach::Reach;
use super::ring::cycled;
use super::{Action, Actions, History, Intent, Selection};
use crate::motion::{Clock, Joint, JointKind, Time, free_joints};

const RADIANS_A_SECOND: f64 = 0.9;
/// A slide crosses its whole range in this time, unless that is faster than the most.
const SECONDS_TO_SLIDE: f64 = 2.0;
const MOST_METRES_A_SECOND: f64 = 0.5;
/// Shift makes a joint or a target this many times as fast.
pub(super) const HURRY: f64 = 3.0;

/// The system of [`Control::Joints`](super::Control::Joints).
pub(super) fn act(world: &mut World) {
    for action in Actions::of(world) {
        let chosen = world.resource::<Selection>().joint;
        let chosen = match action {
            Action::Joint(step) => cycled(&free_joints(world), chosen, step),
            Action::JointNumber(number) => free_joints(world).get(number).copied().or(chosen),
            Action::ReleaseJoints => {
                release_joints(world);
                None
            }
            _ => continue,
        };
        world.resource_mut::<Selection>().joint = chosen;
    }

    let intent = *world.resource::<Intent>();
    if intent.drive == 0.0 || !intent.drive.is_finite() {
        return;
    }
    let chosen = world.resource::<Selection>().joint;
    if let Some(joint) = chosen.or_else(|| free_joints(world).first().copied()) {
        let hurry = if intent.hurry { HURRY } else { 1.0 };
        world.resource_mut::<Selection>().joint = Some(joint);
        drive(world, joint, intent.drive * hurry * world.resource::<Time>().delta());
    }
}

/// Stops the joints' keyframes where they are, so that the rest of an arm stands still while a person drives it.
pub(super) fn hold_keyframes(world: &mut World) {
    let mut clock = world.resource_mut::<Clock>();
    clock.joints_held_at = clock.joints_held_at.or(Some(clock.seconds));
}

pub(crate) fn release_joints(world: &mut World) {
    History::begin_change(world);
    world.remove_resource::<Reach>();
    world.resource_mut::<Clock>().joints_held_at = None;
    for mut joint in world.query::<&mut Joint>().iter_mut(world) {
        joint.release();
    }
}

/// Moves a joint for this many seconds, which may be negative.
fn drive(world: &mut World, entity: Entity, seconds: f64) {
    let Some(joint) = world.get::<Joint>(entity) else {
        return;
    };
    let (low, high) = joint.limits();
    let rate = match joint.kind() {
        JointKind::Revolute => RADIANS_A_SECOND,
        JointKind::Prismatic => ((high - low) / SECONDS_TO_SLIDE).min(MOST_METRES_A_SECOND),
    };
    let value = joint.value() + rate * seconds;
    set_by_hand(world, entity, value);
}

/// Sets a joint as a person does: the change can be undone, and the keyframes stop.
pub(crate) fn set_by_hand(world: &mut World, joint: Entity, value: f64) {
    History::begin_change(world);
    hold_keyframes(world);
    if let Some(mut joint) = world.get_mut::<Joint>(joint) {
        joint.set(value);
    }
    if let Some(mut reach) = world.get_resource_mut::<Reach>() {
        reach.give_way();
    }
}
