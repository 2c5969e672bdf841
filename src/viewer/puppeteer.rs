//! Driving joints by hand: one at a time, or all together towards a target.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DQuat, DVec3};

use super::travel::frame_of;
use crate::asset::Color;
use crate::camera::View;
use crate::error::{Error, Result};
use crate::hierarchy::{GlobalTransform, Name, NodeId, Parent, ancestry};
use crate::motion::ik::{Chain, Target};
use crate::motion::{Clock, Joint, JointKind};
use crate::render::Sketch;

const RADIANS_A_SECOND: f64 = 0.9;
/// What robots commonly call the frame at their tool.
const TIP_NAMES: [&str; 6] = ["tool", "tcp", "tool0", "ee_link", "tip", "end_effector"];

/// In file order. A joint that mimics another is not driven by itself.
pub(super) fn joints_in_order(world: &mut World) -> Vec<Entity> {
    let mut joints: Vec<_> = world
        .query::<(Option<&NodeId>, Entity, &Joint)>()
        .iter(world)
        .filter(|(.., joint)| joint.mimic.is_none())
        .collect();
    joints.sort_by_key(|(id, entity, _)| (id.copied(), entity.index_u32()));
    joints.into_iter().map(|(_, entity, _)| entity).collect()
}

/// Stops the joints' keyframes where they are.
pub(super) fn hold(world: &mut World) {
    let mut clock = world.resource_mut::<Clock>();
    clock.joints_held_at = clock.joints_held_at.or(Some(clock.seconds));
}

pub(super) fn release(world: &mut World) {
    world.resource_mut::<Clock>().joints_held_at = None;
    world.query::<&mut Joint>().iter_mut(world).for_each(|mut joint| joint.release());
}

/// Moves a joint for this many seconds, which may be negative.
pub(super) fn drive(world: &mut World, joint: Entity, seconds: f64) {
    hold(world);
    if let Some(mut joint) = world.get_mut::<Joint>(joint) {
        let (low, high) = joint.limits();
        let rate = if joint.kind() == JointKind::Revolute { RADIANS_A_SECOND } else { ((high - low) / 2.0).min(0.5) };
        let value = joint.value() + rate * seconds;
        joint.set(value);
    }
}

/// A target that a chain follows. It is held in the frame that the chain stands in, which may itself be moving.
#[derive(Clone, Debug)]
pub(super) struct Reach {
    pub tip: Entity,
    pub keeps_orientation: bool,
    pub miss: Option<f64>,
    ground: Option<Entity>,
    target: DAffine3,
}

impl Reach {
    /// Takes the selected node as the tip if joints move it, and else the likeliest tool.
    pub fn new(world: &mut World, selected: Option<Entity>) -> Result<Self> {
        let joints_above = |world: &World, node| {
            ancestry(world, node).into_iter().filter(|above| world.get::<Joint>(*above).is_some()).collect::<Vec<_>>()
        };
        let is_tool = |name: &Name| {
            TIP_NAMES
                .iter()
                .any(|tip| name.0.strip_suffix(tip).is_some_and(|rest| rest.is_empty() || rest.ends_with(['/', '_'])))
        };
        let named: Vec<Entity> = world
            .query::<(Entity, &Name)>()
            .iter(world)
            .filter(|(_, name)| is_tool(name))
            .map(|(tool, _)| tool)
            .take(100)
            .collect();
        let last_joints = joints_in_order(world).into_iter().rev().take(100);
        let deepest = named.into_iter().chain(last_joints).enumerate().max_by_key(|(rank, node)| {
            let turning = joints_above(world, *node)
                .into_iter()
                .filter(|joint| world.get::<Joint>(*joint).is_some_and(|joint| joint.kind() == JointKind::Revolute));
            (turning.count(), std::cmp::Reverse(*rank))
        });
        let tip = selected.filter(|node| joints_above(world, *node).len() > 1).or(deepest.map(|(_, node)| node));
        let (tip, first) = tip
            .and_then(|tip| Some((tip, joints_above(world, tip).pop()?)))
            .ok_or_else(|| Error::new("This scene has no joints to reach with"))?;
        let ground = world.get::<Parent>(first).map(|parent| parent.0);
        let target = frame_of(world, Some(tip)).in_frame_of(&frame_of(world, ground)).unwrap_or_default();
        Ok(Self { tip, keeps_orientation: false, miss: None, ground, target })
    }

    fn pose(&self, world: &World) -> GlobalTransform {
        frame_of(world, self.ground).then(&self.target)
    }

    /// Moves the target right, up and back as the camera sees it, in heights of the picture.
    pub fn nudge(&mut self, world: &mut World, by: DVec3) {
        let view = *world.resource::<View>();
        let metres = view.viewport.size.y / view.pixels_per_unit(self.pose(world).centred_on(&view.pose).translation);
        let camera = view.pose.rigid().in_frame_of(&frame_of(world, self.ground)).unwrap_or_default();
        self.target.translation += camera.matrix3 * by * metres;
        hold(world);
        if let Ok(chain) = Chain::new(world, self.tip) {
            let pose = self.pose(world).affine();
            let orientation = self.keeps_orientation.then(|| DQuat::from_mat3(&pose.matrix3).normalize());
            let solution = chain.follow(&Target { position: pose.translation, orientation });
            solution.apply(world);
            self.miss = (solution.position_error > 1e-4 || solution.orientation_error > 1e-3)
                .then_some(solution.position_error);
        }
    }

    /// Green when reached, and else red, with a line to the tip. The world must have been updated.
    pub fn sketch(&self, world: &mut World) {
        let (pose, tip) = (self.pose(world), frame_of(world, Some(self.tip)));
        let color = Color::srgb(if self.miss.is_some() { 0xff_40_30 } else { 0x40_ff_70 });
        let mut sketch = world.resource_mut::<Sketch>();
        sketch.dot(&pose, DVec3::ZERO, color);
        sketch.text(&pose, DVec3::ZERO, "target");
        if let Some(tip) = tip.in_frame_of(&pose).filter(|_| self.miss.is_some()) {
            sketch.line(&pose, DVec3::ZERO, tip.translation, color);
        }
    }
}
