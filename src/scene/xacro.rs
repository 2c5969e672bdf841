//! A xacro file as plain URDF, for programs that want the text.

use std::path::Path;
use std::sync::Arc;

use armillary_import::xacro;

use super::{LoadOptions, Warning};
use crate::error::Result;

/// What [`expand_xacro`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expansion {
    /// The XML, with no comments and no xacro left in it.
    pub text: String,
    /// What was worked around, such as a package that was not found.
    pub warnings: Vec<Warning>,
}

/// Expands a xacro file as ROS's `xacro` would, with the options' `arguments` and `packages`.
///
/// [`Scene::load_with`](super::Scene::load_with) does so by itself, so this is only for the text.
pub fn expand_xacro(file: impl AsRef<Path>, options: &LoadOptions) -> Result<Expansion> {
    let files = options.files();
    let source = Arc::new(files.text(file.as_ref())?);
    let expanded = xacro::expand(&files, &source, &options.arguments)?;
    for problem in expanded.unfound_packages {
        files.warn(problem);
    }
    for name in options.arguments.keys() {
        if let Some(unused) = files.unused_argument(name) {
            files.warn(unused.in_file(&file));
        }
    }
    Ok(Expansion {
        text: expanded.text,
        warnings: files.warnings(),
    })
}
