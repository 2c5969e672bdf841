//! Picking a thing up and putting it down, as a pure function of time.

use armillary_core::track::wrapped;
use bevy_ecs::prelude::*;
use glam::DAffine3;

use super::animate::Mover;
use super::{Clock, Joint, Rest};
use crate::geometry::passive::pose_in_frame;
use crate::hierarchy::{Transform, ancestry};

/// A time during which one entity is the carrier.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    pub by: Entity,
    pub from: f64,
    pub until: f64,
}

/// During each leg the entity keeps its pose in the carrier's frame. Between legs it stays where it was let go.
#[derive(Component, Clone, Debug)]
pub(crate) struct Carried {
    pub legs: Vec<Leg>,
    pub period: Option<f64>,
}

pub(crate) fn carry(world: &mut World, carried: &mut QueryState<(Entity, &Carried, &Rest)>) {
    let clock = *world.resource::<Clock>();
    let mut moved = Vec::new();
    for (entity, carried, rest) in carried.iter(world) {
        let seconds = wrapped(clock.joint_seconds(), carried.period);
        let mut pose = rest.0;
        for leg in carried.legs.iter().filter(|leg| leg.from <= seconds) {
            let carrier_at = |seconds| carrier_pose(world, leg.by, entity, seconds);
            let grip = carrier_at(Some(leg.from)).and_then(|carrier| pose_in_frame(&pose, &carrier));
            if let Some((grip, carrier)) = grip.zip(carrier_at((leg.until < seconds).then_some(leg.until))) {
                pose = carrier * grip;
            }
        }
        moved.push((entity, pose));
    }
    for (entity, pose) in moved {
        world.entity_mut(entity).insert(Transform(pose));
    }
}

/// The carrier in the frame of the load's parent: as scripted for a time, or as it is now.
fn carrier_pose(world: &World, carrier: Entity, load: Entity, seconds: Option<f64>) -> Option<DAffine3> {
    let mut up = ancestry(world, carrier);
    let mut down = ancestry(world, load).split_off(1);
    // What lies above both cancels out, and leaving it out keeps the digits.
    while !up.is_empty() && up.last() == down.last() {
        up.pop();
        down.pop();
    }
    let local = |entity: &Entity| {
        let entity = world.get_entity(*entity).ok()?;
        let Some((seconds, mover)) = seconds.zip(Mover::of(entity)) else {
            return Some(entity.get::<Transform>()?.0);
        };
        let scripted = |joint: &Joint| match joint.mimic.and_then(|mimic| mimic.resolved(|leader| world.get(leader))) {
            Some((mimic, leader)) => mimic.follow(leader.scripted(seconds)),
            None => joint.scripted(seconds),
        };
        Some(mover.local(
            &Clock {
                seconds,
                ..*world.resource::<Clock>()
            },
            scripted,
        ))
    };
    let product = |chain: &[Entity]| {
        chain
            .iter()
            .filter_map(local)
            .fold(DAffine3::IDENTITY, |below, above| above * below)
    };
    pose_in_frame(&product(&up), &product(&down))
}
