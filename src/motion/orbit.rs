//! Orbits and axial rotations. Their angles are degrees against the ecliptic of J2000, whose x, y and z are the
//! level frame's x, -z and y. So with Z up they are the world's own.

use bevy_ecs::prelude::*;
use glam::{DMat3, DVec3};

use super::Date;
use crate::asset::Color;
use crate::geometry::Up;
use crate::geometry::active::Spherical;
use crate::geometry::kepler::{Ellipse, eccentric_anomaly};

pub(crate) const CENTURY_DAYS: f64 = 36_525.0;
/// However far its elements have drifted, an orbit stays an ellipse.
const MOST_ECCENTRICITY: f64 = 0.999_999;
/// The tilt of the Earth's equator to the ecliptic at J2000.
const OBLIQUITY_DEGREES: f64 = 23.439_291_1;
const LEVEL_FROM_ECLIPTIC: DMat3 = DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y);

fn world_from_ecliptic(up: Up) -> DMat3 {
    match up {
        Up::Y => LEVEL_FROM_ECLIPTIC,
        Up::Z => DMat3::IDENTITY,
    }
}

/// An orbital element, which drifts steadily.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Element {
    /// At J2000.
    pub value: f64,
    /// The change in a Julian century.
    pub rate: f64,
}

impl Element {
    fn at(self, date: Date) -> f64 {
        self.value + self.rate * date.days() / CENTURY_DAYS
    }

    fn radians_at(self, date: Date) -> f64 {
        (self.at(date) % 360.0).to_radians()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Coordinate {
    Longitude,
    Latitude,
    Distance,
}

/// Adds `amplitude` times the sine of `angle` to a coordinate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub coordinate: Coordinate,
    pub amplitude: f64,
    pub angle: Element,
}

/// Moves an entity along a Keplerian ellipse, without turning it.
#[derive(Component, Clone, Debug)]
pub(crate) struct Orbit {
    /// Metres in one unit of `semi_major_axis` and of distance terms.
    pub unit: f64,
    pub semi_major_axis: Element,
    pub eccentricity: Element,
    pub inclination: Element,
    pub mean_longitude: Element,
    pub periapsis_longitude: Element,
    pub node_longitude: Element,
    /// From the plane that the elements refer to, to the ecliptic.
    pub plane: DMat3,
    pub terms: Vec<Term>,
    pub line: Option<Color>,
    /// The axis along which the ecliptic's pole lies.
    pub up: Up,
}

impl Orbit {
    pub fn position(&self, date: Date) -> DVec3 {
        self.path(date)(0.0)
    }

    /// The ellipse as it stands on a date, by eccentric anomaly from where the body is.
    pub fn path(&self, date: Date) -> impl Fn(f64) -> DVec3 {
        let periapsis = self.periapsis_longitude.radians_at(date);
        let node = self.node_longitude.radians_at(date);
        let ellipse = Ellipse {
            semi_major_axis: self.semi_major_axis.at(date),
            eccentricity: self.eccentricity.at(date).clamp(0.0, MOST_ECCENTRICITY),
            inclination: self.inclination.radians_at(date),
            node_longitude: node,
            periapsis_argument: periapsis - node,
        };
        let anomaly = eccentric_anomaly(self.mean_longitude.radians_at(date) - periapsis, ellipse.eccentricity);
        let mut shifts = [0.0; 3];
        for term in &self.terms {
            shifts[term.coordinate as usize] += term.amplitude * libm::sin(term.angle.radians_at(date));
        }
        let world_from_plane = world_from_ecliptic(self.up) * self.plane * self.unit;
        move |further| {
            let mut point = ellipse.point(anomaly + further);
            if shifts != [0.0; 3] {
                let Spherical { rho, theta, phi } = Spherical::from_cartesian(point);
                let [longitude, latitude, distance] = shifts;
                let theta = theta - latitude.to_radians();
                let phi = phi + longitude.to_radians();
                point = Spherical {
                    rho: rho + distance,
                    theta,
                    phi,
                }
                .to_cartesian();
            }
            world_from_plane * point
        }
    }
}

/// From a body's equator to the ecliptic, for a pole at this right ascension and declination. As the IAU has it, x
/// points to where that equator rises through the Earth's.
pub(crate) fn pole_frame(right_ascension: f64, declination: f64) -> DMat3 {
    DMat3::from_rotation_x(-OBLIQUITY_DEGREES.to_radians())
        * DMat3::from_rotation_z((90.0 + right_ascension).to_radians())
        * DMat3::from_rotation_x((90.0 - declination).to_radians())
}

/// The way to a right ascension and a declination of J2000, in the level frame.
pub(crate) fn direction_in_the_sky(right_ascension: f64, declination: f64) -> DVec3 {
    LEVEL_FROM_ECLIPTIC * pole_frame(right_ascension, declination).z_axis
}

/// Turns an entity so that its axis `up` is a body's north pole and its +X is that body's prime meridian.
#[derive(Component, Clone, Copy, Debug)]
pub(crate) struct Rotation {
    /// The right ascension and the declination of its pole. With none, that is the ecliptic's.
    pub pole: Option<[Element; 2]>,
    /// The prime meridian's angle at J2000.
    pub meridian: f64,
    /// How fast the body turns, in degrees a day.
    pub rate: f64,
    pub up: Up,
}

impl Rotation {
    pub fn matrix(&self, date: Date) -> DMat3 {
        let turned = DMat3::from_rotation_z(((self.meridian + self.rate * date.days()) % 360.0).to_radians());
        let equator =
            |[right_ascension, declination]: [Element; 2]| pole_frame(right_ascension.at(date), declination.at(date));
        let axes = world_from_ecliptic(self.up);
        axes * self.pole.map_or(DMat3::IDENTITY, equator) * turned * axes.transpose()
    }
}
