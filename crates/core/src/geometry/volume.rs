//! The canonical view volume: its planes, clipping against them, and what depth means.

use glam::{DMat4, DVec4, dvec4};

use super::Plane;

/// The depths that the near and far planes have after the divide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DepthRange {
    /// The near plane's depth.
    pub near: f64,
    /// The far plane's depth.
    pub far: f64,
}

impl DepthRange {
    /// OpenGL's, which every projection in this library gives.
    pub const OPENGL: Self = Self { near: -1.0, far: 1.0 };
    /// The textbook's, which keeps the canonical cube right-handed.
    pub const TEXTBOOK: Self = Self { near: 1.0, far: -1.0 };
    /// The PHIGS standard's.
    pub const PHIGS: Self = Self { near: 0.0, far: -1.0 };
    /// Direct3D's and Vulkan's.
    pub const ZERO_TO_ONE: Self = Self { near: 0.0, far: 1.0 };
    /// The renderer's: floating point is finest near zero, just where perspective is coarsest.
    pub const REVERSED: Self = Self { near: 1.0, far: 0.0 };

    /// Multiply this on the left of a projection that gives `source` depths to make it give these.
    pub fn conversion_from(self, source: Self) -> DMat4 {
        let scale = (self.far - self.near) / (source.far - source.near);
        DMat4::from_cols(
            DVec4::X,
            DVec4::Y,
            DVec4::Z * scale,
            dvec4(0.0, 0.0, self.near - scale * source.near, 1.0),
        )
    }

    /// Left, right, bottom, top, near and far in clip space, facing inwards.
    pub fn clip_planes(self) -> [DVec4; 6] {
        let inwards = (self.far - self.near).signum();
        let near = dvec4(0.0, 0.0, 1.0, -self.near) * inwards;
        let far = dvec4(0.0, 0.0, -1.0, self.far) * inwards;
        [
            DVec4::W + DVec4::X,
            DVec4::W - DVec4::X,
            DVec4::W + DVec4::Y,
            DVec4::W - DVec4::Y,
            near,
            far,
        ]
    }

    /// The same six planes in the space that a matrix projects from.
    pub fn planes(self, clip_from_space: &DMat4) -> [Plane; 6] {
        self.clip_planes()
            .map(|plane| Plane(clip_from_space.transpose() * plane))
    }
}

/// One of this library's projections, with the renderer's depths in place of OpenGL's.
#[doc(hidden)]
pub fn with_reversed_depth(projection: DMat4) -> DMat4 {
    DepthRange::REVERSED.conversion_from(DepthRange::OPENGL) * projection
}

/// The depth that a projection gives at `distance` ahead of the eye.
pub fn depth_at(clip_from_view: &DMat4, distance: f64) -> f64 {
    let clip = *clip_from_view * dvec4(0.0, 0.0, -distance, 1.0);
    clip.z / clip.w
}

/// The inverse of [`depth_at`].
pub fn distance_at(clip_from_view: &DMat4, depth: f64) -> f64 {
    let z = clip_from_view.z_axis;
    let w = clip_from_view.w_axis;
    (w.z - depth * w.w) / (z.z - depth * z.w)
}

/// The gap at `distance` below which a depth buffer with steps of `depth_step` cannot tell two surfaces apart.
pub fn depth_resolution(clip_from_view: &DMat4, distance: f64, depth_step: f64) -> f64 {
    let z = clip_from_view.z_axis;
    let w = clip_from_view.w_axis;
    let divisor = w.w - z.w * distance;
    depth_step * divisor * divisor / (z.w * w.z - z.z * w.w).abs()
}

/// The part of a segment that is in front of every plane.
pub fn clip_segment(mut ends: [DVec4; 2], planes: &[DVec4]) -> Option<[DVec4; 2]> {
    for plane in planes {
        match ends.map(|end| plane.dot(end) >= 0.0) {
            [true, true] => {}
            [true, false] => ends[1] = crossing(ends[0], ends[1], *plane),
            [false, true] => ends[0] = crossing(ends[1], ends[0], *plane),
            [false, false] => return None,
        }
    }
    Some(ends)
}

/// Cuts a convex polygon down to the part in front of every plane (Sutherland and Hodgman's method).
pub fn clip_polygon(polygon: &mut Vec<DVec4>, planes: &[DVec4]) {
    for plane in planes {
        let count = polygon.len();
        for index in 0..count {
            let from = polygon[index];
            let to = polygon[(index + 1) % count];
            match (plane.dot(from) >= 0.0, plane.dot(to) >= 0.0) {
                (true, true) => polygon.push(from),
                (true, false) => polygon.extend([from, crossing(from, to, *plane)]),
                (false, true) => polygon.push(crossing(to, from, *plane)),
                (false, false) => {}
            }
        }
        polygon.drain(..count);
    }
}

/// Always from the inside out, so that two polygons cut a shared edge at the very same point.
fn crossing(inside: DVec4, outside: DVec4, plane: DVec4) -> DVec4 {
    let kept = plane.dot(inside);
    let cut = plane.dot(outside);
    (outside * kept - inside * cut) / (kept - cut)
}
