//! A loaded scene, with the files that it came from.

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
    fn load(
        py: Python,
        argument: &str,
        path: PathBuf,
        text: Option<&str>,
        packages: Vec<(String, PathBuf)>,
        collision: bool,
        clip: Option<String>,
    ) -> PyResult<Self> {
        let mut options = LoadOptions::default();
        options.packages = packages;
        options.collision = collision;
        options.clip = clip;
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

    /// How many nodes it has.
    fn node_count(&self) -> usize {
        self.scene.node_count()
    }
}
