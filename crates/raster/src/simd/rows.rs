//! Values for a batch of up to 128 pixels, held between the stages of shading.
//!
//! Shading one vector from start to end is one long chain of dependent instructions, and the CPU mostly waits. So each
//! context is a short loop over several vectors, which the CPU overlaps.

use crate::simd::*;

/// Vectors in a batch.
pub(crate) const RUNS: usize = 8;

/// A float for each pixel of a batch. Indices are taken modulo the length, which spares a bounds check.
#[derive(Clone, Copy, Default)]
pub(crate) struct Row(pub [Lanes<f32>; RUNS]);

impl Row {
    pub fn filled(value: f32) -> Self {
        Self([Lanes([value; LANES]); RUNS])
    }

    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, run: usize) -> Floats<S> {
        floats(simd, self.0[run % RUNS].0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, run: usize, values: Floats<S>) {
        self.0[run % RUNS].0 = values.to_array();
    }
}

/// An integer for each pixel of a batch.
#[derive(Clone, Copy, Default)]
pub(crate) struct IntRow(pub [Lanes<i32>; RUNS]);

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

/// A vector or a colour for each pixel of a batch.
#[derive(Clone, Copy, Default)]
pub(crate) struct Vec3Row(pub [[Lanes<f32>; 3]; RUNS]);

impl Vec3Row {
    pub fn filled(value: glam::Vec3) -> Self {
        Self([value.to_array().map(|component| Lanes([component; LANES])); RUNS])
    }

    #[inline(always)]
    pub fn component(&self, run: usize, component: usize) -> Lanes<f32> {
        self.0[run % RUNS][component]
    }

    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, run: usize) -> Vec3x16<S> {
        Vec3x16::load(simd, &self.0[run % RUNS])
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, run: usize, values: Vec3x16<S>) {
        self.0[run % RUNS] = values.to_lanes();
    }
}
