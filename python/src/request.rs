//! What one call asks to be drawn.

use std::sync::Arc;

use armillary::camera::Viewpoint;
use armillary::labels::{self, DepthFaults};
use armillary::render::{DrawRequest, RenderSettings, Samples};
use pyo3::prelude::*;

use crate::images::Wanted;

/// Where everything was at one moment.
#[pyclass(frozen, module = "armillary._native")]
pub struct Snapshot(pub Arc<labels::Snapshot>);

/// A `DepthFaults` of `_labels.py`.
#[derive(FromPyObject)]
struct Faults {
    seed: u64,
    noise: f64,
    step: f64,
    baseline: f64,
    steepest: f64,
    nearest: f64,
    furthest: f64,
}

impl From<Faults> for DepthFaults {
    fn from(given: Faults) -> Self {
        let mut faults = Self::kinect(given.seed);
        faults.noise = given.noise;
        faults.step = given.step;
        faults.baseline = given.baseline;
        faults.steepest = given.steepest;
        faults.nearest = given.nearest;
        faults.furthest = given.furthest;
        faults
    }
}

/// How frames are to be drawn.
#[pyclass(frozen, module = "armillary._native")]
pub struct Request {
    pub size: [u32; 2],
    pub wanted: Wanted,
    settings: RenderSettings,
    /// The moment that flow is measured from.
    pub since: Option<Arc<labels::Snapshot>>,
    pub faults: DepthFaults,
}

#[pymethods]
impl Request {
    /// `style` holds the samples, and whether shadows and a scene's annotations are drawn.
    #[new]
    fn new(
        size: [u32; 2],
        wanted: Wanted,
        style: (u8, bool, bool),
        since: Option<&Snapshot>,
        faults: Option<Faults>,
    ) -> Self {
        let (samples, shadows, annotations) = style;
        let mut settings = RenderSettings::default();
        settings.samples = if samples == 1 { Samples::One } else { Samples::Four };
        settings.shadows = shadows;
        settings.annotations = annotations;
        Self {
            size,
            wanted,
            settings,
            since: since.map(|since| since.0.clone()),
            faults: faults.map(DepthFaults::from).unwrap_or_default(),
        }
    }
}

impl Request {
    pub fn area(&self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }

    pub fn through(&self, viewpoint: Viewpoint) -> DrawRequest {
        let mut request = DrawRequest::new(viewpoint, self.size[0], self.size[1]);
        request.settings = self.settings.clone();
        request.hud = self.settings.annotations;
        request.sketch = false;
        request
    }
}
