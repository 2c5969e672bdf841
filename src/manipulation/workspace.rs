//! One arm among its surroundings as they stand. A *posture* has a value for each of its joints, and then for the jaws'.

use std::f64::consts::TAU;

use armillary_collision::{between, rigid_part};
use bevy_ecs::prelude::*;
use glam::{DAffine3, DMat3, DQuat, DVec3};

use super::components::Gripper;
use super::trajectory::Trajectory;
use crate::contact::{Piece, Planner, collisions_of};
use crate::geometry::{Bounds, Up};
use crate::hierarchy::GlobalTransform;
use crate::motion::ik::{Chain, Target};
use crate::motion::{Joint, JointKind};

/// The full speeds of the joints, and the time in which the jaws cross their whole range.
const RADIANS_A_SECOND: f64 = 2.4;
const LENGTHS_A_SECOND: f64 = 0.7;
pub(super) const JAW_SECONDS: f64 = 0.5;
/// The gripper comes straight down from this share of the arm's length above, in so many steps.
const HOVER_SHARE: f64 = 0.08;
const HOVER_STEPS: u32 = 10;
/// No joint turns more than this many radians in one of those, or the arm is at a singularity.
const MOST_TURN_IN_A_STEP: f64 = 0.3;
/// A pose is looked for from so many other postures, and the nearest of so many that reach it is taken.
const RESTARTS: u32 = 24;
const POSTURES_COMPARED: usize = 4;
const SEED: u64 = 0;

pub(super) type Posture = Vec<f64>;

pub(super) struct Workspace<'a> {
    pub world: &'a World,
    pub tool: Entity,
    pub gripper: &'a Gripper,
    pub joints: Vec<Entity>,
    pub planner: Planner,
    pub up: DVec3,
    /// About how far the arm reaches.
    pub length: f64,
    chain: Chain,
}

/// The joints of a posture. `None` if no joint moves the gripper.
pub(super) fn joints_of(world: &World, tool: Entity) -> Option<Vec<Entity>> {
    with_jaws(world, tool, &Chain::new(world, tool).ok()?)
}

fn with_jaws(world: &World, tool: Entity, chain: &Chain) -> Option<Vec<Entity>> {
    let jaws = world.get::<Gripper>(tool)?.joint;
    world.get::<Joint>(jaws)?;
    let mut joints = chain.entities();
    joints.push(jaws);
    Some(joints)
}

/// A node's world matrix, without its scale.
pub(super) fn pose_of(world: &World, node: Entity) -> Option<DAffine3> {
    Some(rigid_part(&world.get::<GlobalTransform>(node)?.affine()).0)
}

impl<'a> Workspace<'a> {
    /// The bodies that the arm already touches are no obstacles to it.
    pub fn new(world: &'a World, tool: Entity) -> Option<Self> {
        let chain = Chain::new(world, tool).ok()?;
        let joints = with_jaws(world, tool, &chain)?;
        let length = chain.length();
        let mut workspace = Self {
            world,
            tool,
            gripper: world.get(tool)?,
            planner: Planner::new(world, collisions_of(world), &joints, (2.0 * TAU).max(length)),
            joints,
            up: world.resource::<Up>().axis(),
            length,
            chain,
        };
        workspace.allow_present_touches(|piece| piece.is_loose);
        Some(workspace)
    }

    /// Lets the nodes that touch now go on touching, where one of them is such a piece.
    pub fn allow_present_touches(&mut self, is_allowed: impl Fn(Piece) -> bool) {
        let collisions = self.planner.collisions.clone();
        let parts = |pair: [usize; 2]| pair.map(|object| collisions.piece(object).part);
        let touching = self.planner.mechanism.touching(&self.planner.start);
        let allowed = touching.filter(|pair| pair.iter().any(|object| is_allowed(collisions.piece(*object))));
        let allowed: Vec<[Entity; 2]> = allowed.map(parts).collect();
        self.planner
            .mechanism
            .keep_pairs(|pair| !allowed.contains(&parts(pair)));
    }

    /// Takes all the loose bodies out of the way.
    pub fn ignore_bodies(&mut self) {
        let collisions = self.planner.collisions.clone();
        let is_fixed = |object: &usize| !collisions.piece(*object).is_loose;
        self.planner.mechanism.keep_pairs(|pair| pair.iter().all(is_fixed));
    }

    pub fn now(&self) -> &[f64] {
        &self.planner.start
    }

    pub fn jaw_value(&self) -> f64 {
        self.now()[self.joints.len() - 1]
    }

    fn arm_of<'b>(&self, posture: &'b [f64]) -> &'b [f64] {
        &posture[..self.joints.len() - 1]
    }

    /// The box around the shapes of a body, or of any other part, along these axes and from the world's origin.
    pub fn bounds_of(&self, part: Entity, axes: DMat3) -> Bounds {
        let collisions = &self.planner.collisions;
        let frame =
            DAffine3::from_mat3(axes.transpose()) * DAffine3::from_translation(collisions.anchor().translation());
        let own = collisions.pieces().filter(|piece| piece.is_of(part));
        let boxes = own.map(|piece| {
            piece
                .object
                .geometry
                .bounds()
                .transformed(&(frame * piece.object.pose()))
        });
        boxes.fold(Bounds::EMPTY, Bounds::union)
    }

    /// That box with +Y up, whichever axis the world has.
    pub fn level_bounds_of(&self, part: Entity) -> Bounds {
        self.bounds_of(part, self.world_from_level())
    }

    pub fn world_from_level(&self) -> DMat3 {
        self.world.resource::<Up>().world_from_level()
    }

    /// The gripper's attitude when its fingers point straight down, and its jaws close along this level line.
    pub fn pointing_down(&self, across: DVec3) -> DMat3 {
        let frame = |approach: DVec3, across: DVec3| {
            let approach = approach.normalize_or(DVec3::Y);
            let across = across
                .reject_from(approach)
                .normalize_or(approach.any_orthonormal_vector());
            DMat3::from_cols(approach, across, approach.cross(across))
        };
        frame(-self.up, across) * frame(self.gripper.approach, self.gripper.across).transpose()
    }

    /// The way straight down to one of these poses of the gripper, with the jaws at this value. Of those that are
    /// clear, it is the one that starts nearest to the present posture.
    pub fn descent_to(&self, poses: impl Iterator<Item = DAffine3>, jaws: f64) -> Option<Vec<Posture>> {
        let targets: Vec<Target> = poses.map(target_of).collect();
        let mut postures: Vec<Posture> = Vec::new();
        for target in &targets {
            let reaching = self.chain.postures_at(self.arm_of(self.now()), target, RESTARTS);
            postures.extend(reaching.take(POSTURES_COMPARED).map(|arm| [&arm[..], &[jaws]].concat()));
        }
        let travel = |posture: &Posture| -> f64 {
            let changes = posture.iter().zip(self.now()).map(|(to, from)| to - from);
            changes.map(|change| change * change).sum()
        };
        postures.sort_by(|one, other| travel(one).total_cmp(&travel(other)));
        let clear = postures.into_iter().filter(|posture| self.planner.is_clear(posture));
        let mut ascent = clear
            .map(|low| self.ascent_from(low))
            .find(|ascent| ascent.len() > HOVER_STEPS as usize / 2)?;
        ascent.reverse();
        Some(ascent)
    }

    /// Postures that take the gripper straight up, for as far as is clear.
    pub fn ascent_from(&self, low: Posture) -> Vec<Posture> {
        let start = target_of(rigid_part(&self.chain.forward(self.arm_of(&low))).0);
        let jaws = low[low.len() - 1];
        let rise = self.up * self.length * HOVER_SHARE / f64::from(HOVER_STEPS);
        let mut target = start;
        let higher = |below: &Posture| {
            target.position += rise;
            let mut posture = self.chain.slide(self.arm_of(below), &target)?;
            posture.push(jaws);
            let is_smooth = posture
                .iter()
                .zip(below)
                .all(|(to, from)| (to - from).abs() < MOST_TURN_IN_A_STEP);
            (is_smooth && self.seems_clear(below, &posture)).then_some(posture)
        };
        std::iter::successors(Some(low), higher)
            .take(HOVER_STEPS as usize + 1)
            .collect()
    }

    /// Whether a straight step is clear, at its end and wherever any point has moved a hundredth of the arm's length.
    pub fn seems_clear(&self, from: &[f64], to: &[f64]) -> bool {
        const SAMPLES_IN_A_LENGTH: f64 = 100.0;
        let motion = self.planner.mechanism.most_motion(from, to) / self.length;
        let count = (motion * SAMPLES_IN_A_LENGTH).ceil().max(1.0);
        (1..=count as u32).all(|sample| self.planner.is_clear(&between(from, to, f64::from(sample) / count)))
    }

    pub fn path_to(&self, goal: &[f64]) -> Option<Trajectory> {
        Some(self.timed(self.planner.plan(self.now(), goal, SEED).ok()?))
    }

    pub fn timed(&self, path: Vec<Posture>) -> Trajectory {
        let speed = |(_, joint): (Entity, &Joint)| match joint.kind() {
            JointKind::Revolute => RADIANS_A_SECOND,
            JointKind::Prismatic => LENGTHS_A_SECOND * self.length,
        };
        let jaws = (self.gripper.open - self.gripper.closed).abs() / JAW_SECONDS;
        let speeds: Vec<f64> = self.chain.joints().map(speed).chain([jaws]).collect();
        Trajectory::new(path, &speeds)
    }

    /// Whether the hand, or what it holds, is so near to anything that it should first go straight up.
    pub fn is_low(&self) -> bool {
        const NEAR_SHARE: f64 = 0.015;
        let collisions = &self.planner.collisions;
        let tool = pose_of(self.world, self.tool).unwrap_or_default().translation - collisions.anchor().translation();
        let is_at_hand = |piece: &Piece| piece.object.bounds().centre().distance(tool) < HOVER_SHARE * self.length;
        let mut own = collisions
            .pieces()
            .filter(|piece| piece.is_jointed && is_at_hand(piece));
        own.any(|own| {
            let mut others = collisions.pieces().filter(|other| !other.is_jointed);
            others.any(|other| own.object.nearest(other.object, NEAR_SHARE * self.length).is_some())
        })
    }
}

fn target_of(pose: DAffine3) -> Target {
    Target::pose(pose.translation, DQuat::from_mat3(&pose.matrix3).normalize())
}

/// The two of a frame's axes that are the more level.
pub(super) fn level_axes(frame: DMat3, up: DVec3) -> [DVec3; 2] {
    let upright = (frame.transpose() * up).abs().max_position();
    [1, 2].map(|after| frame.col((upright + after) % 3))
}
