//! The material extensions for glass, varnish and cloth.

use glam::Vec3;

use super::maps::{Maps, Slot};
use super::schema::MaterialExtensions;
use crate::asset::{Color, Encoding, Extensions};
use crate::error::{Result, ensure};

pub(super) fn slots(source: &MaterialExtensions) -> [Slot<'_>; 9] {
    [
        (&source.specular.specular_texture, Encoding::Linear),
        (&source.specular.specular_color_texture, Encoding::Srgb),
        (&source.transmission.transmission_texture, Encoding::Linear),
        (&source.volume.thickness_texture, Encoding::Linear),
        (&source.clearcoat.clearcoat_texture, Encoding::Linear),
        (&source.clearcoat.clearcoat_roughness_texture, Encoding::Linear),
        (&source.clearcoat.clearcoat_normal_texture, Encoding::Linear),
        (&source.sheen.sheen_color_texture, Encoding::Srgb),
        // Only its alpha is read, so it can share the texture of the sheen's colour, which is often the same image.
        (&source.sheen.sheen_roughness_texture, Encoding::Srgb),
    ]
}

/// `None` if they change nothing.
pub(super) fn read(maps: &Maps, source: &MaterialExtensions) -> Result<Option<Box<Extensions>>> {
    let usual = Extensions::default();
    let share = |value: f32| value.clamp(0.0, 1.0);
    let color = |rgb: [f32; 3]| Color(Vec3::from(rgb).max(Vec3::ZERO).extend(1.0));
    let ior = source.ior.ior.unwrap_or(usual.ior);
    ensure!(ior == 0.0 || ior >= 1.0, "its ior, {ior}, is neither 0 nor at least 1");
    let attenuation_distance = source.volume.attenuation_distance.unwrap_or(usual.attenuation_distance);
    ensure!(
        attenuation_distance > 0.0,
        "its attenuationDistance, {attenuation_distance}, is not above 0"
    );

    let [
        specular,
        specular_color,
        transmission,
        thickness,
        coat,
        coat_roughness,
        coat_normal,
        sheen_color,
        sheen_roughness,
    ] = slots(source).map(|slot| maps.map(slot));
    let coat_normals = source.clearcoat.clearcoat_normal_texture.as_ref();
    let extensions = Extensions {
        ior,
        specular_strength: source.specular.specular_factor.map_or(1.0, share),
        specular_strength_map: specular?,
        specular_color: source.specular.specular_color_factor.map_or(Color::WHITE, color),
        specular_color_map: specular_color?,
        transmission: share(source.transmission.transmission_factor),
        transmission_map: transmission?,
        thickness: source.volume.thickness_factor.max(0.0),
        thickness_map: thickness?,
        attenuation_color: source
            .volume
            .attenuation_color
            .map_or(Color::WHITE, |rgb| color(rgb.map(share))),
        attenuation_distance,
        clearcoat: share(source.clearcoat.clearcoat_factor),
        clearcoat_map: coat?,
        clearcoat_roughness: share(source.clearcoat.clearcoat_roughness_factor),
        clearcoat_roughness_map: coat_roughness?,
        clearcoat_normal_map: coat_normal?,
        clearcoat_normal_scale: coat_normals.and_then(|used| used.scale).unwrap_or(1.0),
        sheen_color: color(source.sheen.sheen_color_factor.map(share)),
        sheen_color_map: sheen_color?,
        sheen_roughness: share(source.sheen.sheen_roughness_factor),
        sheen_roughness_map: sheen_roughness?,
    };
    Ok(extensions.if_any())
}
