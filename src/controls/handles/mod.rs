//! Moving things with the pointer: a node or the target by its handles, and a joint by its link.
//!
//! Each of these has one number to find, such as an angle. It is the one that brings the point which was grabbed
//! nearest to the pointer on the screen, which works from any side and in any projection.

mod gizmo;
mod moved_steps;

use bevy_ecs::prelude::*;
use glam::{DAffine3, DQuat, DVec2, DVec3};

pub(crate) use gizmo::Handle;

use super::history::edit_steps;
use super::joints::set_by_hand;
use super::selection::{joint_moving, point_of_hit};
use super::{Action, Actions, Control, Controls, Reach, Selection};
use crate::camera::{View, anchor_frame};
use crate::hierarchy::{GlobalTransform, Parent};
use crate::import::Step;
use crate::input::{Input, MouseButton};
use crate::motion::{Joint, JointKind, Playback};
use crate::raycast::RayCaster;
use crate::render::{RenderSettings, Sketch};
use crate::scene::steps_of;
use gizmo::{Gizmo, Subject};

/// The search starts with strides of this many radians, or pixels, and ends when they are this share of that.
const STRIDE_RADIANS: f64 = 0.1;
const STRIDE_PIXELS: f64 = 20.0;
const FINEST_SHARE: f64 = 1e-6;
const MOST_STRIDES: u32 = 300;

/// The drag that is going on, if it is ours.
#[derive(Resource, Default)]
pub(super) struct Dragging(Option<Drag>);

struct Drag {
    held: Held,
    /// Where the point that was grabbed should now show.
    pointer: DVec2,
    /// How far it has gone, in radians or metres.
    amount: f64,
    /// Whether this drag has paused the clock, so that what it holds does not move away.
    has_paused: bool,
}

enum Held {
    Handle(Box<HeldHandle>),
    Link(Box<HeldLink>),
}

/// All is as it was when it was grabbed.
struct HeldHandle {
    gizmo: Gizmo,
    handle: Handle,
    point: DVec3,
    /// From the gizmo's frame to that of the node's parent, or of the target's ground.
    parent_from_gizmo: DAffine3,
    steps: Vec<Step>,
    target: DAffine3,
}

/// All is as it was when it was grabbed.
struct HeldLink {
    entity: Entity,
    joint: Joint,
    frame: GlobalTransform,
    /// In that frame.
    point: DVec3,
    view: View,
}

/// The first system of [`Control::Editing`]. It takes the drags that are its own away from the camera.
pub(super) fn act(world: &mut World) {
    let mut drag = world.resource_mut::<Dragging>().0.take();
    let mut left_for_others = Vec::new();
    for action in Actions::of(world) {
        if let (Action::Drag(MouseButton::Left, by), Some(drag)) = (action, &mut drag) {
            drag.go_on(world, by);
            continue;
        }
        if matches!(action, Action::Grab(..) | Action::GrabLink(_) | Action::LetGo)
            && drag.take().is_some_and(|ended| ended.has_paused)
        {
            world.resource_mut::<Playback>().paused = false;
        }
        match action {
            Action::Grab(MouseButton::Left, pixel) => {
                drag = grab_handle(world, pixel).or_else(|| grab_link(world, pixel, false));
            }
            Action::GrabLink(pixel) => drag = grab_link(world, pixel, true),
            _ => {}
        }
        left_for_others.push(action);
    }
    world.resource_mut::<Actions>().pending = left_for_others;
    world.resource_mut::<Dragging>().0 = drag;
}

fn grab_handle(world: &World, pixel: DVec2) -> Option<Drag> {
    let gizmo = Gizmo::of(world)?;
    let (handle, point) = gizmo.handle_at(pixel)?;
    let (parent, steps, target) = match gizmo.subject {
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

/// Unless `takes_any`, only the selected link is taken, so that a drag which starts on a robot still orbits.
fn grab_link(world: &World, pixel: DVec2, takes_any: bool) -> Option<Drag> {
    let selected = world
        .resource::<Selection>()
        .node
        .and_then(|node| joint_moving(world, node));
    if !takes_any && (selected.is_none() || world.contains_resource::<Reach>()) {
        return None;
    }
    let view = *world.resource::<View>();
    let hit = RayCaster::with(world, |caster| caster.pick(&view, pixel))?;
    let entity = joint_moving(world, hit.entity).filter(|joint| takes_any || Some(*joint) == selected)?;
    let frame = *world.get::<GlobalTransform>(entity)?;
    let point = point_of_hit(&view, pixel, &hit, &frame)?;
    let held = HeldLink {
        entity,
        joint: world.get::<Joint>(entity)?.clone(),
        frame,
        point,
        view,
    };
    Some(Drag::new(Held::Link(Box::new(held)), view.pixel_of(&frame, point)?))
}

impl Drag {
    fn new(held: Held, pointer: DVec2) -> Self {
        Self {
            held,
            pointer,
            amount: 0.0,
            has_paused: false,
        }
    }

    /// `by` is in heights of the picture.
    fn go_on(&mut self, world: &mut World, by: DVec2) {
        let mut playback = world.resource_mut::<Playback>();
        self.has_paused |= !playback.paused;
        playback.paused = true;
        self.pointer += by * world.resource::<View>().viewport.size.y;
        self.amount = match &self.held {
            Held::Handle(held) => held.follow(world, self.pointer, self.amount),
            Held::Link(held) => held.follow(world, self.pointer, self.amount),
        };
    }
}

/// Walks from `start` to the nearest number at which a point comes closest to the pointer.
fn closest(start: f64, first_stride: f64, pointer: DVec2, pixel_at: impl Fn(f64) -> Option<DVec2>) -> f64 {
    let miss = |amount: f64| pixel_at(amount).map_or(f64::INFINITY, |pixel| pixel.distance_squared(pointer));
    let mut best = start;
    let mut stride = first_stride;
    for _ in 0..MOST_STRIDES {
        let better = [best + stride, best - stride]
            .into_iter()
            .find(|other| miss(*other) < miss(best));
        match better {
            Some(better) => best = better,
            None if stride < first_stride * FINEST_SHARE => break,
            None => stride /= 2.0,
        }
    }
    best
}

impl HeldHandle {
    fn follow(&self, world: &mut World, pointer: DVec2, amount: f64) -> f64 {
        let gizmo = &self.gizmo;
        match self.handle {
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
                self.shift(world, axis * length);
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
        let steps = moved_steps::moved(&self.steps, by, self.pixel_in_parent());
        self.apply(world, &steps, DAffine3::from_translation(by) * self.target);
    }

    fn turn(&self, world: &mut World, axis: DVec3, angle: f64) {
        // Under a mirror, a turn goes the other way.
        let sense = self.parent_from_gizmo.matrix3.determinant().signum();
        let axis = self.parent_from_gizmo.transform_vector3(axis).normalize_or(DVec3::Y) * sense;
        let about = self.parent_from_gizmo.translation;
        let steps = moved_steps::turned(&self.steps, axis, angle, about, self.pixel_in_parent());
        let mut target = self.target;
        target.matrix3 = DAffine3::from_axis_angle(axis, angle).matrix3 * target.matrix3;
        self.apply(world, &steps, target);
    }

    /// Gives a node these steps, or the target this pose.
    fn apply(&self, world: &mut World, steps: &[Step], target: DAffine3) {
        match (self.gizmo.subject, world.get_resource_mut::<Reach>()) {
            (Subject::Node(node), _) => {
                let _stays_if_not_finite = edit_steps(world, node, steps);
            }
            (Subject::Target, Some(mut reach)) => {
                reach.target = target;
                reach.has_moved = true;
                reach.keeps_orientation |= matches!(self.handle, Handle::Ring(_));
            }
            (Subject::Target, None) => {}
        }
    }
}

impl HeldLink {
    fn follow(&self, world: &mut World, pointer: DVec2, amount: f64) -> f64 {
        let start = self.joint.value();
        let within_limits = |amount: f64| self.joint.clamped(start + amount) - start;
        let pixel_at = |amount: f64| {
            let moved = self.joint.matrix(within_limits(amount)).transform_point3(self.point);
            self.view.pixel_of(&self.frame, moved)
        };
        let stride = match self.joint.kind() {
            JointKind::Revolute => STRIDE_RADIANS,
            JointKind::Prismatic => {
                STRIDE_PIXELS
                    / self
                        .view
                        .pixels_per_unit(self.frame.centred_on(&self.view.pose).translation)
            }
        };
        let amount = within_limits(closest(amount, stride, pointer, pixel_at));
        // A joint that mimics another is moved through that one.
        let (driver, value) = match self.joint.driver(|leader| world.get(leader)) {
            Some(mimic) if mimic.multiplier != 0.0 => {
                (mimic.leader, (start + amount - mimic.offset) / mimic.multiplier)
            }
            _ => (self.entity, start + amount),
        };
        set_by_hand(world, driver, value);
        world.resource_mut::<Selection>().joint = Some(driver);
        amount
    }
}

/// The handle that is being dragged, or else the one under the pointer.
pub(crate) fn hot_handle(world: &World) -> Option<Handle> {
    match &world.resource::<Dragging>().0 {
        Some(Drag {
            held: Held::Handle(held),
            ..
        }) => Some(held.handle),
        Some(_) => None,
        None if !world.resource::<Controls>().has(Control::Editing) => None,
        None => {
            let pointer = world.resource::<Input>().mouse().position()?;
            Gizmo::of(world)?.handle_at(pointer).map(|(handle, _)| handle)
        }
    }
}

/// The system that draws the handles.
pub(super) fn mark(world: &mut World) {
    let gizmo = Gizmo::of(world).filter(|_| world.resource::<Controls>().has(Control::Editing));
    let has_axes = gizmo.is_none() || world.resource::<super::WindowState>().shows_inspector;
    if world.resource::<RenderSettings>().has_selected_axes != has_axes {
        world.resource_mut::<RenderSettings>().has_selected_axes = has_axes;
    }
    if let Some(gizmo) = gizmo {
        let hot = hot_handle(world);
        gizmo.draw(hot, &mut world.resource_mut::<Sketch>());
    }
}
