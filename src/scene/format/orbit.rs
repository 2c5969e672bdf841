//! A node's `orbit` and `rotation`.

use armillary_import::values::{Numbers, Positive, Real, Tint, Vertical, or};
use glam::DMat3;
use serde::Deserialize;

use crate::error::{Result, ensure};
use crate::geometry::Up;
use crate::motion::{CENTURY_DAYS, Coordinate, Element, Orbit, Rotation, Term, pole_frame};

#[derive(Clone, Copy, Deserialize)]
#[serde(
    untagged,
    expecting = "expected a finite number, or a number and its change in a century, as (value, rate)"
)]
enum ElementSpec {
    Steady(Real),
    Changing(Numbers<2>),
}

/// An amplitude, then the phase and the rate of the angle whose sine it multiplies.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Term")]
enum TermSpec {
    Longitude(Real, Real, Real),
    Latitude(Real, Real, Real),
    Distance(Real, Real, Real),
}

#[derive(Default, Deserialize)]
#[serde(remote = "Self", rename = "Orbit", default, deny_unknown_fields)]
pub(super) struct OrbitSpec {
    unit: Option<Positive>,
    a: Option<ElementSpec>,
    e: Option<ElementSpec>,
    inclination: Option<ElementSpec>,
    mean_longitude: Option<ElementSpec>,
    periapsis_longitude: Option<ElementSpec>,
    node_longitude: Option<ElementSpec>,
    period: Option<Positive>,
    pole: Option<Numbers<2>>,
    terms: Vec<TermSpec>,
    line: Option<Tint>,
    #[serde(skip)]
    vertical: Vertical,
}
checked_by!(OrbitSpec, OrbitSpec::build);

fn element(written: Option<ElementSpec>, default: f64) -> Element {
    match written {
        None => Element {
            value: default,
            rate: 0.0,
        },
        Some(ElementSpec::Steady(Real(value))) => Element { value, rate: 0.0 },
        Some(ElementSpec::Changing(Numbers([value, rate]))) => Element { value, rate },
    }
}

/// Without a pole, the plane is the ecliptic.
fn equator(pole: Option<Numbers<2>>) -> DMat3 {
    pole.map_or(DMat3::IDENTITY, |Numbers([right_ascension, declination])| {
        pole_frame(right_ascension, declination)
    })
}

impl OrbitSpec {
    pub fn build(&self) -> Result<Orbit> {
        let a = element(self.a, 1.0);
        let e = element(self.e, 0.0);
        let mut mean_longitude = element(self.mean_longitude, 0.0);
        ensure!(a.value > 0.0, "an orbit's `a` must be above 0, not {}", a.value);
        ensure!(
            (0.0..1.0).contains(&e.value),
            "an orbit is an ellipse, so `e` must be from 0 to below 1, not {}",
            e.value
        );
        if let Some(days) = self.period {
            ensure!(
                mean_longitude.rate == 0.0,
                "give a `period` or a rate of `mean_longitude`, not both"
            );
            mean_longitude.rate = 360.0 * CENTURY_DAYS / days.0;
        }
        let term = |written: &TermSpec| {
            let (coordinate, amplitude, phase, rate) = match *written {
                TermSpec::Longitude(amplitude, phase, rate) => (Coordinate::Longitude, amplitude, phase, rate),
                TermSpec::Latitude(amplitude, phase, rate) => (Coordinate::Latitude, amplitude, phase, rate),
                TermSpec::Distance(amplitude, phase, rate) => (Coordinate::Distance, amplitude, phase, rate),
            };
            Term {
                coordinate,
                amplitude: amplitude.0,
                angle: Element {
                    value: phase.0,
                    rate: rate.0,
                },
            }
        };
        Ok(Orbit {
            unit: or(self.unit, 1.0),
            semi_major_axis: a,
            eccentricity: e,
            inclination: element(self.inclination, 0.0),
            mean_longitude,
            periapsis_longitude: element(self.periapsis_longitude, 0.0),
            node_longitude: element(self.node_longitude, 0.0),
            plane: equator(self.pole),
            terms: self.terms.iter().map(term).collect(),
            line: self.line.map(|tint| tint.0),
            up: Up::from_plain(self.vertical.0),
        })
    }
}

#[derive(Default, Deserialize)]
#[serde(remote = "Self", rename = "Rotation", default, deny_unknown_fields)]
pub(super) struct RotationSpec {
    pole: Option<Numbers<2>>,
    pole_drift: Numbers<2>,
    meridian: Real,
    rate: Real,
    #[serde(skip)]
    vertical: Vertical,
}

checked_by!(RotationSpec, RotationSpec::check);

impl RotationSpec {
    fn check(&self) -> Result<()> {
        ensure!(
            self.pole.is_some() || self.pole_drift.0 == [0.0; 2],
            "a `pole_drift` needs a `pole`"
        );
        Ok(())
    }

    pub fn build(&self) -> Rotation {
        let drifting = |Numbers(pole): Numbers<2>| {
            [0, 1].map(|angle| Element {
                value: pole[angle],
                rate: self.pole_drift.0[angle],
            })
        };
        Rotation {
            pole: self.pole.map(drifting),
            meridian: self.meridian.0,
            rate: self.rate.0,
            up: Up::from_plain(self.vertical.0),
        }
    }
}
