//! A link's mass, and the box that would turn as it does.

use armillary_core::geometry::principal_axes;
use bevy_ecs::prelude::*;
use glam::{DAffine3, DMat3, DVec3};

/// Marks a link of a robot that has a mass.
#[derive(Component, Clone, Copy, Debug)]
pub(crate) struct Inertial(pub armillary_import::Inertial);

impl Inertial {
    /// The uniform box with the same mass and inertia, as the matrix that takes a unit cube to it. `None` if no real
    /// body has this tensor.
    pub fn equivalent_box(&self) -> Option<DAffine3> {
        let (axes, moments) = principal_axes(self.0.tensor);
        // A box has Ix = m (y² + z²) / 12, and so on, which gives x² = 6 (Iy + Iz - Ix) / m.
        let squares = (moments.element_sum() - 2.0 * moments) * 6.0 / self.0.mass;
        // A flat plate comes out at zero but for rounding.
        let is_real = squares.max_element() > 0.0 && squares.min_element() > -1e-6 * squares.max_element();
        let size = squares.max(DVec3::ZERO).map(f64::sqrt);
        is_real.then(|| self.0.frame * DAffine3::from_mat3(axes * DMat3::from_diagonal(size)))
    }
}
