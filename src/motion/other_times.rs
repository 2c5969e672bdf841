//! Where a node was, or will be. Motion is a pure function of the clock, so nothing has to be remembered.

use bevy_ecs::prelude::*;

use super::animate::Mover;
use super::{Clock, Joint};
use crate::hierarchy::{GlobalTransform, Transform};

/// A node's world matrix by another clock. `ancestry` runs from the node up to its root.
///
/// What a system or a carrier moves stays where it is now.
pub(crate) fn pose_by(world: &World, ancestry: &[Entity], clock: &Clock) -> GlobalTransform {
    pose_with(world, ancestry, clock, |joint| joint.wish(clock))
}

/// A node's world matrix with each joint at the value that its file starts it at.
pub(crate) fn pose_at_first(world: &World, ancestry: &[Entity]) -> GlobalTransform {
    pose_with(world, ancestry, world.resource(), |joint| joint.initial)
}

fn pose_with(world: &World, ancestry: &[Entity], clock: &Clock, own_value: impl Fn(&Joint) -> f64) -> GlobalTransform {
    let value = |joint: &Joint| match joint
        .following()
        .and_then(|mimic| mimic.resolved(|leader| world.get(leader)))
    {
        Some((mimic, leader)) => mimic.follow(own_value(leader)),
        None => own_value(joint),
    };
    let mut pose = GlobalTransform::IDENTITY;
    for node in ancestry.iter().rev().filter_map(|node| world.get_entity(*node).ok()) {
        let local = match Mover::of(node).filter(|_| !node.contains::<super::Carried>()) {
            Some(mover) => mover.local(clock, value),
            None => node.get::<Transform>().copied().unwrap_or_default().0,
        };
        pose = pose.then(&local);
    }
    pose
}
