//! `ChildOf`, `Children` and `Name` here are those of bevy_ecs's prelude, and not the engine's own.

use armillary::bevy_ecs::prelude::*;
use armillary::glam::dvec3;
use armillary::{Engine, Parent, Stage, Transform};

use crate::support::*;

fn step(x: f64) -> Transform {
    Transform::from_xyz(x, 0.0, 0.0)
}

#[test]
fn each_way_of_making_children_moves_them_with_their_parent() {
    let mut engine = Engine::new();
    let world = engine.world_mut();
    let root = world
        .spawn((step(10.0), children![(step(1.0), Name::new("by-macro"))]))
        .id();
    world.entity_mut(root).with_children(|root| {
        root.spawn((step(2.0), Name::new("by-closure")))
            .with_child((step(0.5), Name::new("grandchild")));
    });
    world.spawn((step(3.0), Name::new("by-component"), ChildOf(root)));
    engine.add_systems(Stage::Input, move |mut commands: Commands| {
        commands.entity(root).with_child((step(4.0), Name::new("by-system")));
    });
    engine.update();
    let names = ["by-macro", "by-closure", "grandchild", "by-component", "by-system"];
    assert_eq!(
        names.map(|name| position(&engine, name).x),
        [11.0, 12.0, 12.5, 13.0, 14.0]
    );
}

#[test]
fn reparenting_through_either_component_frees_a_node_of_its_old_parent() {
    let mut engine = Engine::new();
    let [first, second, third] = [10.0, 20.0, 30.0].map(|x| engine.world_mut().spawn(step(x)).id());
    let node = engine
        .world_mut()
        .spawn((step(1.0), Name::new("node"), ChildOf(first)))
        .id();

    engine.world_mut().entity_mut(node).insert(Parent(second));
    engine.world_mut().despawn(first);
    assert_eq!(position(at_time(&mut engine, 0.0), "node").x, 21.0);

    engine.world_mut().entity_mut(node).insert(ChildOf(third));
    engine.world_mut().despawn(second);
    assert_eq!(position(at_time(&mut engine, 0.0), "node").x, 31.0);

    engine.world_mut().entity_mut(node).remove::<ChildOf>();
    engine.world_mut().despawn(third);
    assert_eq!(position(at_time(&mut engine, 0.0), "node").x, 1.0);
}

#[test]
fn the_nodes_of_a_scene_can_be_queried_renamed_and_despawned_through_the_prelude() {
    let mut engine = scene(r#"nodes: [(name: "cart", children: [(name: "wheel"), (name: "horse")])]"#);
    let cart = engine.node("cart").unwrap();
    let world = engine.world_mut();
    let children = world.get::<Children>(cart).unwrap().to_vec();
    let names: Vec<&str> = children
        .iter()
        .map(|child| world.get::<Name>(*child).unwrap().as_str())
        .collect();
    assert_eq!(names, ["wheel", "horse"]);

    world.get_mut::<Name>(children[0]).unwrap().set("tyre");
    world.get_mut::<armillary::Name>(children[1]).unwrap().0 = "mule".to_owned();
    engine.update();
    assert_eq!(engine.node("tyre"), Ok(children[0]));
    assert_eq!(engine.world().get::<Name>(children[1]).unwrap().as_str(), "mule");

    engine.world_mut().entity_mut(cart).despawn_children();
    assert!(engine.node("tyre").is_err() && engine.node("cart").is_ok());
}

#[test]
fn a_long_chain_of_child_of_despawns_without_overflowing_the_stack() {
    let mut engine = Engine::new();
    let root = engine.world_mut().spawn(step(1.0)).id();
    let mut tip = root;
    for _ in 1..50_000 {
        tip = engine.world_mut().spawn((step(1.0), ChildOf(tip))).id();
    }
    engine.world_mut().entity_mut(tip).insert(Name::new("tip"));
    assert_eq!(position(at_time(&mut engine, 0.0), "tip"), dvec3(50_000.0, 0.0, 0.0));
    engine.world_mut().despawn(root);
    assert!(engine.world().get_entity(tip).is_err());
}
