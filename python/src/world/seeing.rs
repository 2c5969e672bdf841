//! Frames and rays.

use armillary::Camera;
use armillary::camera::Viewpoint;
use armillary::raycast::{Lidar, RayOptions};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::World;
use crate::arrays::{Input, groups};
use crate::batch::{self, Changes};
use crate::cameras::{Lens, lens_of};
use crate::drawing::Shot;
use crate::errors::OrRaise;
use crate::images::Arrays;
use crate::rays::{self, HitArrays};
use crate::request::Request;
use crate::{drawing, pool};

#[pymethods]
impl World {
    /// A camera's lens if it is calibrated, and the depths that it sees. With no id, those of the default camera.
    fn lens(&self, id: Option<u32>) -> PyResult<(Option<Lens>, [f64; 2])> {
        let camera = match self.stage.viewpoint(id)? {
            Some(Viewpoint::Node(node)) => self.engine().world().get::<Camera>(node).copied(),
            Some(Viewpoint::Free(free)) => Some(free.camera),
            _ => None,
        };
        let camera = camera.unwrap_or(Camera::perspective(1.0));
        Ok((camera.calibration().as_ref().map(lens_of), [camera.near, camera.far]))
    }

    /// Draws one frame, and returns its arrays.
    fn draw<'py>(&mut self, py: Python<'py>, camera: Option<u32>, request: &Request) -> PyResult<Bound<'py, PyTuple>> {
        let mut arrays = Arrays::new(py, &request.wanted, request.size, None)?;
        let images = arrays.images()?;
        let since = request.since.as_deref();
        let shot = Shot {
            camera,
            number: 0,
            since,
        };
        pool::run(py, || drawing::draw(&mut self.stage, &shot, request, images))?;
        arrays.to_tuple()
    }

    /// Draws many frames, and returns their arrays.
    fn draw_batch<'py>(&self, py: Python<'py>, changes: Changes, request: &Request) -> PyResult<Bound<'py, PyTuple>> {
        let script = changes.script(&self.stage)?;
        let mut arrays = Arrays::new(py, &request.wanted, request.size, Some(changes.frames))?;
        let images = arrays.images()?;
        pool::run_interruptibly(py, |stop| batch::draw(&self.stage, &script, request, images, stop))?;
        arrays.to_tuple()
    }

    /// What frames have had to work around. Each is given once.
    fn take_warnings(&self) -> Vec<String> {
        self.engine().take_warnings().iter().map(ToString::to_string).collect()
    }

    /// Casts rays from one or (N, 3) origins, along one or (N, 3) directions. Returns whether all were sound.
    fn cast(
        &mut self,
        py: Python,
        rays: (Input<f64>, Input<f64>),
        range: (f64, f64),
        ignore: Vec<u32>,
        mut hits: HitArrays,
    ) -> PyResult<bool> {
        let options = RayOptions::default()
            .with_range(range.0, range.1)
            .ignoring(self.stage.entities_of(&ignore)?);
        let (origins, directions) = (groups(&rays.0)?, groups(&rays.1)?);
        let answers = hits.answers()?;
        pool::run_interruptibly(py, |stop| {
            let tracer = self.stage.settled().tracer(&options);
            Ok(rays::cast(&tracer, origins, directions, answers, stop))
        })
    }

    /// The id of the lidar with this name, how many rings it has, and how many beams in all.
    fn lidar(&self, name: &str) -> PyResult<(u32, usize, usize)> {
        let node = self.engine().lidar(name).or_raise("name")?;
        let lidar = self
            .engine()
            .world()
            .get::<Lidar>(node)
            .expect("it was found by its lidar");
        Ok((self.engine().id_of(node), lidar.rings(), lidar.directions().len()))
    }

    /// Has a lidar's beams pass through these nodes.
    fn set_lidar_ignores(&mut self, id: u32, ignore: Vec<u32>) -> PyResult<()> {
        let node = self.stage.entity(id)?;
        // A pickle may name a node that has since been removed.
        let ignore = ignore.iter().filter_map(|id| self.stage.entity(*id).ok()).collect();
        if let Some(mut lidar) = self.stage.engine_mut().world_mut().get_mut::<Lidar>(node) {
            lidar.options.ignore = ignore;
        }
        Ok(())
    }

    /// Writes a lidar's sweep.
    fn scan(&mut self, py: Python, id: u32, mut hits: HitArrays) -> PyResult<()> {
        let node = self.stage.entity(id)?;
        let mut answers = hits.answers()?;
        pool::run(py, || {
            let sweep = self.stage.settled().scan(node).or_raise("name")?;
            for (beam, hit) in sweep.hits.into_iter().enumerate() {
                answers.set(beam, hit);
            }
            Ok(())
        })
    }
}
