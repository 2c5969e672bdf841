//! The slab test: a ray meets a box if the stretches in which it is between each pair of faces overlap.

use armillary_core::asset::ray_bvh::{Aabb, WideNode};

use super::RayBits;
use super::beam::{self, Beam};
use super::doubles::{DVec3s, Doubles, Group};
use super::pace::{Pace, Paces};
use crate::simd::*;

/// Some thirty times the rounding error of an f32. Each test in f32 is widened by this share of its largest number.
pub(super) const ROUNDING: f64 = 2e-6;
/// A direction's parts are at least this large, so that they can be divided by.
const LEAST_SLOPE: f64 = 1e-12;
/// Keeps a ray that runs exactly along a box's face inside it.
const LEAST_SLACK: f64 = 1e-15;
/// With numbers so large that they need this much slack, the test could overflow. Every box then counts as met.
const MOST_SLACK: f64 = 1e18;

/// A packet's rays, ready for the test.
#[derive(Default)]
pub(super) struct Slabs {
    paces: [Paces; 3],
    beam: Option<Beam>,
    /// Nothing beyond this can win.
    pub reach: Lanes<f32>,
}

/// What the rays have found in each of a node's boxes.
pub(super) struct Met {
    /// A bit for each box that any of them meets.
    pub boxes: u64,
    pub rays: [RayBits; LANES],
    /// None of them enters it before this.
    pub distances: [f32; LANES],
}

/// Sixteen stretches of rays.
///
/// Their ends are kept as the bits of the distances, and compared as integers, which processors do faster. That keeps
/// the order of all that are not negative, and the negative ones stay below them.
struct Stretches<S: Simd> {
    starts: Ints<S>,
    ends: Ints<S>,
}

impl<S: Simd> Stretches<S> {
    #[inline(always)]
    fn up_to(reach: Floats<S>) -> Self {
        Self {
            starts: ints(reach.simd, 0),
            ends: reach.bitcast(),
        }
    }

    #[inline(always)]
    fn clip(&mut self, starts: Floats<S>, ends: Floats<S>) {
        self.starts = self.starts.max(starts.bitcast::<Ints<S>>());
        self.ends = self.ends.min(ends.bitcast::<Ints<S>>());
    }

    /// Clips one ray's stretches to a node's boxes, along one axis.
    #[inline(always)]
    fn clip_to_faces(&mut self, faces: &[Lanes<f32>; 2], [entry, exit]: [Pace; 2]) {
        let simd = self.starts.simd;
        let first = usize::from(entry.rate.is_sign_negative());
        // These may be fused or not, as the processor likes. The slack covers both.
        let starts = floats(simd, faces[first].0).mul_sub(entry.rate, entry.lead);
        let ends = floats(simd, faces[1 - first].0).mul_sub(exit.rate, exit.lead);
        self.clip(starts, ends);
    }

    #[inline(always)]
    fn are_empty(&self) -> Mask<S> {
        self.starts.simd_gt(self.ends)
    }
}

impl Slabs {
    /// The largest part of a direction must be about 1. Each box counts as `slack` larger on every side.
    #[inline(always)]
    pub fn aim<S: Simd>(&mut self, group: Group<S>, origin: DVec3s<S>, direction: DVec3s<S>, slack: Doubles<S>) {
        let fits = slack.simd_lt(MOST_SLACK);
        let slack = fits.select(slack + LEAST_SLACK, group.splat(f64::INFINITY));
        let least_slope = fits.select(group.splat(LEAST_SLOPE), group.splat(MOST_SLACK));
        for axis in 0..3 {
            let span = direction.0[axis].abs().max(least_slope).recip();
            let rate = span.copysign(direction.0[axis]);
            let lead = origin.0[axis] * rate;
            group.store_rounded(&mut self.paces[axis].rates, rate);
            group.store_rounded(&mut self.paces[axis].leads[0], lead + slack * span);
            group.store_rounded(&mut self.paces[axis].leads[1], lead - slack * span);
        }
    }

    /// Call it once all of these rays have been aimed.
    #[inline(always)]
    pub fn bundle<S: Simd>(&mut self, simd: S, rays: RayBits) {
        self.beam = beam::around(simd, &self.paces, rays);
    }

    /// Those of these rays that can still win at this distance.
    #[inline(always)]
    pub fn reaching<S: Simd>(&self, simd: S, rays: RayBits, distance: f32) -> RayBits {
        rays & floats(simd, self.reach.0).simd_ge(distance).to_bitmask() as RayBits
    }

    /// Those of these rays that meet one box within their reach.
    #[inline(always)]
    pub fn meeting<S: Simd>(&self, simd: S, rays: RayBits, bounds: Aabb) -> RayBits {
        let mut inside = Stretches::up_to(floats(simd, self.reach.0));
        for (axis, Paces { rates, leads }) in self.paces.iter().enumerate() {
            let rates = floats(simd, rates.0);
            let (low, high) = (floats(simd, bounds.low[axis]), floats(simd, bounds.high[axis]));
            let starts = rates.mul_sub(rates.simd_lt(0.0).select(high, low), leads[0].0);
            let ends = rates.mul_sub(rates.simd_lt(0.0).select(low, high), leads[1].0);
            inside.clip(starts, ends);
        }
        rays & !inside.are_empty().to_bitmask() as RayBits
    }

    #[inline(always)]
    pub fn test<S: Simd>(&self, simd: S, node: &WideNode, rays: RayBits) -> Met {
        let children: [i32; LANES] = bytemuck::cast(node.children.0);
        let is_unused = ints(simd, children).simd_eq(WideNode::UNUSED as i32);
        match &self.beam {
            Some(beam) if beam::are_many(rays) => self.test_by_box(beam, node, is_unused, rays),
            _ => self.test_by_ray(node, is_unused, rays),
        }
    }

    /// Each ray in turn against all sixteen boxes.
    #[inline(always)]
    fn test_by_ray<S: Simd>(&self, node: &WideNode, is_unused: Mask<S>, rays: RayBits) -> Met {
        let simd = is_unused.to_vector().simd;
        let mut met = ints(simd, 0);
        let mut least: Ints<S> = floats(simd, f32::INFINITY).bitcast();
        for ray in each_lane(rays.into()) {
            let mut inside = Stretches::up_to(floats(simd, self.reach.0[ray]));
            for (faces, Paces { rates, leads }) in node.faces.iter().zip(&self.paces) {
                let pace = |leads: &Lanes<f32>| Pace {
                    rate: rates.0[ray],
                    lead: leads.0[ray],
                };
                inside.clip_to_faces(faces, [pace(&leads[0]), pace(&leads[1])]);
            }
            met = inside.are_empty().select(met, met | (1 << ray));
            least = inside.are_empty().select(least, least.min(inside.starts));
        }
        Met {
            boxes: (!(met.simd_eq(0) | is_unused)).to_bitmask(),
            rays: bytemuck::cast(met.to_array()),
            distances: bytemuck::cast(least.to_array()),
        }
    }

    /// The beam against all sixteen boxes, and then each box that it meets against all the rays.
    #[inline(always)]
    fn test_by_box<S: Simd>(&self, beam: &Beam, node: &WideNode, is_unused: Mask<S>, rays: RayBits) -> Met {
        let simd = is_unused.to_vector().simd;
        let mut of_beam = Stretches::up_to(floats(simd, f32::INFINITY));
        for (faces, paces) in node.faces.iter().zip(beam) {
            of_beam.clip_to_faces(faces, *paces);
        }
        let mut met = Met {
            boxes: 0,
            rays: [0; LANES],
            distances: bytemuck::cast(of_beam.starts.to_array()),
        };
        for lane in each_lane((!(of_beam.are_empty() | is_unused)).to_bitmask()) {
            let mut inside = Stretches::up_to(floats(simd, self.reach.0));
            for ((faces, Paces { rates, leads }), [entry, _]) in node.faces.iter().zip(&self.paces).zip(beam) {
                let first = usize::from(entry.rate.is_sign_negative());
                let rates = floats(simd, rates.0);
                let starts = rates.mul_sub(faces[first].0[lane], leads[0].0);
                let ends = rates.mul_sub(faces[1 - first].0[lane], leads[1].0);
                inside.clip(starts, ends);
            }
            met.rays[lane] = rays & !inside.are_empty().to_bitmask() as RayBits;
            met.boxes |= u64::from(met.rays[lane] != 0) << lane;
        }
        met
    }
}
