//! Narrows a tile's packets of lookups down to those that can reach a region, sixteen packets at a time.
//!
//! The lookups of a packet come from neighbouring pixels, so its box is small.

use std::ops::Range;

use super::lookups::{Extent, Lookups, Region};
use crate::simd::*;

/// The extents of sixteen packets.
#[derive(Clone, Copy, Default)]
struct Extents {
    low: [Lanes<f32>; 3],
    high: [Lanes<f32>; 2],
}

/// Some of the sixteen packets of one [`Extents`].
#[derive(Clone, Copy, Default)]
struct Selection {
    extents: u32,
    lanes: u32,
}

/// A run of [`PacketCuller::selections`].
pub(super) type List = Range<usize>;

#[derive(Default)]
pub(super) struct PacketCuller {
    extents: Vec<Extents>,
    /// A stack of lists. The first has all the packets, and each later one is a part of one before it.
    selections: Vec<Selection>,
}

impl PacketCuller {
    /// Returns the list of all the packets.
    #[inline(always)]
    pub fn begin<S: Simd>(&mut self, simd: S, lookups: &Lookups) -> List {
        let count = lookups.packets().div_ceil(LANES);
        self.extents.resize(count, Extents::default());
        self.selections.clear();
        self.selections
            .extend((0..count as u32).map(|extents| Selection { extents, lanes: 0 }));
        for number in 0..lookups.packets() {
            let (packet, in_use) = lookups.packet(simd, number);
            let Extent { low, high } = Extent::of(packet.places, in_use);
            let (extents, lane) = (&mut self.extents[number / LANES], number % LANES);
            for axis in 0..3 {
                extents.low[axis].0[lane] = low[axis];
            }
            for axis in 0..2 {
                extents.high[axis].0[lane] = high[axis];
            }
            self.selections[number / LANES].lanes |= 1 << lane;
        }
        0..count
    }

    /// Makes a list of those of another that meet a region. It takes the place of all lists after that other.
    #[inline(always)]
    pub fn narrow<S: Simd>(&mut self, simd: S, list: List, region: &Region) -> List {
        let nearest = region.nearest();
        let mut end = list.end;
        self.selections
            .resize(self.selections.len().max(end + list.len()), Selection::default());
        for index in list.clone() {
            let Selection { extents, lanes } = self.selections[index];
            let Extents { low, high } = &self.extents[extents as usize];
            let low = Vec3x16::load(simd, low);
            let across = low.x.simd_lt(region.high.x) & floats(simd, high[0].0).simd_gt(region.low.x);
            let down = low.y.simd_lt(region.high.y) & floats(simd, high[1].0).simd_gt(region.low.y);
            let lanes = lanes & (across & down & low.z.simd_lt(nearest)).to_bitmask() as u32;
            self.selections[end] = Selection { extents, lanes };
            end += usize::from(lanes != 0);
        }
        list.end..end
    }

    /// Packs those lookups of a list that a region holds.
    #[inline(always)]
    pub fn collect<S: Simd>(&self, simd: S, list: List, region: &Region, from: &Lookups, into: &mut Lookups) {
        into.clear();
        for Selection { extents, lanes } in &self.selections[list] {
            for lane in each_lane((*lanes).into()) {
                let (packet, in_use) = from.packet(simd, *extents as usize * LANES + lane);
                into.push(packet, region.holds(packet.places) & in_use);
            }
        }
    }
}
