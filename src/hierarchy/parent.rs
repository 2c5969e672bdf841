//! The links between entities, and walks along them that need no recursion.

use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;

/// Hangs an entity under another. Insert it again to reparent, and remove it to make a root.
///
/// Despawning an entity despawns everything under it.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq)]
#[relationship(relationship_target = Children)]
pub struct Parent(#[entities] pub Entity);

/// The entities whose [`Parent`] this is. The world keeps it up to date.
#[derive(Component, Debug, Default)]
#[relationship_target(relationship = Parent)]
#[component(on_despawn = despawn_descendants)]
pub struct Children(Vec<Entity>);

impl std::ops::Deref for Children {
    type Target = [Entity];

    fn deref(&self) -> &[Entity] {
        &self.0
    }
}

/// bevy_ecs's own linked despawn recurses, and overflows the stack on a long chain.
fn despawn_descendants(mut world: DeferredWorld, context: HookContext) {
    let doomed = subtree(&world, context.entity);
    if doomed.len() > 1 {
        // Leaves go first, so that this hook finds no children when it runs for each.
        world.commands().queue(move |world: &mut World| {
            for entity in doomed[1..].iter().rev() {
                let _already_gone = world.try_despawn(*entity);
            }
        });
    }
}

/// `root` and everything under it, parents before their children.
pub(crate) fn subtree(world: &World, root: Entity) -> Vec<Entity> {
    let mut found = vec![root];
    let mut next = 0;
    while let Some(&entity) = found.get(next) {
        // With one parent each, the only cycle that can be reached from the root passes through it.
        if let Some(Children(children)) = world.get(entity) {
            found.extend(children.iter().filter(|child| **child != root));
        }
        next += 1;
    }
    found
}

/// Some roots and everything under them.
pub(crate) fn subtrees<'a>(
    roots: impl Iterator<Item = Entity>,
    children_of: impl Fn(Entity) -> Option<&'a Children>,
) -> EntityHashSet {
    let mut found = EntityHashSet::default();
    let mut pending: Vec<Entity> = roots.collect();
    while let Some(entity) = pending.pop() {
        if found.insert(entity) {
            pending.extend_from_slice(children_of(entity).map_or(&[], |children| children));
        }
    }
    found
}

/// `entity`, its parent, and so on up to a root, or until a cycle closes.
pub(crate) fn ancestry(world: &World, entity: Entity) -> Vec<Entity> {
    let mut seen = EntityHashSet::default();
    let mut chain = Vec::new();
    let mut next = Some(entity);
    while let Some(ancestor) = next {
        let is_new = seen.insert(ancestor);
        if !is_new {
            break;
        }
        chain.push(ancestor);
        next = world.get::<Parent>(ancestor).map(|parent| parent.0);
    }
    chain
}

/// The nearest entity with a component, among `entity` and those above it.
pub(crate) fn nearest_with<T: Component>(world: &World, entity: Entity) -> Option<Entity> {
    let mut above = ancestry(world, entity).into_iter();
    above.find(|above| world.get::<T>(*above).is_some())
}
