//! Reads the picture behind glass, where the refracted ray leaves it.

use armillary_core::asset::Extensions;
use glam::{Vec2, Vec3};

use crate::lighting::environment::fresnel_weight;
use crate::scene::draw::Draw;
use crate::shading::illumination::Illumination;
use crate::shading::prepasses::TransmissionMap;
use crate::simd::rows::{Row, Vec3Row};
use crate::simd::*;
use crate::surface::Surface;

/// Rough glass is read at these offsets, in widths of its blur. One read of a coarse level would show its texels.
const TAPS: [Vec2; 4] = [
    Vec2::new(0.17, 0.36),
    Vec2::new(-0.36, 0.17),
    Vec2::new(-0.17, -0.36),
    Vec2::new(0.36, -0.17),
];
/// Each of those covers this share of that width.
const TAP_WIDTH: f32 = 0.6;
/// The blur's width over GGX's α and the mesh's radius, at an index of refraction of 1.5. What lies behind is taken
/// to be about that radius away.
const BLUR_WIDTH: f32 = 0.9;

impl Illumination {
    /// That picture has been through the tone map already, so clear glass shows its very colours.
    #[inline(never)]
    pub(in crate::shading) fn add_transmission<S: Simd>(
        &mut self,
        simd: S,
        behind: &TransmissionMap,
        (draw, extensions): (&Draw, &Extensions),
        surface: &mut Surface,
    ) {
        let runs = surface.points.runs();
        let ratio = extensions.inverse_ior();
        // Facets bend no light at an index of 1, and it is a third of the way to infinite at 1.5.
        let bending = ((1.0 - ratio) * 3.0).min(1.0);
        let radius = (draw.mesh.bounds().radius() * draw.mean_scale()) as f32;
        let (width, height) = behind.map.texture.size();

        let mut places = [Row::default(); 2];
        let mut blurs = Row::default();
        vectorized!(simd, {
            for run in runs.clone() {
                // Snell's law.
                let view_cosine = saturate(self.brdf.view_cosine.get(simd, run));
                let inner_cosine = (1.0 - (1.0 - view_cosine * view_cosine) * (ratio * ratio)).sqrt();
                let ray = surface.normal.get(simd, run) * (view_cosine * ratio - inner_cosine)
                    - self.view.get(simd, run) * floats(simd, ratio);
                let exit = self.position.get(simd, run) + ray * self.layers.path.get(simd, run);

                let on_picture = exit.transformed(&behind.rows);
                let inverse = 1.0 / on_picture.z.at_least(f32::MIN_POSITIVE);
                places[0].set(run, on_picture.x * inverse);
                places[1].set(run, on_picture.y * inverse);
                let roughness = self.brdf.roughness.get(simd, run);
                let blur = roughness * roughness * inverse * (BLUR_WIDTH * bending * radius * behind.texels_per_unit);
                // A texel is that wide already, and the smoothest glass stays sharp.
                blurs.set(run, (blur - 1.0).at_least(0.0));
            }

            let mut sums = Vec3Row::default();
            for tap in TAPS {
                for run in runs.clone() {
                    let blur = blurs.get(simd, run);
                    let u = places[0].get(simd, run) + blur * (tap.x / width as f32);
                    let v = places[1].get(simd, run) + blur * (tap.y / height as f32);
                    surface.sampler.point_at(&behind.map, run, [u, v], blur * TAP_WIDTH);
                }
                let share = Vec3::splat(1.0 / TAPS.len() as f32);
                let pyramid = &behind.map.texture.color;
                surface
                    .sampler
                    .read_trilinear(simd, &behind.map, pyramid, share, runs.clone(), &mut surface.texel);
                for run in runs.clone() {
                    sums.set(run, sums.get(simd, run) + surface.texel.get(simd, run));
                }
            }

            let layers = &self.layers;
            for run in runs {
                let reflected = layers.dielectric_fresnel(run, fresnel_weight(simd, &self.brdf, run));
                let entering = (1.0 - reflected.max_element()) * (1.0 - layers.metallic.get(simd, run));
                let share = entering * layers.transmission.get(simd, run) * layers.base_share.get(simd, run);
                let transmitted = sums.get(simd, run) * layers.transmittance.get(simd, run) * share;
                self.light.set(run, self.light.get(simd, run) + transmitted);
            }
        });
    }
}
