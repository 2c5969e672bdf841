//! Queries on a world that is only read.

use bevy_ecs::prelude::*;
use bevy_ecs::query::{ReadOnlyQueryData, ReleaseStateQueryData};

use super::NodeId;

/// What a query finds, in the order of spawning. The order in which the world stores entities changes with any
/// component that a program adds, and a picture must not.
///
/// It finds nothing unless the world has registered each component that the query names, even an optional one.
pub(crate) fn select<D: ReadOnlyQueryData + ReleaseStateQueryData>(world: &World) -> Vec<D::Item<'_, 'static>> {
    let Some(mut query) = world.try_query::<(Entity, D)>() else {
        return Vec::new();
    };
    let mut found: Vec<_> = query
        .iter(world)
        .map(|(entity, item)| (entity, D::release_state(item)))
        .collect();
    // This sort works on the keys alone, so all queries share one copy of its code.
    found.sort_by_cached_key(|(entity, _)| entity.index_u32());
    found.into_iter().map(|(_, item)| item).collect()
}

/// Whether any entity has a component.
pub(crate) fn has_any<T: Component>(world: &World) -> bool {
    let query = world.try_query_filtered::<(), With<T>>();
    query.is_some_and(|mut query| query.iter(world).next().is_some())
}

/// The entities that have a component: a scene's nodes in file order, and then the others in the order of spawning.
pub(crate) fn in_order<T: Component>(world: &World) -> Vec<Entity> {
    let mut entities: Vec<Entity> = select::<(Entity, &T)>(world)
        .into_iter()
        .map(|(entity, _)| entity)
        .collect();
    entities.sort_by_cached_key(|entity| world.get::<NodeId>(*entity).map_or(u32::MAX, |id| id.0));
    entities
}
