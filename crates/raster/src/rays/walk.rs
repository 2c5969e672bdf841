//! A packet's way down a BVH, from near to far. Each box is visited once, by all the rays that meet it.

use armillary_core::asset::ray_bvh::{LEAF, WideBvh, WideNode};

use super::RayBits;
use super::slabs::{Met, Slabs};
use crate::simd::*;

/// A child that some rays have met.
#[derive(Clone, Copy, Default)]
struct Visit {
    child: u32,
    rays: RayBits,
    /// None of them enters its box before this.
    distance: f32,
}

/// The visits that are still to be made. Walks within walks share it.
#[derive(Default)]
pub(super) struct Stack {
    /// Only the first `height` of them count.
    visits: Vec<Visit>,
    height: usize,
}

/// Where a packet is in one tree.
pub(super) struct Walk<'a> {
    bvh: &'a WideBvh,
    /// The child to visit before anything on the stack, and its rays. They are 0 if there is none.
    next: (u32, RayBits),
    /// Entries of the stack below this belong to the walks around this one.
    bottom: usize,
}

impl Stack {
    #[inline(always)]
    pub fn start<'a>(&self, bvh: &'a WideBvh, rays: RayBits) -> Walk<'a> {
        Walk {
            bvh,
            next: bvh.root.map_or((0, 0), |root| (root, rays)),
            bottom: self.height,
        }
    }

    /// Adds the children that were met, with the nearest on top.
    ///
    /// Each goes straight to its place, by counting those that are further. A sort's branches are often guessed wrong.
    #[inline(always)]
    fn push<S: Simd>(&mut self, simd: S, node: &WideNode, met: &Met) {
        if self.visits.len() < self.height + LANES {
            self.visits.resize(2 * (self.height + LANES), Visit::default());
        }
        let places = &mut self.visits[self.height..][..LANES];
        // The lane's number takes the place of the last bits, so that no two are equal.
        let keys = floats(simd, met.distances).bitcast::<Ints<S>>() & !(LANES as i32 - 1) | ints(simd, NUMBERS);
        let key_by_lane = keys.to_array();
        for lane in each_lane(met.boxes) {
            let further = keys.simd_gt(key_by_lane[lane]).to_bitmask() & met.boxes;
            places[further.count_ones() as usize % LANES] = Visit {
                child: node.children.0[lane],
                rays: met.rays[lane],
                distance: met.distances[lane],
            };
        }
        self.height += met.boxes.count_ones() as usize;
    }

    #[inline(always)]
    fn pop(&mut self) -> Visit {
        self.height -= 1;
        self.visits[self.height]
    }
}

impl Walk<'_> {
    /// The next leaf whose box is met within reach, and the rays that meet it. Call it until there is none.
    #[inline(always)]
    pub fn next_leaf<S: Simd>(&mut self, simd: S, slabs: &Slabs, stack: &mut Stack) -> Option<(usize, RayBits)> {
        let (mut child, mut rays) = std::mem::take(&mut self.next);
        loop {
            while rays == 0 {
                if stack.height == self.bottom {
                    return None;
                }
                let visit = stack.pop();
                child = visit.child;
                rays = slabs.reaching(simd, visit.rays, visit.distance);
            }
            if child & LEAF != 0 {
                return Some(((child - LEAF) as usize, rays));
            }

            let node = self.bvh.node(child);
            let met = slabs.test(simd, node, rays);
            if met.boxes.is_power_of_two() {
                let lane = met.boxes.trailing_zeros() as usize % LANES;
                (child, rays) = (node.children.0[lane], met.rays[lane]);
                continue;
            }
            rays = 0;
            // With this branch, the processor can start on the next visit before the test has ended.
            if met.boxes != 0 {
                stack.push(simd, node, &met);
            }
        }
    }
}
