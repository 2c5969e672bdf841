//! From directions to places on a cube map.

use crate::raster::simd::*;

/// The face that each of sixteen directions meets: that of its largest component.
pub(super) struct Faces<S: Simd> {
    is_along_x: Mask<S>,
    /// This counts only where it is not along x.
    is_along_y: Mask<S>,
    /// The sign of the largest component.
    sign: Floats<S>,
}

impl<S: Simd> Faces<S> {
    #[inline(always)]
    pub fn of(direction: Triple<S>) -> Self {
        let size = direction.abs();
        let is_along_x = size.x.simd_gt(size.y.max(size.z));
        let is_along_y = size.y.simd_gt(size.z);
        let largest = is_along_x.select(direction.x, is_along_y.select(direction.y, direction.z));
        Self {
            is_along_x,
            is_along_y,
            sign: floats(largest.simd, 1.0).copysign(largest),
        }
    }

    /// From 0 to 5, in the order +X, -X, +Y, -Y, +Z, -Z.
    #[inline(always)]
    pub fn numbers(&self) -> Ints<S> {
        let zero = ints(self.sign.simd, 0);
        let positive_face = self.is_along_x.select(zero, self.is_along_y.select(zero + 2, zero + 4));
        self.sign.simd_lt(0.0).select(positive_face + 1, positive_face)
    }

    /// A vector in its face's own axes: x to the right of the picture, y down it, and z out through its middle.
    #[inline(always)]
    pub fn own(&self, Triple { x, y, z }: Triple<S>) -> Triple<S> {
        let Self {
            is_along_x,
            is_along_y,
            sign,
        } = *self;
        Triple {
            x: is_along_x.select(-z * sign, is_along_y.select(x, x * sign)),
            y: (is_along_y & !is_along_x).select(z * sign, -y),
            z: is_along_x.select(x, is_along_y.select(y, z)) * sign,
        }
    }
}
