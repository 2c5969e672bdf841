//! Values for a batch of up to 128 pixels, held between the stages of shading.
//!
//! Shading one vector from start to end is one long chain of dependent instructions, and the CPU mostly waits. So each
//! stage is a short loop over several vectors, which the CPU overlaps.

use super::lanes::*;

/// Vectors in a batch.
pub(super) const RUNS: usize = 8;

#[derive(Clone, Copy, Default)]
pub(super) struct Row(pub [Lanes<f32>; RUNS]);

impl Row {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, run: usize) -> Floats<S> {
        floats(simd, self.0[run % RUNS].0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, run: usize, values: Floats<S>) {
        self.0[run % RUNS].0 = values.to_array();
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct IntRow(pub [Lanes<i32>; RUNS]);

impl IntRow {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, run: usize) -> Ints<S> {
        ints(simd, self.0[run % RUNS].0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, run: usize, values: Ints<S>) {
        self.0[run % RUNS].0 = values.to_array();
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct TripleRow([[Lanes<f32>; 3]; RUNS]);

impl TripleRow {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, run: usize) -> Triple<S> {
        Triple::load(simd, &self.0[run % RUNS])
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, run: usize, values: Triple<S>) {
        self.0[run % RUNS] = [Lanes(values.x.to_array()), Lanes(values.y.to_array()), Lanes(values.z.to_array())];
    }
}
