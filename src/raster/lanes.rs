//! Sixteen of everything: the vector types that the kernels are written in.
//!
//! Kernels avoid closures and mark their helpers `inline(always)`: code that is not inlined into [`vectorized`] is
//! compiled without the CPU's wider instructions.

use std::ops::{Add, Mul, Sub};

pub(super) use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x16, i32x16, mask32x16};
use glam::Vec3;

pub(super) use crate::asset::cluster::{LANES, Lanes};

pub(super) type Floats<S> = f32x16<S>;
pub(super) type Ints<S> = i32x16<S>;
pub(super) type Mask<S> = mask32x16<S>;

/// The instructions that the renderer may use. The picture is the same with each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SimdLevel {
    /// The best that this CPU has.
    #[default]
    Auto,
    /// No more than AVX2, on x86-64.
    Avx2,
    /// What every CPU of this architecture has.
    Baseline,
}

/// Work that is written once for every SIMD level.
pub(super) trait Kernel {
    fn run<S: Simd>(self, simd: S);
}

impl SimdLevel {
    /// The name of the instructions that this choice comes to on this CPU, such as `AVX2`.
    pub fn instructions(self) -> &'static str {
        /// Asks the very dispatch that the renderer goes through.
        struct Identify<'a>(&'a mut &'static str);
        impl Kernel for Identify<'_> {
            fn run<S: Simd>(self, simd: S) {
                *self.0 = name_of(simd.level());
            }
        }
        let mut name = "";
        self.dispatch(Identify(&mut name));
        name
    }

    pub(super) fn dispatch(self, kernel: impl Kernel) {
        let level = if self == Self::Baseline { Level::baseline() } else { Level::new() };
        // SSE4.2 gains too little over SSE2 to be worth a fourth copy of the renderer.
        #[cfg(target_arch = "x86_64")]
        match (level.as_avx512().filter(|_| self != Self::Avx2), level.as_avx2(), level.as_sse2()) {
            (Some(simd), ..) => kernel.run(simd),
            (_, Some(simd), _) => kernel.run(simd),
            (.., simd) => kernel.run(simd.expect("every x86-64 CPU has SSE2")),
        }
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!(level, simd => kernel.run(simd));
    }
}

fn name_of(level: Level) -> &'static str {
    #[cfg(target_arch = "x86_64")]
    let names = [
        ("AVX-512", level.as_avx512().is_some()),
        ("AVX2", level.as_avx2().is_some()),
        ("SSE2", level.as_sse2().is_some()),
    ];
    #[cfg(target_arch = "aarch64")]
    let names = [("NEON", level.as_neon().is_some())];
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let names = [("portable SIMD", !level.is_fallback())];
    let widest = names.into_iter().find(|(_, is_there)| *is_there);
    widest.map_or("scalar", |(name, _)| name)
}

/// Compiles a function's body with the instructions of a SIMD level.
macro_rules! vectorized {
    ($simd:expr, $body:expr) => {
        $simd.vectorize(
            #[inline(always)]
            || {
                // Without an aligned local the stack stays unaligned, and every spilled vector straddles two lines.
                std::hint::black_box(&std::mem::MaybeUninit::<Lanes<f32>>::uninit());
                $body
            },
        )
    };
}
pub(super) use vectorized;

/// Each lane's column and row within a 4x4 block.
pub(super) const COLUMNS: [i32; LANES] = [0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3];
pub(super) const ROWS: [i32; LANES] = [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3];
pub(super) const NUMBERS: [i32; LANES] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

#[inline(always)]
pub(super) fn floats<S: Simd>(simd: S, values: impl SimdInto<Floats<S>, S>) -> Floats<S> {
    values.simd_into(simd)
}

#[inline(always)]
pub(super) fn ints<S: Simd>(simd: S, values: impl SimdInto<Ints<S>, S>) -> Ints<S> {
    values.simd_into(simd)
}

#[inline(always)]
pub(super) fn to_floats<S: Simd>(values: Ints<S>) -> Floats<S> {
    values.to_float()
}

/// Rounds towards zero.
#[inline(always)]
pub(super) fn to_ints<S: Simd>(values: Floats<S>) -> Ints<S> {
    values.to_int()
}

/// Clamps to [0, 1], taking NaN to 0.
#[inline(always)]
pub(super) fn saturate<S: Simd>(values: Floats<S>) -> Floats<S> {
    values.max(0.0).min(1.0)
}

/// The lanes that a bit mask selects, lowest first.
#[inline(always)]
pub(super) fn each_lane(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize % LANES);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// One row of a matrix applied to sixteen points.
#[inline(always)]
pub(super) fn affine<S: Simd>(row: glam::Vec4, points: Triple<S>) -> Floats<S> {
    (points.x * row.x + points.y * row.y) + (points.z * row.z + row.w)
}

/// Sixteen vectors or colours.
#[derive(Clone, Copy)]
pub(super) struct Triple<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
    pub z: Floats<S>,
}

impl<S: Simd> Triple<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: Vec3) -> Self {
        Self { x: floats(simd, value.x), y: floats(simd, value.y), z: floats(simd, value.z) }
    }

    #[inline(always)]
    pub fn all(value: Floats<S>) -> Self {
        Self { x: value, y: value, z: value }
    }

    #[inline(always)]
    pub fn load(simd: S, block: &[Lanes<f32>]) -> Self {
        Self { x: floats(simd, block[0].0), y: floats(simd, block[1].0), z: floats(simd, block[2].0) }
    }

    #[inline(always)]
    pub fn transformed(self, rows: &[glam::Vec4; 3]) -> Self {
        Self { x: affine(rows[0], self), y: affine(rows[1], self), z: affine(rows[2], self) }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Floats<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    /// A zero vector stays zero.
    #[inline(always)]
    pub fn normalized(self) -> Self {
        self * (1.0 / self.dot(self).max(1e-36).sqrt())
    }

    #[inline(always)]
    pub fn mix(self, other: Self, share: Floats<S>) -> Self {
        self + (other - self) * share
    }

    #[inline(always)]
    pub fn saturated(self) -> Self {
        Self { x: saturate(self.x), y: saturate(self.y), z: saturate(self.z) }
    }
}

macro_rules! componentwise {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for Triple<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self { x: self.x.$method(other.x), y: self.y.$method(other.y), z: self.z.$method(other.z) }
            }
        }
        impl<S: Simd> $operator<Floats<S>> for Triple<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Floats<S>) -> Self {
                self.$method(Self::all(other))
            }
        }
        impl<S: Simd> $operator<Vec3> for Triple<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Vec3) -> Self {
                self.$method(Self::splat(self.x.simd, other))
            }
        }
    )*};
}
componentwise!(Add add, Sub sub, Mul mul);
