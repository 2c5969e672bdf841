//! Many frames in one call. Each thread poses a duplicate of the engine, so the engine itself stays as it is.

use std::sync::{Mutex, PoisonError};

use armillary::render::Look;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arrays::{Input, Rows, affine_from, groups};
use crate::drawing::{self, Shot};
use crate::errors::OrRaise;
use crate::images::Images;
use crate::pool::Stop;
use crate::request::Request;
use crate::settings::{Given, Setting};
use crate::stage::Stage;

/// What differs from frame to frame: a `Changes` of `_batches.py`. Each array has a row for each frame.
#[derive(FromPyObject)]
pub struct Changes<'py> {
    pub frames: usize,
    /// One for all frames, or one for each.
    cameras: Vec<Option<u32>>,
    times: Option<Input<'py, f64>>,
    joint_ids: Vec<u32>,
    joint_values: Input<'py, f64>,
    poses: Vec<(u32, Input<'py, f64>)>,
    /// Empty, or a list for each frame.
    settings: Vec<Vec<Given<'py>>>,
}

/// The same, in a form that other threads can read.
pub struct Script<'a> {
    cameras: &'a [Option<u32>],
    times: Option<&'a [f64]>,
    joint_ids: &'a [u32],
    joint_values: &'a [f64],
    /// Parents come first. A child would otherwise be placed by where its parent was in some other frame.
    poses: Vec<(u32, &'a [Rows])>,
    settings: Vec<Vec<Setting>>,
    /// The stage's own, which each frame's settings start from.
    look: Look,
}

impl Changes<'_> {
    pub fn script(&self, stage: &Stage) -> PyResult<Script<'_>> {
        let mut poses = Vec::new();
        for (id, matrices) in &self.poses {
            poses.push((*id, groups(matrices)?));
        }
        poses.sort_by_cached_key(|(id, _)| stage.entity(*id).map_or(0, |node| stage.ancestry(node).count()));
        Ok(Script {
            cameras: &self.cameras,
            times: self.times.as_ref().map(|times| times.as_slice()).transpose()?,
            joint_ids: &self.joint_ids,
            joint_values: self.joint_values.as_slice()?,
            poses,
            settings: self
                .settings
                .iter()
                .map(|given| Setting::read_all(given))
                .collect::<PyResult<_>>()?,
            look: stage.engine().world().resource::<Look>().clone(),
        })
    }
}

impl Script<'_> {
    /// Sets the stage for a frame, and returns its camera.
    fn set(&self, stage: &mut Stage, frame: usize) -> PyResult<Option<u32>> {
        if let Some(times) = self.times {
            stage.engine().check_time(times[frame]).or_raise("times")?;
            stage.engine_mut().set_time(times[frame]);
        }
        stage.set_joints(self.joint_ids, &self.joint_values[frame * self.joint_ids.len()..])?;
        for (id, matrices) in &self.poses {
            stage.set_pose(*id, affine_from(&matrices[frame]))?;
        }
        if let Some(settings) = self.settings.get(frame) {
            stage.engine_mut().look_mut().clone_from(&self.look);
            settings.iter().try_for_each(|setting| setting.apply(stage))?;
        }
        Ok(self.cameras[frame % self.cameras.len()])
    }
}

pub fn draw(stage: &Stage, script: &Script, request: &Request, mut images: Images, stop: &Stop) -> PyResult<()> {
    let workers = rayon::current_num_threads().min(images.optics.len());
    let frames = Mutex::new(std::iter::from_fn(move || images.next_frame(request.area())).enumerate());
    let next_frame = || {
        let frame = frames.lock().unwrap_or_else(PoisonError::into_inner).next();
        frame.filter(|_| !stop.is_requested())
    };
    let work = || {
        let mut stage = stage.duplicate();
        let mut last_set = None;
        while let Some((number, images)) = next_frame() {
            let mut since = request.since.clone();
            if request.wanted.flow && since.is_none() {
                // Frame 0 is the first that its thread takes, so it follows the stage as it was.
                if let Some(before) = number.checked_sub(1).filter(|before| last_set != Some(*before)) {
                    script.set(&mut stage, before)?;
                }
                since = Some(stage.settled().snapshot().into());
            }
            let camera = script.set(&mut stage, number)?;
            last_set = Some(number);
            let since = since.as_deref();
            drawing::draw(&mut stage, &Shot { camera, number, since }, request, images)?;
        }
        Ok(())
    };
    let each_worker = (0..workers).into_par_iter().with_max_len(1);
    each_worker.try_for_each(|_| work().inspect_err(|_| stop.request()))
}
