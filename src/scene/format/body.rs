//! A node's `body`, `moment` and `standpoint`.

use armillary_import::values::{Amount, Positive, Real, Tint, Word, or};
use serde::Deserialize;

use crate::asset::Color;
use crate::error::{Result, ensure};
use crate::motion::{Date, Moment};
use crate::render::{Atmosphere, Body};
use crate::scene::model::StandpointPlan;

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
    pub ground: Option<Word>,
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

    fn try_from(text: String) -> Result<Self> {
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

#[derive(Default, Deserialize)]
#[serde(remote = "Self", rename = "Standpoint", default, deny_unknown_fields)]
pub(super) struct StandpointSpec {
    latitude: Real,
    longitude: Real,
    azimuth: Real,
    altitude: Real,
    pub tracks: Option<Word>,
}
checked_by!(StandpointSpec, StandpointSpec::build);

impl StandpointSpec {
    pub fn build(&self) -> Result<StandpointPlan> {
        for (field, Real(degrees)) in [("latitude", self.latitude), ("altitude", self.altitude)] {
            ensure!(
                degrees.abs() <= 90.0,
                "`{field}` is from -90 to 90 degrees, and not {degrees}"
            );
        }
        Ok(StandpointPlan {
            place: [self.latitude.0, self.longitude.0].map(f64::to_radians),
            direction: [self.azimuth.0, self.altitude.0].map(f64::to_radians),
            tracks: None,
        })
    }
}
