//! What to call a node for a person.

use std::sync::Arc;

use bevy_ecs::prelude::*;

use crate::camera::Camera;
use crate::error::printable;
use crate::hierarchy::{Children, Name};
use crate::motion::Joint;
use crate::raycast::Lidar;
use crate::render::{Label, Light, Visual};

/// What a file calls a node that has no name: its `title`, or else the mesh, prefab or model that it places.
#[derive(Component, Clone, Debug)]
pub(crate) struct Title(pub Option<Arc<str>>);

/// A node's name, or else what it is. It is safe to print.
pub(crate) fn describe(world: &World, node: Entity) -> String {
    let Ok(node) = world.get_entity(node) else {
        return "a node that is gone".to_owned();
    };
    let name = node.get::<Name>().map(|name| name.0.as_str());
    let title = node.get::<Title>().and_then(|title| title.0.as_deref());
    match name.or(title) {
        Some(given) => printable(given),
        None => printable(&by_its_parts(node)),
    }
}

fn by_its_parts(node: EntityRef) -> String {
    if let Some(camera) = node.get::<Camera>() {
        let kind = if camera.is_perspective() {
            "perspective"
        } else {
            "parallel"
        };
        return format!("{kind} camera");
    }
    if let Some(light) = node.get::<Light>() {
        return light.kind.name().to_owned();
    }
    if node.contains::<Lidar>() {
        return "lidar".to_owned();
    }
    if let Some(joint) = node.get::<Joint>() {
        return joint.name().to_owned();
    }
    if let Some(Label(text)) = node.get() {
        return format!("label \"{text}\"");
    }
    if let Some(visual) = node.get::<Visual>() {
        return match visual.triangles() {
            0 => "lines or points".to_owned(),
            1 => "one triangle".to_owned(),
            count => format!("mesh of {count} triangles"),
        };
    }
    match node.get::<Children>() {
        Some(children) => format!("group of {}", children[..].len()),
        None => "empty frame".to_owned(),
    }
}
