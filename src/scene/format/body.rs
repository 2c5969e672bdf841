//! A node's `body` and `moment`.

use armillary_import::values::{Amount, Positive, Tint, or};
use serde::Deserialize;

use crate::asset::Color;
use crate::motion::{Date, Moment};
use crate::render::{Atmosphere, Body};

/// The Earth's air scatters about these shares of red, green and blue light from overhead.
const AIR_COLOR: Color = Color::linear(0.2, 0.45, 1.0);
const AIR_DENSITY: f64 = 0.2;
/// An atmosphere with no height is this share of its body's radius.
const USUAL_HEIGHT: f64 = 0.025;

#[derive(Default, Deserialize)]
#[serde(rename = "Body", default, deny_unknown_fields)]
pub(super) struct BodySpec {
    radius: Amount,
    color: Option<Tint>,
    true_radius: Option<Positive>,
    true_orbit: Option<Positive>,
    glow: Option<Tint>,
    atmosphere: Option<AtmosphereSpec>,
}

#[derive(Deserialize)]
#[serde(rename = "Atmosphere", deny_unknown_fields)]
struct AtmosphereSpec {
    height: Option<Positive>,
    color: Option<Tint>,
    density: Option<Amount>,
    umbra: Option<Tint>,
}

impl BodySpec {
    pub fn build(&self) -> Body {
        let atmosphere = |written: &AtmosphereSpec| Atmosphere {
            height: or(written.height, self.radius.0 * USUAL_HEIGHT),
            color: written.color.map_or(AIR_COLOR, |tint| tint.0),
            density: or(written.density, AIR_DENSITY) as f32,
            umbra: written.umbra.map_or(Color::BLACK, |tint| tint.0),
        };
        Body {
            radius: self.radius.0,
            color: self.color.map_or(Color::WHITE, |tint| tint.0),
            true_radius: self.true_radius.map(f64::from),
            true_orbit: self.true_orbit.map(f64::from),
            glow: self.glow.map(|tint| tint.0),
            atmosphere: self.atmosphere.as_ref().map(atmosphere),
        }
    }
}

#[derive(Deserialize)]
#[serde(rename = "Moment", deny_unknown_fields)]
pub(super) struct MomentSpec {
    title: Option<String>,
    date: DateSpec,
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct DateSpec(Date);

impl TryFrom<String> for DateSpec {
    type Error = crate::Error;

    fn try_from(text: String) -> crate::Result<Self> {
        text.parse().map(Self)
    }
}

impl MomentSpec {
    pub fn build(&self) -> Moment {
        let DateSpec(date) = self.date;
        Moment {
            title: self.title.clone().unwrap_or_else(|| date.in_words()),
            date,
        }
    }
}
