//! What [`cull`](super::cull) does for one box, for the sixteen of a group at once.

use std::ops::Range;

use armillary_core::asset::meshlet::Group;

use super::buffer::Visibility;
use crate::grid::{Footprint, Rect};
use crate::placement::cull::{DEPTH_ALLOWANCE, Placed, Scissor, TO_NEXT_CENTRE};
use crate::simd::*;

/// The meshlets of a group that may show in a tile, nearest first.
#[derive(Default)]
pub(crate) struct Shortlist {
    /// The first and the last pixel of each lane's footprint, along x and along y.
    firsts: [Lanes<i32>; 2],
    lasts: [Lanes<i32>; 2],
    nearest: Lanes<f32>,
    /// The number of the meshlet in the first lane.
    first_meshlet: u32,
    /// The lanes in order, of which those in `remaining` have not been taken yet.
    lanes: [u8; LANES],
    remaining: Range<usize>,
}

impl Shortlist {
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, group: &Group, placed: &Placed, scissor: &Scissor, two_sided: bool) {
        let centres = Vec3x16::load(simd, &group.centres);
        let reaches = Vec3x16::load(simd, &group.reaches);
        let mut wanted = (1 << group.meshlets.len()) - 1;
        if !two_sided {
            wanted &= !face_away(group, placed, centres, reaches).to_bitmask();
        }
        let (in_front, in_scissor) = self.find_footprints(placed, scissor, centres, reaches);
        let mut shown = wanted & (in_front & in_scissor).to_bitmask();
        // A box that reaches behind the eye is rare, and is left to the code for one.
        for lane in each_lane(wanted & !in_front.to_bitmask()) {
            if let Some(Footprint { rect, nearest }) = placed.footprint(&group.branch(lane), scissor) {
                for axis in 0..2 {
                    self.firsts[axis].0[lane] = rect.min[axis];
                    self.lasts[axis].0[lane] = rect.max[axis];
                }
                self.nearest.0[lane] = nearest;
                shown |= 1 << lane;
            }
        }

        // A lane's place in the order is the count of those that are nearer. Its own number settles ties.
        let keys = floats(simd, self.nearest.0).bitcast::<Ints<S>>() & !(LANES as i32 - 1) | ints(simd, NUMBERS);
        let own_keys = keys.to_array();
        for lane in each_lane(shown) {
            let nearer = keys.simd_gt(own_keys[lane]).to_bitmask() & shown;
            self.lanes[nearer.count_ones() as usize % LANES] = lane as u8;
        }
        self.remaining = 0..shown.count_ones() as usize;
        self.first_meshlet = group.meshlets.start;
    }

    /// As [`Placed::footprint`]. Returns the lanes that are wholly in front of the eye, for which alone that holds, and
    /// those that can cover a sample.
    #[inline(always)]
    fn find_footprints<S: Simd>(
        &mut self,
        placed: &Placed,
        scissor: &Scissor,
        centres: Vec3x16<S>,
        reaches: Vec3x16<S>,
    ) -> (Mask<S>, Mask<S>) {
        let simd = centres.x.simd;
        let rows = placed.screen_from_model.transpose();
        let error = placed.rounding_error;
        let w = affine(rows.w_axis, centres);
        let w_row = Vec3x16::splat(simd, rows.w_axis.truncate());
        let least_w = w - (w_row.abs().dot(reaches) + error.w);
        let per_least_w = 1.0 / least_w;

        let mut in_scissor = Mask::splat(simd, true);
        for axis in 0..3 {
            let row = rows.col(axis);
            let middle = affine(row, centres) / w;
            let slopes = Vec3x16::splat(simd, row.truncate()) - w_row * middle;
            let variation = slopes.abs().dot(reaches) + (middle.abs() * error.w + error[axis]);
            let half_size = variation * per_least_w + scissor.margin[axis];
            // In this order, what is not a number gives the scissor's own bound.
            let low = (middle - half_size).at_least(scissor.low[axis]);
            let high = (middle + half_size).at_most(scissor.high[axis]);
            in_scissor &= low.simd_le(high);
            if axis == 2 {
                self.nearest.0 = (high * DEPTH_ALLOWANCE).to_array();
            } else {
                let first = to_ints(low + TO_NEXT_CENTRE);
                let last = to_ints(high - 0.5);
                in_scissor &= first.simd_le(last);
                self.firsts[axis].0 = first.to_array();
                self.lasts[axis].0 = last.to_array();
            }
        }
        (least_w.simd_gt(0.0), in_scissor)
    }

    /// Leaves out those that are hidden already, so that their vertices are never fetched.
    #[inline(always)]
    pub fn drop_hidden<S: Simd>(&mut self, simd: S, buffer: &Visibility, origin: [i32; 2]) {
        let mut kept = 0;
        for place in self.remaining.clone() {
            let lane = self.lane_at(place);
            self.lanes[kept % LANES] = lane as u8;
            kept += usize::from(!buffer.hides(simd, &self.footprint(lane), origin));
        }
        self.remaining = 0..kept;
    }

    /// The number and the footprint of the nearest meshlet that is left.
    #[inline(always)]
    pub fn take(&mut self) -> Option<(u32, Footprint)> {
        let place = self.remaining.next()?;
        let lane = self.lane_at(place);
        Some((self.first_meshlet + lane as u32, self.footprint(lane)))
    }

    /// The number of the meshlet that will be taken after this many others.
    #[inline(always)]
    pub fn peek(&self, others: usize) -> Option<u32> {
        let place = self.remaining.clone().nth(others)?;
        Some(self.first_meshlet + self.lane_at(place) as u32)
    }

    #[inline(always)]
    fn lane_at(&self, place: usize) -> usize {
        usize::from(self.lanes[place % LANES]) % LANES
    }

    #[inline(always)]
    fn footprint(&self, lane: usize) -> Footprint {
        Footprint {
            rect: Rect {
                min: [self.firsts[0].0[lane], self.firsts[1].0[lane]],
                max: [self.lasts[0].0[lane], self.lasts[1].0[lane]],
            },
            nearest: self.nearest.0[lane],
        }
    }
}

/// As [`Placed::faces_away`].
#[inline(always)]
fn face_away<S: Simd>(group: &Group, placed: &Placed, centres: Vec3x16<S>, reaches: Vec3x16<S>) -> Mask<S> {
    let simd = centres.x.simd;
    let sines = floats(simd, group.cone_sines.0);
    let sights = centres * floats(simd, placed.eye.w) - placed.eye.truncate();
    let allowances = reaches.dot(reaches).sqrt() * (2.0 * placed.eye.w.abs());
    let along_axes = sights.dot(Vec3x16::load(simd, &group.cone_axes));
    sines.simd_lt(1.0) & along_axes.simd_gt(sines * sights.dot(sights).sqrt() + allowances)
}
