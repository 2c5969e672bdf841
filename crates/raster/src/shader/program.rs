//! The trait that a shader implements, and how it is run over a batch.

use armillary_core::asset::ShaderHandle;
use fearless_simd::Simd;

use super::fragments::{Fragments, Inputs};
use super::vectors::Rgba;
use crate::simd::rows::{Row, Vec3Row};
use crate::simd::{Kernel, Lanes, SimdLevel, vectorized};

/// Colours the points of a surface. A function from `&Fragments` to [`Rgba`] is one, and so is a type of your own that
/// holds parameters or textures.
///
/// Mark `shade`, and any function that it calls, `#[inline(always)]`. It is then compiled for the widest instructions
/// that the processor has. Without that it still gives the same bytes, but four lanes at a time.
pub trait Shader: Send + Sync + 'static {
    /// The light that leaves each point towards the eye, before the exposure, the tone map and the fog.
    ///
    /// It is called on many threads, in no fixed order.
    fn shade(&self, fragments: &Fragments) -> Rgba;

    /// Makes it ready for a material.
    fn into_handle(self) -> ShaderHandle
    where
        Self: Sized,
    {
        ShaderHandle::new(Program(Box::new(move |level, batch| {
            level.dispatch_here(Run { shader: &self, batch })
        })))
    }
}

impl<Function: Fn(&Fragments) -> Rgba + Send + Sync + 'static> Shader for Function {
    #[inline(always)]
    fn shade(&self, fragments: &Fragments) -> Rgba {
        self(fragments)
    }
}

/// What a [`ShaderHandle`] holds: the shader's loop over a batch, compiled for each SIMD level.
pub(crate) struct Program(pub Box<ShadeBatch>);
type ShadeBatch = dyn Fn(SimdLevel, ShaderBatch) + Send + Sync;

/// The inputs of a batch, and where its colours go.
pub(crate) struct ShaderBatch<'a> {
    pub inputs: &'a Inputs<'a>,
    pub runs: usize,
    pub colors: &'a mut Vec3Row,
    pub alphas: &'a mut Row,
}

struct Run<'a, 'batch, T> {
    shader: &'a T,
    batch: ShaderBatch<'batch>,
}

impl<T: Shader> Kernel for Run<'_, '_, T> {
    fn run<S: Simd>(self, simd: S) {
        let ShaderBatch {
            inputs,
            runs,
            colors,
            alphas,
        } = self.batch;
        vectorized!(simd, {
            for (run, (color, alpha)) in colors.0.iter_mut().zip(&mut alphas.0).enumerate().take(runs) {
                let shaded = self.shader.shade(&Fragments { batch: inputs, run });
                *color = [Lanes(shaded.rgb.x.0), Lanes(shaded.rgb.y.0), Lanes(shaded.rgb.z.0)];
                *alpha = Lanes(shaded.alpha.saturate().0);
            }
        });
    }
}
