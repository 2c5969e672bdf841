//! The material extensions for glass, varnish and cloth.

use armillary_core::asset::{Color, Encoding, Extensions};
use armillary_core::error::{Result, ensure};
use glam::Vec3;

use super::maps::{Maps, Slot};
use super::schema::MaterialExtensions;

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
    let mut extensions = Extensions::default();
    extensions.ior = ior;
    extensions.specular_strength = source.specular.specular_factor.map_or(1.0, share);
    extensions.specular_strength_map = specular?;
    extensions.specular_color = source.specular.specular_color_factor.map_or(Color::WHITE, color);
    extensions.specular_color_map = specular_color?;
    extensions.transmission = share(source.transmission.transmission_factor);
    extensions.transmission_map = transmission?;
    extensions.thickness = source.volume.thickness_factor.max(0.0);
    extensions.thickness_map = thickness?;
    extensions.attenuation_color = source
        .volume
        .attenuation_color
        .map_or(Color::WHITE, |rgb| color(rgb.map(share)));
    extensions.attenuation_distance = attenuation_distance;
    extensions.clearcoat = share(source.clearcoat.clearcoat_factor);
    extensions.clearcoat_map = coat?;
    extensions.clearcoat_roughness = share(source.clearcoat.clearcoat_roughness_factor);
    extensions.clearcoat_roughness_map = coat_roughness?;
    extensions.clearcoat_normal_map = coat_normal?;
    extensions.clearcoat_normal_scale = coat_normals.and_then(|used| used.scale).unwrap_or(1.0);
    extensions.sheen_color = color(source.sheen.sheen_color_factor.map(share));
    extensions.sheen_color_map = sheen_color?;
    extensions.sheen_roughness = share(source.sheen.sheen_roughness_factor);
    extensions.sheen_roughness_map = sheen_roughness?;
    Ok(extensions.if_any())
}
