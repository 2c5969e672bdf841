//! Carries an operator's orders out. Whenever it has no motion left, it looks at the world and plans the next few.

use armillary_collision::between;
use bevy_ecs::prelude::*;
use glam::DAffine3;

use super::components::{Gripper, Motion, Operator, Place, Progress, Task, Waypoint};
use super::workspace::{JAW_SECONDS, Posture, Workspace, joints_of, pose_of};
use super::{picking, placing, stacking};
use crate::contact::Held;
use crate::hierarchy::{Name, in_order};
use crate::motion::Joint;
use crate::physics::{Pulled, RigidBody, Velocity};

/// It gives a body up after the jaws have missed it so many times.
const MOST_GRASPS: u32 = 3;
/// A body has moved if an entry of its matrix has changed by this much, in metres or for its turn.
const MOVED_METRES: f64 = 0.002;
const MOVED_TURN: f64 = 0.03;
/// It waits for a body that is faster than this many metres or radians a second, but for no more than so many seconds.
const RESTING_SPEED: f64 = 0.005;
const RESTING_SPIN: f64 = 0.1;
const MOST_PATIENCE: f64 = 4.0;
/// The seconds for which it lets a body settle, and for which it leaves a finished tower standing.
const SETTLING: f64 = 0.1;
const ADMIRING: f64 = 1.5;
/// To let go, the jaws open by this share of their range.
const RELEASE: f64 = 0.2;

/// Why an order is given up.
type Failure = String;

/// Moves each arm on by one step. Returns whether any joint has moved.
pub(crate) fn operate(world: &mut World, seconds: f64) -> bool {
    let mut has_moved = false;
    for tool in in_order::<Operator>(world) {
        let Some(mut operator) = world.get_mut::<Operator>(tool).map(|mut own| std::mem::take(&mut *own)) else {
            continue;
        };
        match joints_of(world, tool) {
            Some(joints) => {
                let held_at = |joint: &Entity| (*joint, world.get::<Joint>(*joint).and_then(Joint::driven));
                operator
                    .start
                    .get_or_insert_with(|| joints.iter().map(held_at).collect());
                has_moved |= operator.step(world, tool, &joints, seconds);
            }
            None if operator.is_busy() => operator.fail("No joint moves this gripper".to_owned()),
            None => {}
        }
        world.entity_mut(tool).insert(operator);
    }
    has_moved
}

/// Only the waypoints and the sites are kept.
pub(super) fn restart(world: &mut World, tool: Entity) {
    let Some(mut operator) = world.get_mut::<Operator>(tool) else {
        return;
    };
    let old = std::mem::take(&mut *operator);
    operator.stacks_at = old.stacks_at;
    operator.waypoints = old.waypoints;
    for (joint, value) in old.start.unwrap_or_default() {
        if let Some(mut joint) = world.get_mut::<Joint>(joint) {
            joint.hold_at(value);
        }
    }
}

fn name_of(world: &World, body: Entity) -> String {
    let name = world.get::<Name>(body).map(|name| crate::error::printable(&name.0));
    name.unwrap_or_else(|| "body".to_owned())
}

fn has_moved(world: &World, (body, then): &(Entity, DAffine3)) -> bool {
    pose_of(world, *body).is_none_or(|now| {
        !now.translation.abs_diff_eq(then.translation, MOVED_METRES)
            || !now.matrix3.abs_diff_eq(then.matrix3, MOVED_TURN)
    })
}

impl Operator {
    fn step(&mut self, world: &mut World, tool: Entity, joints: &[Entity], seconds: f64) -> bool {
        self.watch(world, tool);
        if self.progress.motions.is_empty() && (self.is_busy() || self.is_stacking()) {
            let workspace = Workspace::new(world, tool);
            match workspace.map(|workspace| self.think(workspace, seconds)) {
                Some(Ok(motions)) => self.progress.motions = motions.into(),
                Some(Err(failure)) => self.fail(failure),
                None => {}
            }
        }
        let (posture, has_ended) = match self.progress.motions.front_mut() {
            None => return false,
            Some(Motion::Watched(path) | Motion::Blind(path)) => (path.advance(seconds), path.has_ended()),
            Some(Motion::Jaws(goal)) => match jaws_step(world, tool, *goal, seconds) {
                Some(value) => (vec![value], value == *goal),
                None => (Vec::new(), true),
            },
            Some(Motion::Pause(left)) => {
                *left -= seconds;
                (Vec::new(), *left <= 0.0)
            }
            Some(Motion::Done) => {
                self.finish_task();
                return false;
            }
        };
        if has_ended {
            self.progress.motions.pop_front();
        }
        // The jaws' joint is the last. While they hold something, they go on squeezing it.
        let is_holding = world
            .get::<Gripper>(tool)
            .is_some_and(|gripper| gripper.holds().is_some());
        let kept = usize::from(is_holding && posture.len() > 1);
        for (joint, value) in joints.iter().rev().zip(posture.iter().rev()).skip(kept) {
            if let Some(mut joint) = world.get_mut::<Joint>(*joint) {
                joint.set(*value);
            }
        }
        !posture.is_empty()
    }

    fn finish_task(&mut self) {
        if let Some(Task::Move(..)) = self.tasks.pop_front() {
            self.tasks.push_front(Task::Lift);
        }
        self.begin_afresh();
    }

    fn fail(&mut self, failure: Failure) {
        match self.tasks.pop_front() {
            Some(Task::Move(body, _)) if self.is_own_task => self.given_up.push(body),
            // The waypoints that follow may count on this one.
            Some(Task::Visit(_)) => self.tasks.retain(|task| !matches!(task, Task::Visit(_))),
            _ => {}
        }
        self.failure = Some(failure);
        self.begin_afresh();
    }

    /// Drops the motions if the body that they are bound for has moved, or if another is now in their way.
    fn watch(&mut self, world: &World, tool: Entity) {
        let Progress {
            motions, goal, seen, ..
        } = &mut self.progress;
        let moved = || seen.iter().filter(|seen| has_moved(world, seen));
        if !matches!(motions.front(), Some(Motion::Watched(_))) || moved().next().is_none() {
            return;
        }
        let is_blocked = |workspace: Workspace| {
            motions.iter().any(|motion| match motion {
                Motion::Watched(path) => path
                    .remaining()
                    .array_windows()
                    .any(|[from, to]| !workspace.seems_clear(from, to)),
                _ => false,
            })
        };
        if moved().any(|(body, _)| Some(*body) == *goal) || Workspace::new(world, tool).is_some_and(is_blocked) {
            self.progress = Progress::default();
            return;
        }
        for (body, pose) in seen.iter_mut().filter(|(body, _)| Some(*body) != *goal) {
            *pose = pose_of(world, *body).unwrap_or(*pose);
        }
        seen.retain(|(body, _)| world.get_entity(*body).is_ok());
    }

    /// The next motions for the first task.
    fn think(&mut self, mut workspace: Workspace, seconds: f64) -> Result<Vec<Motion>, Failure> {
        let world = workspace.world;
        let Some(task) = self.tasks.front().cloned() else {
            self.tasks.extend(stacking::next_task(&workspace, self));
            self.is_own_task = self.is_busy();
            self.stacks_finished += usize::from(!self.is_busy());
            return Ok(Vec::from_iter((!self.is_busy()).then_some(Motion::Pause(ADMIRING))));
        };
        let loose = in_order::<RigidBody>(world)
            .into_iter()
            .filter(|body| world.get::<Held>(*body).is_none());
        self.progress.seen = loose.filter_map(|body| Some((body, pose_of(world, body)?))).collect();
        let gripper = workspace.gripper;
        let jaws = |is_closed: bool| Motion::Jaws(if is_closed { gripper.closed } else { gripper.open });
        match task {
            Task::Jaws(is_closed) => Ok(vec![jaws(is_closed), Motion::Done]),
            Task::Lift => Ok(vec![lift(&mut workspace), Motion::Done]),
            Task::Visit(waypoint) => {
                let path = way_to(&mut workspace, &waypoint).ok_or("The arm has no clear way to its next waypoint")?;
                Ok(vec![path, jaws(waypoint.is_closed), Motion::Done])
            }
            Task::Move(..) if !self.progress.has_lifted && workspace.is_low() => {
                self.progress.has_lifted = true;
                Ok(vec![lift(&mut workspace)])
            }
            Task::Move(body, place) => self.think_of_moving(&workspace, body, place, seconds),
        }
    }

    fn think_of_moving(
        &mut self,
        workspace: &Workspace,
        body: Entity,
        place: Place,
        seconds: f64,
    ) -> Result<Vec<Motion>, Failure> {
        let (world, gripper) = (workspace.world, workspace.gripper);
        world.get::<RigidBody>(body).ok_or("There is no such body to move")?;
        let name = name_of(world, body);
        self.progress.goal = match (gripper.holds(), place) {
            (None, _) => Some(body),
            (Some(other), _) if other != body => {
                let here = pose_of(world, other).unwrap_or_default().translation;
                let motions = set_down(workspace, other, Place::At(here));
                let mut motions = motions.ok_or("The arm has nowhere to set down what it holds")?;
                // The task is not done with that.
                motions.pop();
                self.progress.has_lifted = false;
                return Ok(motions);
            }
            (Some(_), Place::On(base)) => Some(placing::top_of_stack(workspace, base)),
            (Some(_), _) => None,
        };
        if self
            .progress
            .goal
            .is_some_and(|goal| self.waits_for(world, goal, seconds))
        {
            return Ok(Vec::new());
        }
        self.progress.has_lifted = false;
        if gripper.holds().is_some() {
            return set_down(workspace, body, place).ok_or_else(|| format!("The arm cannot set the {name} down there"));
        }
        self.progress.grasps_tried += 1;
        let descent = picking::descent_onto(workspace, body).filter(|_| self.progress.grasps_tried <= MOST_GRASPS);
        let mut motions = descent
            .and_then(|descent| go_down(workspace, descent))
            .ok_or_else(|| format!("The arm cannot get hold of the {name}"))?;
        motions.push(Motion::Jaws(gripper.closed));
        Ok(motions)
    }

    fn waits_for(&mut self, world: &World, body: Entity, seconds: f64) -> bool {
        let velocity = world.get::<Velocity>(body).copied().unwrap_or_default();
        let is_moving = velocity.linear.length() > RESTING_SPEED || velocity.angular.length() > RESTING_SPIN;
        if world.get::<Pulled>(body).is_some() {
            self.progress.seconds_waited = 0.0;
            return true;
        }
        self.progress.seconds_waited += seconds;
        is_moving && self.progress.seconds_waited < MOST_PATIENCE
    }
}

fn lift(workspace: &mut Workspace) -> Motion {
    // What it holds may still stand on something.
    workspace.allow_present_touches(|_| true);
    Motion::Blind(workspace.timed(workspace.ascent_from(workspace.now().to_vec())))
}

fn go_down(workspace: &Workspace, descent: Vec<Posture>) -> Option<Vec<Motion>> {
    let approach = workspace.path_to(&descent[0])?;
    Some(vec![
        Motion::Watched(approach),
        Motion::Watched(workspace.timed(descent)),
    ])
}

fn set_down(workspace: &Workspace, body: Entity, place: Place) -> Option<Vec<Motion>> {
    let gripper = workspace.gripper;
    let mut motions = go_down(workspace, placing::descent_to(workspace, body, place)?)?;
    let wider = gripper.value_at((gripper.openness(workspace.jaw_value()) + RELEASE).min(1.0));
    motions.extend([Motion::Jaws(wider), Motion::Pause(SETTLING), Motion::Done]);
    Some(motions)
}

/// It goes around the bodies if it can, and else pushes them aside, as the person who recorded it may have meant it to.
fn way_to(workspace: &mut Workspace, waypoint: &Waypoint) -> Option<Motion> {
    /// A body may sit a little lower in the jaws than it did, so the arm may stop short by these shares of its way.
    const SHORT: [f64; 4] = [0.0, 0.01, 0.03, 0.1];
    let goal = [&waypoint.joints[..], &[workspace.jaw_value()]].concat();
    (goal.len() == workspace.joints.len()).then_some(())?;
    let gripper_holds = workspace.gripper.holds();
    workspace.allow_present_touches(|piece| gripper_holds.is_some() && piece.body == gripper_holds);
    if let Some(path) = workspace.path_to(&goal) {
        return Some(Motion::Watched(path));
    }
    workspace.ignore_bodies();
    let mut goals = SHORT.iter().map(|short| between(&goal, workspace.now(), *short));
    let goal = goals.find(|goal| workspace.planner.is_clear(goal))?;
    workspace.path_to(&goal).map(Motion::Blind)
}

/// The next value of the jaws' joint. `None` once they hold something, or would run into what cannot give way.
fn jaws_step(world: &World, tool: Entity, goal: f64, seconds: f64) -> Option<f64> {
    let mut workspace = Workspace::new(world, tool)?;
    let (gripper, now) = (workspace.gripper, workspace.jaw_value());
    if gripper.holds().is_some() && gripper.openness(goal) <= gripper.openness(now) {
        return None;
    }
    let most = (gripper.open - gripper.closed).abs() * seconds / JAW_SECONDS;
    let value = if (goal - now).abs() <= most {
        goal
    } else {
        now + most.copysign(goal - now)
    };
    workspace.ignore_bodies();
    workspace.allow_present_touches(|_| true);
    let mut posture = workspace.now().to_vec();
    *posture.last_mut()? = value;
    workspace.planner.is_clear(&posture).then_some(value)
}
