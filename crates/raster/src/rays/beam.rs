//! Rays that run side by side, as a lidar's or a camera's do, can be tested as one, by interval arithmetic.

use super::RayBits;
use super::pace::{Pace, Paces};
use crate::simd::*;

/// For fewer rays, it is quicker to test each.
const LEAST_RAYS: u32 = 5;

/// Stands for a packet's rays: it enters a box no later than any of them, and leaves it no sooner.
///
/// For each axis, it has one pace for entering and one for leaving.
pub(super) type Beam = [[Pace; 2]; 3];

pub(super) fn are_many(rays: RayBits) -> bool {
    rays.count_ones() >= LEAST_RAYS
}

/// `None` unless they are many, and all go the same way along each axis.
#[inline(always)]
pub(super) fn around<S: Simd>(simd: S, paces: &[Paces; 3], rays: RayBits) -> Option<Beam> {
    if !are_many(rays) {
        return None;
    }
    let is_member = Mask::from_bitmask(simd, rays.into());
    let mut beam = Beam::default();
    for (of_beam, of_rays) in beam.iter_mut().zip(paces) {
        let rates = floats(simd, of_rays.rates.0);
        let sign = match rays & rates.simd_lt(0.0).to_bitmask() as RayBits {
            0 => 1.0,
            backwards if backwards == rays => -1.0,
            _ => return None,
        };
        let spans = rates.abs();
        // How far along the axis the origins lie, in the way that the rays go.
        let foremost = most(is_member, floats(simd, of_rays.leads[0].0) / spans);
        let hindmost = -most(is_member, -floats(simd, of_rays.leads[1].0) / spans);
        let (shortest, longest) = (-most(is_member, -spans), most(is_member, spans));
        *of_beam = [
            Pace {
                rate: sign * shortest,
                lead: foremost * shortest,
            },
            Pace {
                rate: sign * longest,
                lead: hindmost * longest,
            },
        ];
    }
    Some(beam)
}

/// One ray whose numbers have overflowed to NaN must not spoil the beam for the others.
#[inline(always)]
fn most<S: Simd>(is_member: Mask<S>, values: Floats<S>) -> f32 {
    let nothing = floats(values.simd, f32::NEG_INFINITY);
    is_member.select(values.at_least(nothing), nothing).reduce_max()
}
