//! From directions to places on a cube map.

use armillary_core::asset::Map;

use super::{NEIGHBOURS, Sampler, mip_level, to_neighbour};
use crate::simd::*;
use crate::surface::interpolate::{Corners, Points, for_each_run};

impl Sampler {
    pub(super) fn locate_on_cube<S: Simd>(&mut self, simd: S, map: &Map, points: &Points, coarsest: f32) {
        let side = map.texture.color.widths[0];
        vectorized!(
            simd,
            for_each_run!(simd, points, |run, corners| {
                let [x, y, z] = corners.vec3_steps(&points.vertices.own_positions);
                let direction = Vec3x16 {
                    x: points.along(run, x) - map.centre.x,
                    y: points.along(run, y) - map.centre.y,
                    z: points.along(run, z) - map.centre.z,
                } * map.stretch;
                let mut slopes = [direction; 2];
                if let Corners::Shared(..) = corners {
                    for (slope, flip) in slopes.iter_mut().zip(NEIGHBOURS) {
                        *slope = Vec3x16 {
                            x: to_neighbour(direction.x, flip),
                            y: to_neighbour(direction.y, flip),
                            z: to_neighbour(direction.z, flip),
                        };
                    }
                } else {
                    for (slope, [second, third]) in slopes.iter_mut().zip(points.weight_slopes(simd, run, corners)) {
                        *slope = Vec3x16 {
                            x: x[1] * second + x[2] * third,
                            y: y[1] * second + y[2] * third,
                            z: z[1] * second + z[2] * third,
                        } * map.stretch;
                    }
                }
                self.aim(run, direction, slopes, side, coarsest);
            })
        );
    }

    /// Finds a run of directions on a cube map, given how they change from one pixel to the next.
    #[inline(always)]
    pub fn aim<S: Simd>(
        &mut self,
        run: usize,
        direction: Vec3x16<S>,
        slopes: [Vec3x16<S>; 2],
        side: f32,
        coarsest: f32,
    ) {
        let faces = Faces::of(direction);
        let own = faces.own(direction);
        let per_distance = 1.0 / own.z;
        let across = own.x * per_distance;
        let down = own.y * per_distance;
        let mut slopes_on_face = [[across; 2]; 2];
        for (on_face, slope) in slopes_on_face.iter_mut().zip(slopes) {
            // The quotient rule.
            let slope = faces.own(slope);
            *on_face = [
                (slope.x - across * slope.z) * per_distance,
                (slope.y - down * slope.z) * per_distance,
            ];
        }
        // A face runs from -1 to 1.
        let level = mip_level(slopes_on_face, side / 2.0, side / 2.0);
        self.level.set(run, level.at_most(coarsest));
        self.face.set(run, faces.numbers());
        self.u.set(run, saturate(across * 0.5 + 0.5));
        self.v.set(run, saturate(down * 0.5 + 0.5));
    }
}

/// The face that each of sixteen directions meets: that of its largest component.
struct Faces<S: Simd> {
    is_along_x: Mask<S>,
    /// This counts only where it is not along x.
    is_along_y: Mask<S>,
    /// The sign of the largest component.
    sign: Floats<S>,
}

impl<S: Simd> Faces<S> {
    #[inline(always)]
    fn of(direction: Vec3x16<S>) -> Self {
        let size = direction.abs();
        let is_along_x = size.x.simd_gt(size.y.at_least(size.z));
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
    fn numbers(&self) -> Ints<S> {
        let zero = ints(self.sign.simd, 0);
        let positive_face = self.is_along_x.select(zero, self.is_along_y.select(zero + 2, zero + 4));
        self.sign.simd_lt(0.0).select(positive_face + 1, positive_face)
    }

    /// A vector in its face's own axes: x to the right of the picture, y down it, and z out through its middle.
    #[inline(always)]
    fn own(&self, Vec3x16 { x, y, z }: Vec3x16<S>) -> Vec3x16<S> {
        let Self {
            is_along_x,
            is_along_y,
            sign,
        } = *self;
        Vec3x16 {
            x: is_along_x.select(-z * sign, is_along_y.select(x, x * sign)),
            y: (is_along_y & !is_along_x).select(z * sign, -y),
            z: is_along_x.select(x, is_along_y.select(y, z)) * sign,
        }
    }
}
