//! Chooses the instructions that a kernel is compiled for.

use fearless_simd::Level;
use fearless_simd::prelude::*;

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
pub(crate) trait Kernel {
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

    pub(crate) fn dispatch(self, kernel: impl Kernel) {
        let level = if self == Self::Baseline {
            Level::baseline()
        } else {
            Level::new()
        };
        // SSE4.2 gains too little over SSE2 to be worth a fourth copy of the renderer.
        #[cfg(target_arch = "x86_64")]
        match (
            level.as_avx512().filter(|_| self != Self::Avx2),
            level.as_avx2(),
            level.as_sse2(),
        ) {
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
pub(crate) use vectorized;
