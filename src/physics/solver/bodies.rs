//! The bodies that rapier moves.

use std::collections::BTreeMap;

use armillary_collision::convert::{from_parry, pose_from_parry, pose_to_parry, to_parry};
use armillary_collision::rigid_part;
use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use glam::{DAffine3, DMat3, DQuat};
use rapier3d_f64::dynamics::RigidBody as RapierBody;
use rapier3d_f64::prelude::{PhysicsWorld, RigidBodyBuilder, RigidBodyHandle, RigidBodyType};

use crate::contact::Held;
use crate::error::Error;
use crate::geometry::passive;
use crate::hierarchy::{GlobalTransform, Parent, Transform, nearest_with, select};
use crate::physics::components::{Pulled, RigidBody, Velocity};
use crate::render::DrawCaches;

/// Of water, in kilograms a cubic metre.
const USUAL_DENSITY: f64 = 1000.0;
/// A body that is pulled covers this share of its way in each step, at no more than so many of its sizes a second.
const PULL_SHARE: f64 = 0.3;
const PULL_SIZES_A_SECOND: f64 = 40.0;

struct Body {
    entity: Entity,
    handle: RigidBodyHandle,
    settings: RigidBody,
    /// The scale that its matrix has beside its rigid pose.
    stretch: DMat3,
    /// What was last written. Anything else is a program's change.
    written: (Transform, Velocity),
}

/// In the order of their entities, since rapier's results depend on the order in which it is told things.
#[derive(Default)]
pub(super) struct Bodies(BTreeMap<u32, Body>);

type Found<'a> = (Entity, &'a RigidBody, &'a Transform, &'a GlobalTransform, &'a Velocity);

impl Bodies {
    pub fn handle(&self, entity: Entity) -> Option<RigidBodyHandle> {
        Some(self.0.get(&entity.index_u32())?.handle)
    }

    /// Tells rapier what a program has changed. Returns whether any body has come, gone or been set up anew.
    pub fn read(&mut self, world: &World, rapier: &mut PhysicsWorld, seconds: f64) -> bool {
        let count = self.0.len();
        self.0.retain(|_, body| {
            let is_there = world.get::<RigidBody>(body.entity).is_some();
            if !is_there {
                rapier.remove_body(body.handle);
            }
            is_there
        });
        let mut has_changed = self.0.len() != count;

        for (entity, settings, local, pose, velocity) in select::<Found>(world) {
            if !pose.affine().is_finite() {
                let flaw = Error::new("a body's matrix is not finite, so the physics does not follow it");
                world.resource::<DrawCaches>().warn(flaw);
                continue;
            }
            let is_new = !self.0.contains_key(&entity.index_u32());
            let body = self.0.entry(entity.index_u32()).or_insert_with(|| Body {
                entity,
                handle: rapier.insert_body(RigidBodyBuilder::dynamic().ccd_enabled(true)),
                settings: *settings,
                stretch: DMat3::IDENTITY,
                written: (*local, *velocity),
            });
            let size = rapier.integration_parameters.length_unit;
            let own = &mut rapier.bodies[body.handle];
            if is_new || body.settings != *settings {
                body.settings = *settings;
                own.set_linear_damping(settings.linear_damping.max(0.0));
                own.set_angular_damping(settings.angular_damping.max(0.0));
                has_changed = true;
            }
            let is_held = world
                .get::<Held>(entity)
                .is_some_and(|held| world.get_entity(held.by).is_ok());
            if is_new || (body.written.0 != *local && !is_held) {
                let rigid;
                (rigid, body.stretch) = rigid_part(&pose.affine());
                own.set_position(pose_to_parry(&rigid), true);
            }
            if (is_new || body.written.1 != *velocity) && (velocity.linear + velocity.angular).is_finite() {
                set_velocity(own, *velocity);
            }
            follow_hands(own, is_held.then_some(pose), world.get(entity), size, seconds);
        }
        has_changed
    }

    /// Gives each body its mass. Returns the size of the smallest.
    pub fn weigh(&self, world: &World, rapier: &mut PhysicsWorld) -> f64 {
        let mut smallest = f64::INFINITY;
        for body in self.0.values() {
            let colliders = rapier.bodies[body.handle].colliders().to_vec();
            let volume: f64 = colliders.iter().map(|own| rapier.colliders[*own].volume()).sum();
            if volume <= 0.0 {
                let flaw = Error::new("a body has no shape with a volume, so it does not move");
                world.resource::<DrawCaches>().warn(flaw);
                continue;
            }
            let mass = body.settings.mass.filter(|mass| mass.is_normal() && *mass > 0.0);
            for own in colliders {
                rapier.colliders[own].set_density(mass.map_or(USUAL_DENSITY, |mass| mass / volume));
            }
            smallest = smallest.min(libm::cbrt(volume));
        }
        if smallest.is_finite() { smallest } else { 1.0 }
    }

    /// Writes the `Transform` and the `Velocity` of each body.
    pub fn write(&mut self, world: &mut World, rapier: &PhysicsWorld) {
        let matrix_of =
            |body: &Body| pose_from_parry(rapier.bodies[body.handle].position()) * DAffine3::from_mat3(body.stretch);
        let poses: EntityHashMap<DAffine3> = self.0.values().map(|body| (body.entity, matrix_of(body))).collect();
        for body in self.0.values_mut() {
            let parent = parent_pose(world, body.entity, &poses).unwrap_or_default();
            let Some(local) = passive::pose_in_frame(&poses[&body.entity], &parent) else {
                continue;
            };
            let own = &rapier.bodies[body.handle];
            let velocity = Velocity {
                linear: from_parry(own.linvel()),
                angular: from_parry(own.angvel()),
            };
            body.written = (Transform(local), velocity);
            let mut entity = world.entity_mut(body.entity);
            if let Ok((mut own_local, mut own_velocity)) =
                entity.get_components_mut::<(&mut Transform, &mut Velocity)>()
            {
                own_local.set_if_neq(body.written.0);
                own_velocity.set_if_neq(velocity);
            }
        }
    }
}

/// Where a body's parent will be, now that the bodies have these poses.
fn parent_pose(world: &World, body: Entity, poses: &EntityHashMap<DAffine3>) -> Option<DAffine3> {
    let parent = world.get::<Parent>(body)?.0;
    let pose = world.get::<GlobalTransform>(parent)?;
    let on_a_body = || {
        let carrier = nearest_with::<RigidBody>(world, parent)?;
        Some(*poses.get(&carrier)? * pose.in_frame_of(world.get(carrier)?)?)
    };
    Some(on_a_body().unwrap_or(pose.affine()))
}

fn set_velocity(body: &mut RapierBody, velocity: Velocity) {
    body.set_linvel(to_parry(velocity.linear), true);
    body.set_angvel(to_parry(velocity.angular), true);
}

/// A body that a gripper holds goes just where that does. One that a person pulls is given the speed to follow.
fn follow_hands(
    body: &mut RapierBody,
    in_gripper: Option<&GlobalTransform>,
    pulled: Option<&Pulled>,
    size: f64,
    seconds: f64,
) {
    let kind = match in_gripper {
        Some(_) => RigidBodyType::KinematicPositionBased,
        None => RigidBodyType::Dynamic,
    };
    if body.body_type() != kind {
        body.set_body_type(kind, true);
    }
    if let Some(pose) = in_gripper {
        body.set_next_kinematic_position(pose_to_parry(&rigid_part(&pose.affine()).0));
    } else if let Some(Pulled(target)) = pulled {
        let now = pose_from_parry(body.position());
        let turn = DQuat::from_mat3(&(target.matrix3 * now.matrix3.transpose())).normalize();
        let shorter_way = if turn.w < 0.0 { -turn } else { turn };
        let linear = (target.translation - now.translation) * PULL_SHARE / seconds;
        let velocity = Velocity {
            linear: linear.clamp_length_max(PULL_SIZES_A_SECOND * size),
            angular: shorter_way.to_scaled_axis() * PULL_SHARE / seconds,
        };
        set_velocity(body, velocity);
    }
}
