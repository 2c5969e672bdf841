//! Letting things fall into place, with no time passing.

use bevy_ecs::prelude::*;

use super::Engine;
use crate::error::{Result, ensure};
use crate::hierarchy::ancestry;
use crate::physics;

/// A longer fall is a mistake, and would seem to hang.
const MOST_SECONDS: f64 = 3600.0;

impl Engine {
    /// Lets these nodes fall from where they are, each with all that is under it, and moves them to where they come to
    /// rest. Returns those that were still moving after so many seconds, as one that has missed the table is.
    ///
    /// They need no [`RigidBody`](crate::physics::RigidBody), and fall as one does. All else stands still, and what is
    /// hidden is not in their way. The clock does not move, and the same world always gives the same result.
    ///
    /// It needs the `physics` feature.
    pub fn let_fall(&mut self, nodes: &[Entity], most_seconds: f64) -> Result<Vec<Entity>> {
        ensure!(
            (0.0..=MOST_SECONDS).contains(&most_seconds),
            "a fall takes from 0 to {MOST_SECONDS} seconds, not {most_seconds}"
        );
        nodes.iter().try_for_each(|node| self.check_node(*node))?;
        self.settle();
        let mut landings = physics::fall(&mut self.world, nodes, most_seconds)?;
        let moving = landings
            .iter()
            .filter(|landing| landing.is_moving)
            .map(|landing| landing.node)
            .collect();
        // A child's place in its parent depends on where that has landed.
        landings.sort_by_cached_key(|landing| ancestry(&self.world, landing.node).len());
        for landing in landings {
            self.settle_node(landing.node);
            self.set_pose(landing.node, landing.pose)?;
        }
        self.settle();
        Ok(moving)
    }
}
