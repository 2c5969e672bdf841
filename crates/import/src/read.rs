//! Hands a model's file to its reader.

use std::path::Path;

use armillary_core::error::Result;

use crate::formats::meshes::{nothing_to_draw, read_shape};
use crate::formats::{gltf, urdf};
use crate::{Clips, Files, Format, ImportOptions, Model, Node};

/// Reads any format but a scene.
pub fn read_model(files: &Files, path: &Path, options: &ImportOptions) -> Result<Model> {
    let model = match Format::of_model(files, path)? {
        Format::Urdf => urdf::read(files, path, options),
        Format::Gltf => {
            let for_the_whole_file = files.chosen_clip(path);
            let is_a_nodes_choice = for_the_whole_file.is_none() && files.record().root != path;
            let chosen = for_the_whole_file.unwrap_or_else(|| options.clip.clone());
            gltf::read(
                files,
                path,
                gltf::Playing::AtFirst(chosen.as_deref()),
                options.variant.as_deref(),
            )
            .map(|contents| {
                let gltf::Contents {
                    model,
                    clips: names,
                    variants,
                    ..
                } = contents;
                // A scene may well place a file for its frames, its cameras or its lights alone.
                let is_alone = files.record().root == path;
                if is_alone && !model.has_anything_to_draw() {
                    files.warn(nothing_to_draw(path));
                }
                if is_alone {
                    files.record().variants = variants;
                }
                files.record().clips.insert(
                    files.canonical(path),
                    Clips {
                        names,
                        chosen,
                        is_a_nodes_choice,
                    },
                );
                model
            })
        }
        _ => read_shape(files, path).and_then(|shape| {
            let mut node = Node::new(shape.upright.into_iter().collect())?;
            node.name = path.file_stem().map(|stem| stem.to_string_lossy().into_owned());
            node.visual = Some(shape.parts.into_iter().map(|shape_part| shape_part.part).collect());
            Ok(Model { nodes: vec![node] })
        }),
    };
    model.map_err(|error| error.in_contents_of(path))
}
