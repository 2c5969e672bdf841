//! What a robot is made of: link frames, joint axes, centres of mass and inertia boxes. They show through surfaces.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DQuat, DVec3};

use super::overlays::{MOST_MARKS, axes, length_of};
use crate::asset::Color;
use crate::geometry::Bounds;
use crate::hierarchy::{GlobalTransform, Parent, select};
use crate::motion::{Joint, JointKind};
use crate::render::context::Context;
use crate::render::pen::{AXIS_COLORS, BOLD, DOT, PLAIN, Pen, THIN};
use crate::render::{Inertial, Link};

// The lengths of marks, in pixels of a picture of the reference height.
const FRAME_PIXELS: f64 = 42.0;
/// The joints share this length between them, so that a few get large marks and many get small ones.
const ALL_JOINTS_PIXELS: f64 = 420.0;
const JOINT_PIXELS: std::ops::RangeInclusive<f64> = 36.0..=140.0;
/// With more joints than this, their names and values would hide the robot.
const MOST_LABELLED_JOINTS: usize = 12;
const ARC_STEP_RADIANS: f64 = 0.1;
/// The heaviest link's dot is this many times the usual size.
const HEAVIEST_DOT: f32 = 1.8;

const SLANTED_AXIS_COLOR: Color = Color::linear(1.0, 0.75, 0.15);
const MASS_COLOR: Color = Color::linear(1.0, 0.85, 0.05);
const INERTIA_COLOR: Color = Color::linear(1.0, 0.2, 0.55);

pub(in crate::render) fn add(context: &Context, pen: &mut Pen) {
    let overlays = context.overlays();
    if overlays.link_frames {
        link_frames(context, pen);
    }
    if overlays.joint_axes {
        joint_axes(context, pen);
    }
    if overlays.centres_of_mass || overlays.inertia {
        masses(context, pen);
    }
}

/// What has a component and is not hidden, with its frame in scene space.
fn shown<'a, T: Component>(context: &Context<'a>) -> Vec<(Entity, &'a T, DAffine3)> {
    let mut found = Vec::new();
    for (entity, component, pose) in select::<(Entity, &T, &GlobalTransform)>(context.world) {
        if found.len() < MOST_MARKS && !context.hidden.contains(entity) {
            found.push((entity, component, pose.centred_on(&context.view.pose)));
        }
    }
    found
}

fn through(pen: &mut Pen, ends: [DVec3; 2], color: Color, width: f32) {
    pen.stroke(ends.map(|end| end.extend(1.0)), color, width, true);
}

/// A URDF's links and, in any other scene, the nodes on both sides of each joint.
fn link_frames(context: &Context, pen: &mut Pen) {
    let world = context.world;
    let mut links: Vec<Entity> = shown::<Link>(context).into_iter().map(|(link, ..)| link).collect();
    for (joint, ..) in shown::<Joint>(context) {
        links.push(joint);
        links.extend(world.get::<Parent>(joint).map(|parent| parent.0));
    }
    links.sort_by_key(|link| link.index_u32());
    links.dedup();
    for pose in links.into_iter().filter_map(|link| world.get::<GlobalTransform>(link)) {
        axes(
            context.view,
            &pose.centred_on(&context.view.pose),
            FRAME_PIXELS,
            BOLD,
            pen,
        );
    }
}

/// Each joint's axis, and an arc or a bar from its zero to its value.
fn joint_axes(context: &Context, pen: &mut Pen) {
    let joints = shown::<Joint>(context);
    let pixels = (ALL_JOINTS_PIXELS / joints.len() as f64).clamp(*JOINT_PIXELS.start(), *JOINT_PIXELS.end());
    for (_, joint, frame) in &joints {
        let origin = frame.translation;
        let Some(axis) = frame.transform_vector3(joint.axis()).try_normalize() else {
            continue;
        };
        let length = length_of(pixels, frame, context.view);
        let own_axis = DVec3::AXES.iter().position(|own| *own == joint.axis().abs());
        let color = own_axis.map_or(SLANTED_AXIS_COLOR, |own| AXIS_COLORS[own]);

        let tip = origin + axis * length;
        through(pen, [origin, tip], color, BOLD);
        through(pen, [tip; 2], color, DOT * 0.8);
        let mut label_place = tip;
        if joint.kind() == JointKind::Revolute {
            label_place = arc(joint, frame, length, color, pen);
        } else {
            let zero = frame.transform_point3(-joint.axis() * joint.value());
            through(pen, [zero, origin], color, 2.0 * BOLD);
        }
        if joints.len() <= MOST_LABELLED_JOINTS {
            let pale = color.lightened(0.4);
            pen.label(label_place.extend(1.0), &joint.name_and_value(), pale, DOT);
        }
    }
}

/// A sector from where a spoke of the joint would be at zero to where it is. Returns the middle of its rim.
fn arc(joint: &Joint, frame: &DAffine3, radius: f64, color: Color, pen: &mut Pen) -> DVec3 {
    // The spoke is +Y where it can be, since limbs and aircraft commonly lie along that.
    let spoke = DVec3::Y.reject_from_normalized(joint.axis()).normalize_or(DVec3::X);
    let angle = joint.value() % std::f64::consts::TAU;
    let rim = |share: f64| {
        let turned = DQuat::from_axis_angle(joint.axis(), angle * (share - 1.0)) * spoke;
        frame.translation + frame.transform_vector3(turned).normalize_or_zero() * radius
    };
    let steps = (angle.abs() / ARC_STEP_RADIANS).ceil();
    for step in 0..steps as u32 {
        let shares = [step, step + 1].map(|step| f64::from(step) / steps);
        through(pen, shares.map(rim), color, BOLD);
    }
    for share in [0.0, 1.0] {
        through(pen, [frame.translation, rim(share)], color.with_alpha(0.7), THIN);
    }
    rim(0.5)
}

/// A dot whose area goes with the link's mass, and the uniform box that has its inertia.
fn masses(context: &Context, pen: &mut Pen) {
    let overlays = context.overlays();
    let links = shown::<Inertial>(context);
    let heaviest = links.iter().map(|(_, inertial, _)| inertial.0.mass).fold(0.0, f64::max);
    for (_, inertial, frame) in links {
        if let Some(cuboid) = inertial.equivalent_box().filter(|_| overlays.inertia) {
            let unit_cube = Bounds::around([DVec3::splat(-0.5), DVec3::splat(0.5)]);
            let corners = unit_cube
                .corners()
                .map(|corner| (frame * cuboid).transform_point3(corner));
            for edge in Bounds::EDGES {
                through(pen, edge.map(|corner| corners[corner]), INERTIA_COLOR, PLAIN);
            }
        }
        if overlays.centres_of_mass {
            let centre = frame.transform_point3(inertial.0.frame.translation);
            let width = (DOT * HEAVIEST_DOT * (inertial.0.mass / heaviest).sqrt() as f32).max(2.0 * BOLD);
            through(pen, [centre; 2], Color::BLACK, width + 2.0 * PLAIN);
            through(pen, [centre; 2], MASS_COLOR, width);
        }
    }
}
