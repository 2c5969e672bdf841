//! Where a moving entity is before its motion.

use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;
use glam::DAffine3;

use crate::hierarchy::Transform;

/// A moving entity's local matrix before its motion. Change this, not its `Transform`, to move the whole motion.
///
/// Adding a [`Spin`](super::Spin), a [`Joint`](super::Joint) or [`Keyframes`](super::Keyframes) to an entity without one copies it from the `Transform`.
#[derive(Component, Clone, Copy, Debug, Default)]
#[require(Transform)]
pub struct Rest(pub DAffine3);
pub(super) fn remember_rest(mut world: DeferredWorld, context: HookContext) {
    if world.get::<Rest>(context.entity).is_none()
        && let Some(&Transform(rest)) = world.get(context.entity)
    {
        world.commands().entity(context.entity).try_insert_if_new(Rest(rest));
    }
}
