//! Writes a scene's `pose`, for what none of its nodes can hold.

use std::path::Path;

use armillary_import::Record;
use bevy_ecs::prelude::*;

use super::lens::lens;
use super::paths::path_from;
use crate::camera::{Camera, FreeCamera, Viewpoint};
use crate::hierarchy::{has_any, in_order, select};
use crate::motion::{Calendar, Clock, Joint, Keyframes, Spin};
use crate::physics::is_simulated;
use crate::scene::Written;
use crate::scene::stillness::moves_without_end;
use crate::scene::text::{Text, number, quoted, tuple};
use crate::scene::written::Origin;

/// Sets a field on a line of its own, or with `None` takes it out.
fn set(text: &mut Text, field: &str, value: Option<String>) {
    let root = text.root().start;
    if value.is_none() && text.root().get("pose").is_none() {
        return;
    }
    let pose = text.get_or_set(root, "pose", "()");
    match value {
        Some(value) if text.at(pose).get(field).is_none() => {
            text.insert_line(pose, usize::MAX, &format!("{field}: {value}"));
        }
        value => text.set_or_remove(pose, field, value.as_deref()),
    }
}

/// `None` if it would be empty.
fn map(entries: &[(String, String)]) -> Option<String> {
    let entry = |(key, value): &(String, String)| format!("{}: {value}", quoted(key));
    let written: Vec<String> = entries.iter().map(entry).collect();
    (!written.is_empty()).then(|| format!("{{{}}}", written.join(", ")))
}

fn has_keyframed_joints(world: &World) -> bool {
    select::<&Joint>(world).iter().any(|joint| joint.track.is_some())
}

/// The clips that were chosen, and the joints that are held against their keyframes.
pub(super) fn write_choices(
    text: &mut Text,
    world: &World,
    record: &Record,
    folder: &Path,
    joints: Vec<(String, String)>,
) {
    let mut clips = Vec::new();
    for (file, own) in &record.clips {
        if let Some(chosen) = own.chosen.as_ref().filter(|_| !own.is_a_nodes_choice) {
            clips.push((path_from(folder, file), quoted(chosen)));
        }
    }
    let held_at = world.resource::<Clock>().joints_held_at;
    let held_at = held_at.filter(|_| has_keyframed_joints(world));
    // Those of an older file have gone into their nodes.
    set(text, "transforms", None);
    set(text, "clips", map(&clips));
    set(text, "joints", map(&joints));
    set(text, "joints_held_at", held_at.map(number));
}

/// The camera and, unless the scene stands still, the time.
pub(super) fn write_view(text: &mut Text, world: &World, written: &Written) {
    let clock = world.resource::<Clock>();
    let has_a_cycle = has_any::<Spin>(world) || has_any::<Keyframes>(world) || has_keyframed_joints(world);
    let moves = has_a_cycle || moves_without_end(world);
    // Bodies would be stepped up to the time, so the scene starts again from where they are now.
    let keeps_time = moves && !is_simulated(world);
    let has_date = world.contains_resource::<Calendar>();
    set(text, "time", keeps_time.then(|| number(clock.seconds)));
    set(text, "paused", moves.then(|| "true".to_owned()));
    set(text, "date", has_date.then(|| quoted(&clock.start.exactly())));

    let is_own = |camera: &Entity| matches!(written.origin(world, *camera), Some(Origin::Own(_)));
    let default_camera = in_order::<Camera>(world).into_iter().find(is_own);
    let (camera, view) = match *world.resource() {
        Viewpoint::Node(camera) if Some(camera) != default_camera => (address(world, written, camera), None),
        Viewpoint::Free(free) => (None, Some(view(world, written, free))),
        _ => (None, None),
    };
    set(text, "camera", camera);
    set(text, "view", view);
    if let Some(view) = text.root().follow(&["pose", "view"]) {
        text.break_if_long(view.start);
    }
}

/// In quotes. `None` for an entity that is not from the scene.
fn address(world: &World, written: &Written, node: Entity) -> Option<String> {
    written.origin(world, node)?;
    Some(quoted(&written.address(world, node, None)))
}

fn view(world: &World, written: &Written, mut free: FreeCamera) -> String {
    if let Some(turn) = written.turn_back(world) {
        turn.free_camera(&mut free);
    }
    let anchor = free.anchor.and_then(|anchor| address(world, written, anchor));
    format!(
        "({}eye: {}, quaternion: {}, focus: {}, lens: {})",
        anchor.map_or(String::new(), |address| format!("with: {address}, ")),
        tuple(&free.position.to_array()),
        tuple(&free.rotation.to_array()),
        number(free.focus),
        lens(&free.camera)
    )
}
