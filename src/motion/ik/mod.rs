//! Inverse kinematics: the joint values that bring a node to a target.
//!
//! ```
//! use armillary::glam::dvec3;
//! use armillary::motion::ik::{Chain, Target};
//! use armillary::Engine;
//!
//! let mut engine = Engine::open("robot-arm")?;
//! let tip = engine.node("tool")?;
//! let chain = Chain::new(engine.world(), tip)?;
//! let solution = chain.solve(&Target::position(dvec3(0.4, 0.5, 0.2)));
//! assert!(solution.reached);
//! solution.apply(engine.world_mut());
//! # Ok::<(), armillary::Error>(())
//! ```

mod chain;
mod solve;

use bevy_ecs::prelude::*;
pub use chain::Chain;
use glam::{DQuat, DVec3};

use super::Joint;

/// A target is reached within this many metres.
pub const POSITION_TOLERANCE: f64 = 1e-6;
/// A target is reached within this many radians.
pub const ORIENTATION_TOLERANCE: f64 = 1e-5;

/// Where the tip should be, in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Target {
    /// Of the tip's origin.
    pub position: DVec3,
    /// Of the tip's axes, or `None` for any.
    pub orientation: Option<DQuat>,
}

impl Target {
    /// A position, reached in any attitude.
    pub fn position(position: DVec3) -> Self {
        Self {
            position,
            orientation: None,
        }
    }

    /// A full pose. `orientation` must be a unit quaternion.
    pub fn pose(position: DVec3, orientation: DQuat) -> Self {
        Self {
            position,
            orientation: Some(orientation),
        }
    }
}

/// The nearest pose that was found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// Each joint and its value in radians or metres, from the base out. All are within their limits.
    pub joints: Vec<(Entity, f64)>,
    /// The distance that remains.
    pub position_error: f64,
    /// The angle that remains, or 0 if no orientation was asked for.
    pub orientation_error: f64,
    /// Whether both are within tolerance.
    pub reached: bool,
}

impl Solution {
    /// Sets each joint of the chain to the value that was found for it.
    pub fn apply(&self, world: &mut World) {
        for (entity, value) in &self.joints {
            if let Some(mut joint) = world.get_mut::<Joint>(*entity) {
                joint.set(*value);
            }
        }
    }
}
