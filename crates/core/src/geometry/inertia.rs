//! The axes about which a body turns without wobbling.

use glam::{DMat3, DVec3};

/// Jacobi's method converges quadratically, so a few sweeps reach the last digit.
const JACOBI_SWEEPS: usize = 8;

/// The eigenvectors and eigenvalues of a symmetric matrix, by Jacobi's method: each turn clears one pair of entries.
pub fn principal_axes(mut tensor: DMat3) -> (DMat3, DVec3) {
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
