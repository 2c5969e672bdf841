//! The arrows and rings around a node or a target: where they are, which is under the pointer, and their drawing.

use std::f64::consts::TAU;

use bevy_ecs::prelude::*;
use glam::{DAffine3, DMat3, DQuat, DVec2, DVec3};

use super::tools::{Tool, Tools};
use crate::asset::Color;
use crate::camera::{Camera, View, anchor_frame};
use crate::controls::bodies::visited_body;
use crate::controls::handling::body_to_place;
use crate::controls::selection::joint_moving;
use crate::controls::{Reach, Selection, WindowState};
use crate::hierarchy::{GlobalTransform, Parent, ancestry};
use crate::motion::{Joint, JointKind};
use crate::raycast::Lidar;
use crate::render::{AXIS_COLORS, Body, Light, Link, RenderSettings, Sketch, Visual};

// The sizes of the parts, in pixels.
const ARROW_START: f64 = 16.0;
const ARROW_LENGTH: f64 = 92.0;
const HEAD_LENGTH: f64 = 15.0;
const HEAD_WIDTH: f32 = 11.0;
const RING_RADIUS: f64 = 58.0;
const LINE_WIDTH: f32 = 3.0;
const MIDDLE_WIDTH: f32 = 15.0;
/// A handle can be grabbed from this many pixels away.
const REACH: f64 = 7.0;

const RING_SEGMENTS: u32 = 48;
const HEAD_SEGMENTS: u32 = 6;
/// An arrow that points this nearly at the eye cannot be dragged along, and a ring this nearly edge on cannot be told
/// from the arrows. Both are cosines.
const END_ON: f64 = 0.98;
const EDGE_ON: f64 = 0.1;
/// A ring's far side is left out beyond this share of its radius.
const FAR_SIDE: f64 = 0.3;
const HOT_COLOR: Color = Color::linear(1.0, 0.85, 0.1);

/// Axes are given by number, from 0 for x.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Handle {
    /// Moves across the view, or scales alike along every axis.
    Middle,
    /// Moves along an axis, or scales along it.
    Arrow(usize),
    Ring(usize),
}

/// What the handles move.
#[derive(Clone, Copy, Debug)]
pub(super) enum Subject {
    Node(Entity),
    Target,
    /// It has one handle, a ring or an arrow, along the z of the frame.
    Joint(Entity),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Gizmo {
    pub subject: Subject,
    /// At the subject's origin, with the axes of the world or of the body that is visited, or to scale, with its own.
    pub frame: GlobalTransform,
    pub view: View,
    /// The length that one pixel of the sizes above covers there.
    pub pixel: f64,
    /// In the frame.
    pub towards_eye: DVec3,
    /// The screen's pixels in one of a plain screen.
    scale: f64,
    /// The one handle that shows, if not all do.
    only: Option<Handle>,
    pub scales: bool,
}

impl Gizmo {
    /// That of the target if there is one, and else that of the selected node.
    pub fn of(world: &World) -> Option<Self> {
        let view = *world.resource::<View>();
        let tool = world.resource::<Tools>().tool;
        let (subject, pose) = match world.get_resource::<Reach>() {
            Some(reach) => (Subject::Target, reach.pose(world)),
            None => {
                let node = movable_selection(world, &view)?;
                let joint = if tool == Tool::Pose {
                    joint_of_link(world, node)?
                } else {
                    None
                };
                match joint {
                    Some(joint) => (Subject::Joint(joint), anchor_frame(world, Some(joint))),
                    None => (Subject::Node(node), anchor_frame(world, Some(node))),
                }
            }
        };
        let scales = tool == Tool::Scale && matches!(subject, Subject::Node(_));
        let aligned_with = if scales {
            pose
        } else {
            anchor_frame(world, visited_body(world))
        };
        let mut axes = aligned_with.affine().matrix3;
        let mut only = None;
        if let Subject::Joint(entity) = subject {
            let joint = world.get::<Joint>(entity)?;
            let along = world
                .get::<GlobalTransform>(entity)?
                .affine()
                .transform_vector3(joint.axis());
            axes = DMat3::from_quat(DQuat::from_rotation_arc(DVec3::Z, along.try_normalize()?));
            only = Some(match joint.kind() {
                JointKind::Revolute => Handle::Ring(2),
                JointKind::Prismatic => Handle::Arrow(2),
            });
        }
        let frame = pose.then(&DAffine3::from_mat3(pose.affine().matrix3.transpose() * axes));
        view.pixel_of(&frame, DVec3::ZERO)?;

        let eye = view.pose.rigid().in_frame_of(&frame)?;
        let depth = eye.translation.dot(eye.matrix3.z_axis);
        let scale = f64::from(world.resource::<RenderSettings>().pixel_scale);
        let towards_eye = if view.camera.is_perspective() {
            eye.translation
        } else {
            eye.matrix3.z_axis
        };
        Some(Self {
            subject,
            frame,
            view,
            pixel: scale / view.pixels_per_unit(DVec3::Z * depth),
            towards_eye: towards_eye.try_normalize()?,
            scale,
            only,
            scales,
        })
    }

    /// Where a point of the frame shows.
    pub fn pixel_of(&self, point: DVec3) -> Option<DVec2> {
        self.view.pixel_of(&self.frame, point)
    }

    /// The lines of each handle that shows. Those that come first win where two cross.
    fn segments(&self) -> Vec<(Handle, [DVec3; 2])> {
        let mut segments = vec![(Handle::Middle, [DVec3::ZERO; 2])];
        for (number, axis) in DVec3::AXES.into_iter().enumerate() {
            if axis.dot(self.towards_eye).abs() < END_ON {
                let ends = [ARROW_START, ARROW_LENGTH].map(|pixels| axis * pixels * self.pixel);
                segments.push((Handle::Arrow(number), ends));
            }
        }
        for (number, axis) in DVec3::AXES.into_iter().enumerate() {
            if self.scales || (axis.dot(self.towards_eye).abs() < EDGE_ON && self.only.is_none()) {
                continue;
            }
            let spoke = |step: u32| {
                let angle = TAU * f64::from(step) / f64::from(RING_SEGMENTS);
                DQuat::from_axis_angle(axis, angle) * DVec3::AXES[(number + 1) % 3]
            };
            for step in (0..RING_SEGMENTS).filter(|step| spoke(*step).dot(self.towards_eye) > -FAR_SIDE) {
                let ends = [step, step + 1].map(|step| spoke(step) * RING_RADIUS * self.pixel);
                segments.push((Handle::Ring(number), ends));
            }
        }
        segments.retain(|(handle, _)| self.only.is_none_or(|only| *handle == only));
        segments
    }

    /// The handle under the pointer, and the point of it that is nearest.
    pub fn handle_at(&self, pointer: DVec2) -> Option<(Handle, DVec3)> {
        let mut best = None;
        let mut least = REACH * self.scale;
        for (handle, [from, to]) in self.segments() {
            let Some((start, end)) = self.pixel_of(from).zip(self.pixel_of(to)) else {
                continue;
            };
            let along = end - start;
            let share = ((pointer - start).dot(along) / along.length_squared().max(f64::EPSILON)).clamp(0.0, 1.0);
            let half_width = match handle {
                Handle::Middle => f64::from(MIDDLE_WIDTH) / 2.0,
                Handle::Arrow(_) => f64::from(LINE_WIDTH),
                Handle::Ring(_) => 0.0,
            };
            let distance = pointer.distance(start + along * share) - half_width * self.scale;
            if distance < least {
                least = distance;
                best = Some((handle, from.lerp(to, share)));
            }
        }
        best
    }

    pub fn draw(&self, hot: Option<Handle>, sketch: &mut Sketch) {
        for (handle, [from, to]) in self.segments().into_iter().rev() {
            let color = match handle {
                _ if hot == Some(handle) => HOT_COLOR,
                Handle::Middle => Color::WHITE,
                Handle::Arrow(axis) | Handle::Ring(axis) => AXIS_COLORS[axis],
            };
            match handle {
                Handle::Middle => sketch.handle(&self.frame, [from, to], color, MIDDLE_WIDTH),
                Handle::Ring(_) => sketch.handle(&self.frame, [from, to], color, LINE_WIDTH),
                Handle::Arrow(_) if self.scales => {
                    sketch.handle(&self.frame, [from, to], color, LINE_WIDTH);
                    sketch.handle(&self.frame, [to, to], color, HEAD_WIDTH);
                }
                Handle::Arrow(_) => {
                    // The head is a run of ever thinner strokes.
                    let back = |step: u32| {
                        let share = f64::from(step) / f64::from(HEAD_SEGMENTS);
                        to.move_towards(from, HEAD_LENGTH * self.pixel * share)
                    };
                    sketch.handle(&self.frame, [from, back(HEAD_SEGMENTS)], color, LINE_WIDTH);
                    for step in 1..=HEAD_SEGMENTS {
                        let width = HEAD_WIDTH * step as f32 / HEAD_SEGMENTS as f32;
                        sketch.handle(&self.frame, [back(step), back(step - 1)], color, width);
                    }
                }
            }
        }
    }
}

/// A world that one has only flown to has no handles, and nor has what carries the camera, which would move with it.
/// Around a body that waits for a place, they would hide the places that are nearest.
fn movable_selection(world: &World, view: &View) -> Option<Entity> {
    let node = world.resource::<Selection>().node?;
    world.get::<GlobalTransform>(node)?;
    let is_inspecting = world.resource::<WindowState>().shows_inspector;
    let is_visiting = world.get::<Body>(node).is_some() && (!is_inspecting || visited_body(world) == Some(node));
    let carries_camera = view
        .entity
        .is_some_and(|camera| ancestry(world, camera).contains(&node));
    let waits_for_a_place = !is_inspecting && body_to_place(world) == Some(node);
    (!is_visiting && !carries_camera && !waits_for_a_place).then_some(node)
}

/// Arrows would tear a link off its robot, so it has only the handle of the joint that moves it, or none if it is fixed
/// to another link. The inner `None` is for what can be moved freely, such as a robot's base or a camera on its wrist.
fn joint_of_link(world: &World, node: Entity) -> Option<Option<Entity>> {
    let own = world.entity(node);
    let is_fitting = own.contains::<Camera>() || own.contains::<Light>() || own.contains::<Lidar>();
    if is_fitting && !own.contains::<Joint>() {
        return Some(None);
    }
    let joint = joint_moving(world, node);
    let is_drawn_link = |node: Entity| world.get::<Link>(node).is_some() && world.get::<Visual>(node).is_some();
    let is_fixed_link = own.contains::<Link>() && own.get::<Parent>().is_some_and(|parent| is_drawn_link(parent.0));
    (joint.is_some() || !is_fixed_link).then_some(joint)
}
