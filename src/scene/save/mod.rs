//! Writes what a person has done in a world back into the text of its scene.
//!
//! A move goes into the node's own `transform`, and a joint's value into its `joint`. What is inside a model goes to the
//! node that places it. Only what no node can hold, such as the view, goes into the scene's `pose`.

mod in_place;
mod lens;
mod model_alone;
mod paths;
mod pose;

use std::path::{Path, PathBuf};

use armillary_import::identity;
use bevy_ecs::prelude::*;
pub(crate) use paths::folder_of;
#[cfg(feature = "viewer")]
pub(crate) use {
    in_place::{conventions_of, write_steps},
    paths::path_from,
};

use super::Written;
use super::text::Text;

/// What is written, and for where.
pub(crate) struct Saving<'a> {
    /// The folder that paths are to be from.
    pub folder: &'a Path,
    /// Whether the camera, the time and the places that bodies have fallen to are kept too.
    pub keeps_view: bool,
    /// The ROS packages that the scene was opened with.
    pub packages: &'a [(String, PathBuf)],
}

/// The text of a scene that opens as `world` now stands.
pub(crate) fn text_of(world: &World, written: &Written, saving: &Saving) -> Text {
    let record = &written.record;
    let folder = &identity(saving.folder);
    let mut text = Text(match &record.text {
        Some(source) => source.text.clone(),
        None => model_alone::scene_around(world, record, folder),
    });
    if folder_of(&record.root) != *folder {
        paths::rewrite(&mut text, record, folder);
    }
    let held_joints = in_place::write(&mut text, world, written, saving.keeps_view);
    pose::write_choices(&mut text, world, record, folder, held_joints);
    if saving.keeps_view {
        pose::write_view(&mut text, world, written);
    }
    text.remove_if_empty(text.root().start, "pose");
    paths::note_packages(&mut text, saving.packages, folder);
    text
}
