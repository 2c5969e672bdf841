//! A loaded scene, with the files that it came from.

use std::collections::BTreeMap;
use std::path::PathBuf;

use armillary::Scene;
use armillary::scene::{Archive, LoadOptions};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::OrRaise;
use crate::pool;

/// A loaded scene. Its bytes hold all of its files.
#[pyclass(frozen, module = "armillary._native")]
pub struct Source {
    archive: Archive,
    pub scene: Scene,
}

/// The choices for reading a file, as a dict with these keys.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Choices {
    packages: Vec<(String, PathBuf)>,
    arguments: BTreeMap<String, String>,
    collision: bool,
    gltf_z_up: bool,
    collada_up_axis: bool,
    clip: Option<String>,
    variant: Option<String>,
    groups: Option<Vec<u8>>,
}

#[pymethods]
impl Source {
    /// Opens what `to_bytes` gave.
    #[new]
    fn new(py: Python, archive: &[u8]) -> PyResult<Self> {
        pool::run(py, || {
            let archive = Archive::from_bytes(archive).or_raise("pickle")?;
            let scene = archive.open().or_raise("pickle")?;
            Ok(Self { archive, scene })
        })
    }

    /// Reads a file, or else `text` as if it were that file. An error is laid on `argument`.
    #[staticmethod]
    fn load(py: Python, argument: &str, path: PathBuf, text: Option<&str>, choices: Choices) -> PyResult<Self> {
        let mut options = LoadOptions::default();
        options.packages = choices.packages;
        options.arguments = choices.arguments;
        options.collision = choices.collision;
        options.gltf_z_up = choices.gltf_z_up;
        options.collada_up_axis = choices.collada_up_axis;
        options.clip = choices.clip;
        options.groups = choices.groups;
        options.variant = choices.variant;
        pool::run(py, || {
            let loaded = match text {
                Some(text) => Archive::load_bytes(path, text, &options),
                None => Archive::load(path, &options),
            };
            let (archive, scene) = loaded.or_raise(argument)?;
            Ok(Self { archive, scene })
        })
    }

    /// All of its files.
    fn to_bytes<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, &self.archive.to_bytes())
    }

    /// What was worked around while it loaded.
    fn warnings(&self) -> Vec<String> {
        self.scene.warnings().iter().map(ToString::to_string).collect()
    }

    /// Whether it is a scene that a panorama lights.
    fn has_panorama(&self) -> bool {
        self.scene.look().panorama.is_some()
    }

    /// How many nodes it has.
    fn node_count(&self) -> usize {
        self.scene.node_count()
    }
}
