//! Small changes to a lens that keep its kind.

use glam::DVec2;

use super::{Camera, Projection, Sides};

impl Sides {
    fn size(self) -> DVec2 {
        DVec2::new(self.right - self.left, self.top - self.bottom)
    }

    /// Wider and higher by these factors, about its own middle.
    fn grown(self, factors: DVec2) -> Self {
        let margin = self.size() * (factors - 1.0) / 2.0;
        Self {
            left: self.left - margin.x,
            right: self.right + margin.x,
            bottom: self.bottom - margin.y,
            top: self.top + margin.y,
        }
    }
}

impl Camera {
    /// The same camera with a picture that takes in `factor` times as much each way.
    pub(crate) fn widened(mut self, factor: f64) -> Self {
        match &mut self.projection {
            Projection::FovY(angle) | Projection::FovX(angle) => {
                *angle = 2.0 * libm::atan(libm::tan(*angle / 2.0) * factor);
            }
            Projection::Orthographic(height)
            | Projection::Oblique { height, .. }
            | Projection::DollyZoom { height, .. } => *height *= factor,
            Projection::Frustum(sides) | Projection::Window(sides) | Projection::Box(sides) => {
                *sides = sides.grown(DVec2::splat(factor));
            }
            Projection::Intrinsics { pinhole, .. } => pinhole.focal /= factor,
            Projection::Lens(calibration) => calibration.pinhole.focal /= factor,
        }
        self
    }

    /// The shape of picture that its four sides are for. In any other, it is stretched.
    #[cfg(feature = "viewer")]
    pub(crate) fn own_aspect(self) -> Option<f64> {
        match self.projection {
            Projection::Frustum(sides) | Projection::Window(sides) | Projection::Box(sides) => {
                Some(sides.size().x / sides.size().y)
            }
            _ => None,
        }
    }

    /// The same picture, with a perspective camera's near plane well in front of a subject that is this far off.
    pub(crate) fn with_near_before(mut self, subject_distance: f64) -> Self {
        /// The near plane stays within this share of that distance.
        const NEAR_SHARE: f64 = 0.05;
        let distance = subject_distance * NEAR_SHARE;
        if !self.is_perspective() || self.near <= distance {
            return self;
        }
        // A frustum's sides lie in its near plane.
        if let Projection::Frustum(Sides {
            left,
            right,
            bottom,
            top,
        }) = &mut self.projection
        {
            for side in [left, right, bottom, top] {
                *side *= distance / self.near;
            }
        }
        self.near = distance;
        self
    }
}
