//! A model's `<camera>`s. Like ours, they face -Z with +Y up.

use armillary_core::error::Result;
use armillary_core::geometry::perspective::Pinhole;
use armillary_core::geometry::{Calibration, Distortion, viewing};
use glam::{DQuat, DVec2, DVec3};

use super::attributes::Attributes;
use super::bodies::Placed;
use crate::{Camera, Node, Projection};

const USUAL_FOV_Y: f64 = 45.0;
/// The clipping planes, in extents of the model.
const USUAL_NEAR: f64 = 0.01;
pub(super) const USUAL_FAR: f64 = 50.0;

/// Where a named body stands, in the frame of the body that holds the camera or the light.
pub(super) type Locate<'a> = &'a dyn Fn(&str) -> Option<DVec3>;

/// `up` is the world's, in the frame of the camera's body.
pub(super) fn node(element: &Placed, extent: f64, up: DVec3, locate: Locate) -> Result<Node> {
    let own = element.attributes;
    let spec = element.context.spec;
    let mut pose = element.pose()?;
    let aimed = target(own, locate)?.and_then(|target| viewing::look_along(DVec3::ZERO, target - pose.position, up));
    if let Some(aimed) = aimed {
        pose.rotation = DQuat::from_mat3(&aimed.matrix3);
    }
    let near = extent * spec.visual("map", "znear", USUAL_NEAR)?;
    let far = extent * spec.visual("map", "zfar", USUAL_FAR)?;
    if !(0.0 < near && near < far) {
        return Err(own
            .tag
            .error("the `znear` of <visual> must be above 0, and below its `zfar`"));
    }
    let mut node = element.node_at(pose)?;
    node.extras().camera = Some(Camera {
        projection: projection(own)?,
        near,
        far,
        is_on_request: true,
    });
    Ok(node)
}

/// The point that a camera or a light is aimed at, if it is.
pub(super) fn target(element: Attributes, locate: Locate) -> Result<Option<DVec3>> {
    let mode = element.choice("mode", &["fixed", "track", "trackcom", "targetbody", "targetbodycom"])?;
    let Some(name) = element.text("target").filter(|_| mode.starts_with("target")) else {
        return Ok(None);
    };
    let unknown = || element.tag.error(format_args!("its target, `{name}`, is not a body"));
    locate(name).map(Some).ok_or_else(unknown)
}

fn projection(camera: Attributes) -> Result<Projection> {
    let sensor = DVec2::from(camera.numbers("sensorsize", [0.0; 2])?);
    if sensor.min_element() > 0.0 {
        return calibration(camera, sensor).map(Projection::Calibrated);
    }
    let is_parallel = camera.flag("orthographic", false)?
        || camera.choice("projection", &["perspective", "orthographic"])? == "orthographic";
    match camera.number("fovy", USUAL_FOV_Y)? {
        height if is_parallel && height > 0.0 => Ok(Projection::Orthographic(height)),
        degrees if 0.0 < degrees && degrees < 180.0 => Ok(Projection::FovY(degrees.to_radians())),
        other => Err(camera
            .tag
            .error(format_args!("`fovy` must be above 0 and below 180, not {other}"))),
    }
}

fn calibration(camera: Attributes, sensor: DVec2) -> Result<Calibration> {
    let size = DVec2::from(camera.numbers("resolution", [1.0; 2])?);
    let in_pixels = |length: &str, pixels: &str| -> Result<DVec2> {
        let length = DVec2::from(camera.numbers(length, [0.0; 2])?);
        let pixels = DVec2::from(camera.numbers(pixels, [0.0; 2])?);
        Ok(DVec2::select(pixels.cmpne(DVec2::ZERO), pixels, length * size / sensor))
    };
    // MuJoCo shifts the picture by this, so the principal point goes the other way.
    let shift = in_pixels("principal", "principalpixel")?;
    let pinhole = Pinhole {
        focal: in_pixels("focal", "focalpixel")?,
        centre: (size - 1.0) / 2.0 - shift,
    };
    Calibration::new(pinhole, size, Distortion::default()).map_err(|error| camera.tag.locate(error))
}
