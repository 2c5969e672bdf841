//! Lets some nodes fall in a world of their own, which has only the shapes of ours.

use bevy_ecs::entity::{EntityHashMap, EntityHashSet};
use bevy_ecs::prelude::*;
use glam::DAffine3;

use super::components::{ContactEvent, Gravity, RigidBody, Velocity};
use crate::contact::{Collider, for_each_solid};
use crate::error::{Result, ensure};
use crate::geometry::Up;
use crate::hierarchy::{GlobalTransform, Name, NodeId, Parent, Transform, ancestry, in_order};
use crate::render::{DrawCaches, HiddenSet, Visual};

/// Small things fall through their own height in a sixtieth of a second, so the step is shorter than usual.
const STEP: f64 = 1.0 / 120.0;
/// A ball or a can would otherwise roll off any table.
const ROLLING_RESISTANCE: f64 = 8.0;
/// A body is at rest once it has been slower than these metres and radians a second for so many steps.
const RESTING_SPEED: f64 = 0.002;
const RESTING_SPIN: f64 = 0.05;
const RESTING_STEPS: u32 = 12;

/// Where a node has come to.
pub(crate) struct Landing {
    pub node: Entity,
    /// In the world.
    pub pose: DAffine3,
    pub is_moving: bool,
}

/// The shapes that the last fall has built. A robot's take far longer than a fall does.
#[derive(Resource, Default)]
struct KeptShapes(armillary_collision::Geometries);

/// One landing for each node, in the order of their ids.
pub(crate) fn fall(world: &mut World, nodes: &[Entity], most_seconds: f64) -> Result<Vec<Landing>> {
    let mut nodes = nodes.to_vec();
    nodes.sort_by_key(|node| NodeId::in_images(world.get(*node), *node));
    nodes.dedup();
    let (mut own_world, bodies) = world_of_shapes(world, &nodes)?;

    let mut still_for = vec![0; bodies.len()];
    let is_over = |own_world: &World| {
        for (body, steps) in bodies.iter().zip(&mut still_for) {
            let Velocity { linear, angular } = own_world.get(*body).copied().unwrap_or_default();
            let is_still = linear.length() < RESTING_SPEED && angular.length() < RESTING_SPIN;
            *steps = if is_still { *steps + 1 } else { 0 };
        }
        still_for.iter().all(|steps| *steps >= RESTING_STEPS)
    };
    let KeptShapes(shapes) = world.get_resource_or_init::<KeptShapes>().into_inner();
    super::solver::run_apart(
        &mut own_world,
        shapes,
        (STEP, (most_seconds / STEP).round() as u32),
        is_over,
    );

    let landing = |((node, body), steps): ((Entity, Entity), u32)| Landing {
        node,
        pose: own_world.get::<Transform>(body).copied().unwrap_or_default().0,
        is_moving: steps < RESTING_STEPS,
    };
    Ok(nodes.into_iter().zip(bodies).zip(still_for).map(landing).collect())
}

/// A world with a body for each of these nodes, and every shape that is not hidden, in the order of their ids.
fn world_of_shapes(world: &World, nodes: &[Entity]) -> Result<(World, Vec<Entity>)> {
    let mut own_world = World::new();
    own_world.insert_resource(*world.resource::<Up>());
    own_world.insert_resource(world.resource::<DrawCaches>().for_a_copy());
    own_world.init_resource::<Messages<ContactEvent>>();
    if let Some(gravity) = world.get_resource::<Gravity>() {
        own_world.insert_resource(*gravity);
    }
    let pose_of = |node: Entity| world.get::<GlobalTransform>(node).copied().unwrap_or_default();
    let mut bodies = EntityHashMap::default();
    for &node in nodes {
        let settings = RigidBody {
            angular_damping: ROLLING_RESISTANCE,
            ..world.get(node).copied().unwrap_or_default()
        };
        let body = own_world.spawn((settings, Transform(pose_of(node).affine()), pose_of(node)));
        bodies.insert(node, body.id());
    }

    let hidden = HiddenSet::of(world);
    let mut shapeless: EntityHashSet = nodes.iter().copied().collect();
    for node in in_order::<Transform>(world) {
        let mut solids = Vec::new();
        let collider = world.get::<Collider>(node);
        for_each_solid(collider, world.get::<Visual>(node), |solid| solids.push(solid.clone()));
        if solids.is_empty() || hidden.contains(node) {
            continue;
        }
        let friction = collider.map_or(Collider::default().friction, |own| own.friction);
        let mut shape = own_world.spawn((Collider::compound(solids).with_friction(friction), pose_of(node)));
        if let Some(carrier) = ancestry(world, node)
            .into_iter()
            .find(|above| bodies.contains_key(above))
        {
            shape.insert(Parent(bodies[&carrier]));
            shapeless.remove(&carrier);
        }
    }
    for node in nodes {
        let name = world.get::<Name>(*node).map_or("a node", |name| &name.0);
        ensure!(
            !shapeless.contains(node),
            "`{name}` is hidden or has no shape, so it cannot fall"
        );
    }
    Ok((own_world, nodes.iter().map(|node| bodies[node]).collect()))
}
