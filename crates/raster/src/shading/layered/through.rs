//! Reads the picture behind glass, where the refracted ray leaves it.

use armillary_core::asset::{Extensions, FloatImage};
use glam::{Vec2, Vec4};

use crate::lighting::environment::fresnel_weight;
use crate::scene::draw::Draw;
use crate::shader::LANES;
use crate::shading::illumination::Illumination;
use crate::shading::prepasses::TransmissionMap;
use crate::simd::*;
use crate::surface::Surface;
use crate::surface::sample::level_of_length;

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
        surface: &Surface,
    ) {
        let runs = surface.points.runs();
        let ratio = extensions.inverse_ior();
        // Facets bend no light at an index of 1, and it is a third of the way to infinite at 1.5.
        let bending = ((1.0 - ratio) * 3.0).min(1.0);
        let radius = (draw.mesh.bounds().radius() * draw.mean_scale()) as f32;

        vectorized!(simd, {
            let layers = &self.layers;
            for run in runs {
                // Snell's law.
                let view_cosine = saturate(self.brdf.view_cosine.get(simd, run));
                let inner_cosine = (1.0 - (1.0 - view_cosine * view_cosine) * (ratio * ratio)).sqrt();
                let ray = surface.normal.get(simd, run) * (view_cosine * ratio - inner_cosine)
                    - self.view.get(simd, run) * floats(simd, ratio);
                let exit = self.position.get(simd, run) + ray * layers.path.get(simd, run);

                let on_picture = exit.transformed(&behind.rows);
                let inverse = 1.0 / on_picture.z.at_least(f32::MIN_POSITIVE);
                let places = [(on_picture.x * inverse).to_array(), (on_picture.y * inverse).to_array()];
                let roughness = self.brdf.roughness.get(simd, run);
                let blur = roughness * roughness * inverse * (BLUR_WIDTH * bending * radius * behind.texels_per_unit);
                // A texel is that wide already, and the smoothest glass stays sharp.
                let blurs = (blur - 1.0).at_least(0.0);
                let widths = blurs * TAP_WIDTH;
                let taps = Taps {
                    places,
                    blurs: blurs.to_array(),
                    levels: level_of_length((widths * widths).at_least(1.0)).to_array(),
                };

                let reflected = layers.dielectric_fresnel(run, fresnel_weight(simd, &self.brdf, run));
                let entering = (1.0 - reflected.max_element()) * (1.0 - layers.metallic.get(simd, run));
                let share = entering * layers.transmission.get(simd, run) * layers.base_share.get(simd, run);
                let kept = layers.transmittance.get(simd, run) * share;
                let (transmitted, _) = Vec3x16::transposed(simd, &taps.read(&behind.colors));
                let light = self.light.get(simd, run) + transmitted * kept;
                self.light.set(run, light);
                if !behind.excess.is_empty() {
                    let (excess, _) = Vec3x16::transposed(simd, &taps.read(&behind.excess));
                    self.excess.set(
                        run,
                        self.excess.get(simd, run) + excess * kept + (light - light.saturated()),
                    );
                }
            }
        });
    }
}

/// Where sixteen points read the picture behind them, in texels of its largest level.
struct Taps {
    places: [[f32; LANES]; 2],
    blurs: [f32; LANES],
    levels: [f32; LANES],
}

impl Taps {
    #[inline(never)]
    fn read(&self, levels: &[FloatImage<Vec4>]) -> [Vec4; LANES] {
        let size = Vec2::new(levels[0].width as f32, levels[0].height as f32);
        let in_level =
            |level: usize, place: Vec2| levels[level].bilinear(place.min(size) * (1.0 / (1 << level) as f32));
        std::array::from_fn(|lane| {
            let middle = Vec2::new(self.places[0][lane], self.places[1][lane]);
            if self.blurs[lane] == 0.0 {
                return in_level(0, middle);
            }
            let level = self.levels[lane].min((levels.len() - 1) as f32);
            let finer = level as usize;
            let coarser_share = level - finer as f32;
            let mut sum = Vec4::ZERO;
            for tap in TAPS {
                let place = middle + tap * self.blurs[lane];
                let mut color = in_level(finer, place);
                if coarser_share > 0.0 {
                    color = color.lerp(in_level(finer + 1, place), coarser_share);
                }
                sum += color;
            }
            sum * (1.0 / TAPS.len() as f32)
        })
    }
}
