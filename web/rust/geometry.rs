//! The engine's `geometry`, for the course. A matrix is 16 numbers, column by column, and a point is (x, y, z, w).

use armillary::geometry::volume::{self, DepthRange};
use armillary::geometry::{self, homogeneous, passive, perspective};
use armillary::glam::{DAffine3, DMat3, DMat4, DVec3, DVec4};
use armillary::{Engine, Error, Result, Scene, notation};
use wasm_bindgen::prelude::*;

use crate::json::Thrown;

const NODE: &str = "node";

pub fn array<const N: usize>(numbers: &[f64]) -> Result<[f64; N]> {
    let wrong_length = |_| Error::new(format_args!("expected {N} numbers, and got {}", numbers.len()));
    numbers.try_into().map_err(wrong_length)
}

pub fn columns(matrix: impl Into<DMat4>) -> Vec<f64> {
    matrix.into().to_cols_array().into()
}

fn matrix(numbers: &[f64]) -> Result<DMat4> {
    Ok(DMat4::from_cols_array(&array(numbers)?))
}

fn affines(numbers: &[f64]) -> Result<Vec<DAffine3>> {
    numbers
        .chunks(16)
        .map(|each| matrix(each).map(DAffine3::from_mat4))
        .collect()
}

/// So the numbers come the same way as those of any scene.
fn with_one_node(fields: &str) -> Result<Engine> {
    let scene = Scene::from_ron(&format!("Scene(nodes: [(name: \"{NODE}\", {fields})])"))?;
    let mut engine = Engine::from_scene(&scene);
    engine.update();
    Ok(engine)
}

/// A number as the window's inspector writes it.
#[wasm_bindgen(js_name = formatNumber)]
pub fn format_number(value: f64) -> String {
    notation::number(value)
}

/// The product of steps as a scene writes them, such as `Translate(1, 0, 0), RotateZ(45)`.
#[wasm_bindgen]
pub fn product(steps: &str) -> Result<Vec<f64>, Thrown> {
    let engine = with_one_node(&format!("transform: [{steps}]"))?;
    Ok(columns(engine.pose(engine.node(NODE)?)?))
}

/// The projection matrix of a camera as a scene writes it, such as `Perspective(fov_y: 50)`.
#[wasm_bindgen]
pub fn projection(camera: &str, aspect: f64) -> Result<Vec<f64>, Thrown> {
    let engine = with_one_node(&format!("camera: {camera}"))?;
    Ok(columns(engine.view().camera.clip_from_view(aspect)))
}

/// A matrix times a point.
#[wasm_bindgen]
pub fn transform(by: &[f64], point: &[f64]) -> Result<Vec<f64>, Thrown> {
    Ok((matrix(by)? * DVec4::from(array(point)?)).to_array().into())
}

/// The product of two matrices. `right` acts first.
#[wasm_bindgen]
pub fn multiply(left: &[f64], right: &[f64]) -> Result<Vec<f64>, Thrown> {
    Ok(columns(matrix(left)? * matrix(right)?))
}

/// The inverse of an affine matrix, unless it is singular.
#[wasm_bindgen]
pub fn inverse(of: &[f64]) -> Result<Option<Vec<f64>>, Thrown> {
    Ok(passive::try_inverse(&DAffine3::from_mat4(matrix(of)?)).map(columns))
}

/// The factor by which a matrix multiplies volumes.
#[wasm_bindgen]
pub fn determinant(of: &[f64]) -> Result<f64, Thrown> {
    Ok(matrix(of)?.determinant())
}

/// The matrix that takes normals along: the inverse transpose, up to a positive factor.
#[wasm_bindgen(js_name = normalMatrix)]
pub fn normal_matrix(of: &[f64]) -> Result<Vec<f64>, Thrown> {
    Ok(columns(DMat4::from_mat3(geometry::normal_matrix(&DMat3::from_mat4(
        matrix(of)?,
    )))))
}

/// The length of (x, y, z).
#[wasm_bindgen]
pub fn length(of: &[f64]) -> Result<f64, Thrown> {
    Ok(DVec3::from(array(of)?).length())
}

/// The angle between two vectors (x, y, z), in degrees.
#[wasm_bindgen(js_name = angleBetween)]
pub fn angle_between(one: &[f64], other: &[f64]) -> Result<f64, Thrown> {
    Ok(DVec3::from(array(one)?)
        .angle_between(array(other)?.into())
        .to_degrees())
}

/// The ordinary point, unless it is at infinity.
#[wasm_bindgen]
pub fn divide(point: &[f64]) -> Result<Option<Vec<f64>>, Thrown> {
    Ok(homogeneous::divide(array(point)?.into()).map(|point| point.to_array().into()))
}

/// The product of these factors read from the left, as a frame that moves: I, A, AB, ABC.
#[wasm_bindgen(js_name = localReading)]
pub fn local_reading(factors: &[f64]) -> Result<Vec<f64>, Thrown> {
    Ok(geometry::local_reading(&affines(factors)?)
        .into_iter()
        .flat_map(columns)
        .collect())
}

/// The same product read from the right, as an object that moves: I, C, BC, ABC.
#[wasm_bindgen(js_name = globalReading)]
pub fn global_reading(factors: &[f64]) -> Result<Vec<f64>, Thrown> {
    Ok(geometry::global_reading(&affines(factors)?)
        .into_iter()
        .flat_map(columns)
        .collect())
}

/// Where lines along a direction (x, y, z) meet, in normalised device coordinates, unless they stay parallel.
#[wasm_bindgen(js_name = vanishingPoint)]
pub fn vanishing_point(clip_from_model: &[f64], direction: &[f64]) -> Result<Option<Vec<f64>>, Thrown> {
    let point = perspective::vanishing_point(&matrix(clip_from_model)?, array(direction)?.into());
    Ok(point.map(|point| point.to_array().into()))
}

/// The field of view, in degrees, in which something of this height fills the picture from this distance.
#[wasm_bindgen(js_name = fovForHeight)]
pub fn fov_for_height(height: f64, distance: f64) -> f64 {
    perspective::fov_for_height(height, distance).to_degrees()
}

/// The part of a polygon in clip space that is beyond the near plane.
#[wasm_bindgen(js_name = clipToNearPlane)]
pub fn clip_to_near_plane(corners: &[f64]) -> Result<Vec<f64>, Thrown> {
    let [_, _, _, _, near, _] = DepthRange::OPENGL.clip_planes();
    let mut polygon = corners
        .chunks(4)
        .map(|corner| array(corner).map(DVec4::from))
        .collect::<Result<_>>()?;
    volume::clip_polygon(&mut polygon, &[near]);
    Ok(polygon.iter().flat_map(DVec4::to_array).collect())
}

/// The depth, from -1 to 1, that a projection gives at a distance.
#[wasm_bindgen(js_name = depthAt)]
pub fn depth_at(projection: &[f64], distance: f64) -> Result<f64, Thrown> {
    Ok(volume::depth_at(&matrix(projection)?, distance))
}

/// The distance at which it gives a depth.
#[wasm_bindgen(js_name = distanceAt)]
pub fn distance_at(projection: &[f64], depth: f64) -> Result<f64, Thrown> {
    Ok(volume::distance_at(&matrix(projection)?, depth))
}

/// The least gap at a distance that a depth buffer can tell, if its steps are of this size.
#[wasm_bindgen(js_name = depthResolution)]
pub fn depth_resolution(projection: &[f64], distance: f64, step: f64) -> Result<f64, Thrown> {
    Ok(volume::depth_resolution(&matrix(projection)?, distance, step))
}
