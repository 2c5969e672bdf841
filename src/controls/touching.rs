//! Turns the links that touch red, while a person poses a robot.

use bevy_ecs::prelude::*;

use super::WindowState;
use super::handling::Guard;
use crate::contact::{Collisions, collisions_of};
use crate::hierarchy::{GlobalTransform, Transform, ancestry, select};
use crate::motion::{Carried, Clock, Joint, pose_at_first};
use crate::render::Alarmed;
use crate::scene::Edited;

/// Whether it is a fault that two shapes touch. It is not if one is there to be handled, or if they touch in the
/// posture that their file starts with, as a figure's feet do the floor.
pub(super) fn is_a_fault(world: &World, collisions: &Collisions, objects: [usize; 2]) -> bool {
    let pieces = objects.map(|object| collisions.piece(object));
    if pieces
        .iter()
        .any(|piece| piece.is_loose || world.get::<Carried>(piece.part).is_some())
    {
        return false;
    }
    let [one, other] = pieces.map(|piece| {
        let now = world.get::<GlobalTransform>(piece.node).copied().unwrap_or_default();
        let at_first = pose_at_first(world, &ancestry(world, piece.node));
        let [at_first, now] = [at_first, now].map(|pose| pose.centred_on(collisions.anchor()));
        let motion = at_first * now.inverse();
        match piece.is_jointed && motion.is_finite() {
            true => piece.object.moved(&motion),
            false => piece.object.clone(),
        }
    });
    pieces.iter().any(|piece| piece.body.is_some()) || !one.touches(&other)
}

/// All that a person can have changed, so that the shapes are looked at only when something has.
#[derive(Default, PartialEq)]
pub(super) struct Posture {
    joints: Vec<f64>,
    moved: Vec<Transform>,
    stopped_by: Option<[Entity; 2]>,
}

/// The system that finds those links.
pub(super) fn mark(world: &mut World, mut last: Local<Posture>) {
    let is_by_hand = world.resource::<Clock>().joints_held_at.is_some();
    let is_wanted = is_by_hand || world.resource::<WindowState>().shows_a_file;
    let joints = if is_wanted { select::<&Joint>(world) } else { Vec::new() };
    let is_posed = joints.iter().any(|joint| joint.driven().is_some());
    let mut posture = Posture::default();
    if is_posed {
        posture.joints = joints.iter().map(|joint| joint.value()).collect();
        posture.moved = select::<(&Edited, &Transform)>(world)
            .into_iter()
            .map(|(_, local)| *local)
            .collect();
        posture.stopped_by = world.resource::<Guard>().stopped_by;
    }
    if posture == *last {
        return;
    }
    let mut alarmed = Alarmed::default();
    if is_posed {
        let collisions = collisions_of(world);
        let has_a_link = |pair: [usize; 2]| pair.iter().any(|object| collisions.piece(*object).is_jointed);
        let faults = collisions
            .touching(has_a_link)
            .filter(|pair| is_a_fault(world, &collisions, *pair));
        let mut parts = collisions.parts_of(faults);
        parts.extend(posture.stopped_by);
        let is_link = |node: Entity| collisions.is_in_a_robot(node);
        for part in parts.into_iter().flatten().filter(|part| is_link(*part)) {
            alarmed.0.extend(collisions.nodes_in(part));
        }
    }
    world.insert_resource(alarmed);
    *last = posture;
}
