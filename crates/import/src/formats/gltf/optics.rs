//! Cameras and lights.

use std::f64::consts::{FRAC_PI_4, PI};

use armillary_core::asset::Color;
use armillary_core::error::{Error, Result, bail, ensure};
use armillary_core::light::{Light, LightKind};
use glam::Vec3;

use super::schema;
use crate::{Camera, Projection};

pub(super) fn camera(source: &schema::Camera) -> Result<Camera> {
    let (lens, projection) = match (&source.perspective, &source.orthographic) {
        (Some(lens), _) if lens.yfov > 0.0 && lens.yfov < PI && lens.znear > 0.0 => (lens, Projection::FovY(lens.yfov)),
        (_, Some(lens)) if lens.ymag != 0.0 && lens.zfar.is_some() => {
            (lens, Projection::Orthographic(2.0 * lens.ymag.abs()))
        }
        _ => bail!("its camera needs a yfov below π and a znear above 0, or a ymag and a zfar"),
    };
    let far = lens.zfar.unwrap_or(f64::INFINITY);
    ensure!(
        lens.znear < far,
        "its camera's znear, {}, is not below its zfar, {far}",
        lens.znear
    );
    Ok(Camera {
        projection,
        is_on_request: false,
        near: lens.znear,
        far,
    })
}

pub(super) fn light(source: &schema::Light) -> Result<Light> {
    let kind = match source.kind.as_str() {
        "directional" => LightKind::Directional,
        "point" => LightKind::Point,
        "spot" => LightKind::Spot {
            inner: source.spot.inner_cone_angle,
            outer: source.spot.outer_cone_angle.unwrap_or(FRAC_PI_4),
        },
        other => {
            return Err(Error::unknown_word(
                "light type",
                other,
                ["directional", "point", "spot"],
            ));
        }
    };
    // glTF gives the light that arrives, of which a white matt surface sends 1/π back.
    let color = source.color.map_or(Vec3::ONE, Vec3::from);
    let intensity = source.intensity.unwrap_or(1.0) / PI as f32;
    let mut light = Light::new(kind, Color(color.extend(1.0)), intensity);
    light.range = source.range.filter(|range| *range > 0.0);
    Ok(light)
}
