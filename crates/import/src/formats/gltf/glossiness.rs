//! `KHR_materials_pbrSpecularGlossiness`, as the metallic-roughness material that sends back as much light.

use armillary_core::asset::{Color, Encoding, Material, Picture};
use armillary_core::error::Result;
use glam::{Vec3, Vec4};

use super::maps::Maps;
use super::schema::SpecularGlossiness;

/// What any dielectric reflects head-on in the metallic-roughness model.
const DIELECTRIC_F0: f32 = 0.04;
/// The weights of the squared channels in a colour's perceived brightness.
const LUMA: Vec3 = Vec3::new(0.299, 0.587, 0.114);
/// Keeps a division finite, where the result then counts for nothing.
const TINY: f32 = 1e-6;

pub(super) fn apply(maps: &Maps, source: &SpecularGlossiness, material: &mut Material) -> Result<()> {
    let diffuse = source.diffuse_factor.map_or(Vec4::ONE, Vec4::from);
    let specular = source.specular_factor.map_or(Vec3::ONE, Vec3::from);
    let glossiness = source.glossiness_factor.unwrap_or(1.0).clamp(0.0, 1.0);
    let used = [&source.diffuse_texture, &source.specular_glossiness_texture];
    if used.iter().all(|used| used.is_none()) {
        (material.color, material.metallic) = base_color_and_metalness(diffuse, specular);
        material.roughness = 1.0 - glossiness;
        return Ok(());
    }
    // The conversion is not linear, so the factors are baked into the maps.
    let pictures = used.map(|used| maps.picture(used));
    let convert = |texels: [[u8; 4]; 2]| {
        let [own_diffuse, own_specular] = texels.map(Color::from_srgb8);
        let (base, metalness) = base_color_and_metalness(diffuse * own_diffuse.0, specular * own_specular.rgb());
        (base, metalness, 1.0 - glossiness * own_specular.alpha())
    };
    let byte = |share: f32| (share * 255.0).round() as u8;
    let base = Picture::merged(pictures.each_ref(), |texels| convert(texels).0.to_srgb8());
    let finish = Picture::merged(pictures.each_ref(), |texels| {
        let (_, metalness, roughness) = convert(texels);
        [0, byte(roughness), byte(metalness), u8::MAX]
    });
    material.texture = maps.merged(&base, Encoding::Srgb, &used)?;
    material.metallic_roughness_map = maps.merged(&finish, Encoding::Linear, &used)?;
    material.color = Color::WHITE;
    material.metallic = 1.0;
    material.roughness = 1.0;
    Ok(())
}

/// For a base colour c and a metalness m, the two models agree where
///
/// - `diffuse · (1 - specular) = c · (1 - F0) · (1 - m)`, and
/// - `specular = F0 · (1 - m) + c · m`.
///
/// Taking c out of those, for brightnesses, leaves a quadratic equation in m.
fn base_color_and_metalness(diffuse: Vec4, specular: Vec3) -> (Color, f32) {
    let brightness = |color: Vec3| (color * color).dot(LUMA).sqrt();
    let scattered = diffuse.truncate() * (1.0 - specular.max_element()) / (1.0 - DIELECTRIC_F0);
    let a = DIELECTRIC_F0;
    let b = brightness(scattered) + brightness(specular) - 2.0 * DIELECTRIC_F0;
    let c = DIELECTRIC_F0 - brightness(specular);
    let root = (-b + (b * b - 4.0 * a * c).max(0.0).sqrt()) / (2.0 * a);
    let metalness = if c < 0.0 { root.clamp(0.0, 1.0) } else { 0.0 };

    // Each equation gives a colour. The first is to be trusted for a dielectric, and the second for a metal.
    let from_diffuse = scattered / (1.0 - metalness).max(TINY);
    let from_specular = (specular - DIELECTRIC_F0 * (1.0 - metalness)) / metalness.max(TINY);
    let base = from_diffuse.lerp(from_specular, metalness * metalness);
    (Color(base.max(Vec3::ZERO).min(Vec3::ONE).extend(diffuse.w)), metalness)
}
