//! What the window shows besides the scene: the status text, the help and the inspector.

mod hud;
mod inspector;
mod toolkit;

use bevy_ecs::prelude::*;

pub(super) use hud::Hud;
pub(super) use inspector::Inspector;
pub(super) use toolkit::Panels;

use crate::error::printable;
use crate::hierarchy::{Name, NodeId};

/// A node's name, or else its number.
fn node_title(world: &World, node: Entity) -> String {
    if let Some(name) = world.get::<Name>(node) {
        return printable(&name.0);
    }
    match world.get::<NodeId>(node) {
        Some(id) => format!("node {}", id.0),
        None => format!("entity {node}"),
    }
}
