//! Joints: one degree of freedom each, driven by a program, by keyframes or by another joint.

use std::sync::Arc;

use armillary_core::geometry::Quartic;
use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec3};

use super::{Clock, Keys, Track};
use crate::error::Error;
use crate::hierarchy::Transform;

/// How a joint moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum JointKind {
    /// Turns about its axis, by radians.
    Revolute,
    /// Slides along its axis, by metres.
    Prismatic,
}

impl JointKind {
    /// The size of the unit in which people write such a joint's values: a degree in radians, or a metre.
    pub fn unit_size(self) -> f64 {
        match self {
            Self::Revolute => 1f64.to_radians(),
            Self::Prismatic => 1.0,
        }
    }

    /// What follows a number in that unit.
    pub fn unit_suffix(self) -> &'static str {
        match self {
            Self::Revolute => "°",
            Self::Prismatic => " m",
        }
    }
}

/// A longer chain of mimic joints is taken for a cycle.
const LONGEST_MIMIC_CHAIN: usize = 64;
/// A value beyond a limit by less than this has only been rounded, and needs no warning.
const LIMIT_ALLOWANCE: f64 = 1e-6;

/// Makes a joint's value a function of that of another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mimic {
    pub leader: Entity,
    pub coupling: Quartic,
}

impl Mimic {
    /// The same in terms of the first joint up the chain that moves by itself. `None` for a cycle, or a lost leader.
    pub(super) fn resolved<'a>(mut self, joint_of: impl Fn(Entity) -> Option<&'a Joint>) -> Option<(Self, &'a Joint)> {
        for _ in 0..LONGEST_MIMIC_CHAIN {
            let leader = joint_of(self.leader)?;
            let Some(next) = leader.following() else {
                return Some((self, leader));
            };
            self = Self {
                leader: next.leader,
                coupling: self.coupling.of(next.coupling),
            };
        }
        None
    }

    pub(super) fn follow(self, leader_value: f64) -> f64 {
        self.coupling.at(leader_value)
    }
}

/// Marks a joint whose keyframes come from a table, of which its scene knows nothing.
#[derive(Component, Clone, Copy, Debug)]
pub(crate) struct FollowsTable;

/// One degree of freedom, which moves its entity from its [`Rest`](super::Rest) matrix.
#[derive(Component, Clone, Debug)]
#[component(on_add = super::rest::remember_rest)]
#[require(Transform)]
pub struct Joint {
    pub(crate) name: String,
    kind: JointKind,
    axis: DVec3,
    limits: (f64, f64),
    pub(crate) initial: f64,
    pub(crate) track: Option<Arc<Track>>,
    pub(crate) mimic: Option<Mimic>,
    /// Something in its way keeps its value between these, whatever drives it.
    pub(crate) stops: Option<(f64, f64)>,
    driven: Option<f64>,
    value: f64,
}

impl Joint {
    /// A joint with no limits, at 0. `None` for a zero axis.
    pub fn new(name: impl Into<String>, kind: JointKind, axis: DVec3) -> Option<Self> {
        let name = name.into();
        let axis = axis.try_normalize()?;
        let limits = (f64::NEG_INFINITY, f64::INFINITY);
        Some(Self {
            name,
            kind,
            axis,
            limits,
            initial: 0.0,
            track: None,
            mimic: None,
            stops: None,
            driven: None,
            value: 0.0,
        })
    }

    /// Keeps the value between two limits.
    pub fn with_limits(self, one: f64, other: f64) -> Self {
        Self {
            limits: (one.min(other), one.max(other)),
            ..self
        }
    }

    /// Makes it follow keyframes, within its limits, whenever it has not been [`set`](Self::set).
    pub fn with_keys(mut self, keys: Keys<f64>) -> Self {
        self.set_keys(Some(keys));
        self
    }

    /// Makes its value that of the joint of `leader`, times `multiplier`, plus `offset`, as a URDF's `<mimic>` does.
    ///
    /// Its own limits do not apply to that. Keyframes, or a value that has been [`set`](Self::set), come first.
    pub fn mimicking(self, leader: Entity, multiplier: f64, offset: f64) -> Self {
        Self {
            mimic: Some(Mimic {
                leader,
                coupling: Quartic::line(multiplier, offset),
            }),
            ..self
        }
    }

    /// Gives it other keyframes, or none.
    pub fn set_keys(&mut self, keys: Option<Keys<f64>>) {
        self.track = keys.map(|keys| Arc::new(keys.track));
    }

    /// The entity of the joint that it mimics, if any.
    pub fn leader(&self) -> Option<Entity> {
        self.mimic.map(|mimic| mimic.leader)
    }

    /// The name by which [`Engine::joint`](crate::Engine::joint) finds it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it turns or slides.
    pub fn kind(&self) -> JointKind {
        self.kind
    }

    /// A unit vector in the entity's own frame.
    pub fn axis(&self) -> DVec3 {
        self.axis
    }

    /// The least and greatest value, which may be infinite.
    pub fn limits(&self) -> (f64, f64) {
        self.limits
    }

    /// Radians or metres, as last set or animated.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Holds it at a value, or at the nearest limit, in place of any keyframes.
    pub fn set(&mut self, value: f64) {
        self.value = self.clamped(value);
        self.driven = Some(self.value);
    }

    /// Gives it back to its keyframes, or to its first value.
    pub fn release(&mut self) {
        self.driven = None;
    }

    /// [`set`](Self::set), or with `None`, [`release`](Self::release).
    pub(crate) fn hold_at(&mut self, value: Option<f64>) {
        match value {
            Some(value) => self.set(value),
            None => self.release(),
        }
    }

    pub(crate) fn driven(&self) -> Option<f64> {
        self.driven
    }

    /// How it follows its leader, unless something else moves it.
    pub(super) fn following(&self) -> Option<Mimic> {
        self.mimic.filter(|_| self.driven.is_none() && self.track.is_none())
    }

    /// How it follows the joint that in the end moves it, if another does.
    pub(crate) fn driver<'a>(&self, joint_of: impl Fn(Entity) -> Option<&'a Joint>) -> Option<Mimic> {
        self.following()?.resolved(joint_of).map(|(mimic, _)| mimic)
    }

    pub(crate) fn clamped(&self, value: f64) -> f64 {
        value.max(self.limits.0).min(self.limits.1)
    }

    /// What to tell a person who asks for a value beyond its limits.
    pub fn limit_warning(&self, value: f64) -> Option<Error> {
        let is_beyond = (self.clamped(value) - value).abs() > LIMIT_ALLOWANCE;
        is_beyond.then(|| {
            let [low, high, asked] = [self.limits.0, self.limits.1, value].map(|value| self.written(value));
            let name = &self.name;
            Error::new(format_args!(
                "{asked} is outside the limits of joint `{name}`, {low} to {high}, so it stops at the limit"
            ))
        })
    }

    /// In whole degrees, or metres to the millimetre.
    pub(crate) fn name_and_value(&self) -> String {
        let degree = JointKind::Revolute.unit_size();
        let value = match self.kind {
            JointKind::Revolute => (self.value / degree).round() * degree,
            JointKind::Prismatic => self.value,
        };
        format!("{} {}", self.name, self.written(value))
    }

    /// In degrees or metres, with the unit.
    fn written(&self, value: f64) -> String {
        let rounded = (value / self.kind.unit_size() * 1000.0).round() / 1000.0;
        // Adding zero turns -0 into 0.
        format!("{}{}", rounded + 0.0, self.kind.unit_suffix())
    }

    /// The value if nothing were in its way.
    pub(crate) fn wish(&self, clock: &Clock) -> f64 {
        self.driven.unwrap_or_else(|| self.scripted(clock.joint_seconds()))
    }

    /// Its wish, as far as its stops allow.
    fn own_value(&self, clock: &Clock) -> f64 {
        let wish = self.wish(clock);
        self.stops.map_or(wish, |(low, high)| wish.max(low).min(high))
    }

    /// The value if nobody drove it.
    pub(super) fn scripted(&self, seconds: f64) -> f64 {
        self.track
            .as_ref()
            .map_or(self.initial, |track| self.clamped(track.number(seconds, 0)))
    }

    pub(crate) fn matrix(&self, value: f64) -> DAffine3 {
        match self.kind {
            JointKind::Revolute => DAffine3::from_axis_angle(self.axis, value),
            JointKind::Prismatic => DAffine3::from_translation(self.axis * value),
        }
    }
}

/// Its name, value and limits, in degrees or metres.
impl std::fmt::Display for Joint {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} = {}", self.name, self.written(self.value))?;
        match self.limits {
            (low, high) if low.is_finite() => write!(out, " ({} to {})", self.written(low), self.written(high)),
            _ => Ok(()),
        }
    }
}

/// Works out each joint's value for this frame.
pub(crate) fn settle_joints(clock: Res<Clock>, mut joints: Query<(Entity, &mut Joint)>) {
    let mut followers = Vec::new();
    for (entity, mut joint) in &mut joints {
        joint.value = joint.own_value(&clock);
        if let Some(mimic) = joint.following() {
            followers.push((entity, mimic));
        }
    }
    for (entity, mimic) in followers {
        let resolved = mimic.resolved(|leader| joints.get(leader).ok().map(|(_, joint)| joint));
        let Some(value) = resolved.map(|(mimic, leader)| mimic.follow(leader.value)) else {
            continue;
        };
        if let Ok((_, mut follower)) = joints.get_mut(entity) {
            follower.value = value;
        }
    }
}

/// [`settle_joints`] for one entity.
pub(super) fn settle_joint(world: &mut World, entity: Entity) {
    let Some(joint) = world.get::<Joint>(entity) else {
        return;
    };
    let clock = world.resource();
    let value = match joint
        .following()
        .and_then(|mimic| mimic.resolved(|leader| world.get(leader)))
    {
        Some((mimic, leader)) => mimic.follow(leader.own_value(clock)),
        None => joint.own_value(clock),
    };
    if let Some(mut joint) = world.get_mut::<Joint>(entity) {
        joint.value = value;
    }
}
