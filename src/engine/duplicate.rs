//! A second engine with the same scene, to be posed and drawn on another thread.

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;

use super::{Engine, fixed_step};
use crate::camera::{Camera, FreeCamera, ImageSize, View, Viewpoint};
use crate::contact::{Collider, Excused, Held, WorldLink};
use crate::hierarchy::{Name, NodeId, Parent, Transform, select};
use crate::labels::{FileAxes, Instance};
use crate::manipulation::{self, Gripper, Operator};
use crate::motion::{Calendar, Carried, Clock, Joint, Keyframes, Moment, Orbit, Playback, Rest, Rotation, Spin};
use crate::physics::{Gravity, RigidBody, Start, Timeline, Velocity};
use crate::raycast::Lidar;
use crate::render::{
    Body, Deformation, DrawCaches, Ground, GroundMap, Hidden, HiddenSubtree, Inertial, Inset, Label, Light, Link, Look,
    RenderSettings, StepTrace, Trail, Visual,
};
use crate::scene;
use crate::sky::Standpoint;

/// Takes one kind of component from an entity to its copy, if it has it.
type Copier = fn(EntityRef, &mut EntityWorldMut);

/// Each component that moves a node or shows in a picture, and that refers to no other entity.
const PLAIN_COMPONENTS: &[Copier] = &[
    // `Rest` is first, since adding a motion would otherwise make it up from the `Transform`.
    copy::<Rest>,
    copy::<Spin>,
    copy::<Keyframes>,
    copy::<Orbit>,
    copy::<Rotation>,
    copy::<Name>,
    copy::<Camera>,
    copy::<Visual>,
    copy::<Light>,
    copy::<Label>,
    copy::<Inset>,
    copy::<Body>,
    copy::<Moment>,
    copy::<Ground>,
    copy::<GroundMap>,
    copy::<Trail>,
    copy::<StepTrace>,
    copy::<scene::Steps>,
    copy::<Link>,
    copy::<Inertial>,
    copy::<Collider>,
    copy::<WorldLink>,
    copy::<Velocity>,
    copy::<RigidBody>,
    copy::<Start>,
    copy::<Instance>,
    copy::<FileAxes>,
    copy::<Hidden>,
    copy::<HiddenSubtree>,
    copy::<scene::Title>,
    copy::<scene::Animated>,
];

fn copy<C: Component + Clone>(original: EntityRef, twin: &mut EntityWorldMut) {
    if let Some(component) = original.get::<C>() {
        twin.insert(component.clone());
    }
}

fn copy_resource<R: Resource + Clone>(original: &World, twin: &mut World) {
    if let Some(resource) = original.get_resource::<R>() {
        twin.insert_resource(resource.clone());
    }
}

/// From each entity to its copy.
struct Twins(EntityHashMap<Entity>);

impl Twins {
    /// What refers to an entity that is gone still does.
    fn of(&self, original: Entity) -> Entity {
        self.0.get(&original).copied().unwrap_or(Entity::PLACEHOLDER)
    }

    fn translate(&self, entities: &mut [Entity]) {
        for entity in entities {
            *entity = self.of(*entity);
        }
    }

    fn copy_links(&self, original: EntityRef, twin: &mut EntityWorldMut) {
        if let Some(parent) = original.get::<Parent>().and_then(|parent| self.0.get(&parent.0)) {
            twin.insert(Parent(*parent));
        }
        if let Some(mut joint) = original.get::<Joint>().cloned() {
            if let Some(mimic) = &mut joint.mimic {
                mimic.leader = self.of(mimic.leader);
            }
            twin.insert(joint);
        }
        if let Some(mut carried) = original.get::<Carried>().cloned() {
            for leg in &mut carried.legs {
                leg.by = self.of(leg.by);
            }
            twin.insert(carried);
        }
        if let Some(mut lidar) = original.get::<Lidar>().cloned() {
            self.translate(&mut lidar.options.ignore);
            twin.insert(lidar);
        }
        if let Some(mut standpoint) = original.get::<Standpoint>().copied() {
            standpoint.body = self.of(standpoint.body);
            standpoint.tracks = standpoint.tracks.map(|node| self.of(node));
            twin.insert(standpoint);
        }
        if let Some(mut excused) = original.get::<Excused>().cloned() {
            self.translate(&mut excused.0);
            twin.insert(excused);
        }
        if let Some(mut held) = original.get::<Held>().copied() {
            held.by = self.of(held.by);
            self.translate(&mut held.jaws);
            twin.insert(held);
        }
        if let Some((gripper, operator)) = original.get::<Gripper>().zip(original.get::<Operator>()) {
            twin.insert(manipulation::copy_of(gripper, operator, |entity| self.of(entity)));
        }
        if let Some(mut deformation) = original.get::<Deformation>().cloned() {
            for (bone, _) in &mut deformation.skin.0 {
                *bone = self.of(*bone);
            }
            twin.insert(deformation);
        }
    }

    fn viewpoint(&self, original: Viewpoint) -> Viewpoint {
        match original {
            Viewpoint::Automatic => original,
            Viewpoint::Node(camera) => Viewpoint::Node(self.of(camera)),
            Viewpoint::Free(free) => Viewpoint::Free(FreeCamera {
                anchor: free.anchor.map(|anchor| self.of(anchor)),
                ..free
            }),
        }
    }
}

impl Engine {
    /// A [settled](Self::settle) engine that draws the same pictures, and that can be posed without disturbing this one.
    ///
    /// Meshes and textures are shared, so it costs little. Its entities are new, but have the same names and
    /// [ids](Self::id_of). It has no controls, and none of a program's own systems, components or resources.
    /// Its bodies are where these are, and go to any other time from their start.
    pub fn duplicate(&self) -> Self {
        let original = &self.world;
        let mut engine = Self::with_up(self.up());
        let world = &mut engine.world;

        let nodes = select::<(Entity, &Transform)>(original);
        let mut twins = Twins(EntityHashMap::default());
        for (node, transform) in &nodes {
            twins
                .0
                .insert(*node, world.spawn((NodeId(self.id_of(*node)), **transform)).id());
        }
        for (node, _) in &nodes {
            let mut twin = world.entity_mut(twins.of(*node));
            for copy in PLAIN_COMPONENTS {
                copy(original.entity(*node), &mut twin);
            }
            twins.copy_links(original.entity(*node), &mut twin);
        }

        copy_resource::<Clock>(original, world);
        copy_resource::<Calendar>(original, world);
        copy_resource::<Playback>(original, world);
        copy_resource::<Gravity>(original, world);
        if let Some(timeline) = original.get_resource::<Timeline>() {
            world.insert_resource(timeline.for_a_copy());
        }
        fixed_step::copy_length(original, world);
        copy_resource::<Look>(original, world);
        copy_resource::<ImageSize>(original, world);
        copy_resource::<View>(original, world);
        let mut settings = original.resource::<RenderSettings>().clone();
        settings.selected = settings.selected.map(|selected| twins.of(selected));
        world.insert_resource(settings);
        world.insert_resource(twins.viewpoint(*original.resource()));
        world.insert_resource(original.resource::<DrawCaches>().for_a_copy());
        engine.settle();
        engine
    }
}
