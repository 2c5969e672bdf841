//! Rigid bodies, on rapier.
//!
//! A node with a [`RigidBody`] falls. Everything else that has a [shape](crate::contact::Collider) is in its way, and
//! goes just where its joints and its `Transform` say. So a robot pushes and carries things, and nothing pushes back.
//!
//! ```
//! use armillary::{Engine, Scene};
//!
//! let mut engine = Engine::from_scene(&Scene::from_ron(r#"Scene(nodes: [
//!     (mesh: Plane(size: (10, 10))),
//!     (name: "crate", mesh: Box(), transform: [Translate(0, 3, 0)], rigid_body: ()),
//! ])"#)?);
//! engine.step_to(2.0)?;
//! # #[cfg(feature = "physics")]
//! assert!((engine.pose(engine.node("crate")?)?.translation.y - 0.5).abs() < 0.01);
//! # Ok::<(), armillary::Error>(())
//! ```
//!
//! The physics takes one step after each fixed step of a program's own, but it follows the scene's
//! [`Clock`](crate::motion::Clock): it pauses with that, and catches up when that is set. To go back, it starts again
//! from where each body was before its first step.
//!
//! It needs the `physics` feature, which is on by default. Without that, bodies stay where they are, with a warning.

mod components;
#[cfg(feature = "physics")]
mod falling;
#[cfg(feature = "physics")]
mod solver;
mod timeline;

use bevy_ecs::prelude::*;
pub use components::{ContactEvent, Gravity, RigidBody, Velocity};
pub(crate) use components::{Pulled, Start};
#[cfg(feature = "physics")]
pub(crate) use falling::fall;
pub(crate) use timeline::{Timeline, begin_timeline};

use crate::contact::Held;
use crate::hierarchy::{Transform, select};

/// Whether a world has, or has had, anything for the physics to move.
pub(crate) fn is_simulated(world: &World) -> bool {
    world.contains_resource::<Timeline>()
}

/// Moves the bodies on by one step. Everything else must stand where it is to be at the end of that.
pub(crate) fn step(world: &mut World, seconds: f64) {
    let mut new = world.query_filtered::<(Entity, &Transform, &Velocity), (With<RigidBody>, Without<Start>)>();
    let starts = new
        .iter(world)
        .map(|(body, place, velocity)| (body, Start(*place, *velocity)));
    let starts: Vec<_> = starts.collect();
    world.insert_batch(starts);

    #[cfg(feature = "physics")]
    solver::step(world, seconds);
    #[cfg(not(feature = "physics"))]
    {
        let cause = format!("this build has no `physics` feature, so nothing moves a body in a step of {seconds:.4} s");
        let error = crate::Error::new(cause).with_kind(crate::ErrorKind::Unsupported);
        world.resource::<crate::render::DrawCaches>().warn(error);
    }
}

/// Puts each body back as it was before its first step.
pub(crate) fn restart(world: &mut World) {
    let starts = select::<(Entity, &Start)>(world).into_iter();
    let starts: Vec<(Entity, Start)> = starts.map(|(body, start)| (body, *start)).collect();
    for (body, Start(place, velocity)) in starts {
        let mut body = world.entity_mut(body);
        body.remove::<(Start, Held, Pulled)>().insert((place, velocity));
    }
    #[cfg(feature = "physics")]
    world.remove_resource::<solver::Solver>();
}
