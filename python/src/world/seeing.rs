//! Frames and rays.

use armillary::Camera;
use armillary::camera::Viewpoint;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::World;
use crate::arrays::{Input, Output, groups, groups_mut};
use crate::batch::{self, Changes};
use crate::images::Arrays;
use crate::request::Request;
use crate::{drawing, pool, queries};

#[pymethods]
impl World {
    /// The image size for which a camera was calibrated, if it was. With no id, that of the default camera.
    fn camera_size(&self, id: Option<u32>) -> PyResult<Option<(u32, u32)>> {
        let camera = match self.stage.viewpoint(id)? {
            Some(Viewpoint::Node(node)) => self.engine().world().get::<Camera>(node).copied(),
            Some(Viewpoint::Free(free)) => Some(free.camera),
            _ => None,
        };
        let calibration = camera.and_then(|camera| camera.calibration());
        Ok(calibration.map(|calibration| calibration.size.round().as_uvec2().into()))
    }

    /// Draws one frame, and returns its arrays.
    fn draw<'py>(&mut self, py: Python<'py>, camera: Option<u32>, request: &Request) -> PyResult<Bound<'py, PyTuple>> {
        let mut arrays = Arrays::new(py, request, None)?;
        let images = arrays.images()?;
        pool::run(py, || drawing::draw(&mut self.stage, camera, request, images))?;
        arrays.to_tuple()
    }

    /// Draws many frames, and returns their arrays.
    fn draw_batch<'py>(&self, py: Python<'py>, changes: Changes, request: &Request) -> PyResult<Bound<'py, PyTuple>> {
        let script = changes.script(&self.stage)?;
        let mut arrays = Arrays::new(py, request, Some(changes.frames))?;
        let images = arrays.images()?;
        pool::run_interruptibly(py, |stop| batch::draw(&self.stage, &script, request, images, stop))?;
        arrays.to_tuple()
    }

    /// What frames have had to work around. Each is given once.
    fn take_warnings(&self) -> Vec<String> {
        self.engine().take_warnings().iter().map(ToString::to_string).collect()
    }

    /// Casts (N, 6) rays, into (N, 7) hits and (N,) ids.
    fn cast(&mut self, py: Python, rays: Input<f64>, mut hits: Output<f64>, mut ids: Output<u32>) -> PyResult<()> {
        let rays = groups(&rays)?;
        let hits = groups_mut(&mut hits)?;
        let ids = ids.as_slice_mut()?;
        pool::run_interruptibly(py, |stop| {
            queries::cast(self.stage.settled(), rays, hits, ids, stop);
            Ok(())
        })
    }
}
