//! How a real lens bends rays, in OpenCV's two models.
//!
//! All is in OpenCV's axes: x right, y down and z ahead. A ray is first *flattened* to a point of a plane, and a
//! polynomial then moves that point to where it lands on the sensor, in focal lengths from the principal point. A
//! sensor that is tilted or skewed moves it once more.

use std::f64::consts::PI;

use glam::{DMat2, DMat3, DQuat, DVec2, DVec3, dvec2};

use crate::error::{Result, ensure};

/// OpenCV's vectors have one of these lengths. The last two add a thin prism and a tilted sensor.
const LENGTHS: [usize; 5] = [4, 5, 8, 12, 14];
const RATIONAL_LENGTH: usize = 8;
const PRISM_LENGTH: usize = 12;
const TILTED_LENGTH: usize = 14;
const FISHEYE_LENGTH: usize = 4;

/// Newton's method stops within this of its target, which is a millionth of a pixel at a focal length of a million.
const TOLERANCE: f64 = 1e-12;
const MOST_STEPS: usize = 48;
const MOST_HALVINGS: usize = 8;
/// No step is longer than this share of one plus the radius, so that none leaps over a fold of the polynomial.
const LONGEST_STEP: f64 = 0.3;

/// The distortion coefficients of a calibration. The default bends nothing.
///
/// ```
/// use armillary_core::geometry::Distortion;
/// use armillary_core::glam::{dvec2, dvec3};
///
/// // With k1 = -0.2, a point half a focal length out moves in by 0.2 · 0.5³.
/// let barrel = Distortion::radial(&[-0.2, 0.0, 0.0, 0.0])?;
/// assert_eq!(barrel.project(dvec3(0.5, 0.0, 1.0)), Some(dvec2(0.475, 0.0)));
/// # Ok::<(), armillary_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Distortion {
    /// In OpenCV's order, with zeros for those that were not given.
    coefficients: [f64; TILTED_LENGTH],
    is_fisheye: bool,
    skew: f64,
    rectification: DQuat,
}

/// Where a flattened point lands, and how that changes with the point.
struct Landing {
    point: DVec2,
    jacobian: DMat2,
}

impl Distortion {
    /// OpenCV's usual model, from `k1, k2, p1, p2`. Then may come `k3`, the rational `k4, k5, k6`, a thin prism's
    /// `s1, s2, s3, s4`, and a tilted sensor's `τx, τy`.
    ///
    /// No coefficients mean no distortion.
    pub fn radial(coefficients: &[f64]) -> Result<Self> {
        let count = coefficients.len();
        ensure!(
            count == 0 || LENGTHS.contains(&count),
            "expected 4, 5, 8, 12 or 14 coefficients, in OpenCV's order, but found {count}"
        );
        Self::new(coefficients, false)
    }

    /// The model of `cv::fisheye`, which ROS calls equidistant, from `k1, k2, k3, k4`. With none, they are all zero.
    ///
    /// It may see more than half of all directions.
    pub fn fisheye(coefficients: &[f64]) -> Result<Self> {
        let count = coefficients.len();
        // ROS pads every model's coefficients to five.
        let (known, padding) = coefficients.split_at(count.min(FISHEYE_LENGTH));
        ensure!(
            count == 0 || (count >= FISHEYE_LENGTH && padding.iter().all(|other| *other == 0.0)),
            "a fisheye has 4 coefficients, k1, k2, k3 and k4, but found {count}"
        );
        Self::new(known, true)
    }

    fn new(given: &[f64], is_fisheye: bool) -> Result<Self> {
        ensure!(
            given.iter().all(|coefficient| coefficient.is_finite()),
            "each coefficient must be a finite number"
        );
        let mut coefficients = [0.0; TILTED_LENGTH];
        coefficients[..given.len()].copy_from_slice(given);
        Ok(Self {
            coefficients,
            is_fisheye,
            ..Self::default()
        })
    }

    /// The same, on a sensor whose columns lean. `skew` is the second entry of the camera matrix over its first.
    pub fn with_skew(self, skew: f64) -> Result<Self> {
        ensure!(skew.is_finite(), "the skew must be a finite number");
        Ok(Self { skew, ..self })
    }

    /// The same, for a picture that is rectified: each ray is first turned by ROS's matrix R.
    pub fn with_rectification(self, matrix: &DMat3) -> Result<Self> {
        /// Files give as few as four digits.
        const ROUNDING: f64 = 1e-3;
        ensure!(
            (matrix.transpose() * *matrix).abs_diff_eq(DMat3::IDENTITY, ROUNDING) && matrix.determinant() > 0.0,
            "the rectification must be a rotation, but it is {:?}",
            matrix.transpose().to_cols_array_2d()
        );
        let rectification = DQuat::from_mat3(matrix).normalize();
        Ok(Self { rectification, ..self })
    }

    /// In OpenCV's order: four for a fisheye, and else eight, or twelve or fourteen if the last are not all zero.
    pub fn coefficients(&self) -> &[f64] {
        let is_enough = |count: &usize| self.coefficients[*count..].iter().all(|other| *other == 0.0);
        let usual = [RATIONAL_LENGTH, PRISM_LENGTH]
            .into_iter()
            .find(is_enough)
            .unwrap_or(TILTED_LENGTH);
        &self.coefficients[..if self.is_fisheye { FISHEYE_LENGTH } else { usual }]
    }

    /// See [`with_skew`](Self::with_skew).
    pub fn skew(&self) -> f64 {
        self.skew
    }

    /// See [`with_rectification`](Self::with_rectification). `None` if rays are not turned.
    pub fn rectification(&self) -> Option<DMat3> {
        (self.rectification != DQuat::IDENTITY).then(|| DMat3::from_quat(self.rectification))
    }

    /// Whether it is the fisheye model.
    pub fn is_fisheye(&self) -> bool {
        self.is_fisheye
    }

    /// Where a ray lands on the sensor. `None` if the model has no place for it, as for one from behind.
    pub fn project(&self, ray: DVec3) -> Option<DVec2> {
        let ray = self.rectification().map_or(ray, |turn| turn * ray);
        let across = ray.truncate();
        let flattened = if self.is_fisheye {
            // Its distance from the middle is the ray's angle from the axis.
            let angle = libm::atan2(across.length(), ray.z);
            let bearing = across.try_normalize().or((ray.z > 0.0).then_some(DVec2::ZERO))?;
            bearing * angle
        } else {
            (ray.z > 0.0).then(|| across / ray.z)?
        };
        let landed = self.land(flattened).point;
        let on_sensor = self.sensor().map_or(Some(landed), |sensor| through(&sensor, landed));
        on_sensor.filter(|point| point.is_finite())
    }

    /// The unit ray that lands at a point of the sensor.
    ///
    /// A polynomial that was fitted to the middle of a picture often folds back further out. There is no ray beyond that.
    pub fn ray(&self, point: DVec2) -> Option<DVec3> {
        let inverse = self.inverse();
        inverse.ray_of(inverse.flattened(point)?)
    }

    pub(super) fn inverse(&self) -> Inverse<'_> {
        Inverse {
            distortion: self,
            off_sensor: self.sensor().map(|sensor| sensor.inverse()),
            unturn: self.rectification().map(|turn| turn.transpose()),
        }
    }

    /// The homography of a sensor that is tilted or skewed. `None` for one that is neither.
    fn sensor(&self) -> Option<DMat3> {
        let [.., tilt_x, tilt_y] = self.coefficients;
        if [tilt_x, tilt_y, self.skew] == [0.0; 3] {
            return None;
        }
        // The point is turned, and then projected along the turned axis, which keeps the principal point in its place.
        let turn = DMat3::from_rotation_y(-tilt_y) * DMat3::from_rotation_x(-tilt_x);
        let axis = turn.z_axis;
        let along_axis = DMat3::from_cols(DVec3::X * axis.z, DVec3::Y * axis.z, (-axis).with_z(1.0));
        let lean = DMat3::from_cols(DVec3::X, DVec3::Y.with_x(self.skew), DVec3::Z);
        Some(lean * along_axis * turn)
    }

    #[inline(always)]
    fn unflatten(&self, flattened: DVec2) -> Option<DVec3> {
        if !self.is_fisheye {
            return flattened.extend(1.0).try_normalize();
        }
        let angle = flattened.length();
        let (sine, cosine) = libm::sincos(angle);
        (angle < PI).then(|| (flattened.normalize_or_zero() * sine).extend(cosine))
    }

    /// Newton's method, walking out from the middle.
    fn invert(&self, target: DVec2) -> Option<DVec2> {
        let mut guess = DVec2::ZERO;
        let mut landing = self.land(guess);
        for _ in 0..MOST_STEPS {
            let miss = target - landing.point;
            if miss.length() <= TOLERANCE {
                return Some(guess);
            }
            let step = (landing.jacobian.inverse() * miss).clamp_length_max(LONGEST_STEP * (1.0 + guess.length()));
            let ever_shorter = std::iter::successors(Some(step), |step| Some(*step / 2.0));
            (guess, landing) = ever_shorter.take(MOST_HALVINGS).find_map(|step| {
                let next = self.land(guess + step);
                let is_nearer = next.point.distance_squared(target) < miss.length_squared();
                let is_unfolded = next.jacobian.determinant() > 0.0;
                (is_nearer && is_unfolded).then_some((guess + step, next))
            })?;
        }
        None
    }

    #[inline(always)]
    fn land(&self, flattened: DVec2) -> Landing {
        let DVec2 { x, y } = flattened;
        let squared_radius = flattened.length_squared();
        let (scale, slope) = self.radial_scale(squared_radius);
        let outer_product = DMat2::from_cols(flattened * x, flattened * y);
        let mut point = flattened * scale;
        let mut jacobian = DMat2::IDENTITY * scale + outer_product * (2.0 * slope);
        if !self.is_fisheye {
            // The tangential terms, of a lens that is not quite square to its sensor.
            let [_, _, p1, p2, ..] = self.coefficients;
            point.x += 2.0 * p1 * x * y + p2 * (squared_radius + 2.0 * x * x);
            point.y += 2.0 * p2 * x * y + p1 * (squared_radius + 2.0 * y * y);
            let mixed = 2.0 * (p1 * x + p2 * y);
            let along_x = dvec2(2.0 * p1 * y + 6.0 * p2 * x, mixed);
            let along_y = dvec2(mixed, 2.0 * p2 * x + 6.0 * p1 * y);
            jacobian += DMat2::from_cols(along_x, along_y);
            // A thin prism pushes all points one way, by more towards the rim.
            let [.., s1, s2, s3, s4, _, _] = self.coefficients;
            let (second_order, fourth_order) = (dvec2(s1, s3), dvec2(s2, s4));
            point += (second_order + fourth_order * squared_radius) * squared_radius;
            let rate = 2.0 * (second_order + 2.0 * fourth_order * squared_radius);
            jacobian += DMat2::from_cols(rate * x, rate * y);
        }
        Landing { point, jacobian }
    }

    /// The factor by which a point moves outwards, and its derivative by the squared radius.
    #[inline(always)]
    fn radial_scale(&self, squared_radius: f64) -> (f64, f64) {
        if self.is_fisheye {
            return series(&self.coefficients[..FISHEYE_LENGTH], squared_radius);
        }
        let [k1, k2, _, _, k3, k4, k5, k6, ..] = self.coefficients;
        let (above, above_slope) = series(&[k1, k2, k3], squared_radius);
        // Most lenses have no denominator, and the division is the slowest part.
        if [k4, k5, k6] == [0.0; 3] {
            return (above, above_slope);
        }
        let (below, below_slope) = series(&[k4, k5, k6], squared_radius);
        let ratio = above / below;
        (ratio, (above_slope - ratio * below_slope) / below)
    }
}

/// The steps from a point of the sensor back to its ray, for many points.
pub(super) struct Inverse<'a> {
    distortion: &'a Distortion,
    off_sensor: Option<DMat3>,
    unturn: Option<DMat3>,
}

impl Inverse<'_> {
    /// Where the point would be with no distortion.
    pub fn flattened(&self, point: DVec2) -> Option<DVec2> {
        self.distortion.invert(self.landed(point)?)
    }

    /// One step of Newton's method from a guess at that. It is NaN near a fold, where a short step proves nothing.
    #[inline(always)]
    pub fn step(&self, point: DVec2, guess: DVec2) -> DVec2 {
        const LEAST_DETERMINANT: f64 = 0.05;
        let Landing {
            point: landing,
            jacobian,
        } = self.distortion.land(guess);
        match self.landed(point) {
            Some(target) if jacobian.determinant() > LEAST_DETERMINANT => jacobian.inverse() * (target - landing),
            _ => DVec2::NAN,
        }
    }

    #[inline(always)]
    pub fn ray_of(&self, flattened: DVec2) -> Option<DVec3> {
        let ray = self.distortion.unflatten(flattened)?;
        Some(self.unturn.map_or(ray, |turn| turn * ray))
    }

    #[inline(always)]
    fn landed(&self, point: DVec2) -> Option<DVec2> {
        self.off_sensor
            .as_ref()
            .map_or(Some(point), |homography| through(homography, point))
    }
}

/// `None` for a point that goes beyond the horizon.
fn through(homography: &DMat3, point: DVec2) -> Option<DVec2> {
    let moved = *homography * point.extend(1.0);
    (moved.z > 0.0).then(|| moved.truncate() / moved.z)
}

/// 1 + k₁x + k₂x² + …, and its derivative, by Horner's rule.
#[inline(always)]
fn series(coefficients: &[f64], x: f64) -> (f64, f64) {
    let (highest, lower) = coefficients.split_last().unwrap_or((&0.0, &[]));
    let mut value = *highest;
    let mut slope = 0.0;
    for coefficient in lower.iter().rev() {
        slope = slope * x + value;
        value = value * x + coefficient;
    }
    (value * x + 1.0, slope * x + value)
}
