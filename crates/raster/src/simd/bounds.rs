//! The greater or the lesser of two floats, alike on every CPU.
//!
//! x86 gives the second value if either is not a number, or if both are zeros of either sign. Kernels rely on that to
//! tame what a degenerate triangle gives. ARM's instructions pass NaN on, so kernels never call `max` or `min` on floats.

use crate::simd::*;

pub(crate) trait Bounded<S: Simd> {
    /// `if self > bound { self } else { bound }`.
    fn at_least(self, bound: impl SimdInto<Floats<S>, S>) -> Self;

    /// `if self < bound { self } else { bound }`.
    fn at_most(self, bound: impl SimdInto<Floats<S>, S>) -> Self;
}

impl<S: Simd> Bounded<S> for Floats<S> {
    #[inline(always)]
    fn at_least(self, bound: impl SimdInto<Floats<S>, S>) -> Self {
        let bound = floats(self.simd, bound);
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
        if self.simd.level().as_wasm_simd128().is_some() {
            return floats(self.simd, super::wasm::at_least(self.to_array(), bound.to_array()));
        }
        if cfg!(target_arch = "x86_64") {
            self.max(bound)
        } else {
            self.simd_gt(bound).select(self, bound)
        }
    }

    #[inline(always)]
    fn at_most(self, bound: impl SimdInto<Floats<S>, S>) -> Self {
        let bound = floats(self.simd, bound);
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
        if self.simd.level().as_wasm_simd128().is_some() {
            return floats(self.simd, super::wasm::at_most(self.to_array(), bound.to_array()));
        }
        if cfg!(target_arch = "x86_64") {
            self.min(bound)
        } else {
            self.simd_lt(bound).select(self, bound)
        }
    }
}
