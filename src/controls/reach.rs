//! The target that an arm follows.

use bevy_ecs::prelude::*;
use glam::DAffine3;

/// A target that an arm follows. The world has this resource only while there is one.
#[derive(Resource, Clone, Debug)]
pub struct Reach {
    pub(super) tip: Entity,
    /// Whether the tip keeps its attitude too, and not only its place.
    pub keeps_orientation: bool,
    pub(super) miss: Option<f64>,
    /// Two nodes that will touch when the arm is there.
    pub(super) collision: Option<[Entity; 2]>,
    /// What the arm stands on. The target is held in its frame, since that may itself be moving.
    pub(super) ground: Option<Entity>,
    pub(super) target: DAffine3,
    /// Whether the target has moved since the joints were last solved for it.
    pub(super) has_moved: bool,
    /// The joint values that the arm is on its way to. It is empty once it is there.
    pub(super) goal: Vec<f64>,
    /// Whether something else has moved the arm, so that the target must go back to the tip.
    pub(super) gives_way: bool,
}

impl Reach {
    /// The node that follows the target.
    pub fn tip(&self) -> Entity {
        self.tip
    }

    /// Whether the arm is still on its way.
    pub fn is_moving(&self) -> bool {
        !self.goal.is_empty()
    }

    pub(super) fn give_way(&mut self) {
        self.gives_way = true;
        self.has_moved = false;
        self.goal.clear();
        self.miss = None;
        self.collision = None;
    }

    /// Two nodes that will collide when the tip is as near to the target as it gets, if any will.
    pub fn collision(&self) -> Option<[Entity; 2]> {
        self.collision
    }

    /// How many metres the tip will fall short, if it will.
    pub fn miss(&self) -> Option<f64> {
        self.miss
    }
}
