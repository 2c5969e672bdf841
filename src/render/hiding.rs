//! Keeping things out of pictures, ray casts and framing.

use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;

use crate::hierarchy::{select, subtrees};

/// Keeps an entity's own visual out of the picture. Its children still show.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Hidden;

/// Keeps an entity and everything under it out of the picture: their visuals, lights, labels and insets.
///
/// They still move, and their cameras can still be drawn from. Remove it to show them again.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct HiddenSubtree;

/// The entities at or under a [`HiddenSubtree`]. A world that has none pays nothing for it.
pub(crate) struct HiddenSet(EntityHashSet);

impl HiddenSet {
    pub fn of(world: &World) -> Self {
        let roots = select::<(Entity, &HiddenSubtree)>(world).into_iter();
        Self(subtrees(roots.map(|(root, _)| root), |entity| world.get(entity)))
    }

    #[inline]
    pub fn contains(&self, entity: Entity) -> bool {
        !self.0.is_empty() && self.0.contains(&entity)
    }
}
