//! One frame, drawn into NumPy's arrays.

use armillary::camera::{View, Viewpoint};
use armillary::geometry::normal_matrix;
use armillary::glam::Vec3;
use armillary::render::{Buffers, DrawRequest, RenderSettings, Samples};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x16};
use numpy::PyUntypedArrayMethods;
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arrays::{Input, rows_of};
use crate::cameras::matrix_of_view;
use crate::errors::{OrRaise, refuse};
use crate::images::Images;
use crate::stage::{HALF_TURN, Stage};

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

    fn through(&self, viewpoint: Viewpoint) -> DrawRequest {
        let mut request = DrawRequest::new(viewpoint, self.size[0], self.size[1]);
        request.settings = self.settings.clone();
        request.hud = self.settings.annotations;
        request
    }
}

/// Draws frames, one after another.
#[derive(Default)]
pub struct Painter {
    /// The engine draws four bytes to a pixel, and Python gets three.
    rgba: Vec<[u8; 4]>,
}

impl Painter {
    /// Points need depths too.
    pub fn draw(
        &mut self,
        stage: &mut Stage,
        camera: Option<u32>,
        request: &Request,
        mut images: Images,
    ) -> PyResult<()> {
        let viewpoint = match stage.viewpoint(camera)? {
            Some(viewpoint) => viewpoint,
            None => from_outside(stage, request)?,
        };
        let engine = stage.settled();
        let mut buffers = Buffers::new();
        if images.color.is_some() {
            buffers.color = Some(self.room_for(request.area())?);
        }
        buffers.depths = images.depth.as_deref_mut();
        buffers.ids = images.ids;
        buffers.normals = images.normals.as_deref_mut();
        let view = engine
            .draw_into(&request.through(viewpoint), buffers)
            .or_raise("camera")?;
        if view.view_from_world().is_none() {
            return refuse("camera", "its pose is singular or not finite, so it has no view");
        }

        if let Some(color) = images.color {
            dispatch!(Level::new(), simd => drop_alpha(simd, &self.rgba, color));
        }
        if let Some(normals) = images.normals {
            turn_into_world(&view, normals);
        }
        if let Some((points, depths)) = images.points.zip(images.depth) {
            engine.unproject(&view, depths, points).or_raise("outputs")?;
        }
        let pose = rows_of(view.pose.affine() * HALF_TURN);
        let (pose_part, matrix_part) = images.optics[0].split_at_mut(pose.len());
        pose_part.copy_from_slice(&pose);
        matrix_part.copy_from_slice(&matrix_of_view(&view));
        Ok(())
    }

    fn room_for(&mut self, area: usize) -> PyResult<&mut [[u8; 4]]> {
        let more = self.rgba.try_reserve_exact(area.saturating_sub(self.rgba.len()));
        more.map_err(|_| PyMemoryError::new_err("size: there is not enough memory for this picture"))?;
        self.rgba.resize(area, [0; 4]);
        Ok(&mut self.rgba)
    }
}

/// Frames the scene as it now stands, so that a picture does not depend on those before it.
fn from_outside(stage: &mut Stage, request: &Request) -> PyResult<Viewpoint> {
    let engine = stage.engine_mut();
    engine.set_size(request.size[0], request.size[1]).or_raise("size")?;
    engine.frame_from_outside();
    Ok(*engine.world().resource())
}

/// Shuffles four pixels at a time. One by one, this would add 4% to a frame.
#[inline(always)]
fn drop_alpha<S: Simd>(simd: S, rgba: &[[u8; 4]], rgb: &mut [[u8; 3]]) {
    /// The last four bytes are spare, and the next store overwrites them.
    const WITHOUT_ALPHA: [u8; 16] = [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0];
    let (fours, _) = rgba.as_flattened().as_chunks::<16>();
    let mut done = 0;
    for four in fours {
        let Some(target) = rgb[done..].as_flattened_mut().first_chunk_mut() else {
            break;
        };
        *target = u8x16::simd_from(simd, *four)
            .swizzle_dyn_within_blocks(WITHOUT_ALPHA)
            .into();
        done += 4;
    }
    for ([red, green, blue, _], target) in rgba[done..].iter().zip(&mut rgb[done..]) {
        *target = [*red, *green, *blue];
    }
}

fn turn_into_world(view: &View, normals: &mut [[f32; 3]]) {
    let turn = normal_matrix(&view.pose.affine().matrix3);
    for normal in normals.iter_mut().filter(|normal| **normal != [0.0; 3]) {
        *normal = (turn * Vec3::from(*normal).as_dvec3())
            .normalize_or_zero()
            .as_vec3()
            .into();
    }
}

/// An (H, W, 3) picture as the bytes of a PNG file.
#[pyfunction]
pub fn encode_png<'py>(py: Python<'py>, picture: Input<u8>) -> PyResult<Bound<'py, PyBytes>> {
    let &[height, width, 3] = picture.shape() else {
        return refuse("picture", "expected the shape (H, W, 3)");
    };
    let pixels = picture.as_slice()?;
    let encode = || -> Result<Vec<u8>, png::EncodingError> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(pixels)?;
        writer.finish()?;
        Ok(file)
    };
    let file = py
        .detach(encode)
        .map_err(|cause| PyValueError::new_err(cause.to_string()))?;
    Ok(PyBytes::new(py, &file))
}
