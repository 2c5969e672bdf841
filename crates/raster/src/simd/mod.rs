//! The vector types that every kernel is written in.
//!
//! A *vector* holds sixteen numbers, and each of its places is a *lane*. That is one AVX-512 register, two of AVX2 or
//! four of SSE2 or NEON. Because the count never changes, neither does the order of any sum, and so neither does a
//! byte of the picture.
//!
//! Kernels avoid closures and mark their helpers `inline(always)`: code that is not inlined into [`vectorized`] is
//! compiled without the CPU's wider instructions.

mod angle;
mod bounds;
mod lanes;
mod level;
pub(super) mod pairs;
mod power;
pub(super) mod rows;
pub(super) mod shuffle;
mod stack;
mod vec3;
mod vec3_table;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod wasm;
pub(super) mod words;

pub(crate) use angle::atan2;
pub(crate) use armillary_core::asset::meshlet::{LANES, Lanes};
pub(crate) use bounds::Bounded;
pub(crate) use fearless_simd::prelude::*;
pub(crate) use lanes::*;
pub use level::SimdLevel;
pub(crate) use level::{Kernel, vectorized};
pub(crate) use power::{exp, power, power_of_two, powers};
pub(crate) use vec3::{Vec3x16, affine, affine_rows, linear_rows};
pub(crate) use vec3_table::Vec3Table;
