use armillary::bevy_ecs::prelude::*;
use armillary::geometry::{MatrixStack, active};
use armillary::glam::{DAffine3, DVec3, dvec3};
use armillary::hierarchy::Cycles;
use armillary::motion::Spin;
use armillary::{Children, Engine, GlobalTransform, Parent, Stage, Transform};
use proptest::prelude::*;

use crate::support::{assert_near, seeded};

fn global(engine: &Engine, entity: Entity) -> DAffine3 {
    engine.world().get::<GlobalTransform>(entity).unwrap().affine()
}

#[test]
fn a_chain_too_deep_for_any_recursion_propagates_and_despawns() {
    // A test's stack has 2 MB, which would leave 10 bytes for each level.
    propagates_and_despawns_a_chain(200_000);
}

#[test]
#[ignore = "it is slow, so only `.ci/run` asks for it"]
fn a_chain_a_million_deep_propagates_and_despawns() {
    propagates_and_despawns_a_chain(1_000_000);
}

fn propagates_and_despawns_a_chain(depth: u32) {
    let mut engine = Engine::new();
    let step = Transform::from_xyz(1.0, 0.0, 0.0);
    let root = engine.world_mut().spawn(step).id();
    let tip = (1..depth).fold(root, |parent, _| engine.world_mut().spawn((step, Parent(parent))).id());
    engine.update();
    assert_eq!(global(&engine, tip).translation, dvec3(depth.into(), 0.0, 0.0));
    engine.world_mut().despawn(root);
    engine.update();
    assert_eq!(engine.world_mut().query::<&Transform>().iter(engine.world()).count(), 0);
}

#[test]
fn what_a_system_reparents_or_despawns_is_right_in_the_same_frame() {
    let mut engine = Engine::new();
    let [old, new] = [10.0, 20.0].map(|x| engine.world_mut().spawn(Transform::from_xyz(x, 0.0, 0.0)).id());
    let [moved, doomed] = [(); 2].map(|()| {
        engine
            .world_mut()
            .spawn((Transform::from_xyz(1.0, 0.0, 0.0), Parent(old)))
            .id()
    });
    engine.update();
    engine.add_systems(Stage::Motion, move |mut commands: Commands| {
        commands.entity(moved).insert(Parent(new));
        commands.entity(old).despawn();
    });
    engine.update();
    assert_eq!(global(&engine, moved).translation.x, 21.0);
    assert!(engine.world().get_entity(doomed).is_err());
}

#[test]
fn a_cycle_is_reported_and_can_be_broken_or_despawned() {
    let mut engine = Engine::new();
    let first = engine.world_mut().spawn(Transform::from_xyz(1.0, 0.0, 0.0)).id();
    let second = engine
        .world_mut()
        .spawn((Transform::from_xyz(2.0, 0.0, 0.0), Parent(first)))
        .id();
    engine.world_mut().entity_mut(first).insert(Parent(second));
    engine.render();
    assert_eq!(engine.world().resource::<Cycles>().entities().len(), 2);
    engine.world_mut().entity_mut(first).remove::<Parent>();
    engine.update();
    assert!(engine.world().resource::<Cycles>().entities().is_empty());
    assert_eq!(global(&engine, second).translation.x, 3.0);
    engine.world_mut().entity_mut(first).insert(Parent(second));
    engine.world_mut().despawn(first);
    assert!(engine.world().get_entity(second).is_err());
}

#[test]
fn a_spin_added_in_code_turns_from_where_the_entity_stands() {
    let mut engine = Engine::new();
    let spinner = engine
        .world_mut()
        .spawn((
            Transform::from_xyz(5.0, 0.0, 0.0),
            Spin::new(DVec3::Z, 90f64.to_radians()),
        ))
        .id();
    for (seconds, expected) in [(1.0, (5.0, 1.0, 0.0)), (2.0, (4.0, 0.0, 0.0)), (0.0, (6.0, 0.0, 0.0))] {
        engine.set_time(seconds);
        engine.update();
        assert_near(global(&engine, spinner).transform_point3(DVec3::X), expected, 1e-12);
    }
}

#[test]
fn neighbours_far_from_the_origin_keep_their_offset() {
    let mut engine = Engine::new();
    let far = engine.world_mut().spawn(Transform::from_xyz(4.5e12, 0.0, 0.0)).id();
    let near = [1e-5, 3.5e-5].map(|x| {
        engine
            .world_mut()
            .spawn((Transform::from_xyz(x, 0.0, 0.0), Parent(far)))
            .id()
    });
    engine.update();
    let [one, other] = near.map(|entity| *engine.world().get::<GlobalTransform>(entity).unwrap());
    assert_near(other.in_frame_of(&one).unwrap().translation, (2.5e-5, 0.0, 0.0), 1e-18);
}

#[derive(Component)]
struct Tag;

fn assert_matches_a_stack_walk(engine: &Engine, entity: Entity, stack: &mut MatrixStack) {
    stack.push();
    stack.multiply(engine.world().get::<Transform>(entity).unwrap().0);
    assert!(global(engine, entity).abs_diff_eq(stack.top(), 1e-9));
    for child in engine
        .world()
        .get::<Children>(entity)
        .map_or(&[][..], |children| children)
    {
        assert_matches_a_stack_walk(engine, *child, stack);
    }
    stack.pop();
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn propagation_matches_a_matrix_stack_through_any_edits(edits in prop::collection::vec((0..9u8, any::<prop::sample::Index>(), any::<prop::sample::Index>(), -1.0..1.0), 1..400)) {
let mut engine = Engine::new();
let mut alive = Vec::new();
        for (kind, one, other, amount) in edits {
            let local = Transform(active::rotate(DVec3::ONE, amount * 3.0, DVec3::X).unwrap() * active::shear(amount / 4.0, 0.0, 0.0, 0.1, 0.0, 0.0));
            let world = engine.world_mut();
            if alive.is_empty() {
                alive.push(world.spawn(local).id());
            }
            // A parent always comes earlier in the list, so there is no cycle.
let one = one.index(alive.len());
let other = other.index(alive.len());
let earlier = alive[one.min(other)];
let later = alive[one.max(other)];
            match kind {
                0..=2 => alive.push(world.spawn((local, Parent(later))).id()),
                3 if earlier != later => _ = world.entity_mut(later).insert(Parent(earlier)),
                4 => _ = world.entity_mut(later).remove::<Parent>().insert(Tag),
                5 if amount > 0.5 => assert!(world.despawn(later)),
                _ => *world.get_mut::<Transform>(alive[one]).unwrap() = local,
            }
            alive.retain(|entity| world.get_entity(*entity).is_ok());
            if amount > -0.3 {
                engine.update();
                for root in alive.iter().filter(|entity| engine.world().get::<Parent>(**entity).is_none()) {
                    assert_matches_a_stack_walk(&engine, *root, &mut MatrixStack::default());
                }
            }
        }
    }
}
