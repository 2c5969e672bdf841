//! Driving an arm's joints all together, towards a target that a person moves.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DMat3, DQuat, DVec3};

use super::handling::{Guard, played_tool};
use super::joints::{HURRY, hold_keyframes};
use super::touching::is_a_fault;
use super::{Action, Actions, History, Intent, Notices, Reach, Selection};
use crate::asset::Color;
use crate::camera::{View, anchor_frame};
use crate::contact::{Planner, collisions_of};
use crate::geometry::Up;
use crate::hierarchy::{GlobalTransform, Name, Parent, ancestry, select};
use crate::input::MouseButton;
use crate::manipulation::Gripper;
use crate::motion::ik::{Chain, Target};
use crate::motion::{Joint, JointKind, Time, free_joints};
use crate::render::Sketch;

/// What robots commonly call the frame at their tool.
const TIP_NAMES: [&str; 6] = ["tool", "tcp", "tool0", "ee_link", "tip", "end_effector"];
/// Only so many named nodes, and so many joints, are tried as the tip.
const MOST_CANDIDATES: usize = 100;
/// How fast keys and sticks move the target, in heights of the picture a second, and how far a notch of the wheel does.
const TARGET_SPEED: f64 = 0.3;
const NOTCH: f64 = 0.03;
/// A miss below this many metres and radians is too small to see.
const UNSEEN_DISTANCE: f64 = 1e-4;
const UNSEEN_ANGLE: f64 = 1e-3;
/// No joint follows faster than this many radians, or lengths of the arm, in a second.
const RADIANS_A_SECOND: f64 = 5.0;
const LENGTHS_A_SECOND: f64 = 2.0;
/// A slow frame counts as no longer than this, so that it shows no jump.
const LONGEST_STEP_SECONDS: f64 = 0.05;
const REACHED_COLOR: u32 = 0x40_ff_70;
const MISSED_COLOR: u32 = 0xff_40_30;

impl Reach {
    /// A target right at the tip. `None` if no joint moves anything.
    fn new(world: &World) -> Option<Self> {
        let selected = world
            .resource::<Selection>()
            .node
            .filter(|node| joints_above(world, *node).len() > 1);
        let tip = played_tool(world).or(selected).or_else(|| likeliest_tool(world))?;
        let first_joint = joints_above(world, tip).pop()?;
        let ground = world.get::<Parent>(first_joint).map(|parent| parent.0);
        let mut reach = Self {
            tip,
            keeps_orientation: false,
            miss: None,
            collision: None,
            ground,
            target: DAffine3::IDENTITY,
            has_moved: false,
            goal: Vec::new(),
            gives_way: false,
        };
        reach.return_to_tip(world);
        reach.point_down(world);
        Some(reach)
    }

    /// A gripper is of most use with its fingers straight down, and keeps them so.
    fn point_down(&mut self, world: &World) {
        let Some(gripper) = world.get::<Gripper>(self.tip) else {
            return;
        };
        let ground = anchor_frame(world, self.ground).affine().matrix3;
        let down = ground.transpose() * -world.resource::<Up>().axis();
        let fingers = (self.target.matrix3 * gripper.approach).normalize_or(down);
        self.target.matrix3 = DMat3::from_quat(DQuat::from_rotation_arc(fingers, down)) * self.target.matrix3;
        self.keeps_orientation = true;
        self.has_moved = true;
    }

    fn return_to_tip(&mut self, world: &World) {
        let tip = anchor_frame(world, Some(self.tip));
        self.target = tip.in_frame_of(&anchor_frame(world, self.ground)).unwrap_or_default();
        self.gives_way = false;
    }

    pub(super) fn pose(&self, world: &World) -> GlobalTransform {
        anchor_frame(world, self.ground).then(&self.target)
    }

    /// Moves the target right, up and back as the camera sees it, in heights of the picture.
    fn nudge(&mut self, world: &World, by: DVec3) {
        let view = *world.resource::<View>();
        let from_eye = self.pose(world).centred_on(&view.pose).translation;
        let picture_height = view.viewport.size.y / view.pixels_per_unit(from_eye);
        let camera = view
            .pose
            .rigid()
            .in_frame_of(&anchor_frame(world, self.ground))
            .unwrap_or_default();
        self.target.translation += camera.matrix3 * by * picture_height;

        self.has_moved = true;
    }

    /// Takes the arm as far towards the target as it may go in this tick.
    fn follow(&mut self, world: &mut World) {
        let Ok(chain) = Chain::new(world, self.tip) else {
            return self.give_way();
        };
        let now: Vec<f64> = chain.joints().map(|(_, joint)| joint.clamped(joint.value())).collect();
        if self.goal.len() != now.len() {
            self.goal.clone_from(&now);
        }
        if std::mem::take(&mut self.has_moved) {
            History::begin_change(world);
            hold_keyframes(world);
            self.solve(world, &chain);
        }

        // All joints go the same share of their way, so that they arrive together.
        let seconds = world.resource::<Time>().delta().min(LONGEST_STEP_SECONDS);
        let mut share: f64 = 1.0;
        for (((_, joint), from), to) in chain.joints().zip(&now).zip(&self.goal) {
            let rate = match joint.kind() {
                JointKind::Revolute => RADIANS_A_SECOND,
                JointKind::Prismatic => LENGTHS_A_SECOND * chain.length(),
            };
            if from != to {
                share = share.min(rate * seconds / (to - from).abs());
            }
        }
        for (((entity, _), from), to) in chain.joints().zip(&now).zip(&self.goal) {
            if let Some(mut joint) = world.get_mut::<Joint>(entity) {
                joint.set(from + (to - from) * share);
            }
        }
        if share == 1.0 {
            self.goal.clear();
        }
    }

    fn solve(&mut self, world: &World, chain: &Chain) {
        let pose = self.pose(world).affine();
        let orientation = self
            .keeps_orientation
            .then(|| DQuat::from_mat3(&pose.matrix3).normalize());
        let target = Target {
            position: pose.translation,
            orientation,
        };
        let planner = Planner::new(world, collisions_of(world), &chain.entities(), Planner::ANYWHERE);
        let fault_in = |posture: &[f64]| {
            let mut touching = planner.mechanism.touching(posture);
            touching.find(|pair| is_a_fault(world, &planner.collisions, *pair))
        };
        // An arm that is kept from passing through things must not swing round to get past them.
        let is_guarded = played_tool(world) == Some(self.tip);
        let solution = chain.pursue(&self.goal, &target, |posture| is_guarded || fault_in(posture).is_none());
        self.goal = solution.joints.iter().map(|(_, value)| *value).collect();
        self.collision = fault_in(&self.goal).map(|objects| planner.nodes_of(objects));
        let falls_short = solution.position_error > UNSEEN_DISTANCE || solution.orientation_error > UNSEEN_ANGLE;
        self.miss = falls_short.then_some(solution.position_error);
    }
}

/// From the node itself up to the root.
fn joints_above(world: &World, node: Entity) -> Vec<Entity> {
    let mut joints = ancestry(world, node);
    joints.retain(|above| world.get::<Joint>(*above).is_some());
    joints
}

/// The candidate with the most turning joints above it. Of equals, a name such as `tool` wins, and then a later joint.
fn likeliest_tool(world: &World) -> Option<Entity> {
    let is_tool = |name: &str| {
        let ends_in = |tip: &&str| {
            name.strip_suffix(tip)
                .is_some_and(|rest| rest.is_empty() || rest.ends_with(['/', '_']))
        };
        TIP_NAMES.iter().any(ends_in)
    };
    let named = select::<(Entity, &Name)>(world)
        .into_iter()
        .filter(|(_, name)| is_tool(&name.0));
    let named = named.map(|(node, _)| node).take(MOST_CANDIDATES);
    let last_joints = free_joints(world).into_iter().rev().take(MOST_CANDIDATES);
    let turns = |joint: &&Entity| {
        world
            .get::<Joint>(**joint)
            .is_some_and(|joint| joint.kind() == JointKind::Revolute)
    };
    named
        .chain(last_joints)
        .min_by_key(|node| std::cmp::Reverse(joints_above(world, *node).iter().filter(turns).count()))
}

/// The system of [`Control::Reaching`](super::Control::Reaching).
///
/// While there is a target, it takes the first button, the wheel and the intent to travel away from the camera.
pub(super) fn act(world: &mut World) {
    let mut left_for_others = Vec::new();
    for action in Actions::of(world) {
        let has_target = world.contains_resource::<Reach>();
        match action {
            Action::ToggleReach => toggle(world),
            Action::Drag(MouseButton::Left, by) if has_target => nudge(world, DVec3::new(by.x, -by.y, 0.0)),
            Action::Scroll(notches) if has_target => nudge(world, DVec3::NEG_Z * notches * NOTCH),
            other => left_for_others.push(other),
        }
    }
    world.resource_mut::<Actions>().pending = left_for_others;

    let intent = *world.resource::<Intent>();
    if world.contains_resource::<Reach>() && intent.travel != DVec3::ZERO && intent.travel.is_finite() {
        let hurry = if intent.hurry { HURRY } else { 1.0 };
        nudge(
            world,
            intent.travel * TARGET_SPEED * hurry * world.resource::<Time>().delta(),
        );
    }
    if world
        .get_resource::<Reach>()
        .is_some_and(|reach| reach.has_moved || reach.is_moving())
    {
        world.resource_scope(|world, mut reach: Mut<Reach>| reach.follow(world));
    }
}

fn toggle(world: &mut World) {
    if world.contains_resource::<Reach>() {
        world.remove_resource::<Reach>();
    } else if let Some(reach) = Reach::new(world) {
        hold_keyframes(world);
        world.insert_resource(reach);
    } else {
        world
            .resource_mut::<Notices>()
            .tell("This scene has no joints to reach with");
    }
}

fn nudge(world: &mut World, by: DVec3) {
    world.resource_scope(|world, mut reach: Mut<Reach>| reach.nudge(world, by));
}

/// The system that puts the target back at the tip, once the arm stands where something else has put it.
pub(super) fn keep_up(world: &mut World) {
    if world.get_resource::<Reach>().is_some_and(|reach| reach.gives_way) {
        world.resource_scope(|world, mut reach: Mut<Reach>| reach.return_to_tip(world));
    }
}

/// The system that draws the target: green when it is reached and clear, and else red, with a line to the tip.
pub(super) fn mark(world: &mut World) {
    let Some(reach) = world.get_resource::<Reach>() else {
        return;
    };
    let pose = reach.pose(world);
    let tip = anchor_frame(world, Some(reach.tip)).in_frame_of(&pose);
    let is_held_up = reach.is_moving() && world.resource::<Guard>().stopped_by.is_some();
    let is_missed = reach.miss.is_some() || reach.collision.is_some() || is_held_up;
    let color = Color::srgb(if is_missed { MISSED_COLOR } else { REACHED_COLOR });

    let mut sketch = world.resource_mut::<Sketch>();
    sketch.dot(&pose, DVec3::ZERO, color);

    if is_missed && let Some(tip) = tip {
        sketch.line(&pose, DVec3::ZERO, tip.translation, color);
    }
}
