//! An arm that picks things up.
//!
//! A [`Gripper`] holds a [body](crate::physics::RigidBody) once its jaws have closed on it, however they are driven. Its
//! [`Operator`] takes orders, and plans the arm's way. Both act in each step of the [physics](crate::physics).
//!
//! ```
//! use armillary::Engine;
//! use armillary::manipulation::{Operator, Place};
//!
//! let mut engine = Engine::open("workbench")?;
//! let [tool, red, blue] = ["tool", "red block", "blue block"].map(|name| engine.node(name).unwrap());
//! let mut operator = engine.world_mut().get_mut::<Operator>(tool).unwrap();
//! operator.stop();
//! operator.move_body(red, Place::On(blue));
//!
//! engine.step_to(8.0)?;
//! # #[cfg(feature = "physics")]
//! assert!(engine.pose(red)?.translation.y > engine.pose(blue)?.translation.y + 0.05);
//! # Ok::<(), armillary::Error>(())
//! ```
//!
//! | File | Job |
//! | --- | --- |
//! | `operating` | Carries the orders out, a step at a time |
//! | `stacking` | Makes up orders when there are none |
//! | `picking`, `placing` | Choose a grasp, and a place to set a body down |
//! | `workspace` | Turns those into postures and paths |
//! | `trajectory` | Times a path |
//! | `gripping` | Takes hold of bodies, and lets them go |

mod components;
mod gripping;
mod operating;
mod picking;
mod placing;
mod stacking;
mod trajectory;
mod workspace;

use bevy_ecs::prelude::*;
pub(crate) use components::Task;
pub use components::{Gripper, Operator, Place, Waypoint};
pub(crate) use gripping::{carry_held, grip};
pub(crate) use operating::operate;

use crate::hierarchy::in_order;

/// Puts each arm back as it was before its first step.
pub(crate) fn restart(world: &mut World) {
    for tool in in_order::<Gripper>(world) {
        gripping::let_go(world, tool);
        operating::restart(world, tool);
    }
}

/// For a copy of a world, whose entities `twin_of` gives. The orders are left behind.
pub(crate) fn copy_of(
    gripper: &Gripper,
    operator: &Operator,
    twin_of: impl Fn(Entity) -> Entity,
) -> (Gripper, Operator) {
    let mut gripper = gripper.clone();
    gripper.joint = twin_of(gripper.joint);
    gripper.holds = gripper.holds.map(&twin_of);
    let start = operator.start.as_ref();
    let twin = Operator {
        stacks_at: operator.stacks_at.iter().copied().map(&twin_of).collect(),
        waypoints: operator.waypoints.clone(),
        start: start.map(|joints| joints.iter().map(|(joint, value)| (twin_of(*joint), *value)).collect()),
        ..Operator::default()
    };
    (gripper, twin)
}
