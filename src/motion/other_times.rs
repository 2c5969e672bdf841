//! Where a node was, or will be. Motion is a pure function of the clock, so nothing has to be remembered.

use bevy_ecs::prelude::*;

use super::animate::Mover;
use super::{Clock, Joint};
use crate::hierarchy::{GlobalTransform, Transform};

/// A node's world matrix by another clock. `ancestry` runs from the node up to its root.
///
/// What a system or a carrier moves stays where it is now.
pub(crate) fn pose_by(world: &World, ancestry: &[Entity], clock: &Clock) -> GlobalTransform {
    let own_value = |joint: &Joint| joint.driven().unwrap_or_else(|| joint.scripted(clock.joint_seconds()));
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
