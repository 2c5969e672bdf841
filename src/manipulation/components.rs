//! What a program sets and reads.

use std::collections::VecDeque;

use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec3};

use super::trajectory::Trajectory;
use crate::hierarchy::Transform;
use crate::physics::begin_timeline;

/// Makes a node the point between a gripper's fingertips.
///
/// When two of its jaws have closed on a body, they stop, and the body goes with this node until they open. That is
/// surer than friction between jaws that nothing can push back.
#[derive(Component, Clone, Debug)]
#[component(on_add = begin_timeline)]
#[require(Transform, Operator)]
pub struct Gripper {
    /// The joint that drives the jaws. Those that mimic it are jaws too.
    pub joint: Entity,
    /// That joint's value when they are wide open.
    pub open: f64,
    /// Its value when they are shut.
    pub closed: f64,
    /// The way that the fingers point, in this node's frame.
    pub approach: DVec3,
    /// The line along which the jaws close, in that frame.
    pub across: DVec3,
    pub(super) last_value: Option<f64>,
    pub(crate) holds: Option<Entity>,
}

impl Gripper {
    /// One whose fingers point along +Y and close along Z.
    pub fn new(joint: Entity, open: f64, closed: f64) -> Self {
        Self {
            joint,
            open,
            closed,
            approach: DVec3::Y,
            across: DVec3::Z,
            last_value: None,
            holds: None,
        }
    }

    /// The body that it holds.
    pub fn holds(&self) -> Option<Entity> {
        self.holds
    }

    /// How far open the jaws are at a value of their joint, from 0 to 1.
    pub fn openness(&self, value: f64) -> f64 {
        (value - self.closed) / (self.open - self.closed)
    }

    /// The reverse of that.
    pub(super) fn value_at(&self, openness: f64) -> f64 {
        self.closed + (self.open - self.closed) * openness
    }

    /// Whether it holds something, or is more shut than open.
    pub(crate) fn is_closed(&self, value: f64) -> bool {
        self.holds.is_some() || self.openness(value) < 0.5
    }
}

/// Where a body is to be set down.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Place {
    /// On top of this body, or of the stack that it is in.
    On(Entity),
    /// At the lowest free spot within this node's shapes as seen from above, as in a bin.
    In(Entity),
    /// At this point in the world, or as near to it as there is room.
    At(DVec3),
}

/// A posture to come back to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Waypoint {
    /// The value of each joint that moves the gripper, from the base out.
    pub joints: Vec<f64>,
    /// Whether the jaws close once the arm is there. Otherwise they open.
    pub is_closed: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Task {
    Move(Entity, Place),
    Visit(Waypoint),
    /// Closes the jaws, or opens them.
    Jaws(bool),
    /// Goes straight up, to be clear of what it has set down.
    Lift,
}

#[derive(Clone, Debug)]
pub(super) enum Motion {
    /// It is planned anew if a body gets in its way, or if the body that it is bound for moves.
    Watched(Trajectory),
    Blind(Trajectory),
    /// Takes the jaws' joint to this value.
    Jaws(f64),
    Pause(f64),
    /// The first task is done.
    Done,
}

/// How far an operator has come with its first task.
#[derive(Clone, Debug, Default)]
pub(super) struct Progress {
    pub motions: VecDeque<Motion>,
    /// The body that the motions are bound for, and where each loose body was when they were planned.
    pub goal: Option<Entity>,
    pub seen: Vec<(Entity, DAffine3)>,
    pub has_lifted: bool,
    pub grasps_tried: u32,
    pub seconds_waited: f64,
}

/// Drives the arm that a [`Gripper`] is on. It carries its orders out in turn, along paths that are clear.
#[derive(Component, Clone, Debug, Default)]
pub struct Operator {
    /// While it has no orders, it stacks every body at the first of these nodes, then at the next, and so on round.
    pub stacks_at: Vec<Entity>,
    /// What [`play_waypoints`](Self::play_waypoints) goes through.
    pub waypoints: Vec<Waypoint>,
    pub(crate) tasks: VecDeque<Task>,
    pub(crate) has_stopped_stacking: bool,
    /// Whether it has made the first task up itself.
    pub(crate) is_own_task: bool,
    pub(super) progress: Progress,
    pub(super) stacks_finished: usize,
    /// The bodies that it has failed to stack, and no longer tries to.
    pub(super) given_up: Vec<Entity>,
    pub(super) failure: Option<String>,
    /// What each of its joints was held at before its first step.
    pub(crate) start: Option<Vec<(Entity, Option<f64>)>>,
}

impl Operator {
    /// Orders it to pick a body up and set it down. It plans again if that body is moved meanwhile.
    pub fn move_body(&mut self, body: Entity, place: Place) {
        self.tasks.push_back(Task::Move(body, place));
    }

    /// Orders it to close the jaws, or to open them.
    pub fn set_jaws(&mut self, is_closed: bool) {
        self.tasks.push_back(Task::Jaws(is_closed));
    }

    /// Orders it to each waypoint in turn.
    pub fn play_waypoints(&mut self) {
        self.tasks.extend(self.waypoints.iter().cloned().map(Task::Visit));
    }

    /// Stops it where it is. It forgets its orders, and no longer stacks by itself.
    pub fn stop(&mut self) {
        self.has_stopped_stacking = true;
        self.tasks.clear();
        self.begin_afresh();
    }

    /// Has it stack by itself again, once its orders are done.
    pub fn resume_stacking(&mut self) {
        self.has_stopped_stacking = false;
        self.given_up.clear();
    }

    /// Whether it stacks by itself.
    pub fn is_stacking(&self) -> bool {
        !self.has_stopped_stacking && !self.stacks_at.is_empty()
    }

    /// Whether it has any order left.
    pub fn is_busy(&self) -> bool {
        !self.tasks.is_empty()
    }

    /// Why it has last given an order up, if nothing has taken that yet.
    pub fn take_failure(&mut self) -> Option<String> {
        self.failure.take()
    }

    /// Forgets how far it has come with its first task.
    pub(crate) fn begin_afresh(&mut self) {
        self.progress = Progress::default();
        self.is_own_task = false;
    }
}
