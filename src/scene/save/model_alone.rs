//! The small scene that stands for a model which was opened alone, and gives it the same look.

use std::path::Path;

use armillary_import::Record;
use bevy_ecs::prelude::*;

use super::paths::path_from;
use crate::geometry::Up;
use crate::render::Look;
use crate::scene::FORMAT_VERSION;

/// [`Look::studio`](crate::render::Look::studio), as a scene writes it.
const STUDIO: &str = r##"    background: "#303642",
    ambient: (0, 0, 0),
    environment: (intensity: 0.7),
    tone_map: Neutral,
    rig_shadows: true,
"##;

/// What [`Engine::set_up_studio`](crate::Engine::set_up_studio) adds to that.
const STUDIO_GROUND: &str = "    ground: (),
    ambient_occlusion: (),
    anisotropy: 8,
    smooth_cutouts: true,
";

pub(super) fn scene_around(world: &World, record: &Record, folder: &Path) -> String {
    let model = path_from(folder, &record.root);
    let choices = choices_for_a_model(&record.options);
    let up = if *world.resource::<Up>() == Up::Z {
        "    up: Z,\n"
    } else {
        ""
    };
    let has_ground = world.resource::<Look>().ground.is_some();
    let ground = if has_ground { STUDIO_GROUND } else { "" };
    let nodes = format!("    nodes: [\n        (model: {model:?}{choices}),\n    ],\n");
    format!("Scene(\n    version: {FORMAT_VERSION},\n{up}{STUDIO}{ground}{nodes})\n")
}

/// The fields of a node that make its `model` the one that these options gave.
fn choices_for_a_model(options: &armillary_import::ImportOptions) -> String {
    let mut fields = String::new();
    if !options.arguments.is_empty() {
        // Rust writes a map of strings just as RON does.
        fields += &format!(", arguments: {:?}", options.arguments);
    }
    if let Some(variant) = &options.variant {
        fields += &format!(", variant: {variant:?}");
    }
    if let Some(groups) = &options.groups {
        fields += &format!(", groups: {groups:?}");
    }
    if options.gltf_z_up {
        fields += ", gltf_z_up: true";
    }
    if options.collada_up_axis {
        fields += ", collada_up_axis: true";
    }
    fields
}
