//! From the canonical square to pixels, and back.

use glam::{DMat3, DMat4, DVec2, DVec3, dvec2};

use super::{Ray, homogeneous};

/// Where the edges of an image n pixels wide lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edges {
    /// At 0 and n, so pixel centres are halves. The renderer uses this.
    Whole,
    /// At -0.5 and n - 0.5, so pixel centres are whole numbers, as in OpenCV.
    Halves,
    /// At 0 and n - 1: on the centres of the outermost pixels.
    Centres,
}

/// The way in which window y grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum YAxis {
    /// From the bottom row, as in OpenGL.
    Up,
    /// From the top row, as in image files.
    Down,
}

/// An image's size and pixel conventions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    /// Width and height in pixels.
    pub size: DVec2,
    /// Where its edges lie.
    pub edges: Edges,
    /// Which way y grows.
    pub y_axis: YAxis,
}

impl Viewport {
    /// Widens a rectangle of an image's clip space to fill it, which makes the frustum an off-axis one.
    #[doc(hidden)]
    pub fn crop(&self, origin: [u32; 2], size: [u32; 2]) -> DMat4 {
        let part = Self::image(size[0], size[1]);
        if part == *self {
            return DMat4::IDENTITY;
        }
        let shift = DMat4::from_translation(-DVec3::new(origin[0].into(), origin[1].into(), 0.0));
        part.matrix().inverse() * shift * self.matrix()
    }

    /// The renderer's convention: pixel (0, 0) is at the top left, and its centre is (0.5, 0.5).
    pub fn image(width: u32, height: u32) -> Self {
        Self {
            size: dvec2(width.into(), height.into()),
            edges: Edges::Whole,
            y_axis: YAxis::Down,
        }
    }

    /// `window_from_ndc`. Depth passes through unchanged.
    pub fn matrix(&self) -> DMat4 {
        let (mut low, mut high) = match self.edges {
            Edges::Whole => (DVec2::ZERO, self.size),
            Edges::Halves => (DVec2::splat(-0.5), self.size - 0.5),
            Edges::Centres => (DVec2::ZERO, self.size - 1.0),
        };
        if self.y_axis == YAxis::Down {
            std::mem::swap(&mut low.y, &mut high.y);
        }
        let flat = window_to_viewport([DVec2::NEG_ONE, DVec2::ONE], [low, high]);
        let scale = dvec2(flat.x_axis.x, flat.y_axis.y).extend(1.0);
        DMat4::from_translation(flat.z_axis.with_z(0.0)) * DMat4::from_scale(scale)
    }

    /// A point's window x, y and depth. `None` in the plane of the eye.
    pub fn project(&self, clip_from_space: &DMat4, point: DVec3) -> Option<DVec3> {
        homogeneous::divide(self.matrix() * (*clip_from_space * homogeneous::point(point)))
    }

    /// The inverse of [`project`](Self::project). `None` at infinity or for a singular matrix.
    pub fn unproject(&self, clip_from_space: &DMat4, window: DVec3) -> Option<DVec3> {
        homogeneous::divide((self.matrix() * *clip_from_space).inverse() * homogeneous::point(window))
    }

    /// The ray that a pixel sees, from the near plane on.
    pub fn ray(&self, clip_from_space: &DMat4, pixel: DVec2) -> Option<Ray> {
        let origin = self.unproject(clip_from_space, pixel.extend(-1.0))?;
        let further = self.unproject(clip_from_space, pixel.extend(0.0))?;
        Some(Ray {
            origin,
            direction: (further - origin).try_normalize()?,
        })
    }
}

/// The 2D matrix that takes one rectangle onto another, each given by two opposite corners.
pub fn window_to_viewport(window: [DVec2; 2], viewport: [DVec2; 2]) -> DMat3 {
    let scale = (viewport[1] - viewport[0]) / (window[1] - window[0]);
    DMat3::from_translation(viewport[0]) * DMat3::from_scale(scale) * DMat3::from_translation(-window[0])
}
