//! Turns a checked list of nodes into entities.

use std::borrow::Cow;

use armillary_import::Follows;
use bevy_ecs::name::Name as BevyName;
use bevy_ecs::prelude::*;

use super::Scene;
use super::describe::Title;
use super::pose::{Posed, PosedJoint};
use super::steps::Steps;
use super::upright::Turn;
use crate::camera::Viewpoint;
use crate::contact::{Excused, Flawed, WorldLink};
use crate::geometry::Up;
use crate::hierarchy::{Name, NodeId, Parent, Transform};
use crate::labels::{FileAxes, Instance};
use crate::manipulation::{Gripper, Operator};
use crate::motion::{Carried, Joint, Leg, Mimic, Rest};
use crate::render::{Deformation, Label, Link, Skin};
use crate::scene::model::{Extras, Model, Node};
use crate::sky::Standpoint;

/// Marks a default camera that is not the scene's own, but in something that it places.
#[derive(Component, Clone, Copy, Debug)]
pub(crate) struct BorrowedCamera;

/// The greatest [`NodeId`] that a scene has been given. A system may spawn in every tick, so it is not looked for anew.
#[derive(Resource)]
pub(crate) struct LastId(u32);

impl LastId {
    /// Has the next spawn look through the world again, so that it follows the greatest id that is still there.
    pub fn forget(world: &mut World) {
        world.remove_resource::<Self>();
    }

    /// Has the next spawn number its nodes from this id on.
    pub fn go_on_from(world: &mut World, NodeId(first): NodeId) {
        world.insert_resource(Self(first.saturating_sub(1)));
    }

    /// Returns the id after which so many are free.
    fn take(world: &mut World, count: usize) -> u32 {
        /// Well short of the ids of entities that have no number.
        const WORN_OUT: u32 = 1 << 30;
        let known = world
            .get_resource::<Self>()
            .map(|last| last.0)
            .filter(|last| *last < WORN_OUT);
        let last = known.unwrap_or_else(|| world.query::<&NodeId>().iter(world).map(|id| id.0).max().unwrap_or(0));
        world.insert_resource(Self(last.saturating_add(count as u32)));
        last
    }
}

impl Scene {
    /// Spawns it as all that a world holds, with its default camera and the time of its pose.
    pub(crate) fn open_in(&self, world: &mut World) {
        let entities = self.spawn_nodes(world);
        self.mark_instances(world, &entities);
        if let Some(camera) = self.camera.map(|node| entities[node]) {
            world.insert_resource(Viewpoint::Node(camera));
            insert(
                &mut world.entity_mut(camera),
                self.is_camera_borrowed.then_some(BorrowedCamera),
            );
        }
        self.opening.apply(world, &entities);
    }

    /// Stands it upright in the world, and returns its roots.
    pub(crate) fn spawn(&self, world: &mut World) -> Vec<Entity> {
        let mut entities = self.upright_in(world).spawn_nodes(world);
        self.mark_instances(world, &entities);
        entities.retain(|entity| world.get::<Parent>(*entity).is_none());
        entities
    }

    /// Stands it upright, in the scope of the host's name. Returns the entity of each node.
    pub(crate) fn spawn_under(&self, world: &mut World, host: Entity) -> Vec<Entity> {
        let mut scene = self.upright_in(world);
        if let Some(Name(scope)) = world.get(host) {
            for node in &mut scene.to_mut().model.nodes {
                let joint = node.extras.as_mut().and_then(|extras| extras.joint.as_mut());
                for name in node.name.iter_mut().chain(joint.map(|joint| &mut joint.name)) {
                    *name = format!("{scope}/{name}");
                }
            }
        }
        let entities = scene.spawn_nodes(world);
        for entity in &entities {
            if world.get::<Parent>(*entity).is_none() {
                world.entity_mut(*entity).insert(Parent(host));
            }
        }
        let axes = file_axes(self.file_up.zip(Some(*world.resource())));
        insert(world.entity_mut(host).insert(Instance), axes);
        entities
    }

    /// For a scene that is not one thing as a whole.
    fn mark_instances(&self, world: &mut World, entities: &[Entity]) {
        let nodes = &self.model.nodes;
        let is_world = |node: usize| nodes[node].extras.as_ref().is_some_and(|extras| extras.is_world);
        for (node, entity) in nodes.iter().zip(entities) {
            let is_body = node.extras.as_ref().is_some_and(|extras| extras.rigid_body.is_some());
            if node.is_host || is_body || node.parent.is_some_and(is_world) {
                world.entity_mut(*entity).insert(Instance);
            }
        }
    }

    fn upright_in(&self, world: &World) -> Cow<'_, Self> {
        let up = *world.resource::<Up>();
        if self.up.is_some_and(|own| own != up) {
            return Cow::Owned(self.clone().with_up(up));
        }
        Cow::Borrowed(self)
    }

    /// Returns the entity of each node.
    fn spawn_nodes(&self, world: &mut World) -> Vec<Entity> {
        let nodes = &self.model.nodes;
        let last_id = LastId::take(world, nodes.len());
        let basics = nodes.iter().zip(last_id + 1..).map(|(node, id)| {
            let written = (Steps(node.steps.clone()), Title(node.title.clone()));
            (NodeId(id), Transform(node.rest), written)
        });
        let entities: Vec<Entity> = world.spawn_batch(basics).collect();
        for (node, entity) in nodes.iter().zip(&entities) {
            let mut entity = world.entity_mut(*entity);
            let moves = |extras: &Extras| {
                extras.joint.is_some()
                    || extras.orbit.is_some()
                    || extras.rotation.is_some()
                    || extras.keyframes.is_some()
                    || !extras.grips.is_empty()
            };
            insert(
                &mut entity,
                (node.spin.is_some() || node.extras.as_deref().is_some_and(moves)).then_some(Rest(node.rest)),
            );
            // The world would add bevy_ecs's own name and parent by itself, but each at the cost of another move.
            insert(
                &mut entity,
                node.name.clone().map(|name| (Name(name.clone()), BevyName::new(name))),
            );
            insert(&mut entity, node.visual.clone());
            insert(&mut entity, node.spin);
            insert(&mut entity, file_axes(node.file_up));
            insert(
                &mut entity,
                node.parent
                    .map(|parent| (Parent(entities[parent]), ChildOf(entities[parent]))),
            );
            if let Some(extras) = &node.extras {
                insert_extras(&mut entity, extras, nodes, &entities);
                insert(&mut entity, standpoint_of(node, nodes, &entities));
            }
        }
        entities
    }
}

fn insert(entity: &mut EntityWorldMut, component: Option<impl Bundle>) {
    if let Some(component) = component {
        entity.insert(component);
    }
}

/// From the axis that is up in a file, and that in the frame which it is placed in.
fn file_axes(ups: Option<(Up, Up)>) -> Option<FileAxes> {
    let (in_file, in_node) = ups?;
    Some(FileAxes(Turn::between(in_file, in_node)?.matrix().matrix3))
}

fn insert_extras(entity: &mut EntityWorldMut, extras: &Extras, nodes: &[Node], entities: &[Entity]) {
    let mut joint = extras.joint.clone();
    if let Some((joint, mut follows)) = joint.as_mut().zip(extras.follows) {
        while let Some(next) = nodes[follows.leader].follows() {
            follows = Follows {
                leader: next.leader,
                coupling: follows.coupling.of(next.coupling),
            };
        }
        joint.mimic = Some(Mimic {
            leader: entities[follows.leader],
            coupling: follows.coupling,
        });
    }
    let legs: Vec<Leg> = extras
        .grips
        .iter()
        .map(|grip| Leg {
            by: entities[grip.by],
            from: grip.from,
            until: grip.until,
        })
        .collect();
    let skin = Skin(
        extras
            .bones
            .iter()
            .map(|(bone, inverse_bind)| (entities[*bone], *inverse_bind))
            .collect(),
    );
    insert(entity, joint.as_ref().and_then(Joint::driven).map(PosedJoint));
    insert(entity, joint);
    insert(entity, extras.camera);
    insert(entity, extras.light);
    if let Some(mut lidar) = extras.lidar.as_deref().cloned() {
        lidar.options.ignore = extras.unseen_by_lidar.iter().map(|node| entities[*node]).collect();
        entity.insert(lidar);
    }
    insert(entity, extras.orbit.as_deref().cloned());
    insert(entity, extras.rotation);
    insert(entity, extras.keyframes.clone());
    insert(entity, extras.animated.as_deref().cloned());
    insert(
        entity,
        (!legs.is_empty()).then_some(Carried {
            legs,
            period: extras.grip_period,
        }),
    );
    insert(
        entity,
        extras.deformable.clone().map(|(parts, weights)| Deformation {
            parts,
            skin,
            weights,
            start: 0.0,
        }),
    );
    insert(entity, extras.label.clone().map(Label));
    insert(entity, extras.body);
    insert(entity, extras.moment.clone());
    insert(entity, extras.ground);
    insert(entity, extras.ground_map.as_deref().cloned());
    insert(entity, extras.trail);
    insert(entity, extras.step_trace);
    insert(entity, extras.is_link.then_some(Link));
    insert(entity, extras.inertial.as_deref().copied());
    insert(entity, extras.is_posed.then_some(Posed));
    insert(entity, extras.inset.as_deref().copied());
    insert_solid_parts(entity, extras, entities);
}

fn standpoint_of(node: &Node, nodes: &[Node], entities: &[Entity]) -> Option<Standpoint> {
    let plan = node.extras.as_ref()?.standpoint.as_ref()?;
    let [latitude, longitude] = plan.place;
    let [azimuth, altitude] = plan.direction;
    Some(Standpoint {
        body: entities[Model::body_at_or_above(nodes, node.parent)?],
        latitude,
        longitude,
        azimuth,
        altitude,
        tracks: plan.tracks.map(|node| entities[node]),
    })
}

/// All that contacts and the physics read.
fn insert_solid_parts(entity: &mut EntityWorldMut, extras: &Extras, entities: &[Entity]) {
    // Joints that move together are made to fit together, as a gripper's jaws are.
    let leader = extras.follows.map(|follows| follows.leader);
    let excused: Vec<Entity> = extras
        .excused
        .iter()
        .chain(&leader)
        .map(|node| entities[*node])
        .collect();
    insert(entity, (!excused.is_empty()).then_some(Excused(excused)));
    insert(entity, extras.collider.clone());
    insert(entity, extras.is_world.then_some(WorldLink));
    let flaws = &extras.collision_flaws;
    insert(entity, (!flaws.is_empty()).then(|| Flawed(flaws[..].into())));
    insert(entity, extras.rigid_body.as_deref().copied());
    if let Some(plan) = &extras.gripper {
        let mut gripper = Gripper::new(entities[plan.joint], plan.open, plan.closed);
        (gripper.approach, gripper.across) = (plan.approach, plan.across);
        let mut operator = Operator::default();
        operator.stacks_at = plan.stacks_at.iter().map(|site| entities[*site]).collect();
        entity.insert((gripper, operator));
    }
}
