//! Whether the clock changes a scene.

use bevy_ecs::prelude::*;

use crate::hierarchy::{has_any, select};
use crate::motion::{Orbit, Rotation};
use crate::physics::is_simulated;
use crate::render::{Deformation, Visual};

/// Whether anything moves but spins and keyframes, which have a length.
pub(crate) fn moves_without_end(world: &World) -> bool {
    // A shader may read the time.
    let has_shader = |visual: &Visual| visual.parts().iter().any(|part| part.material.shader.is_some());
    has_any::<Orbit>(world)
        || has_any::<Rotation>(world)
        || has_any::<Deformation>(world)
        || is_simulated(world)
        || select::<&Visual>(world).into_iter().any(has_shader)
}
