//! Chooses where to set a held body down: level, square to what it stands on, and as low as it will go.

use std::f64::consts::{FRAC_PI_2, TAU};

use armillary_collision::Object;
use bevy_ecs::prelude::*;
use glam::{DAffine3, DQuat, DVec2, DVec3, Vec3Swizzles};

use super::components::Place;
use super::workspace::{Posture, Workspace, level_axes, pose_of};
use crate::geometry::Bounds;
use crate::hierarchy::in_order;
use crate::physics::RigidBody;

/// A body is let go this share of its size above its place, or from higher if the hand does not fit there.
const DROPS: [f64; 2] = [0.02, 0.6];
/// Other spots are tried on rings around a place, at these shares of the body's size.
const RINGS: [f64; 3] = [0.6, 1.1, 1.5];
const SPOTS_ON_A_RING: u32 = 8;
/// Of those, the arm tries no more than this many.
const MOST_SPOTS_TRIED: usize = 6;
/// Spots whose heights differ by less than this share of the body's size are as good as each other.
const LEVEL_SHARE: f64 = 0.2;

/// Whether one box stands on the other, directly or not. Both have +Y up.
pub(super) fn is_above(upper: &Bounds, lower: &Bounds) -> bool {
    let offset = (upper.centre() - lower.centre()).xz().abs();
    upper.centre().y > lower.max.y && offset.cmplt(lower.size().xz() * 0.6).all()
}

/// The highest body that stands on this one, other than the one that is held; or else itself.
pub(super) fn top_of_stack(workspace: &Workspace, base: Entity) -> Entity {
    let lower = workspace.level_bounds_of(base);
    let bodies = in_order::<RigidBody>(workspace.world).into_iter();
    let loose = bodies.filter(|body| Some(*body) != workspace.gripper.holds());
    let boxes = loose.map(|body| (body, workspace.level_bounds_of(body)));
    let above = boxes.filter(|(_, upper)| is_above(upper, &lower));
    above
        .max_by(|one, other| one.1.max.y.total_cmp(&other.1.max.y))
        .map_or(base, |(body, _)| body)
}

/// Where to look for a spot, with +Y up.
struct Site {
    centre: DVec2,
    /// How far from that a spot may be, along each axis.
    leeway: DVec2,
    /// Any spot that is no higher than this will do.
    floor: f64,
    /// The body is lowered from this height.
    top: f64,
    /// It is set square to this.
    heading: DVec3,
}

fn site_of(workspace: &Workspace, place: Place, size: DVec3) -> Option<Site> {
    let over = |part: Entity| {
        let bounds = Some(workspace.level_bounds_of(part)).filter(|bounds| !bounds.is_empty())?;
        Some(Site {
            centre: bounds.centre().xz(),
            leeway: ((bounds.size() - size).xz() / 2.0).max(DVec2::ZERO),
            floor: bounds.min.y,
            top: bounds.max.y,
            heading: level_axes(pose_of(workspace.world, part)?.matrix3, workspace.up)[0],
        })
    };
    match place {
        Place::On(base) => over(top_of_stack(workspace, base)).map(|site| Site {
            leeway: DVec2::ZERO,
            ..site
        }),
        Place::In(part) => over(part),
        Place::At(point) => {
            let point = workspace.world_from_level().transpose() * point;
            point.is_finite().then_some(Site {
                centre: point.xz(),
                leeway: DVec2::INFINITY,
                floor: point.y,
                top: point.y,
                heading: DVec3::X,
            })
        }
    }
}

/// The way down to where the held body is to be let go.
pub(super) fn descent_to(workspace: &Workspace, body: Entity, place: Place) -> Option<Vec<Posture>> {
    let up = workspace.up;
    let axes = pose_of(workspace.world, body)?.matrix3;
    let own_box = workspace.bounds_of(body, axes);
    let middle = axes * own_box.centre();
    let size = own_box.size().max_element();
    let site = site_of(workspace, place, DVec3::splat(size))?;

    // The turn that stands the body upright, and square to the site.
    let [first, second] = level_axes(axes, up);
    let upright = first.cross(second) * first.cross(second).dot(up).signum();
    let levelled = DQuat::from_rotation_arc(upright, up);
    let (from, to) = (levelled * first, site.heading.reject_from(up));
    let squared = DQuat::from_axis_angle(up, libm::atan2(from.cross(to).dot(up), from.dot(to))) * levelled;
    let carried_to = |turn: DQuat, to: DVec3| DAffine3::from_rotation_translation(turn, to - turn * middle);
    let half_height = (own_box.size() * (axes.transpose() * upright)).length() / 2.0;

    let in_world = |spot: DVec2, height: f64| workspace.world_from_level() * DVec3::new(spot.x, height, spot.y);
    let start = site.top + half_height + 2.0 * size;
    let with_height = |spot: DVec2| {
        let fall = fall_of(workspace, body, &carried_to(squared, in_world(spot, start)), size)?;
        Some((spot, start - fall))
    };
    let mut spots: Vec<(DVec2, f64)> = spots_at(&site, size).filter_map(with_height).collect();
    let tier = |height: f64| ((height - half_height - site.floor) / (LEVEL_SHARE * size)).max(0.0) as u64;
    spots.sort_by_key(|(_, height)| tier(*height));
    spots.truncate(MOST_SPOTS_TRIED);

    let tool = pose_of(workspace.world, workspace.tool)?;
    let mut choices = DROPS.iter().flat_map(|drop| spots.iter().map(move |spot| (drop, spot)));
    choices.find_map(|(drop, (spot, height))| {
        let quarter_turn = |count: u32| DQuat::from_axis_angle(up, f64::from(count) * FRAC_PI_2) * squared;
        let poses = (0..4).map(|count| carried_to(quarter_turn(count), in_world(*spot, height + drop * size)) * tool);
        workspace.descent_to(poses, workspace.jaw_value())
    })
}

/// From the nearest on.
fn spots_at(site: &Site, size: f64) -> impl Iterator<Item = DVec2> {
    let on_ring = move |share: f64| {
        let angle = |spot: u32| TAU * f64::from(spot) / f64::from(SPOTS_ON_A_RING);
        (0..SPOTS_ON_A_RING).map(move |spot| DVec2::from_angle(angle(spot)) * share * size)
    };
    let offsets = [DVec2::ZERO].into_iter().chain(RINGS.into_iter().flat_map(on_ring));
    let allowed = offsets.filter(|offset| offset.abs().cmple(site.leeway).all());
    allowed.map(|offset| site.centre + offset)
}

/// How far the body can go straight down, after this motion in the world, before it touches anything but the arm.
fn fall_of(workspace: &Workspace, body: Entity, motion: &DAffine3, size: f64) -> Option<f64> {
    /// It has landed within this share of its size. It goes no less in a step, and takes no more than so many.
    const LANDED: f64 = 0.002;
    const LEAST_STEP: f64 = 0.05;
    const MOST_STEPS: usize = 200;
    let collisions = &workspace.planner.collisions;
    let anchor = DAffine3::from_translation(collisions.anchor().translation());
    let motion = anchor.inverse() * *motion * anchor;
    let own: Vec<&Object> = collisions
        .pieces()
        .filter(|piece| piece.is_of(body))
        .map(|piece| piece.object)
        .collect();
    let gap_after = |fall: f64| {
        let lowered = DAffine3::from_translation(-workspace.up * fall) * motion;
        let mut gap = size;
        for own in own.iter().map(|object| object.moved(&lowered)) {
            for other in collisions.pieces().filter(|piece| !piece.is_jointed) {
                gap = own.nearest(other.object, gap).map_or(gap, |nearest| nearest.distance);
            }
        }
        gap
    };

    // Down in steps until it overlaps something, and then by halves back to where it does not.
    let (mut clear, mut blocked) = (0.0, 0.0);
    for _ in 0..MOST_STEPS {
        let gap = gap_after(blocked);
        if gap <= 0.0 {
            while blocked - clear > LANDED * size {
                let middle = f64::midpoint(clear, blocked);
                *(if gap_after(middle) > 0.0 {
                    &mut clear
                } else {
                    &mut blocked
                }) = middle;
            }
            return (blocked > 0.0).then_some(clear);
        }
        clear = blocked;
        blocked += gap.max(LEAST_STEP * size);
    }
    None
}
