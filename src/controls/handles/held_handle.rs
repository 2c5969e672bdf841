//! Dragging a node or the target by one of its handles.

use armillary_import::Step;
use bevy_ecs::prelude::*;
use glam::{BVec3, DAffine3, DQuat, DVec2, DVec3};

use super::gizmo::{Gizmo, Handle, Subject};
use super::held_body::pull;
use super::held_link::grab_by_handle;
use super::search::{STRIDE_PIXELS, STRIDE_RADIANS, closest};
use super::tools::{DEGREES_IN_A_STEP, SCALE_STEP, handle_snaps, length_step, snapped};
use super::{Drag, Held, moved_steps};
use crate::camera::anchor_frame;
use crate::controls::Reach;
use crate::controls::history::edit_steps;
use crate::hierarchy::{GlobalTransform, Parent};
use crate::motion::Playback;
use crate::physics::RigidBody;
use crate::scene::steps_of;

/// Dragging the middle this many pixels to the right doubles a size, and no drag shrinks one below this share.
const PIXELS_TO_DOUBLE: f64 = 100.0;
const LEAST_FACTOR: f64 = 0.01;

/// All is as it was when it was grabbed.
pub(super) struct HeldHandle {
    gizmo: Gizmo,
    pub handle: Handle,
    point: DVec3,
    /// From the gizmo's frame to that of the node's parent, or of the target's ground.
    parent_from_gizmo: DAffine3,
    steps: Vec<Step>,
    target: DAffine3,
}

pub(super) fn grab_handle(world: &World, pixel: DVec2) -> Option<Drag> {
    let gizmo = Gizmo::of(world)?;
    let (handle, point) = gizmo.handle_at(pixel)?;
    let (parent, steps, target) = match gizmo.subject {
        Subject::Joint(joint) => {
            return grab_by_handle(
                world,
                joint,
                handle,
                gizmo.frame.then(&DAffine3::from_translation(point)),
            );
        }
        Subject::Node(node) => {
            let parent = world
                .get::<Parent>(node)
                .and_then(|parent| world.get::<GlobalTransform>(parent.0));
            (
                parent.copied().unwrap_or_default(),
                steps_of(world, node),
                DAffine3::IDENTITY,
            )
        }
        Subject::Target => {
            let reach = world.resource::<Reach>();
            (anchor_frame(world, reach.ground), Vec::new(), reach.target)
        }
    };
    let held = HeldHandle {
        gizmo,
        handle,
        point,
        parent_from_gizmo: gizmo.frame.in_frame_of(&parent)?,
        steps,
        target,
    };
    Some(Drag::new(Held::Handle(Box::new(held)), gizmo.pixel_of(point)?))
}

impl HeldHandle {
    pub fn follow(&self, world: &mut World, pointer: DVec2, amount: f64) -> f64 {
        let gizmo = &self.gizmo;
        match self.handle {
            Handle::Middle if gizmo.scales => {
                let rightwards = gizmo.pixel_of(DVec3::ZERO).map_or(0.0, |middle| pointer.x - middle.x);
                self.scale(world, BVec3::TRUE, libm::exp2(rightwards / PIXELS_TO_DOUBLE));
                amount
            }
            Handle::Middle => {
                let origin = gizmo.view.trace(&gizmo.frame, DVec3::ZERO).view;
                let across = gizmo.view.point_at(pointer, -origin.z) - origin;
                let gizmo_from_view = gizmo.view.pose.in_frame_of(&gizmo.frame).unwrap_or_default();
                self.shift(world, gizmo_from_view.transform_vector3(across));
                amount
            }
            Handle::Arrow(number) => {
                let axis = DVec3::AXES[number];
                let pixel_at = |length: f64| gizmo.pixel_of(self.point + axis * length);
                let length = closest(amount, STRIDE_PIXELS * gizmo.pixel, pointer, pixel_at);
                if gizmo.scales {
                    self.scale(world, axis.cmpne(DVec3::ZERO), 1.0 + length / self.point.length());
                } else {
                    self.shift(world, axis * length);
                }
                length
            }
            Handle::Ring(number) => {
                let axis = DVec3::AXES[number];
                let pixel_at = |angle: f64| gizmo.pixel_of(DQuat::from_axis_angle(axis, angle) * self.point);
                let angle = closest(amount, STRIDE_RADIANS, pointer, pixel_at);
                self.turn(world, axis, angle);
                angle
            }
        }
    }

    /// The length that a pixel covers in the parent's frame.
    fn pixel_in_parent(&self) -> f64 {
        self.gizmo.pixel * libm::cbrt(self.parent_from_gizmo.matrix3.determinant().abs())
    }

    fn shift(&self, world: &mut World, by: DVec3) {
        let by = self.parent_from_gizmo.transform_vector3(by);
        let grid = handle_snaps(world).then(|| length_step(self.pixel_in_parent()));
        let steps = moved_steps::moved(&self.steps, by, self.pixel_in_parent(), grid);
        self.apply(world, &steps, DAffine3::from_translation(by) * self.target);
    }

    fn scale(&self, world: &mut World, axes: BVec3, mut factor: f64) {
        if handle_snaps(world) {
            factor = snapped(factor, SCALE_STEP).max(SCALE_STEP);
        }
        let factors = DVec3::select(axes, DVec3::splat(factor.max(LEAST_FACTOR)), DVec3::ONE);
        if let Subject::Node(node) = self.gizmo.subject {
            let _stays_if_not_finite = edit_steps(world, node, &moved_steps::scaled(&self.steps, factors));
        }
    }

    fn turn(&self, world: &mut World, axis: DVec3, mut angle: f64) {
        if handle_snaps(world) {
            angle = snapped(angle.to_degrees(), DEGREES_IN_A_STEP).to_radians();
        }
        // Under a mirror, a turn goes the other way.
        let sense = self.parent_from_gizmo.matrix3.determinant().signum();
        let axis = self.parent_from_gizmo.transform_vector3(axis).normalize_or(DVec3::Y) * sense;
        let about = self.parent_from_gizmo.translation;
        let steps = moved_steps::turned(&self.steps, axis, angle, about, self.pixel_in_parent());
        let mut target = self.target;
        target.matrix3 = DAffine3::from_axis_angle(axis, angle).matrix3 * target.matrix3;
        self.apply(world, &steps, target);
    }

    /// Gives a node these steps, or the target this pose. While the clock runs, a body is pulled there.
    fn apply(&self, world: &mut World, steps: &[Step], target: DAffine3) {
        let is_playing = !world.resource::<Playback>().paused;
        if let Subject::Node(node) = self.gizmo.subject
            && is_playing
            && world.get::<RigidBody>(node).is_some()
            && let Ok(local) = Step::product(steps)
        {
            let world_from_parent = self.gizmo.frame.affine() * self.parent_from_gizmo.inverse();
            return pull(world, node, world_from_parent * local);
        }
        match (self.gizmo.subject, world.get_resource_mut::<Reach>()) {
            (Subject::Node(node), _) => {
                let _stays_if_not_finite = edit_steps(world, node, steps);
            }
            (Subject::Target, Some(mut reach)) => {
                reach.target = target;
                reach.has_moved = true;
                reach.keeps_orientation |= matches!(self.handle, Handle::Ring(_));
            }
            (Subject::Target, None) | (Subject::Joint(_), _) => {}
        }
    }
}
