//! MJCF, MuJoCo's format for robots and their surroundings.
//!
//! A file becomes `tags`, with all that it includes. Its `spec` holds the settings, classes and assets that those
//! give. The tree of `bodies` is then unrolled, and each body becomes `nodes` for its `joints`, `geoms`, `cameras` and
//! `lights`.

mod attributes;
mod bodies;
mod cameras;
mod contacts;
mod couplings;
mod fitting;
mod geoms;
mod height_fields;
mod joints;
mod keyframes;
mod left_out;
mod lights;
mod materials;
mod meshes;
mod nodes;
mod patterns;
mod pose;
mod primitives;
mod spec;
mod tags;
mod textures;

use std::path::Path;

use armillary_core::error::{Result, bail};

use crate::flaws::Flaws;
use crate::{Files, ImportOptions, Model};

/// A model, and the names of its keyframes.
pub(crate) fn read(
    files: &Files,
    path: &Path,
    options: &ImportOptions,
    keyframe: Option<&str>,
) -> Result<(Model, Vec<String>)> {
    let beyond = options
        .groups
        .iter()
        .flatten()
        .find(|group| **group > geoms::LAST_GROUP);
    if let Some(group) = beyond {
        bail!("there is no group {group}; they run from 0 to {}", geoms::LAST_GROUP);
    }
    let root = tags::load(files, path)?;
    let spec = spec::Spec::new(&root)?;
    let mut flaws = Flaws::default();
    let mut bodies = bodies::unroll(&spec, &mut flaws)?;
    if let Some(keyframe) = keyframe {
        keyframes::apply(&spec, keyframe, &mut bodies)?;
    }
    let mut left_out = left_out::LeftOut::default();
    left_out.search(&root);
    for fitting in bodies.iter().flat_map(|body| &body.fittings) {
        left_out.check_fitting(fitting);
    }
    left_out.report(files);
    let mut model = nodes::build(files, &spec, &bodies, options, &mut flaws)?;
    model.skybox = flaws.spare(textures::skybox(files, &spec))?.flatten();
    flaws.report(files, path, model.has_anything_to_draw())?;
    Ok((model, keyframes::names(&spec)))
}
