//! One frame, drawn into NumPy's arrays.

use armillary::camera::{View, Viewpoint};
use armillary::geometry::normal_matrix;
use armillary::glam::Vec3;
use armillary::render::Buffers;
use numpy::PyUntypedArrayMethods;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arrays::{Input, rows_of};
use crate::cameras::matrix_of_view;
use crate::errors::{OrRaise, refuse};
use crate::images::Images;
use crate::request::Request;
use crate::stage::{HALF_TURN, Stage};

/// Points need depths too.
pub fn draw(stage: &mut Stage, camera: Option<u32>, request: &Request, mut images: Images) -> PyResult<()> {
    let viewpoint = match stage.viewpoint(camera)? {
        Some(viewpoint) => viewpoint,
        None => from_outside(stage, request)?,
    };
    let engine = stage.settled();
    let mut buffers = Buffers::new();
    buffers.rgb = images.color;
    buffers.depths = images.depth.as_deref_mut();
    buffers.ids = images.ids;
    buffers.normals = images.normals.as_deref_mut();
    let view = engine
        .draw_into(&request.through(viewpoint), buffers)
        .or_raise("camera")?;
    if view.view_from_world().is_none() {
        return refuse("camera", "its pose is singular or not finite, so it has no view");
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

/// Frames the scene as it now stands, so that a picture does not depend on those before it.
fn from_outside(stage: &mut Stage, request: &Request) -> PyResult<Viewpoint> {
    let engine = stage.engine_mut();
    engine.set_size(request.size[0], request.size[1]).or_raise("size")?;
    engine.frame_from_outside();
    Ok(*engine.world().resource())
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
