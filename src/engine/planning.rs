//! Contacts, and moving a robot without any.

use std::path::Path;
use std::sync::Arc;

use armillary_import::{Files, Warning, srdf};
use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;

use super::Engine;
use super::placing::no_node;
use crate::contact::{Blocked, Collisions, Excused, Planner, collisions_of};
use crate::error::{Result, ensure};
use crate::hierarchy::{Name, Transform, ancestry, find_by_name, select, subtree, subtrees};
use crate::motion::ik::{Chain, Solution, Target};
use crate::motion::{Joint, JointList};

/// These see the world as the last tick, or [`settle`](Self::settle), left it.
impl Engine {
    /// The world's shapes, to ask about contacts, distances and overlaps.
    ///
    /// What was wrong with a robot's collision shapes in its file is then given by [`take_warnings`](Self::take_warnings).
    pub fn collisions(&self) -> Arc<Collisions> {
        collisions_of(&self.world)
    }

    /// Lets two nodes touch without that being a collision. The node of a whole model stands for all of its parts.
    pub fn excuse(&mut self, one: Entity, other: Entity) -> Result<()> {
        for node in [one, other] {
            self.world.get::<Transform>(node).ok_or_else(|| no_node(node))?;
        }
        let mut one = self.world_mut().entity_mut(one);
        let mut excused = one.entry::<Excused>().or_default().into_mut();
        if !excused.0.contains(&other) {
            excused.0.push(other);
        }
        Ok(())
    }

    /// The pairs of links that an SRDF excuses, to hand to [`excuse`](Self::excuse), and what was wrong with it.
    ///
    /// They are looked for under `robot`, or else in the whole world. An SRDF that lies by its URDF is read with that.
    pub fn read_srdf(&self, path: impl AsRef<Path>, robot: Option<Entity>) -> Result<(Vec<[Entity; 2]>, Vec<Warning>)> {
        let within: Option<EntityHashSet> = robot.map(|robot| subtree(&self.world, robot).into_iter().collect());
        let mut links = select::<(Entity, &Name)>(&self.world);
        links.retain(|(link, _)| within.as_ref().is_none_or(|within| within.contains(link)));
        let find = |name: &str| find_by_name("link", name, links.iter().map(|(link, own)| (own.0.as_str(), *link)));
        let files = Files::default();
        let pairs = srdf::excused_pairs(&files, path.as_ref(), find)?;
        Ok((pairs, files.warnings()))
    }

    /// [`Chain::solve`], among the postures in which nothing that the chain moves collides.
    ///
    /// If none of those reaches the target, it gives the nearest of them that it has found, or else the present posture.
    pub fn solve_clear(&self, tip: Entity, target: &Target) -> Result<Solution> {
        let chain = Chain::new(&self.world, tip)?;
        let planner = Planner::new(&self.world, self.collisions(), &chain.entities(), Planner::ANYWHERE);
        Ok(chain.solve_where(target, |posture| planner.is_clear(posture)))
    }

    /// A smooth path from the present values of some joints to `goal`, with no collision along any straight step.
    ///
    /// Each of its postures has a value for each joint, and the same `seed` gives the same path. A joint that is at its
    /// goal may still move to make way, unless it is on another robot, or drives a gripper's jaws. The outer error is
    /// for a goal that does not fit the joints.
    ///
    /// ```
    /// let mut engine = armillary::Engine::open("robot-arm")?;
    /// engine.update();
    /// let joints = engine.joint_list(["waist", "shoulder"])?;
    /// let path = engine.plan(&joints, &[1.0, -0.5], 0)?.expect("nothing is in the way");
    /// assert_eq!(path.last().unwrap(), &[1.0, -0.5]);
    /// # Ok::<(), armillary::Error>(())
    /// ```
    pub fn plan(&self, joints: &JointList, goal: &[f64], seed: u64) -> Result<Result<Vec<Vec<f64>>, Blocked>> {
        let world = &self.world;
        joints.check(goal, |entity| world.get::<Joint>(entity).is_some())?;
        for (joint, value) in joints.entities().iter().zip(goal) {
            let joint = world.get::<Joint>(*joint).expect("the list has been checked");
            ensure!(
                joint.limit_warning(*value).is_none() && value.abs() <= Planner::ANYWHERE,
                "the goal of joint `{}`, {value}, is beyond its limits",
                joint.name()
            );
        }
        let start = joints.values(world)?;
        let free = free_to_move(world, joints.entities(), &start, goal);
        let entities: Vec<Entity> = free.iter().map(|place| joints.entities()[*place]).collect();
        let own_goal: Vec<f64> = free.iter().map(|place| goal[*place]).collect();

        let planner = Planner::towards(world, self.collisions(), &entities, &own_goal);
        let whole = |posture: Vec<f64>| {
            let mut whole = start.clone();
            for (place, value) in free.iter().zip(posture) {
                whole[*place] = value;
            }
            whole
        };
        let path = planner.plan(&planner.start, &own_goal, seed);
        Ok(path.map(|path| path.into_iter().map(whole).collect()))
    }
}

/// The places of the joints that must move, and of those above and below them that no other joint mimics.
fn free_to_move(world: &World, joints: &[Entity], start: &[f64], goal: &[f64]) -> Vec<usize> {
    let must_move = |place: &usize| start[*place] != goal[*place];
    let moving = || (0..joints.len()).filter(must_move).map(|place| joints[place]);
    let mut related = subtrees(moving(), |entity| world.get(entity));
    related.extend(moving().flat_map(|joint| ancestry(world, joint)));
    for leader in select::<&Joint>(world).into_iter().filter_map(Joint::leader) {
        related.remove(&leader);
    }
    let all = 0..joints.len();
    all.filter(|place| must_move(place) || related.contains(&joints[*place]))
        .collect()
}
