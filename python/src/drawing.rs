//! One frame, drawn into NumPy's arrays.

use armillary::camera::{View, Viewpoint};
use armillary::geometry::normal_matrix;
use armillary::glam::Vec3;
use armillary::render::{Buffers, DrawRequest, Samples};
use numpy::{Element, PyUntypedArrayMethods};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arrays::{Input, Output, Rows, groups_mut, rows_of};
use crate::cameras::{Matrix, matrix_of_view};
use crate::errors::{OrRaise, refuse};
use crate::stage::{HALF_TURN, Stage};

/// How frames are drawn: a `Settings` of `_drawing.py`.
#[derive(Clone, Copy, FromPyObject)]
pub struct Settings {
    width: u32,
    height: u32,
    samples: u8,
    shadows: bool,
    annotations: bool,
}

/// The arrays of one frame or of many: an `Arrays` of `_frame.py`.
#[derive(FromPyObject)]
pub struct Arrays<'py> {
    color: Option<Output<'py, u8>>,
    depth: Option<Output<'py, f32>>,
    ids: Option<Output<'py, u32>>,
    normals: Option<Output<'py, f32>>,
    points: Option<Output<'py, f64>>,
    pose: Output<'py, f64>,
    matrix: Output<'py, f64>,
}

/// What remains of those arrays, or one frame's share of them.
pub struct Images<'a> {
    color: Option<&'a mut [[u8; 3]]>,
    depth: Option<&'a mut [f32]>,
    ids: Option<&'a mut [u32]>,
    normals: Option<&'a mut [[f32; 3]]>,
    points: Option<&'a mut [[f64; 3]]>,
    poses: &'a mut [Rows],
    matrices: &'a mut [Matrix],
}

impl Arrays<'_> {
    pub fn images(&mut self) -> PyResult<Images<'_>> {
        fn values<'a, T: Element>(array: &'a mut Option<Output<T>>) -> PyResult<Option<&'a mut [T]>> {
            Ok(array.as_mut().map(|array| array.as_slice_mut()).transpose()?)
        }
        Ok(Images {
            color: self.color.as_mut().map(groups_mut).transpose()?,
            depth: values(&mut self.depth)?,
            ids: values(&mut self.ids)?,
            normals: self.normals.as_mut().map(groups_mut).transpose()?,
            points: self.points.as_mut().map(groups_mut).transpose()?,
            poses: groups_mut(&mut self.pose)?,
            matrices: groups_mut(&mut self.matrix)?,
        })
    }
}

impl Images<'_> {
    pub fn frame_count(&self) -> usize {
        self.poses.len()
    }

    /// Cuts the first frame off. `None` if none is left.
    pub fn next_frame(&mut self, settings: &Settings) -> Option<Self> {
        fn take<'a, T>(rest: &mut Option<&'a mut [T]>, area: usize) -> Option<&'a mut [T]> {
            rest.as_mut()?.split_off_mut(..area)
        }
        let area = settings.area();
        Some(Self {
            poses: self.poses.split_off_mut(..1)?,
            matrices: self.matrices.split_off_mut(..1)?,
            color: take(&mut self.color, area),
            depth: take(&mut self.depth, area),
            ids: take(&mut self.ids, area),
            normals: take(&mut self.normals, area),
            points: take(&mut self.points, area),
        })
    }
}

impl Settings {
    fn area(&self) -> usize {
        self.width as usize * self.height as usize
    }

    fn request(&self, viewpoint: Viewpoint) -> DrawRequest {
        let mut request = DrawRequest::new(viewpoint, self.width, self.height);
        request.settings.samples = if self.samples == 1 { Samples::One } else { Samples::Four };
        request.settings.shadows = self.shadows;
        request.settings.annotations = self.annotations;
        request.hud = self.annotations;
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
        settings: &Settings,
        mut images: Images,
    ) -> PyResult<()> {
        let viewpoint = match stage.viewpoint(camera)? {
            Some(viewpoint) => viewpoint,
            None => from_outside(stage, settings)?,
        };
        let engine = stage.settled();
        let mut buffers = Buffers::new();
        if images.color.is_some() {
            buffers.color = Some(self.room_for(settings.area())?);
        }
        buffers.depths = images.depth.as_deref_mut();
        buffers.ids = images.ids;
        buffers.normals = images.normals.as_deref_mut();
        let view = engine
            .draw_into(&settings.request(viewpoint), buffers)
            .or_raise("camera")?;
        if view.view_from_world().is_none() {
            return refuse("camera", "its pose is singular or not finite, so it has no view");
        }

        if let Some(color) = images.color {
            drop_alpha(&self.rgba, color);
        }
        if let Some(normals) = images.normals {
            turn_into_world(&view, normals);
        }
        if let Some((points, depths)) = images.points.zip(images.depth) {
            engine.unproject(&view, depths, points).or_raise("outputs")?;
        }
        images.poses.fill(rows_of(view.pose.affine() * HALF_TURN));
        images.matrices.fill(matrix_of_view(&view));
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
fn from_outside(stage: &mut Stage, settings: &Settings) -> PyResult<Viewpoint> {
    let engine = stage.engine_mut();
    engine.set_size(settings.width, settings.height).or_raise("size")?;
    engine.frame_from_outside();
    Ok(*engine.world().resource())
}

/// With the CPU's widest shuffles this is several times as fast, which a small frame notices.
fn drop_alpha(rgba: &[[u8; 4]], rgb: &mut [[u8; 3]]) {
    fearless_simd::dispatch!(fearless_simd::Level::new(), _simd => drop_alpha_in_line(rgba, rgb));
}

#[inline(always)]
fn drop_alpha_in_line(rgba: &[[u8; 4]], rgb: &mut [[u8; 3]]) {
    const GROUP: usize = 32;
    let (sources, last_sources) = rgba.as_chunks::<GROUP>();
    let (targets, last_targets) = rgb.as_chunks_mut::<GROUP>();
    for (sources, targets) in sources.iter().zip(targets) {
        // A loop of a fixed length, which the compiler turns into shuffles.
        for (source, target) in sources.iter().zip(targets) {
            *target = [source[0], source[1], source[2]];
        }
    }
    for ([red, green, blue, _], target) in last_sources.iter().zip(last_targets) {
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
