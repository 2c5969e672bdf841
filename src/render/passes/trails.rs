//! The path that a node has lately taken through the world.

use bevy_ecs::prelude::*;

use crate::hierarchy::{ancestry, select};
use crate::motion::{Clock, pose_by};
use crate::render::Trail;
use crate::render::context::Context;
use crate::render::pen::{BOLD, Pen};

const SEGMENTS: u32 = 400;
/// The oldest part of a trail, this share of it, fades away.
const FADING_SHARE: f32 = 0.4;

pub(in crate::render) fn add(context: &Context, pen: &mut Pen) {
    let world = context.world;
    let now = *world.resource::<Clock>();
    for (node, trail) in select::<(Entity, &Trail)>(world) {
        if context.hidden.contains(node) {
            continue;
        }
        let ancestry = ancestry(world, node);
        let place = |step: u32| {
            let mut then = now;
            then.seconds -= trail.seconds * f64::from(SEGMENTS - step) / f64::from(SEGMENTS);
            pose_by(world, &ancestry, &then)
                .centred_on(&context.view.pose)
                .translation
        };
        let mut last = place(0);
        for step in 1..=SEGMENTS {
            let next = place(step);
            let strength = (step as f32 / SEGMENTS as f32 / FADING_SHARE).min(1.0);
            // A line of no length would be taken for a dot.
            if next != last {
                pen.line(
                    [last, next],
                    trail.color.with_alpha(trail.color.alpha() * strength),
                    BOLD,
                );
            }
            last = next;
        }
    }
}
