//! Hands a model's file to its reader.

use std::path::Path;

use armillary_core::error::Result;

use crate::formats::meshes::{nothing_to_draw, read_shape};
use crate::formats::{gltf, mjcf, urdf};
use crate::{Clips, Files, Format, ImportOptions, Model, Node};

/// Reads any format but a scene.
pub fn read_model(files: &Files, path: &Path, options: &ImportOptions) -> Result<Model> {
    let format = Format::of_model(files, path)?;
    let model = match format {
        Format::Urdf => urdf::read(files, path, options),
        Format::Mjcf => with_clip(files, path, format, options, |keyframe| {
            mjcf::read(files, path, options, keyframe)
        }),
        Format::Gltf => with_clip(files, path, format, options, |clip| {
            read_gltf(files, path, options, clip)
        }),
        _ => read_shape(files, path).and_then(|shape| {
            let mut node = Node::new(shape.upright.into_iter().collect())?;
            node.name = path.file_stem().map(|stem| stem.to_string_lossy().into_owned());
            node.visual = Some(shape.parts.into_iter().map(|shape_part| shape_part.part).collect());
            Ok(Model::new(vec![node]))
        }),
    };
    model.map_err(|error| error.in_contents_of(path))
}

/// Hands a reader the clip or the keyframe that is chosen, and notes the names of all that it finds.
fn with_clip(
    files: &Files,
    path: &Path,
    format: Format,
    options: &ImportOptions,
    read: impl FnOnce(Option<&str>) -> Result<(Model, Vec<String>)>,
) -> Result<Model> {
    let is_alone = files.record().root == path;
    let for_the_whole_file = files.chosen_clip(path);
    let is_a_nodes_choice = for_the_whole_file.is_none() && !is_alone;
    let chosen = for_the_whole_file.unwrap_or_else(|| options.clip.clone());
    let (model, names) = read(chosen.as_deref())?;
    // A scene may well place a file for its frames, its cameras or its lights alone.
    if is_alone && !model.has_anything_to_draw() {
        files.warn(nothing_to_draw(path));
    }
    let clips = Clips {
        names,
        chosen,
        is_a_nodes_choice,
        are_poses: format == Format::Mjcf,
    };
    files.record().clips.insert(files.canonical(path), clips);
    Ok(model)
}

fn read_gltf(files: &Files, path: &Path, options: &ImportOptions, clip: Option<&str>) -> Result<(Model, Vec<String>)> {
    let contents = gltf::read(files, path, gltf::Playing::AtFirst(clip), options.variant.as_deref())?;
    let mut record = files.record();
    if record.root == path {
        record.variants = contents.variants;
    }
    Ok((contents.model, contents.clips))
}
