//! All that can stand between a lamp and a point.

use armillary_core::asset::Shading;

use super::illumination::Illumination;
use crate::frame::Lighting;
use crate::lighting::eclipse::Eclipse;
use crate::lighting::lamp::Lamp;
use crate::lighting::shadow;
use crate::scene::draw::Draw;
use crate::simd::*;
use crate::surface::Surface;

/// Detail goes from lit to dark over this range of the surface's own cosine.
const DUSK_COSINES: f32 = 0.1;

impl Illumination {
    /// Multiplies `strength` by the share of a lamp that each point sees.
    #[inline(always)]
    pub(super) fn darken<S: Simd>(
        &mut self,
        simd: S,
        (lighting, lamp): (&Lighting, &Lamp),
        draw: &Draw,
        surface: &Surface,
    ) {
        let runs = surface.points.runs().end;
        if !lamp.shadows.is_empty() {
            let normals = if draw.material.tilts_normals() {
                &self.untilted
            } else {
                &surface.normal
            };
            shadow::darken(simd, lamp.shadows, &self.position, normals, runs, &mut self.strength);
        }
        if draw.material.detail.is_some() && draw.material.shading != Shading::Scattering {
            self.keep_night_dark(simd, runs);
        }
        if lamp.radius.is_some() {
            self.eclipse(simd, (lighting, lamp), draw, surface);
        }
    }

    /// A made-up slope that faces the lamp is still in the dark, beyond the line where the surface itself turns away.
    #[inline(never)]
    fn keep_night_dark<S: Simd>(&mut self, simd: S, runs: usize) {
        vectorized!(simd, {
            for run in 0..runs {
                let cosine = self.untilted.get(simd, run).dot(self.towards.get(simd, run));
                let day = saturate(cosine * (1.0 / DUSK_COSINES) + 0.3);
                self.strength.set(run, self.strength.get(simd, run) * day);
            }
        });
    }

    /// Dims `strength` in the shadows of worlds and rings, and adds what their atmospheres bend into those.
    #[inline(never)]
    fn eclipse<S: Simd>(&mut self, simd: S, (lighting, lamp): (&Lighting, &Lamp), draw: &Draw, surface: &Surface) {
        for eclipse in Eclipse::all_on(&draw.bounding_ball(), lamp, lighting.occluders) {
            vectorized!(simd, {
                for run in surface.points.runs() {
                    let (seen, bent) = eclipse.at(self.position.get(simd, run));
                    let strength = self.strength.get(simd, run);
                    let added = surface.base.get(simd, run) * bent * lamp.color * strength;
                    self.light.set(run, self.light.get(simd, run) + added);
                    self.strength.set(run, strength * seen);
                }
            });
        }
    }
}
