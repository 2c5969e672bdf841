//! Snapshots and annotations.

use armillary::labels::{self, AnnotationOptions, Silhouette};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;

use super::World;
use crate::arrays::{Rows, rows_of};
use crate::drawing::{check_view, request_for};
use crate::errors::OrRaise;
use crate::pool;
use crate::request::{Request, Snapshot};
use crate::stage::HALF_TURN;

/// A box, and which of its pixels are covered.
type Cutout<'py> = ((i32, i32, i32, i32), Bound<'py, PyArray2<bool>>);

/// An id, a name, the poses of the node and of its file, the visible fraction, and what shows and what would.
type Annotation<'py> = (u32, String, [Rows; 2], f64, [Cutout<'py>; 2]);

fn cutout<'py>(py: Python<'py>, silhouette: &Silhouette) -> PyResult<Cutout<'py>> {
    let [_, _, width, height] = silhouette.bounds();
    let pixels = PyArray1::from_slice(py, silhouette.pixels());
    Ok((
        silhouette.bounds().into(),
        pixels.reshape([height as usize, width as usize])?,
    ))
}

#[pymethods]
impl World {
    /// Where everything is now.
    fn snapshot(&mut self, py: Python) -> PyResult<Snapshot> {
        pool::run(py, || Ok(Snapshot(self.stage.settled().snapshot().into())))
    }

    /// The labels of each instance that shows, or of `only` some nodes.
    fn annotate<'py>(
        &mut self,
        py: Python<'py>,
        camera: Option<u32>,
        request: &Request,
        only: Option<Vec<u32>>,
        beyond_edges: bool,
    ) -> PyResult<Vec<Annotation<'py>>> {
        let mut options = AnnotationOptions::default();
        options.only = only.map(|ids| self.stage.entities_of(&ids)).transpose()?;
        options.beyond_edges = beyond_edges;
        let found = pool::run(py, || {
            let request = request_for(&mut self.stage, camera, request)?;
            let engine = self.stage.settled();
            check_view(&engine.view_of(&request).or_raise("camera")?)?;
            engine.annotate(&request, &options).or_raise("size")
        })?;
        let converted = |own: &labels::Annotation| {
            let turn = self.stage.turn_of(own.entity);
            Ok((
                own.id,
                self.label_of(own.entity).unwrap_or_default(),
                [own.view_from_node, own.view_from_file].map(|pose| rows_of(HALF_TURN * pose * turn)),
                own.visible_fraction(),
                [cutout(py, &own.visible)?, cutout(py, &own.amodal)?],
            ))
        };
        found.iter().map(converted).collect()
    }
}
