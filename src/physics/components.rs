//! What a program sets and reads.

use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;
use glam::{DAffine3, DVec3};

use super::timeline::begin_timeline;
use crate::contact::Loose;
use crate::hierarchy::Transform;

/// Makes a node fall, slide and topple. Its shapes are its own and those of all that is under it.
///
/// A mesh of a body collides as its convex hull, so build a hollow one from several. Write its `Transform` to put it
/// elsewhere, and its [`Velocity`] to throw it.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
#[component(on_add = begin_timeline, on_remove = tie_down)]
#[require(Transform, Velocity, Loose)]
#[non_exhaustive]
pub struct RigidBody {
    /// In kilograms. With `None`, it is as dense as water.
    pub mass: Option<f64>,
    /// The rate at which it loses its speed, in each second.
    pub linear_damping: f64,
    /// The same for its spin. A ball with none rolls for ever.
    pub angular_damping: f64,
}

impl RigidBody {
    /// A body of so many kilograms.
    pub fn with_mass(mass: f64) -> Self {
        Self {
            mass: Some(mass),
            ..Self::default()
        }
    }
}

fn tie_down(mut world: DeferredWorld, context: HookContext) {
    world.commands().entity(context.entity).try_remove::<Loose>();
}

/// How a body is moving, along the world's axes. Each step writes it, and takes up any change.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
pub struct Velocity {
    /// Of its centre of mass, in metres a second.
    pub linear: DVec3,
    /// The axis of its spin, times radians a second.
    pub angular: DVec3,
}

/// The acceleration of a body that falls. A world without this resource has the Earth's, straight down.
#[derive(Resource, Clone, Copy, Debug, PartialEq)]
pub struct Gravity(pub DVec3);

impl Gravity {
    /// In metres a second squared.
    pub const EARTH: f64 = 9.81;
}

/// A body has begun to touch something, or has ceased to. A system reads these with a `MessageReader`.
#[derive(Message, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ContactEvent {
    /// The body, and the other body or the node whose shape it is.
    pub nodes: [Entity; 2],
    /// Whether they have begun to touch. Otherwise they have parted, or one has gone.
    pub has_begun: bool,
}

/// Draws a body towards this rigid pose in the world, as a hand would: it cannot be pulled through things.
#[derive(Component, Clone, Copy, Debug)]
#[cfg_attr(not(feature = "physics"), expect(dead_code, reason = "only the solver reads it"))]
pub(crate) struct Pulled(pub DAffine3);

/// How a body was before its first step, to go back to.
#[derive(Component, Clone, Copy, Debug)]
pub(crate) struct Start(pub Transform, pub Velocity);
