//! A real camera, as OpenCV describes it.

use glam::{DMat3, DVec2, DVec3, dvec3};

use super::Distortion;
use super::perspective::Pinhole;
use crate::error::{Result, ensure};

/// Multiplies a vector between OpenCV's axes and view space, either way.
pub(super) const FLIP: DVec3 = dvec3(1.0, -1.0, -1.0);
/// A ray that comes back from its pixel further off than this many radians lay beyond a fold of the lens's model.
const ROUND_TRIP: f64 = 1e-6;

/// What calibrating a camera finds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Calibration {
    /// The camera matrix.
    pub pinhole: Pinhole,
    /// The image for which it was calibrated, in pixels.
    pub size: DVec2,
    /// How its lens bends rays.
    pub distortion: Distortion,
}

impl Calibration {
    /// Checks that the focal lengths and the size are above zero, and that all is finite.
    pub fn new(pinhole: Pinhole, size: DVec2, distortion: Distortion) -> Result<Self> {
        let is_positive = |pair: DVec2| pair.is_finite() && pair.min_element() > 0.0;
        ensure!(
            is_positive(pinhole.focal),
            "the focal lengths must be above 0, not {}",
            pinhole.focal
        );
        ensure!(pinhole.centre.is_finite(), "the principal point must be finite");
        ensure!(is_positive(size), "the image's size must be above 0, not {size}");
        Ok(Self::unchecked(pinhole, size, distortion))
    }

    /// [`new`](Self::new), from a camera matrix K that may have skew.
    pub fn from_matrix(matrix: &DMat3, size: DVec2, distortion: Distortion) -> Result<Self> {
        let mut upright = *matrix;
        let skew = std::mem::take(&mut upright.y_axis.x);
        let pinhole = Pinhole::from_intrinsic_matrix(&upright)?;
        Self::new(pinhole, size, distortion.with_skew(skew / pinhole.focal.x)?)
    }

    /// The camera matrix K, with its skew.
    pub fn matrix(&self) -> DMat3 {
        let mut matrix = self.pinhole.intrinsic_matrix();
        matrix.y_axis.x = self.distortion.skew() * self.pinhole.focal.x;
        matrix
    }

    #[doc(hidden)]
    pub fn unchecked(pinhole: Pinhole, size: DVec2, distortion: Distortion) -> Self {
        Self {
            pinhole,
            size,
            distortion,
        }
    }

    /// The same view, stretched over an image of another size.
    pub fn resized(self, size: DVec2) -> Self {
        if size == self.size {
            return self;
        }
        let scale = size / self.size;
        let pinhole = Pinhole {
            focal: self.pinhole.focal * scale,
            centre: (self.pinhole.centre + 0.5) * scale - 0.5,
        };
        Self { pinhole, size, ..self }
    }

    /// The unit ray in view space that a position in the picture sees. The first pixel's centre is (0.5, 0.5).
    #[doc(hidden)]
    pub fn ray_at(&self, position: DVec2) -> Option<DVec3> {
        let on_sensor = (position - 0.5 - self.pinhole.centre) / self.pinhole.focal;
        Some(self.distortion.ray(on_sensor)? * FLIP)
    }

    /// The inverse of [`ray_at`](Self::ray_at), for a point or a direction.
    #[doc(hidden)]
    pub fn position_of(&self, in_view: DVec3) -> Option<DVec2> {
        let ray = in_view.try_normalize()? * FLIP;
        let on_sensor = self.distortion.project(ray)?;
        let is_seen = self.distortion.ray(on_sensor)?.distance(ray) < ROUND_TRIP;
        is_seen.then(|| on_sensor * self.pinhole.focal + self.pinhole.centre + 0.5)
    }
}
