//! Where a body is on an elliptical orbit.

use std::f64::consts::{PI, TAU};

use glam::{DMat3, DVec3, dvec3};

/// An ellipse with a focus at the origin, placed against the xy plane as astronomers do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ellipse {
    /// Half its long axis.
    pub semi_major_axis: f64,
    /// From 0, a circle, up to but not including 1.
    pub eccentricity: f64,
    /// Its tilt from the xy plane.
    pub inclination: f64,
    /// The angle from +X to where it rises through the xy plane.
    pub node_longitude: f64,
    /// The angle from that node on to the nearest point.
    pub periapsis_argument: f64,
}

impl Ellipse {
    /// The point at an eccentric anomaly.
    pub fn point(&self, eccentric_anomaly: f64) -> DVec3 {
        let (sin, cos) = libm::sincos(eccentric_anomaly);
        let e = self.eccentricity;
        let in_plane = self.semi_major_axis * dvec3(cos - e, (1.0 - e * e).sqrt() * sin, 0.0);
        DMat3::from_rotation_z(self.node_longitude)
            * (DMat3::from_rotation_x(self.inclination) * (DMat3::from_rotation_z(self.periapsis_argument) * in_plane))
    }
}

/// Solves Kepler's equation M = E - e sin E for E in [-π, π].
pub fn eccentric_anomaly(mean_anomaly: f64, eccentricity: f64) -> f64 {
    let mean = libm::remainder(mean_anomaly, TAU);
    // From ±π, Newton's method closes in from one side for every ellipse.
    let mut anomaly = PI.copysign(mean);
    for _ in 0..64 {
        let (sin, cos) = libm::sincos(anomaly);
        let step = (anomaly - eccentricity * sin - mean) / (1.0 - eccentricity * cos);
        anomaly -= step;
        if step.abs() < 1e-15 {
            break;
        }
    }
    anomaly
}
