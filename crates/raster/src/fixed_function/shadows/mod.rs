//! Shadows exactly as a large map would give them, at a cost that follows the picture.
//!
//! A small picture reads a few thousand of a map's millions of texels. So nothing is drawn ahead. A tile collects its
//! *lookups*, each a texel and a depth, and sends them down the casters' trees together. A meshlet that no lookup
//! reaches is never touched.
//!
//! | Step | File |
//! | --- | --- |
//! | Once for each picture, put the casters in a tree as the light sees them | `casters` |
//! | Keep the pixels that may be in shadow, until the tile has painted them all | here |
//! | Pack their lookups, and narrow the list of packets box by box | `lookups`, `culler`, `trace` |
//! | Test those that reach a meshlet against its triangles | `triangles` |

pub(super) mod casters;
mod culler;
mod lookups;
mod trace;
mod triangles;

use casters::Casters;
use lookups::{Lookups, Packet};
use trace::Tracer;

use super::canvas::{Canvas, Destination, added};
use super::paint::{Painter, Subject};
use crate::simd::*;

/// What waits on one lamp.
#[derive(Default)]
struct Undecided {
    lookups: Lookups,
    /// For each waiting run, what the lamp would add, and the lanes that it does not reach, as bits.
    added: Vec<[i32; LANES]>,
    shadowed: Vec<i32>,
}

/// The runs of a tile that cannot be finished until their shadows are known.
#[derive(Default)]
pub(super) struct Waiting {
    /// Each with the pixels of its first pass.
    runs: Vec<(Destination, [i32; LANES])>,
    lamps: Vec<Undecided>,
    tracer: Tracer,
}

impl Waiting {
    pub fn begin(&mut self, lamps: usize) {
        self.runs.clear();
        self.lamps.resize_with(lamps, Undecided::default);
        for lamp in &mut self.lamps {
            lamp.lookups.clear();
            lamp.added.clear();
            lamp.shadowed.clear();
        }
    }

    /// Returns the pixels of a run that has just been painted if no shadow can fall on it, and else keeps it.
    ///
    /// Lanes that are `clear` get only their first pass.
    #[inline(always)]
    pub fn settle_or_keep<S: Simd>(
        &mut self,
        simd: S,
        subject: &Subject,
        (painter, run): (&Painter, usize),
        clear: Option<Mask<S>>,
        destination: &Destination,
    ) -> Option<Ints<S>> {
        let first_pass = painter.pixels(simd, 0, run);
        if subject.passes() == 1 {
            return Some(first_pass);
        }
        let clear = clear.unwrap_or(Mask::splat(simd, false));
        let black = ints(simd, 0);
        let numbers = ints(simd, NUMBERS) + (self.runs.len() * LANES) as i32;
        let mut all_lit = first_pass;
        let mut is_settled = true;
        for (pass, (lamp, casters)) in (1..).zip(self.lamps.iter_mut().zip(&subject.stage.casters)) {
            let light = clear.select(black, painter.pixels(simd, pass, run));
            all_lit = added(all_lit, light);
            let (places, may_be_shadowed) = casters.look_up(painter.positions.get(simd, run));
            let wanted = may_be_shadowed & !light.simd_eq(0);
            if wanted.any_true() {
                lamp.lookups.push(Packet { places, numbers }, wanted);
                is_settled = false;
            }
        }
        if is_settled {
            return Some(all_lit);
        }
        self.runs.push((*destination, first_pass.to_array()));
        for (pass, lamp) in (1..).zip(&mut self.lamps) {
            lamp.added.push(painter.pixels(simd, pass, run).to_array());
            lamp.shadowed.push(clear.to_bitmask() as i32);
        }
        None
    }

    /// Finds the shadows, and writes the runs that waited for them.
    pub fn finish<S: Simd>(&mut self, simd: S, casters: &[Casters], canvas: &mut Canvas) {
        for (lamp, casters) in self.lamps.iter_mut().zip(casters) {
            self.tracer.trace(simd, casters, &lamp.lookups, &mut lamp.shadowed);
        }
        vectorized!(simd, {
            for (run, (destination, first_pass)) in self.runs.iter().enumerate() {
                let mut pixels = ints(simd, *first_pass);
                for lamp in &self.lamps {
                    let lit = added(pixels, ints(simd, lamp.added[run]));
                    pixels = Mask::from_bitmask(simd, lamp.shadowed[run] as u64).select(pixels, lit);
                }
                canvas.write(destination, pixels);
            }
        });
    }
}
