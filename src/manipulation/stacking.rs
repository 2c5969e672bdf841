//! What an operator does when it has no orders: it builds a tower, and then moves that to the next site.

use bevy_ecs::prelude::*;
use glam::Vec3Swizzles;

use super::components::{Operator, Place, Task};
use super::placing::is_above;
use super::workspace::{Workspace, pose_of};
use crate::geometry::Bounds;
use crate::hierarchy::in_order;
use crate::physics::RigidBody;

/// The next body to add to the tower. `None` once there is none left.
pub(super) fn next_task(workspace: &Workspace, operator: &Operator) -> Option<Task> {
    let site = operator.stacks_at[operator.stacks_finished % operator.stacks_at.len()];
    let site = pose_of(workspace.world, site)?.translation;
    let spot = (workspace.world_from_level().transpose() * site).xz();
    let held = workspace.gripper.holds();

    let bodies = in_order::<RigidBody>(workspace.world)
        .into_iter()
        .filter(|body| Some(*body) != held);
    let bodies: Vec<(Entity, Bounds)> = bodies.map(|body| (body, workspace.level_bounds_of(body))).collect();
    let is_in_tower = |bounds: &Bounds| bounds.centre().xz().distance(spot) < bounds.size().xz().max_element();
    let base = bodies.iter().find(|(_, bounds)| is_in_tower(bounds));
    let place = base.map_or(Place::At(site), |(base, _)| Place::On(*base));

    let is_free = |(body, own): &&(Entity, Bounds)| {
        let is_buried = bodies.iter().any(|(_, other)| is_above(other, own));
        !is_in_tower(own) && !is_buried && !operator.given_up.contains(body)
    };
    let next = held.or_else(|| Some(bodies.iter().find(is_free)?.0))?;
    (!operator.given_up.contains(&next)).then_some(Task::Move(next, place))
}
