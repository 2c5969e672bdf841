//! A node's `light`.

use armillary_import::values::{Amount, Positive, Tint, or};
use serde::Deserialize;

use crate::asset::Color;
use crate::error::{Result, ensure};
use crate::render::{self, LightKind};

#[derive(Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
pub(super) enum Light {
    Directional {
        color: Option<Tint>,
        intensity: Option<Amount>,
        shadows: Option<bool>,
        shadow_reach: Option<Positive>,
    },
    Point {
        color: Option<Tint>,
        intensity: Option<Amount>,
        shadows: Option<bool>,
        shadow_reach: Option<Positive>,
        range: Option<Positive>,
        fades: Option<bool>,
        radius: Option<Amount>,
    },
    Spot {
        color: Option<Tint>,
        intensity: Option<Amount>,
        shadows: Option<bool>,
        shadow_reach: Option<Positive>,
        range: Option<Positive>,
        fades: Option<bool>,
        inner: Option<Amount>,
        outer: Option<Positive>,
    },
}
checked_by!(bare Light, Light::build);

impl Light {
    pub fn build(&self) -> Result<render::Light> {
        let (Self::Directional {
            color,
            intensity,
            shadows,
            shadow_reach,
        }
        | Self::Point {
            color,
            intensity,
            shadows,
            shadow_reach,
            ..
        }
        | Self::Spot {
            color,
            intensity,
            shadows,
            shadow_reach,
            ..
        }) = *self;
        let (kind, range, fades) = match *self {
            Self::Directional { .. } => (LightKind::Directional, None, None),
            Self::Point { range, fades, .. } => (LightKind::Point, range, fades),
            Self::Spot {
                range,
                fades,
                inner,
                outer,
                ..
            } => {
                let outer = or(outer, 45.0);
                let inner = or(inner, outer * 0.7);
                ensure!(
                    inner <= outer && outer <= 90.0,
                    "a spot needs `inner` at most `outer`, and `outer` at most 90 degrees"
                );
                (
                    LightKind::Spot {
                        inner: inner.to_radians(),
                        outer: outer.to_radians(),
                    },
                    range,
                    fades,
                )
            }
        };
        let mut light = render::Light::new(
            kind,
            color.map_or(Color::WHITE, |tint| tint.0),
            or(intensity, 1.0) as f32,
        );
        light.range = range.map(|range| range.0 as f32);
        light.fades = fades.unwrap_or(true);
        light.shadows = shadows.unwrap_or(false);
        light.shadow_reach = or(shadow_reach, f64::INFINITY);
        if let Self::Point { radius, .. } = *self {
            light.radius = radius.map(f64::from);
        }
        Ok(light)
    }
}
