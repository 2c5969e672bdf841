//! Bringing the world up to date between ticks.

use bevy_ecs::prelude::*;

use super::posing::pose;
use super::{Engine, fixed_step, viewpoint};
use crate::contact::Held;
use crate::error::{Result, ensure};
use crate::hierarchy::{Parent, ancestry, propagate_one, subtree};
use crate::motion::Carried;
use crate::render::Deformation;
use crate::sky::Standpoint;
use crate::{camera, motion};

/// Poses everything, and aims the main camera.
pub(crate) fn settle(world: &mut World) {
    pose(world);
    super::studio::measure_subject(world);
    viewpoint::choose(world);
    camera::aim(world);
}

/// Poses the nodes above one, and then `nodes`, which start with that one and have parents before their children.
fn settle_branch(world: &mut World, nodes: Vec<Entity>) {
    fixed_step::catch_up(world);
    let mut branch = ancestry(world, nodes[0]);
    branch.reverse();
    branch.extend(&nodes[1..]);
    let follows_another_branch = |node: &Entity| {
        world.get_entity(*node).is_ok_and(|node| {
            node.contains::<Carried>()
                || node.contains::<Held>()
                || node.contains::<Standpoint>()
                || node.contains::<Deformation>()
        })
    };
    let is_in_a_cycle = world.get::<Parent>(branch[0]).is_some();
    if is_in_a_cycle || branch.iter().any(follows_another_branch) {
        return settle(world);
    }
    for node in branch {
        motion::animate_one(world, node);
        propagate_one(world, node);
    }
}

impl Engine {
    /// Brings the world matrices and the main view up to date, after a change of joints, transforms or time.
    ///
    /// This is no tick: no time passes, no input is used up, and none of a program's systems runs. Bodies are stepped
    /// up to the clock's time, if they are not there yet.
    pub fn settle(&mut self) {
        fixed_step::catch_up(&mut self.world);
        settle(&mut self.world);
    }

    /// [`settle`](Self::settle) for one node and those above it, which is all that [`pose`](Self::pose) and
    /// [`set_pose`](Self::set_pose) read. It costs the same in a world of any size, unless one of those is carried or skinned.
    pub fn settle_node(&mut self, node: Entity) {
        settle_branch(self.world_mut(), vec![node]);
    }

    /// [`settle_node`](Self::settle_node), for all that is under the node too.
    pub fn settle_subtree(&mut self, root: Entity) {
        let nodes = subtree(&self.world, root);
        settle_branch(self.world_mut(), nodes);
    }

    /// Whether [`set_time`](Self::set_time) can be followed. It cannot if bodies would take over a million steps.
    pub fn check_time(&self, seconds: f64) -> Result<()> {
        ensure!(seconds.is_finite(), "a time must be finite, not {seconds}");
        fixed_step::check_time(&self.world, seconds)
    }

    /// Checks a time, sets it, and [settles](Self::settle).
    pub fn step_to(&mut self, seconds: f64) -> Result<()> {
        self.check_time(seconds)?;
        self.set_time(seconds);
        self.settle();
        Ok(())
    }
}
