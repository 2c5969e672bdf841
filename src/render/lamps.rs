//! Lights as the rasterizer takes them.

use glam::{DAffine3, DVec3, dvec3};

use super::{Light, LightKind, Look};
use crate::asset::Color;
use crate::camera::View;
use crate::geometry::viewing;
use crate::raster::{Cone, Lamp, LampShape, ShadowMap};

/// A light and its pose in scene space.
pub(super) type PlacedLight = (Light, DAffine3);

/// Key, fill and rim lights that turn with the camera's heading.
pub(super) fn rig(view: &View, look: &Look) -> Vec<PlacedLight> {
    let right = view.pose.affine().matrix3.x_axis.with_y(0.0).normalize_or(DVec3::X);
    let from = |direction: DVec3, color, intensity: f32, shadows| {
        let towards = right * direction.x + DVec3::Y * direction.y + right.cross(DVec3::Y) * direction.z;
        let light = Light { shadows, ..Light::new(LightKind::Directional, color, intensity) };
        (light, viewing::look_along(DVec3::ZERO, -towards, DVec3::Y).unwrap_or_default())
    };
    let fill = if look.environment.is_some() { 0.4 } else { 1.0 };
    vec![
        from(dvec3(-0.55, 0.8, 0.7), Color::linear(1.0, 0.97, 0.92), 0.75, look.rig_shadows),
        from(dvec3(0.9, 0.1, 0.45), Color::linear(0.8, 0.88, 1.0), 0.3 * fill, false),
        from(dvec3(0.3, 0.5, -0.9), Color::WHITE, 0.3, false),
    ]
}

pub(super) fn lamp<'a>((light, pose): &PlacedLight, shadows: &'a [ShadowMap]) -> Lamp<'a> {
    let back = pose.matrix3.z_axis.normalize_or_zero().as_vec3();
    let positional = |cone| LampShape::Positional {
        position: pose.translation.as_vec3(),
        fades: light.fades,
        range: light.range,
        cone,
    };
    let shape = match light.kind {
        LightKind::Directional => LampShape::Directional { towards: back },
        LightKind::Point => positional(None),
        LightKind::Spot { inner, outer } => {
            let scale = 1.0 / (libm::cos(inner) - libm::cos(outer)).max(0.001);
            positional(Some(Cone { axis: -back, scale: scale as f32, offset: (-libm::cos(outer) * scale) as f32 }))
        }
    };
    Lamp { shape, color: light.color.rgb() * light.intensity, shadows }
}
