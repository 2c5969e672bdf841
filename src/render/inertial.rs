//! A link's mass, and the box that would turn as it does.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DMat3, DVec3};

/// Jacobi's method converges quadratically, so a few sweeps reach the last digit.
const JACOBI_SWEEPS: usize = 8;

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

/// The eigenvectors and eigenvalues of a symmetric matrix, by Jacobi's method: each turn clears one pair of entries.
fn principal_axes(mut tensor: DMat3) -> (DMat3, DVec3) {
    let mut axes = DMat3::IDENTITY;
    for _ in 0..JACOBI_SWEEPS {
        for (first, second, normal) in [(0, 1, DVec3::Z), (1, 2, DVec3::X), (2, 0, DVec3::Y)] {
            let product = tensor.col(first)[second];
            if product == 0.0 {
                continue;
            }
            let difference = tensor.col(first)[first] - tensor.col(second)[second];
            let turn = DMat3::from_axis_angle(normal, libm::atan(2.0 * product / difference) / 2.0);
            tensor = turn.transpose() * tensor * turn;
            axes *= turn;
        }
    }
    (axes, DVec3::new(tensor.x_axis.x, tensor.y_axis.y, tensor.z_axis.z))
}
