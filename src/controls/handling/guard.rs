//! Keeps an arm that a person drives from passing through anything.
//!
//! The other controls set its joints as they would any others. That is taken back, and becomes a wish, towards which
//! the arm moves at a sane speed and only as far as is clear.

use armillary_collision::between;
use bevy_ecs::prelude::*;

use super::{change_operator, played_tool};
use crate::contact::{Planner, collisions_of};
use crate::controls::{Notices, Reach};
use crate::input::Input;
use crate::manipulation::{Gripper, Operator, Task};
use crate::motion::ik::Chain;
use crate::motion::{Clock, Joint, Playback, Time};
use crate::scene::describe;

/// No point of the arm moves faster than this many of its lengths in a second.
const LENGTHS_A_SECOND: f64 = 2.0;
/// A slow frame counts as no longer than this, so that it shows no jump.
const LONGEST_STEP_SECONDS: f64 = 0.05;
/// The way is tested whenever a point may have moved this share of the arm's length. The last step is then halved.
const STEP_SHARE: f64 = 0.003;
const HALVINGS: u32 = 3;
/// The arm goes no deeper than this share of its length into a body, which by then should have given way.
const SQUEEZE_SHARE: f64 = 0.003;

#[derive(Resource, Default)]
pub(in crate::controls) struct Guard {
    /// The arm's joints before the controls acted: what each was held at, and its value.
    before: Vec<(Entity, Option<f64>, f64)>,
    /// Where a person wants each, if it is not there yet.
    wishes: Vec<Option<f64>>,
    /// The two nodes that have last stopped the arm, until it moves freely again.
    pub stopped_by: Option<[Entity; 2]>,
}

/// The system that runs before the controls.
pub(in crate::controls) fn remember(world: &mut World) {
    let joints = played_tool(world).and_then(|tool| {
        let chain = Chain::new(world, tool).ok()?;
        let jaws = world.get::<Gripper>(tool)?.joint;
        let all = chain.joints().chain([(jaws, world.get::<Joint>(jaws)?)]);
        Some(
            all.map(|(entity, joint)| (entity, joint.driven(), joint.value()))
                .collect(),
        )
    });
    world.resource_mut::<Guard>().before = joints.unwrap_or_default();
}

/// The system that runs after them.
pub(in crate::controls) fn keep_clear(world: &mut World) {
    let Some(tool) = played_tool(world) else { return };
    world.resource_scope(|world, mut guard: Mut<Guard>| {
        if guard.take_wishes(world) {
            take_over(world, tool);
        } else if world.get::<Operator>(tool).is_some_and(is_moving_the_arm) {
            guard.wishes.clear();
            guard.stopped_by = None;
        }
        if guard.wishes.iter().any(Option::is_some) {
            guard.advance(world, tool);
        }
    });
}

fn is_moving_the_arm(operator: &Operator) -> bool {
    operator.is_stacking() || operator.tasks.iter().any(|task| !matches!(task, Task::Jaws(_)))
}

fn take_over(world: &mut World, tool: Entity) {
    change_operator(world, tool, |operator| {
        // Jaws that are closing go on doing so.
        if is_moving_the_arm(operator) {
            operator.stop();
        }
    });
    world.resource_mut::<Playback>().paused = false;
}

/// What has kept the arm from going on.
enum Obstacle {
    /// It may yet give way.
    Body,
    Fixed([usize; 2]),
}

impl Guard {
    /// Returns whether any joint has been set.
    fn take_wishes(&mut self, world: &mut World) -> bool {
        self.wishes.resize(self.before.len(), None);
        let clock = *world.resource::<Clock>();
        let mut is_any_set = false;
        for ((entity, held_at, value), wish) in self.before.iter().zip(&mut self.wishes) {
            if let Some(mut joint) = world
                .get_mut::<Joint>(*entity)
                .filter(|joint| joint.driven() != *held_at)
            {
                *wish = Some(joint.wish(&clock));
                joint.set(*value);
                is_any_set = true;
            }
        }
        is_any_set
    }

    fn advance(&mut self, world: &mut World, tool: Entity) {
        let Ok(length) = Chain::new(world, tool).map(|chain| chain.length()) else {
            return;
        };
        let joints: Vec<Entity> = self.before.iter().map(|(joint, ..)| *joint).collect();
        let start: Vec<f64> = self.before.iter().map(|(.., value)| *value).collect();
        let goal: Vec<f64> = self
            .wishes
            .iter()
            .zip(&start)
            .map(|(wish, now)| wish.unwrap_or(*now))
            .collect();
        let at = |share: f64| between(&start, &goal, share);

        let planner = Planner::towards(world, collisions_of(world), &joints, &goal);
        let motion = planner.mechanism.most_motion(&start, &goal) / length;
        let seconds = world.resource::<Time>().delta().min(LONGEST_STEP_SECONDS);
        let furthest = (LENGTHS_A_SECOND * seconds / motion).min(1.0);
        let mut step = STEP_SHARE / motion;
        let mut halvings = 0;
        let mut share: f64 = 0.0;
        let mut obstacle = None;
        while share < furthest && halvings <= HALVINGS {
            let next = (share + step).min(furthest);
            match obstacle_at(&planner, &at(next), SQUEEZE_SHARE * length) {
                Some(found) => {
                    obstacle = Some(found);
                    step = (next - share) / 2.0;
                    halvings += 1;
                }
                None => share = next,
            }
        }

        for ((joint, value), wish) in joints.iter().zip(at(share)).zip(&self.wishes) {
            if let (Some(mut joint), Some(_)) = (world.get_mut::<Joint>(*joint), wish) {
                joint.set(value);
            }
        }
        match obstacle {
            Some(Obstacle::Fixed(objects)) => self.stop(world, planner.nodes_of(objects)),
            _ => self.stopped_by = None,
        }
        if share == 1.0 {
            self.wishes.clear();
        }
    }

    fn stop(&mut self, world: &mut World, nodes: [Entity; 2]) {
        self.wishes.clear();
        if self.stopped_by.replace(nodes) != Some(nodes) {
            let [one, other] = nodes.map(|node| describe(world, node));
            world
                .resource_mut::<Notices>()
                .tell(format!("Stopped: {one} has come up against {other}"));
        }
        // A target that keys or a stick move must not run on ahead. One that is dragged stays under the pointer.
        let is_dragging = world.resource::<Input>().mouse().buttons().all_held().next().is_some();
        if let Some(mut reach) = world.get_resource_mut::<Reach>().filter(|_| !is_dragging) {
            reach.give_way();
        }
    }
}

/// A pair that already overlaps may come apart, but may go no deeper.
fn obstacle_at(planner: &Planner, posture: &[f64], squeeze: f64) -> Option<Obstacle> {
    let distance = |pair: [usize; 2], posture: &[f64]| {
        let [one, other] = pair.map(|object| planner.mechanism.object_at(object, posture));
        one.nearest(&other, 0.0)
            .map_or(f64::INFINITY, |nearest| nearest.distance)
    };
    let is_loose = |pair: [usize; 2]| pair.iter().any(|object| planner.collisions.piece(*object).is_loose);
    let is_too_deep = |pair: &[usize; 2]| {
        /// Rounding must not stop a body that slides along what it stands on.
        const ALLOWANCE: f64 = 1e-7;
        let now = distance(*pair, posture);
        now < distance(*pair, &planner.start) - ALLOWANCE && (!is_loose(*pair) || now < -squeeze)
    };
    let in_the_way: Vec<[usize; 2]> = planner.mechanism.touching(posture).filter(is_too_deep).collect();
    let fixed = in_the_way.iter().find(|pair| !is_loose(**pair));
    fixed
        .map(|pair| Obstacle::Fixed(*pair))
        .or(in_the_way.first().map(|_| Obstacle::Body))
}
