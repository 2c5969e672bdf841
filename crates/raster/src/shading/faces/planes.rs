//! Perspective-correct interpolation over one triangle, set up once.
//!
//! An attribute is not linear on the screen, but that attribute over w is, and so is 1 / w. Each is therefore a plane,
//! and their quotient is the attribute.

use armillary_core::asset::meshlet::CORNER_SHIFTS;
use glam::{DVec3, Vec3};

use crate::grid::{BLOCK_SIDE, BLOCKS_ACROSS, Pixels};
use crate::simd::shuffle::Table;
use crate::simd::*;
use crate::surface::vertices::Vertices;

/// A value that is linear on the screen: its slopes along x and y, and itself at the tile's corner.
#[derive(Clone, Copy)]
pub(super) struct Plane(pub Vec3);

impl Plane {
    #[inline(always)]
    pub fn at<S: Simd>(self, Pixels { x, y }: Pixels<S>) -> Floats<S> {
        x * self.0.x + y * self.0.y + self.0.z
    }
}

/// One triangle of the current meshlet.
pub(super) struct Face {
    /// Its vertices, packed into bytes.
    pub corners: i32,
    /// For each corner, the plane of its weight over w.
    weights: [DVec3; 3],
    /// A pixel on it, with a z of 1. The planes are scaled so that w is 1 there.
    inside: DVec3,
}

impl Face {
    /// The block must be one that it covers.
    pub fn new(vertices: &Vertices, corners: i32, block: u16) -> Self {
        let [x, y, w] = vertices
            .screen
            .columns()
            .each_ref()
            .map(|table| at_corners(table, corners));
        let [a, b, c] = [0, 1, 2].map(|corner| DVec3::new(x[corner], y[corner], w[corner]));
        // A corner weighs as much as the area that a pixel spans with the other two.
        let areas = [b.cross(c), c.cross(a), a.cross(b)];
        let block = usize::from(block);
        let middle = |number: usize| (number as f64 + 0.5) * BLOCK_SIDE as f64;
        let inside = DVec3::new(middle(block % BLOCKS_ACROSS), middle(block / BLOCKS_ACROSS), 1.0);
        let per_area = 1.0 / (areas[0] + areas[1] + areas[2]).dot(inside);
        Self {
            corners,
            weights: areas.map(|area| area * per_area),
            inside,
        }
    }

    /// The plane of an attribute over w, from its values at the corners.
    pub fn plane(&self, values: DVec3) -> Plane {
        Plane(self.exact_plane(values).as_vec3())
    }

    /// The same, for an attribute of the vertices.
    pub fn plane_of(&self, table: &Table) -> Plane {
        self.plane(at_corners(table, self.corners))
    }

    pub fn per_w(&self) -> Plane {
        self.plane(DVec3::ONE)
    }

    /// An attribute at some pixel of the tile that it covers.
    pub fn somewhere(&self, values: DVec3) -> f64 {
        self.exact_plane(values).dot(self.inside)
    }

    fn exact_plane(&self, values: DVec3) -> DVec3 {
        self.weights[0] * values.x + self.weights[1] * values.y + self.weights[2] * values.z
    }
}

fn at_corners(table: &Table, corners: i32) -> DVec3 {
    DVec3::from(CORNER_SHIFTS.map(|shift| f64::from(table.float(corners >> shift))))
}
