//! Chooses the instructions that a kernel is compiled for.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::stack;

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

/// The one level that the kernels are compiled for, if `ARMILLARY_SIMD` named one at build time.
///
/// They are most of a build's work, and `scripts/run` builds only for the processor that it runs on.
const ONLY_LEVEL: Option<OnlyLevel> = match option_env!("ARMILLARY_SIMD") {
    None => None,
    Some(name) => match name.as_bytes() {
        b"" | b"all" => None,
        b"avx512" => Some(OnlyLevel::Avx512),
        b"avx2" => Some(OnlyLevel::Avx2),
        b"baseline" => Some(OnlyLevel::Baseline),
        _ => panic!("ARMILLARY_SIMD must be all, avx512, avx2 or baseline"),
    },
};

#[derive(Clone, Copy)]
enum OnlyLevel {
    Avx512,
    Avx2,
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

    /// Whether this build has the kernels of every level. If not, each choice comes to the one that it has.
    pub fn can_be_chosen() -> bool {
        ONLY_LEVEL.is_none() || cfg!(not(target_arch = "x86_64"))
    }

    /// Runs a kernel with the instructions that this choice comes to.
    pub(crate) fn dispatch(self, kernel: impl Kernel + Send) {
        stack::with_room(|| self.dispatch_here(kernel));
    }

    /// The same, for a kernel that is called by another, and so has enough stack already.
    #[cfg(target_arch = "x86_64")]
    pub(crate) fn dispatch_here(self, kernel: impl Kernel) {
        // A branch on a constant that is false is not compiled, and neither are the kernels that it calls.
        const HAS_ALL: bool = ONLY_LEVEL.is_none();
        const HAS_AVX512: bool = matches!(ONLY_LEVEL, None | Some(OnlyLevel::Avx512));
        const HAS_AVX2: bool = matches!(ONLY_LEVEL, None | Some(OnlyLevel::Avx2));
        const HAS_SSE2: bool = matches!(ONLY_LEVEL, None | Some(OnlyLevel::Baseline));

        let choice = if HAS_ALL { self } else { Self::Auto };
        let level = if choice == Self::Baseline {
            Level::baseline()
        } else {
            Level::new()
        };
        if HAS_AVX512
            && choice != Self::Avx2
            && let Some(simd) = level.as_avx512()
        {
            return kernel.run(simd);
        }
        if HAS_AVX2 && let Some(simd) = level.as_avx2() {
            return kernel.run(simd);
        }
        // SSE4.2 gains too little over SSE2 to be worth a fourth copy of the renderer.
        if HAS_SSE2 && let Some(simd) = level.as_sse2() {
            return kernel.run(simd);
        }
        panic!("this program was built for another processor; build it again without ARMILLARY_SIMD");
    }

    /// A module is built for one level, and a second copy of the kernels would only lengthen its download.
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    pub(crate) fn dispatch_here(self, kernel: impl Kernel) {
        kernel.run(Level::new().as_wasm_simd128().expect("it was built for these"));
    }

    #[cfg(not(any(target_arch = "x86_64", all(target_arch = "wasm32", target_feature = "simd128"))))]
    pub(crate) fn dispatch_here(self, kernel: impl Kernel) {
        let level = if self == Self::Baseline {
            Level::baseline()
        } else {
            Level::new()
        };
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
    #[cfg(target_arch = "wasm32")]
    let names = [("SIMD128", !level.is_fallback())];
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "wasm32")))]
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
