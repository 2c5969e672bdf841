//! A large hierarchy in which a few entities come, go and move in each frame, as in a game.

use armillary::bevy_ecs::entity::{EntityHashMap, EntityHashSet};
use armillary::bevy_ecs::{self, prelude::*};
use armillary::hierarchy::{Cycles, propagate};
use armillary::{GlobalTransform, Parent, Transform};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::support::seeded;

/// In a large world, changes pile up as grafts. In a small one they soon wear the order out, and it is made anew.
const LARGE: usize = 1500;
const SMALL: usize = 100;

#[derive(Component)]
struct Tag;

fn at(x: f64) -> Transform {
    Transform::from_xyz(x, 0.0, 0.0)
}

/// Trees of fifty, in which each node has three children.
fn forest(size: usize) -> (World, Schedule, Vec<Entity>) {
    let mut world = World::new();
    world.init_resource::<Cycles>();
    let mut entities: Vec<Entity> = Vec::new();
    for number in 0..size {
        let mut entity = world.spawn(at(number as f64));
        if let Some(within) = (number % 50).checked_sub(1) {
            entity.insert(Parent(entities[number - number % 50 + within / 3]));
        }
        entities.push(entity.id());
    }
    let mut schedule = Schedule::default();
    schedule.add_systems(propagate);
    schedule.run(&mut world);
    (world, schedule, entities)
}

/// The sum of the steps up to a root, or `None` in or under a cycle.
fn walked_x(world: &World, mut entity: Entity) -> Option<f64> {
    let mut seen = Vec::new();
    let mut x = 0.0;
    while let Some(local) = world.get::<Transform>(entity) {
        if seen.contains(&entity) {
            return None;
        }
        seen.push(entity);
        x += local.0.translation.x;
        let Some(parent) = world.get::<Parent>(entity) else {
            break;
        };
        entity = parent.0;
    }
    Some(x)
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_matrix_is_that_of_a_walk_to_the_root(
        size in prop::sample::select(vec![SMALL, LARGE]),
        edits in prop::collection::vec((0..12u8, any::<Index>(), any::<Index>(), any::<bool>()), 300),
    ) {
        let (mut world, mut schedule, mut alive) = forest(size);
        let mut last_touched = 0;
        for (kind, one, other, ends_the_frame) in edits {
            // Half of the edits are near the last, so that they meet one another.
            let near = |index: Index| alive[(last_touched + index.index(5)) % alive.len()];
            let (entity, other) = if one.index(1000) % 2 == 0 { (near(one), near(other)) } else { (*one.get(&alive), *other.get(&alive)) };
            last_touched = alive.iter().position(|alive| *alive == entity).unwrap();
            match kind {
                0 | 1 => alive.push(world.spawn((at(0.5), Parent(entity))).id()),
                2 => alive.push(world.spawn((at(0.25), Tag)).id()),
                3 | 4 if entity != other => _ = world.entity_mut(entity).insert(Parent(other)),
                5 => _ = world.entity_mut(entity).remove::<Parent>(),
                6 => _ = world.despawn(entity),
                7 => _ = world.entity_mut(entity).remove::<Transform>(),
                8 => _ = world.entity_mut(entity).insert(Tag),
                _ => _ = world.entity_mut(entity).insert(at(f64::from(kind) * 1000.0)),
            }
            alive.retain(|entity| world.get_entity(*entity).is_ok());
            if alive.is_empty() {
                alive.push(world.spawn(at(1.0)).id());
            }
            if ends_the_frame {
                schedule.run(&mut world);
                let stranded: EntityHashSet = world.resource::<Cycles>().entities().iter().copied().collect();
                let mut in_cycles = EntityHashSet::default();
                for entity in alive.iter().filter(|entity| world.get::<Transform>(**entity).is_some()) {
                    match walked_x(&world, *entity) {
                        Some(x) => assert_eq!(world.get::<GlobalTransform>(*entity).unwrap().translation().x, x),
                        None => _ = in_cycles.insert(*entity),
                    }
                }
                assert_eq!(stranded, in_cycles);
            }
        }
    }
}

#[test]
fn only_what_hangs_somewhere_new_is_marked_as_changed() {
    let (mut world, mut schedule, entities) = forest(LARGE);
    let ticks = |world: &mut World| -> EntityHashMap<_> {
        let mut query = world.query::<(Entity, Ref<GlobalTransform>)>();
        query
            .iter(world)
            .map(|(entity, global)| (entity, global.last_changed()))
            .collect()
    };
    let before = ticks(&mut world);
    let spawned = world.spawn((at(1.0), Parent(entities[7]))).id();
    world.despawn(entities[149]);
    // Its only child is the last of its tree.
    world.entity_mut(entities[16]).insert(Parent(entities[300]));
    schedule.run(&mut world);

    let after = ticks(&mut world);
    let changed = after.iter().filter(|(entity, tick)| before.get(*entity) != Some(tick));
    let changed: EntityHashSet = changed.map(|(entity, _)| *entity).collect();
    assert_eq!(changed, EntityHashSet::from([spawned, entities[16], entities[49]]));
}
