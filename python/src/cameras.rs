//! Cameras, as OpenCV describes them.

use std::path::PathBuf;

use armillary::Camera;
use armillary::camera::View;
use armillary::geometry::perspective::Pinhole;
use armillary::geometry::{Calibration, Distortion};
use armillary::glam::{DMat3, DVec2, dvec2};
use armillary::scene::CalibrationOptions;
use pyo3::prelude::*;

use crate::contents::Content;
use crate::errors::{OrRaise, without_panics};

/// A camera matrix, row by row.
pub type Matrix = [f64; 9];

/// A camera with this matrix, image size and lens, which sees from the first of `depths` to the second.
#[pyfunction]
pub fn camera(
    matrix: Matrix,
    size: [f64; 2],
    coefficients: Vec<f64>,
    fisheye: bool,
    depths: [f64; 2],
) -> PyResult<Content> {
    let pinhole = Pinhole::from_intrinsic_matrix(&DMat3::from_cols_array(&matrix).transpose()).or_raise("K")?;
    let model = if fisheye {
        Distortion::fisheye
    } else {
        Distortion::radial
    };
    let distortion = model(&coefficients).or_raise("distortion")?;
    let mut camera = Camera::calibrated(Calibration::new(pinhole, size.into(), distortion).or_raise("K")?);
    [camera.near, camera.far] = depths;
    Ok(Content {
        camera: Some(camera),
        ..Content::default()
    })
}

/// A calibration file's camera matrix, image size and coefficients, and whether it is of a fisheye.
#[pyfunction]
pub fn read_calibration(
    path: PathBuf,
    size: Option<[f64; 2]>,
    fisheye: Option<bool>,
) -> PyResult<(Matrix, [f64; 2], Vec<f64>, bool)> {
    let mut options = CalibrationOptions::default();
    options.size = size.map(DVec2::from);
    options.fisheye = fisheye;
    let found = without_panics(|| Calibration::load_with(path, &options).or_raise("calibration"))?;
    let distortion = found.distortion;
    Ok((
        matrix_of(&found.pinhole),
        found.size.into(),
        distortion.coefficients().to_vec(),
        distortion.is_fisheye(),
    ))
}

/// In pixels. Python's own tangent is that of the system, whose last bit may differ from one machine to another.
#[pyfunction]
pub fn focal_length(height: f64, fov_y: f64) -> f64 {
    Camera::perspective(fov_y).clip_from_view(1.0).y_axis.y * height / 2.0
}

fn matrix_of(pinhole: &Pinhole) -> Matrix {
    pinhole.intrinsic_matrix().transpose().to_cols_array()
}

/// The camera matrix of a picture. A parallel projection has none, and gets zeros.
pub fn matrix_of_view(view: &View) -> Matrix {
    let size = view.viewport.size;
    if let Some(calibration) = view.camera.calibration() {
        return matrix_of(&calibration.resized(size).pinhole);
    }
    if !view.camera.is_perspective() {
        return Matrix::default();
    }
    let projection = view.clip_from_view;
    let axis_in_ndc = dvec2(-projection.z_axis.x, projection.z_axis.y);
    matrix_of(&Pinhole {
        focal: dvec2(projection.x_axis.x, projection.y_axis.y) * size / 2.0,
        // OpenCV has the centres of pixels at whole numbers.
        centre: (axis_in_ndc + 1.0) * size / 2.0 - 0.5,
    })
}
