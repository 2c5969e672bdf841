//! Chooses how to grasp a body: from straight above, across one of its own level axes.

use bevy_ecs::prelude::*;
use glam::DAffine3;

use super::workspace::{Posture, Workspace, level_axes, pose_of};

/// The jaws open no wider than they must, so that they fit between things.
const OPENNESSES: [f64; 2] = [0.75, 1.0];
/// A tall body is taken nearer to its top. These are shares of its height above its middle.
const HEIGHTS: [f64; 3] = [0.0, 0.25, 0.42];

/// The way down to a grasp, with the jaws open around the body.
pub(super) fn descent_onto(workspace: &Workspace, body: Entity) -> Option<Vec<Posture>> {
    let axes = pose_of(workspace.world, body)?.matrix3;
    let own_box = Some(workspace.bounds_of(body, axes)).filter(|own| !own.is_empty())?;
    let middle = axes * own_box.centre();
    let height = workspace.level_bounds_of(body).size().y;
    let [first, second] = level_axes(axes, workspace.up);
    let attitudes = [first, -first, second, -second].map(|across| workspace.pointing_down(across));

    let mut choices = HEIGHTS
        .iter()
        .flat_map(|share| OPENNESSES.map(|openness| (share, openness)));
    choices.find_map(|(share, openness)| {
        let position = middle + workspace.up * height * *share;
        let poses = attitudes
            .iter()
            .map(|attitude| DAffine3::from_mat3_translation(*attitude, position));
        workspace.descent_to(poses, workspace.gripper.value_at(openness))
    })
}
