//! What one call asks to be drawn.

use armillary::camera::Viewpoint;
use armillary::render::{DrawRequest, RenderSettings, Samples};
use pyo3::prelude::*;

/// How frames are to be drawn.
#[pyclass(frozen, module = "armillary._native")]
pub struct Request {
    pub size: [u32; 2],
    /// Whether colours, depths, ids, normals and points are wanted.
    pub outputs: [bool; 5],
    settings: RenderSettings,
}

#[pymethods]
impl Request {
    #[new]
    fn new(size: [u32; 2], outputs: [bool; 5], samples: u8, shadows: bool, annotations: bool) -> Self {
        let mut settings = RenderSettings::default();
        settings.samples = if samples == 1 { Samples::One } else { Samples::Four };
        settings.shadows = shadows;
        settings.annotations = annotations;
        Self {
            size,
            outputs,
            settings,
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
