//! Reads a material's extensions at a batch of points.

use armillary_core::asset::{Color, Extensions, Map, Material};
use glam::Vec3;

use super::sheen;
use crate::lighting::brdf::{Brdf, DIELECTRIC_F0, fifth_power};
use crate::simd::rows::{Row, Vec3Row};
use crate::simd::*;
use crate::surface::Surface;

/// The layers of a batch of points. Those of a layer that the material does not have are stale.
#[derive(Default)]
pub(crate) struct Layers {
    pub metallic: Row,
    /// What the dielectric reflects face on, and at a grazing angle.
    pub f0: Vec3Row,
    pub f90: Row,
    pub transmission: Row,
    /// How far transmitted light goes within the mesh, in metres, and what is left of it after that and the tint.
    pub path: Row,
    pub transmittance: Vec3Row,
    pub sheen_color: Vec3Row,
    pub sheen_roughness: Row,
    pub sheen_albedo: Row,
    pub coat: Brdf,
    pub coat_normal: Vec3Row,
    /// The coat's weight times its Fresnel term.
    pub coat_share: Row,
    /// What the sheen and the coat leave to the base.
    pub base_share: Row,
}

/// The channel of a map that holds a value.
#[derive(Clone, Copy)]
enum Channel {
    Red,
    Green,
    Alpha,
}

/// What the layers are read for.
pub(super) struct Viewed<'a> {
    pub view: &'a Vec3Row,
    pub view_cosine: &'a Row,
    /// The normal before any normal map.
    pub untilted: &'a Vec3Row,
    /// From the mesh's units to metres.
    pub scale: f32,
}

impl Layers {
    /// The metallic-roughness map must be the last that was read.
    pub(super) fn read_metallic(&mut self, material: &Material, surface: &Surface) {
        const BLUE: usize = 2;
        self.metallic = match material.metallic_roughness_map {
            Some(_) => Row(std::array::from_fn(|run| surface.texel.component(run, BLUE))),
            None => Row::filled(material.metallic),
        };
    }

    pub(super) fn read<S: Simd>(&mut self, simd: S, extensions: &Extensions, surface: &mut Surface, viewed: &Viewed) {
        self.base_share = Row::filled(1.0);
        self.coat_share = Row::filled(0.0);
        self.read_specular(simd, extensions, surface);
        self.read_transmission(simd, extensions, surface, viewed.scale);
        if extensions.has_sheen() {
            self.read_sheen(simd, extensions, surface, viewed);
        }
        if extensions.has_clearcoat() {
            self.read_coat(simd, extensions, surface, viewed);
        }
    }

    fn read_specular<S: Simd>(&mut self, simd: S, extensions: &Extensions, surface: &mut Surface) {
        let strength_map = &extensions.specular_strength_map;
        self.f90 = value(
            simd,
            surface,
            extensions.specular_strength,
            strength_map,
            Channel::Alpha,
        );
        let tint = color(simd, surface, extensions.specular_color, &extensions.specular_color_map);
        vectorized!(simd, {
            for run in surface.points.runs() {
                let f0 = (tint.get(simd, run) * floats(simd, extensions.f0())).saturated();
                self.f0.set(run, f0 * self.f90.get(simd, run));
            }
        });
    }

    fn read_transmission<S: Simd>(&mut self, simd: S, extensions: &Extensions, surface: &mut Surface, scale: f32) {
        let map = &extensions.transmission_map;
        self.transmission = value(simd, surface, extensions.transmission, map, Channel::Red);
        let thickness = extensions.thickness * scale;
        self.path = value(simd, surface, thickness, &extensions.thickness_map, Channel::Green);
        // Beer's law, with the specification's σ = -ln(c) / d.
        let remaining = extensions.attenuation_color.rgb().max(Vec3::splat(f32::MIN_POSITIVE));
        let minus_sigma = remaining.map(libm::logf) / extensions.attenuation_distance.max(1e-30);
        vectorized!(simd, {
            for run in surface.points.runs() {
                let left = (Vec3x16::all(self.path.get(simd, run)) * minus_sigma).exp();
                self.transmittance.set(run, surface.base.get(simd, run) * left);
            }
        });
    }

    fn read_sheen<S: Simd>(&mut self, simd: S, extensions: &Extensions, surface: &mut Surface, viewed: &Viewed) {
        self.sheen_color = color(simd, surface, extensions.sheen_color, &extensions.sheen_color_map);
        let map = &extensions.sheen_roughness_map;
        self.sheen_roughness = value(simd, surface, extensions.sheen_roughness, map, Channel::Alpha);
        vectorized!(simd, {
            for run in surface.points.runs() {
                let roughness = self.sheen_roughness.get(simd, run).at_least(sheen::LEAST_ROUGHNESS);
                let albedo = sheen::albedo(viewed.view_cosine.get(simd, run).abs(), roughness);
                self.sheen_roughness.set(run, roughness);
                self.sheen_albedo.set(run, albedo);
                let taken = self.sheen_color.get(simd, run).max_element() * albedo;
                self.base_share.set(run, saturate(1.0 - taken));
            }
        });
    }

    fn read_coat<S: Simd>(&mut self, simd: S, extensions: &Extensions, surface: &mut Surface, viewed: &Viewed) {
        let weight = value(
            simd,
            surface,
            extensions.clearcoat,
            &extensions.clearcoat_map,
            Channel::Red,
        );
        let map = &extensions.clearcoat_roughness_map;
        let roughness = value(simd, surface, extensions.clearcoat_roughness, map, Channel::Green);
        self.coat_normal = *viewed.untilted;
        if let Some(map) = &extensions.clearcoat_normal_map {
            std::mem::swap(&mut surface.normal, &mut self.coat_normal);
            surface.tilt(simd, map, extensions.clearcoat_normal_scale);
            std::mem::swap(&mut surface.normal, &mut self.coat_normal);
        }
        vectorized!(simd, {
            for run in surface.points.runs() {
                let cosine = self.coat_normal.get(simd, run).dot(viewed.view.get(simd, run));
                self.coat.set_lobe(run, roughness.get(simd, run), cosine);
                let fresnel = fifth_power(1.0 - saturate(cosine.abs())) * (1.0 - DIELECTRIC_F0) + DIELECTRIC_F0;
                let share = weight.get(simd, run) * fresnel;
                self.coat_share.set(run, share);
                self.base_share.set(run, self.base_share.get(simd, run) * (1.0 - share));
            }
        });
    }
}

/// A factor times one channel of a map, if there is one.
#[inline(never)]
fn value<S: Simd>(simd: S, surface: &mut Surface, factor: f32, map: &Option<Map>, channel: Channel) -> Row {
    let mut values = Row::filled(factor);
    let Some(map) = map else { return values };
    let pyramid = match (channel, &map.texture.alpha) {
        (Channel::Alpha, None) => return values,
        (Channel::Alpha, Some(alpha)) => alpha,
        _ => &map.texture.color,
    };
    let runs = surface.points.runs();
    surface.sampler.locate(simd, map, &surface.points);
    surface.sampler.read(
        simd,
        map,
        pyramid,
        Vec3::splat(factor),
        runs.clone(),
        &mut surface.texel,
    );
    for run in runs {
        values.0[run] = surface
            .texel
            .component(run, usize::from(matches!(channel, Channel::Green)));
    }
    values
}

/// A factor times a map, if there is one.
#[inline(never)]
pub(super) fn color<S: Simd>(simd: S, surface: &mut Surface, factor: Color, map: &Option<Map>) -> Vec3Row {
    let Some(map) = map else {
        return Vec3Row::filled(factor.rgb());
    };
    surface.read(simd, map, factor.rgb());
    surface.texel
}
