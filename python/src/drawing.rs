//! One frame, drawn into NumPy's arrays.

use armillary::camera::{View, Viewpoint};
use armillary::geometry::normal_matrix;
use armillary::glam::Vec3;
use armillary::labels::Snapshot;
use armillary::render::{self, Buffers, DrawRequest};
use pyo3::prelude::*;

use crate::arrays::rows_of;
use crate::cameras::matrix_of_view;
use crate::errors::{OrRaise, refuse};
use crate::images::Images;
use crate::request::Request;
use crate::stage::{HALF_TURN, Stage};

/// What sets one frame apart from the others of its request.
pub struct Shot<'a> {
    pub camera: Option<u32>,
    /// Its place in its batch.
    pub number: usize,
    /// The moment that its flow is measured from.
    pub since: Option<&'a Snapshot>,
}

/// A camera by id, or else the stage's own choice of view.
pub fn request_for(stage: &mut Stage, camera: Option<u32>, request: &Request) -> PyResult<DrawRequest> {
    let viewpoint = match stage.viewpoint(camera)? {
        Some(viewpoint) => viewpoint,
        None => from_outside(stage, request)?,
    };
    Ok(request.through(viewpoint))
}

pub fn check_view(view: &View) -> PyResult<()> {
    match view.view_from_world() {
        Some(_) => Ok(()),
        None => refuse("camera", "its pose is singular or not finite, so it has no view"),
    }
}

/// Points need depths too.
pub fn draw(stage: &mut Stage, shot: &Shot, request: &Request, mut images: Images) -> PyResult<()> {
    let mut through_camera = request_for(stage, shot.camera, request)?;
    let clear_color = stage.clear_color;
    let engine = stage.settled();
    let mut buffers = Buffers::new();
    buffers.rgb = images.color;
    buffers.depths = flat(&mut images.depth);
    // Instances are worked out from ids, in whichever of the two images there is.
    buffers.ids = flat(&mut images.ids).or(flat(&mut images.instances));
    buffers.normals = images.normals.as_deref_mut();
    let view = match buffers.images() {
        render::Images::NONE => engine.view_of(&through_camera),
        _ => engine.draw_into(&through_camera, buffers),
    };
    let view = view.or_raise("camera")?;
    check_view(&view)?;

    if let Some(instances) = images.instances {
        if let Some(ids) = images.ids {
            instances.copy_from_slice(ids);
        }
        engine.instances().relabel(instances.as_flattened_mut());
    }
    if let Some((flow, since)) = images.flow.zip(shot.since) {
        engine.flow(&through_camera, since, flow).or_raise("outputs")?;
    }
    if let Some(depths) = flat(&mut images.sensor_depth) {
        let mut faults = request.faults;
        faults.seed = faults.seed.wrapping_add(shot.number as u64);
        engine
            .sense_depths(&through_camera, &faults, depths)
            .or_raise("outputs")?;
    }
    if let Some(rgba) = images.rgba {
        through_camera.background = Some(clear_color);
        engine
            .draw_into(&through_camera, Buffers::new().with_color(rgba))
            .or_raise("camera")?;
    }
    if let Some(normals) = images.normals {
        turn_into_world(&view, normals);
    }
    if let Some((points, depths)) = images.points.zip(flat(&mut images.depth)) {
        engine.unproject(&view, depths, points).or_raise("outputs")?;
    }
    let pose = rows_of(view.pose.affine() * HALF_TURN);
    let (pose_part, matrix_part) = images.optics[0].split_at_mut(pose.len());
    pose_part.copy_from_slice(&pose);
    matrix_part.copy_from_slice(&matrix_of_view(&view));
    Ok(())
}

fn flat<'a, T>(image: &'a mut Option<&mut [[T; 1]]>) -> Option<&'a mut [T]> {
    image.as_mut().map(|image| image.as_flattened_mut())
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
