//! Moving a joint by dragging its link, or its handle.

use bevy_ecs::prelude::*;
use glam::{DVec2, DVec3};

use super::gizmo::Handle;
use super::search::{STRIDE_PIXELS, STRIDE_RADIANS, closest};
use super::tools::{DEGREES_IN_A_STEP, Tool, Tools, length_step, snapped};
use super::{Drag, Held};
use crate::camera::View;
use crate::controls::joints::set_by_hand;
use crate::controls::selection::{joint_moving, point_of_hit};
use crate::controls::{Reach, Selection};
use crate::hierarchy::GlobalTransform;
use crate::motion::{Joint, JointKind};
use crate::raycast::WorldRays;

/// A drag leaves a joint at a multiple of this many degrees, or of about this share of a pixel, which reads well.
const FINEST_DEGREES: f64 = 0.1;
const FINEST_PIXELS: f64 = 0.001;

/// All is as it was when it was grabbed.
pub(super) struct HeldLink {
    entity: Entity,
    joint: Joint,
    frame: GlobalTransform,
    /// In that frame.
    point: DVec3,
    view: View,
    /// What it is held by, if not by the link itself.
    pub handle: Option<Handle>,
}

/// Unless `takes_any`, only the selected link is taken, so that a drag which starts on a robot still orbits.
pub(super) fn grab_link(world: &World, pixel: DVec2, takes_any: bool) -> Option<Drag> {
    let selected = world
        .resource::<Selection>()
        .node
        .and_then(|node| joint_moving(world, node));
    let is_posing = world.resource::<Tools>().tool == Tool::Pose;
    if !takes_any && (selected.is_none() || !is_posing || world.contains_resource::<Reach>()) {
        return None;
    }
    let view = *world.resource::<View>();
    let hit = WorldRays(world).pick(&view, pixel)?;
    let entity = joint_moving(world, hit.entity).filter(|joint| takes_any || Some(*joint) == selected)?;
    let point = point_of_hit(&view, pixel, &hit, world.get(entity)?)?;
    hold(world, entity, point, None)
}

/// `grabbed` is at the point of the joint's handle that is under the pointer.
pub(super) fn grab_by_handle(world: &World, joint: Entity, handle: Handle, grabbed: GlobalTransform) -> Option<Drag> {
    let point = grabbed.in_frame_of(world.get(joint)?)?.translation;
    hold(world, joint, point, Some(handle))
}

fn hold(world: &World, entity: Entity, point: DVec3, handle: Option<Handle>) -> Option<Drag> {
    let view = *world.resource::<View>();
    let frame = *world.get::<GlobalTransform>(entity)?;
    let held = HeldLink {
        entity,
        joint: world.get::<Joint>(entity)?.clone(),
        frame,
        point,
        view,
        handle,
    };
    Some(Drag::new(Held::Link(Box::new(held)), view.pixel_of(&frame, point)?))
}

impl HeldLink {
    pub fn follow(&self, world: &mut World, pointer: DVec2, amount: f64) -> f64 {
        let start = self.joint.value();
        let within_limits = |amount: f64| self.joint.clamped(start + amount) - start;
        let pixel_at = |amount: f64| {
            let moved = self.joint.matrix(within_limits(amount)).transform_point3(self.point);
            self.view.pixel_of(&self.frame, moved)
        };
        let pixel = 1.0
            / self
                .view
                .pixels_per_unit(self.frame.centred_on(&self.view.pose).translation);
        let snaps = world.resource::<Tools>().snaps;
        let (stride, step) = match self.joint.kind() {
            JointKind::Revolute => (STRIDE_RADIANS, if snaps { DEGREES_IN_A_STEP } else { FINEST_DEGREES }),
            JointKind::Prismatic => (
                STRIDE_PIXELS * pixel,
                length_step(if snaps { pixel } else { pixel * FINEST_PIXELS }),
            ),
        };
        let amount = within_limits(closest(amount, stride, pointer, pixel_at));
        let unit = self.joint.kind().unit_size();
        let wanted = self.joint.clamped(snapped((start + amount) / unit, step) * unit);
        // A joint that mimics another is moved through that one.
        let through = self.joint.driver(|leader| world.get(leader)).and_then(|mimic| {
            // One step of Newton's method, which is exact for a straight line.
            let now = world.get::<Joint>(mimic.leader)?.value();
            let value = now + (wanted - mimic.coupling.at(now)) / mimic.coupling.slope(now);
            value.is_finite().then_some((mimic.leader, value))
        });
        let (driver, value) = through.unwrap_or((self.entity, wanted));
        set_by_hand(world, driver, value);
        world.resource_mut::<Selection>().joint = Some(driver);
        amount
    }
}
