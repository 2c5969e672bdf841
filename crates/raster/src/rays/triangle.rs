//! The watertight ray-triangle test of Woop, Benthin and Wald (2013).
//!
//! Space is sheared until the ray runs along an axis. A triangle is then met if its outline goes round the origin. Two
//! triangles work out the very same number for the edge that they share, but for its sign, so no ray slips between them.

use armillary_core::asset::ray_bvh::TrianglePack;
use glam::DVec3;

use super::RayBits;
use super::doubles::{Column, DVec3s, Doubles, Group};
use crate::simd::*;

/// The three sheared corners have six coordinates, and an error in one spoils a side by this many times a pack's size.
const DOUBT: f32 = 12.0;

#[derive(Clone, Copy)]
enum Axis {
    X,
    Y,
    Z,
}

/// For a ray that runs most along each axis, the two across it and then that one.
const AXES: [[Axis; 3]; 3] = {
    use Axis::*;
    [[Y, Z, X], [Z, X, Y], [X, Y, Z]]
};

/// A packet's rays, and the shear that straightens each.
#[derive(Default)]
pub(super) struct Shears {
    /// The axis that each runs most along. The rest is in the order of [`AXES`].
    along: Column,
    origins: [Column; 3],
    /// How far each goes across for one unit along.
    slopes: [Column; 2],
    /// How far it goes along for one unit of distance.
    pub paces: Column,

    /// For the test in f32: the slopes again, and where each is across when it is at zero along.
    coarse_slopes: [Lanes<f32>; 2],
    coarse_intercepts: [Lanes<f32>; 2],
}

/// Where a group's rays pass through a triangle.
pub(super) struct Passages<S: Simd> {
    /// A bit for each that does. The other lanes hold nothing of use.
    pub rays: u64,
    /// A bit for each that sees its corners run clockwise.
    pub backs: u64,
    pub distances: Doubles<S>,
    /// The barycentric weights of the second and the third corner.
    pub weights: [Doubles<S>; 2],
}

/// Puts each lane's coordinates in the order of [`AXES`], for the axis that has this number.
#[inline(always)]
fn ordered<S: Simd>(DVec3s([x, y, z]): DVec3s<S>, along: Doubles<S>) -> DVec3s<S> {
    let (is_x, is_z) = (along.simd_eq(0.0), along.simd_eq(2.0));
    DVec3s([
        is_z.select(x, is_x.select(y, z)),
        is_z.select(y, is_x.select(z, x)),
        is_z.select(z, is_x.select(x, y)),
    ])
}

impl Shears {
    /// Returns where each ray starts along its axis, and its distance for one unit along that.
    #[inline(always)]
    pub fn aim<S: Simd>(&mut self, group: Group<S>, origin: DVec3s<S>, direction: DVec3s<S>) -> [Doubles<S>; 2] {
        let [x, y, z] = direction.0;
        let numbers = DVec3s::splat(group, DVec3::new(0.0, 1.0, 2.0)).0;
        let is_x = x.abs().simd_gt(y.abs());
        let is_z = z.abs().simd_gt(is_x.select(x.abs(), y.abs()));
        let along = is_z.select(numbers[2], is_x.select(numbers[0], numbers[1]));
        let (origin, direction) = (ordered(origin, along), ordered(direction, along));
        let rate = direction.0[2].recip();
        for across in 0..2 {
            let slope = direction.0[across] * rate;
            let intercept = origin.0[across] - slope * origin.0[2];
            group.store(&mut self.slopes[across], slope);
            group.store_rounded(&mut self.coarse_slopes[across], slope);
            group.store_rounded(&mut self.coarse_intercepts[across], intercept);
        }
        group.store(&mut self.along, along);
        group.store(&mut self.paces, direction.0[2]);
        origin.store(group, &mut self.origins);
        [origin.0[2], rate]
    }

    /// The test in f32: for each of sixteen triangles, those of these rays that the exact one may pass.
    ///
    /// No sheared corner is further than `slack` from where it should be.
    #[inline(always)]
    pub fn candidates<S: Simd>(&self, simd: S, rays: RayBits, pack: &TrianglePack, slack: f32) -> Ints<S> {
        let doubt = DOUBT * (pack.size + slack) * slack;
        let mut candidates = ints(simd, 0);
        for ray in each_lane(rays.into()) {
            let sides = self.coarse_sides(simd, ray, pack);
            let least = sides[0].at_most(sides[1]).at_most(sides[2]);
            let most = sides[0].at_least(sides[1]).at_least(sides[2]);
            let is_outside = least.simd_lt(-doubt) & most.simd_gt(doubt);
            candidates = is_outside.select(candidates, candidates | (1 << ray));
        }
        candidates
    }

    /// A bit for each triangle that seems to turn its back to one ray.
    #[inline(always)]
    pub fn backs<S: Simd>(&self, simd: S, ray: usize, pack: &TrianglePack) -> u64 {
        let [a, b, c] = self.coarse_sides(simd, ray, pack);
        ((a + b + c) * self.paces.0[ray] as f32).simd_gt(0.0).to_bitmask()
    }

    /// On which side of each edge of each triangle one ray passes.
    #[inline(always)]
    fn coarse_sides<S: Simd>(&self, simd: S, ray: usize, pack: &TrianglePack) -> [Floats<S>; 3] {
        let axes = AXES[usize::from(self.along.0[ray] > 0.0) + usize::from(self.along.0[ray] > 1.0)];
        let mut corners = [[floats(simd, 0.0); 2]; 3];
        for (sheared, corner) in corners.iter_mut().zip(&pack.corners) {
            let along = floats(simd, corner[axes[2] as usize].0);
            for across in 0..2 {
                let of_ray = along.mul_add(self.coarse_slopes[across].0[ray], self.coarse_intercepts[across].0[ray]);
                sheared[across] = floats(simd, corner[axes[across] as usize].0) - of_ray;
            }
        }
        let [[ax, ay], [bx, by], [cx, cy]] = corners;
        [
            bx.mul_sub(cy, by * cx),
            cx.mul_sub(ay, cy * ax),
            ax.mul_sub(by, ay * bx),
        ]
    }

    /// A corner as each ray of a group sees it.
    #[inline(always)]
    fn sheared<S: Simd>(&self, group: Group<S>, corner: DVec3) -> [Doubles<S>; 3] {
        let [x, y, z] = ordered(DVec3s::splat(group, corner), group.load(&self.along)).0;
        let origin = DVec3s::load(group, &self.origins).0;
        let along = z - origin[2];
        [
            (x - origin[0]) - group.load(&self.slopes[0]) * along,
            (y - origin[1]) - group.load(&self.slopes[1]) * along,
            along,
        ]
    }

    /// The exact test, of one triangle against a group. A distance may be negative.
    #[inline(always)]
    pub fn passages<S: Simd>(&self, group: Group<S>, [a, b, c]: [DVec3; 3]) -> Passages<S> {
        let [ax, ay, az] = self.sheared(group, a);
        let [bx, by, bz] = self.sheared(group, b);
        let [cx, cy, cz] = self.sheared(group, c);
        let sides = [bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx];
        let area = sides[0] + sides[1] + sides[2];
        let is_left = sides[0].simd_lt(0.0) | sides[1].simd_lt(0.0) | sides[2].simd_lt(0.0);
        let is_right = sides[0].simd_gt(0.0) | sides[1].simd_gt(0.0) | sides[2].simd_gt(0.0);

        let weights = [sides[1] / area, sides[2] / area];
        let along = az + weights[0] * (bz - az) + weights[1] * (cz - az);
        let paces = group.load(&self.paces);
        Passages {
            // A ray that is on neither side of any edge sees the triangle edge on.
            rays: (is_left ^ is_right).to_bitmask(),
            backs: !(area.simd_gt(0.0) ^ paces.simd_gt(0.0)).to_bitmask(),
            distances: along / paces,
            weights,
        }
    }
}
