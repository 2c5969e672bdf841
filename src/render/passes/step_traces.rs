//! Shows how a node's steps have brought it where it is, from the last step, which acts first.

use armillary_import::Step;
use bevy_ecs::prelude::*;
use glam::DVec3;

use crate::asset::Color;
use crate::hierarchy::{GlobalTransform, Parent, select};
use crate::render::StepTrace;
use crate::render::context::Context;
use crate::render::pen::{BOLD, Pen};
use crate::scene::steps_of;

const SEGMENTS_IN_A_STEP: u32 = 24;

pub(in crate::render) fn add(context: &Context, pen: &mut Pen) {
    let Context { world, view, .. } = *context;
    for (node, trace, pose) in select::<(Entity, &StepTrace, &GlobalTransform)>(world) {
        if context.hidden.contains(node) {
            continue;
        }
        let parent = world
            .get::<Parent>(node)
            .and_then(|parent| world.get::<GlobalTransform>(parent.0));
        let scene_from_parent = parent.copied().unwrap_or_default().centred_on(&view.pose);
        let mut steps = steps_of(world, node);

        let mut origin = DVec3::ZERO;
        for step in steps.iter().rev() {
            let point = |segment: u32| part_way(step, origin, f64::from(segment) / f64::from(SEGMENTS_IN_A_STEP));
            for segment in 0..SEGMENTS_IN_A_STEP {
                let ends = [segment, segment + 1].map(|end| scene_from_parent.transform_point3(point(end)));
                if ends[0] != ends[1] {
                    pen.line(ends, trace.color, BOLD);
                }
            }
            origin = point(SEGMENTS_IN_A_STEP);
        }

        let initials: Vec<&str> = steps.iter_mut().map(|step| &step.fields().0[..1]).collect();
        let place = pose.centred_on(&view.pose).transform_point3(trace.label_at);
        if !initials.is_empty() {
            pen.label(place.extend(1.0), &initials.join(" "), Color::WHITE, 0.0);
        }
    }
}

/// Where a share of a step takes a point: along an arc for a turn about an axis, and else along a straight line.
fn part_way(step: &Step, point: DVec3, share: f64) -> DVec3 {
    let moved_by = |step: &Step| step.matrix().map_or(point, |matrix| matrix.transform_point3(point));
    let mut partial = step.clone();
    match &mut partial {
        Step::RotateX(angle) | Step::RotateY(angle) | Step::RotateZ(angle) | Step::Rotate { angle, .. } => {
            *angle *= share
        }
        _ => return point.lerp(moved_by(step), share),
    }
    moved_by(&partial)
}
