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

/// A calibration: its camera matrix, image size and coefficients, whether it is of a fisheye, and its rectification.
pub type Lens = (Matrix, [f64; 2], Vec<f64>, bool, Option<Matrix>);

/// A camera with this lens, which sees from the first of `depths` to the second.
#[pyfunction]
pub fn camera(lens: Lens, depths: [f64; 2]) -> PyResult<Content> {
    Ok(Content {
        camera: Some(calibrated(lens, depths)?),
        ..Content::default()
    })
}

pub fn calibrated(lens: Lens, depths: [f64; 2]) -> PyResult<Camera> {
    let (matrix, size, coefficients, fisheye, rectification) = lens;
    let model = if fisheye {
        Distortion::fisheye
    } else {
        Distortion::radial
    };
    let distortion = model(&coefficients).or_raise("distortion")?;
    let distortion = distortion.with_rectification(&rectification.map_or(DMat3::IDENTITY, from_rows));
    let calibration = Calibration::from_matrix(&from_rows(matrix), size.into(), distortion.or_raise("calibration")?);
    let mut camera = Camera::calibrated(calibration.or_raise("K")?);
    [camera.near, camera.far] = depths;
    Ok(camera)
}

pub fn lens_of(calibration: &Calibration) -> Lens {
    let distortion = calibration.distortion;
    (
        rows_of(calibration.matrix()),
        calibration.size.into(),
        distortion.coefficients().to_vec(),
        distortion.is_fisheye(),
        distortion.rectification().map(rows_of),
    )
}

/// A calibration file's lens, and its warnings.
#[pyfunction]
pub fn read_calibration(
    path: PathBuf,
    size: Option<[f64; 2]>,
    fisheye: Option<bool>,
    rectified: Option<bool>,
) -> PyResult<(Lens, Vec<String>)> {
    let mut options = CalibrationOptions::default();
    options.size = size.map(DVec2::from);
    options.fisheye = fisheye;
    options.rectified = rectified;
    let (found, warnings) = without_panics(|| Calibration::load_with_warnings(path, &options).or_raise("calibration"))?;
    Ok((lens_of(&found), warnings.iter().map(ToString::to_string).collect()))
}

/// In pixels. Python's own tangent is that of the system, whose last bit may differ from one machine to another.
#[pyfunction]
pub fn focal_length(height: f64, fov_y: f64) -> f64 {
    Camera::perspective(fov_y).clip_from_view(1.0).y_axis.y * height / 2.0
}

fn rows_of(matrix: DMat3) -> Matrix {
    matrix.transpose().to_cols_array()
}

fn from_rows(rows: Matrix) -> DMat3 {
    DMat3::from_cols_array(&rows).transpose()
}

/// The camera matrix of a picture. A parallel projection has none, and gets zeros.
pub fn matrix_of_view(view: &View) -> Matrix {
    let size = view.viewport.size;
    if let Some(calibration) = view.camera.calibration() {
        return rows_of(calibration.resized(size).matrix());
    }
    if !view.camera.is_perspective() {
        return Matrix::default();
    }
    let projection = view.clip_from_view;
    let axis_in_ndc = dvec2(-projection.z_axis.x, projection.z_axis.y);
    let pinhole = Pinhole {
        focal: dvec2(projection.x_axis.x, projection.y_axis.y) * size / 2.0,
        // OpenCV has the centres of pixels at whole numbers.
        centre: (axis_in_ndc + 1.0) * size / 2.0 - 0.5,
    };
    rows_of(pinhole.intrinsic_matrix())
}
