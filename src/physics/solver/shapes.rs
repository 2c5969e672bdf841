//! The shapes of every node, as rapier's colliders.
//!
//! Those of a body, and of all under it, belong to that body. Any other node has a fixed body of its own, which turns
//! kinematic once the node moves.

use armillary_collision::convert::{from_parry, pose_to_parry};
use armillary_collision::{Geometries, Object, rigid_part};
use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use glam::DAffine3;
use rapier3d_f64::prelude::{
    CoefficientCombineRule, ColliderBuilder, ColliderHandle, PhysicsWorld, RigidBodyBuilder, RigidBodyHandle,
    RigidBodyType,
};

use super::bodies::Bodies;
use super::polyhedron::steadied;
use crate::contact::{Collider, for_each_solid};
use crate::hierarchy::{GlobalTransform, nearest_with};
use crate::physics::components::RigidBody;
use crate::render::{Deformation, Visual};

/// A node that goes faster than this many metres a second has been put elsewhere, and throws nothing.
const JUMP_SPEED: f64 = 30.0;
/// A shape that has moved less than this on its body has only been rounded.
const ROUNDING: f64 = 1e-9;

type NodeData = (
    Entity,
    Ref<'static, GlobalTransform>,
    Option<Ref<'static, Visual>>,
    Option<Ref<'static, Collider>>,
);
/// A skin would have to be built anew in every step.
type HasShapes = (Or<(With<Visual>, With<Collider>)>, Without<Deformation>);

/// What rapier has of one node.
struct Node {
    /// The body that it is a part of, if any.
    carrier: Option<Entity>,
    /// That body, or else its own.
    handle: RigidBodyHandle,
    /// In that one's frame.
    objects: Vec<Object>,
    colliders: Vec<ColliderHandle>,
    /// Its friction and its restitution.
    surface: [f64; 2],
    /// What it was last read from.
    read_from: Stamp,
    last_seen: u64,
}

/// A node's pose, and when its visual and its collider last changed.
type Stamp = (GlobalTransform, [Option<u32>; 2]);

#[derive(Default)]
pub(super) struct Shapes {
    nodes: EntityHashMap<Node>,
    pub geometries: Geometries,
    steps: u64,
}

impl Shapes {
    /// Tells rapier what has moved, come or gone. Returns whether any collider has been made or removed.
    pub fn read(
        &mut self,
        world: &mut World,
        rapier: &mut PhysicsWorld,
        bodies: &Bodies,
        reads_all: bool,
        seconds: f64,
    ) -> bool {
        self.steps += 1;
        let mut changed = Vec::new();
        for (entity, pose, visual, collider) in world.query_filtered::<NodeData, HasShapes>().iter(world) {
            let changes = [
                visual.map(|own| own.last_changed()),
                collider.map(|own| own.last_changed()),
            ];
            let stamp = (*pose, changes.map(|tick| tick.map(|tick| tick.get())));
            let known = self.nodes.get_mut(&entity).map(|node| {
                node.last_seen = self.steps;
                node.read_from
            });
            if (reads_all || known != Some(stamp)) && pose.affine().is_finite() {
                changed.push((entity, stamp));
            }
        }
        let mut gone: Vec<_> = self.nodes.extract_if(|_, node| node.last_seen != self.steps).collect();
        // rapier's results depend on the order in which it is told things.
        gone.sort_by_key(|(entity, _)| entity.index_u32());
        changed.sort_by_key(|(entity, _)| entity.index_u32());

        let mut has_changed = !gone.is_empty();
        for (_, node) in gone {
            node.remove(rapier);
        }
        for (entity, stamp) in changed {
            has_changed |= self.follow(world, rapier, bodies, (entity, stamp), seconds);
        }
        if has_changed {
            self.geometries.forget_unused();
        }
        has_changed
    }

    /// Returns whether its colliders had to be made anew.
    fn follow(
        &mut self,
        world: &World,
        rapier: &mut PhysicsWorld,
        bodies: &Bodies,
        (entity, stamp): (Entity, Stamp),
        seconds: f64,
    ) -> bool {
        let carrier = nearest_with::<RigidBody>(world, entity);
        let body = carrier.and_then(|carrier| bodies.handle(carrier));
        let carrier = carrier.filter(|_| body.is_some());
        let carrier_pose = carrier.and_then(|carrier| world.get(carrier)).unwrap_or(&stamp.0);
        let (rigid, _) = rigid_part(&carrier_pose.affine());
        let on_body = DAffine3::from_mat3(rigid.matrix3.transpose()) * stamp.0.centred_on(carrier_pose);

        let collider = world.get::<Collider>(entity);
        let mut objects = Vec::new();
        for_each_solid(collider, world.get(entity), |solid| {
            objects.extend(self.geometries.place(solid, on_body));
        });
        let usual = Collider::default();
        let surface = collider.or_else(|| world.get(carrier?)).unwrap_or(&usual);
        let surface = [surface.friction.max(0.0), surface.restitution.clamp(0.0, 1.0).max(0.0)];

        if let Some(node) = self.nodes.get_mut(&entity)
            && (node.carrier, node.surface) == (carrier, surface)
            && node.has(&objects)
        {
            node.read_from = stamp;
            if carrier.is_none() {
                move_to(rapier, node.handle, &rigid, seconds);
            }
            return false;
        }
        if let Some(outdated) = self.nodes.remove(&entity) {
            outdated.remove(rapier);
        }
        let handle = body.unwrap_or_else(|| rapier.insert_body(RigidBodyBuilder::fixed().pose(pose_to_parry(&rigid))));
        let builders = objects
            .iter()
            .filter_map(|object| builder(object, carrier.is_some(), surface));
        let reported = u128::from(carrier.unwrap_or(entity).to_bits());
        let colliders = builders.map(|builder| rapier.insert_collider(builder.user_data(reported), Some(handle)));
        let node = Node {
            carrier,
            handle,
            colliders: colliders.collect(),
            objects,
            surface,
            read_from: stamp,
            last_seen: self.steps,
        };
        self.nodes.insert(entity, node);
        true
    }
}

impl Node {
    fn has(&self, objects: &[Object]) -> bool {
        let is_same = |(own, other): (&Object, &Object)| {
            std::sync::Arc::ptr_eq(&own.geometry, &other.geometry) && own.pose().abs_diff_eq(other.pose(), ROUNDING)
        };
        self.objects.len() == objects.len() && self.objects.iter().zip(objects).all(is_same)
    }

    fn remove(self, rapier: &mut PhysicsWorld) {
        for collider in self.colliders {
            rapier.remove_collider(collider);
        }
        if self.carrier.is_none() {
            rapier.remove_body(self.handle);
        }
    }
}

fn builder(object: &Object, is_on_a_body: bool, [friction, restitution]: [f64; 2]) -> Option<ColliderBuilder> {
    let geometry = &object.geometry;
    let shape = if is_on_a_body {
        geometry.convex()
    } else {
        geometry.exact()
    };
    let builder = ColliderBuilder::new(steadied(shape?))
        .position(pose_to_parry(&object.pose()))
        .friction(friction)
        .restitution(restitution)
        .restitution_combine_rule(CoefficientCombineRule::Max);
    Some(builder)
}

fn move_to(rapier: &mut PhysicsWorld, handle: RigidBodyHandle, pose: &DAffine3, seconds: f64) {
    let body = &mut rapier.bodies[handle];
    let target = pose_to_parry(pose);
    if *body.position() == target {
        return;
    }
    if !body.is_kinematic() {
        body.set_body_type(RigidBodyType::KinematicPositionBased, true);
    }
    if from_parry(body.translation()).distance(pose.translation) > JUMP_SPEED * seconds {
        body.set_position(target, true);
    }
    body.set_next_kinematic_position(target);
}
