//! Joints: one degree of freedom each, driven by a program, by keyframes or by another joint.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec3};

use super::{Clock, Track};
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
    /// The library's units in one of those that people write: degrees, or metres.
    pub(crate) fn written_unit(self) -> (f64, &'static str) {
        match self {
            Self::Revolute => (1f64.to_radians(), "°"),
            Self::Prismatic => (1.0, " m"),
        }
    }
}

/// Follows another joint, which follows none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mimic {
    pub leader: Entity,
    pub multiplier: f64,
    pub offset: f64,
}

/// One degree of freedom, which moves its entity from its [`Rest`](super::Rest) matrix.
#[derive(Component, Clone, Debug)]
#[component(on_add = super::animate::remember_rest)]
#[require(Transform)]
pub struct Joint {
    pub(crate) name: String,
    kind: JointKind,
    axis: DVec3,
    limits: (f64, f64),
    pub(crate) initial: f64,
    pub(crate) track: Option<Arc<Track>>,
    pub(crate) mimic: Option<Mimic>,
    driven: Option<f64>,
    value: f64,
}

impl Joint {
    /// A joint with no limits, at 0. `None` for a zero axis.
    pub fn new(name: impl Into<String>, kind: JointKind, axis: DVec3) -> Option<Self> {
        let (name, axis, limits) = (name.into(), axis.try_normalize()?, (f64::NEG_INFINITY, f64::INFINITY));
        Some(Self { name, kind, axis, limits, initial: 0.0, track: None, mimic: None, driven: None, value: 0.0 })
    }

    /// Keeps the value between two limits.
    pub fn with_limits(self, one: f64, other: f64) -> Self {
        Self { limits: (one.min(other), one.max(other)), ..self }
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

    pub(crate) fn driven(&self) -> Option<f64> {
        self.driven
    }

    pub(crate) fn clamped(&self, value: f64) -> f64 {
        value.max(self.limits.0).min(self.limits.1)
    }

    /// What to tell a person who asks for a value beyond its limits.
    pub(crate) fn complaint_about(&self, value: f64) -> Option<Error> {
        let ([low, high, asked], name) =
            ([self.limits.0, self.limits.1, value].map(|value| self.written(value)), &self.name);
        let complaint = || {
            Error::new(format_args!(
                "{asked} is outside the limits of joint `{name}`, {low} to {high}, so it stops at the limit"
            ))
        };
        ((self.clamped(value) - value).abs() > 1e-6).then(complaint)
    }

    /// In degrees or metres, with the unit.
    fn written(&self, value: f64) -> String {
        let (size, unit) = self.kind.written_unit();
        format!("{}{unit}", (value / size * 1000.0).round() / 1000.0 + 0.0)
    }

    /// The value if nobody drove it.
    pub(super) fn scripted(&self, seconds: f64) -> f64 {
        self.track.as_ref().map_or(self.initial, |track| self.clamped(track.number(seconds, 0)))
    }

    pub(super) fn matrix(&self, value: f64) -> DAffine3 {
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
        joint.value = joint.driven.unwrap_or_else(|| joint.scripted(clock.joint_seconds()));
        let follows = joint.mimic.filter(|_| joint.driven.is_none() && joint.track.is_none());
        followers.extend(follows.map(|mimic| (entity, mimic)));
    }
    for (entity, mimic) in followers {
        if let Ok([(_, leader), (_, mut follower)]) = joints.get_many_mut([mimic.leader, entity]) {
            follower.value = leader.value * mimic.multiplier + mimic.offset;
        }
    }
}
