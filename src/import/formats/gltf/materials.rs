//! Materials.

use std::sync::Arc;

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::container::Document;
use super::maps::{Maps, Slot};
use super::{glossiness, schema};
use crate::asset::{Alpha, Color, Encoding, Material, Picture, Shading};
use crate::error::{Error, Result};
use crate::import::flaws::Flaws;

/// How much of what is behind it the clearest glass lets through. The rest keeps its highlights in sight.
const MOST_CLEARNESS: f32 = 0.75;

pub(super) struct Materials {
    pub listed: Vec<Arc<Material>>,
    /// For primitives that name none, and in place of one that is flawed.
    pub default: Arc<Material>,
}

pub(super) fn read(document: &Document, flaws: &mut Flaws) -> Result<Materials> {
    let sources = &document.root.materials;
    let maps = Maps::new(document, sources.iter().flat_map(slots), flaws)?;
    let default = Arc::new(convert(&maps, &schema::Material::default())?);
    let converted: Vec<Result<Material>> = sources.par_iter().map(|source| convert(&maps, source)).collect();
    let mut listed = Vec::new();
    for (index, material) in converted.into_iter().enumerate() {
        let material = flaws.spare(material.map_err(|error| error.within(format_args!("materials[{index}]"))))?;
        listed.push(material.map_or_else(|| default.clone(), Arc::new));
    }
    Ok(Materials { listed, default })
}

fn slots(material: &schema::Material) -> [Slot<'_>; 5] {
    let pbr = &material.pbr_metallic_roughness;
    // Beside specular-glossiness, the core's maps are only a fallback.
    let is_replaced = material.extensions.specular_glossiness.is_some();
    let core = |used| if is_replaced { &None } else { used };
    [
        (core(&pbr.base_color_texture), Encoding::Srgb),
        (core(&pbr.metallic_roughness_texture), Encoding::Linear),
        (&material.normal_texture, Encoding::Linear),
        (&material.occlusion_texture, Encoding::Linear),
        (&material.emissive_texture, Encoding::Srgb),
    ]
}

fn convert(maps: &Maps, source: &schema::Material) -> Result<Material> {
    let pbr = &source.pbr_metallic_roughness;
    let extensions = &source.extensions;
    let shading = if extensions.unlit.is_some() {
        Shading::Unlit
    } else {
        Shading::Pbr
    };
    let mut material = Material::new(shading, Color(pbr.base_color_factor.map_or(Vec4::ONE, Vec4::from)));
    let [base, metal, normal, occlusion, emissive] = slots(source).map(|slot| maps.map(slot));
    material.texture = base?;
    material.metallic_roughness_map = metal?;
    material.normal_map = normal?;
    material.occlusion_map = occlusion?;
    material.emissive_map = emissive?;
    material.metallic = pbr.metallic_factor.unwrap_or(1.0).clamp(0.0, 1.0);
    material.roughness = pbr.roughness_factor.unwrap_or(1.0).clamp(0.0, 1.0);
    material.normal_scale = source
        .normal_texture
        .as_ref()
        .and_then(|used| used.scale)
        .unwrap_or(1.0);
    material.occlusion_strength = source
        .occlusion_texture
        .as_ref()
        .and_then(|used| used.strength)
        .unwrap_or(1.0);
    let strength = extensions.emission.emissive_strength.unwrap_or(1.0);
    material.emissive = Color((Vec3::from(source.emissive_factor) * strength).extend(1.0));
    material.double_sided = source.double_sided;
    material.alpha = match source.alpha_mode.as_deref().unwrap_or("OPAQUE") {
        "OPAQUE" => Alpha::Opaque,
        "MASK" => Alpha::Mask(source.alpha_cutoff.unwrap_or(0.5)),
        "BLEND" => Alpha::Blend,
        other => return Err(Error::unknown_word("alpha mode", other, ["OPAQUE", "MASK", "BLEND"])),
    };
    if let Some(older) = &extensions.specular_glossiness {
        glossiness::apply(maps, older, &mut material)?;
    } else if extensions.transmission.transmission_factor > 0.0 && shading == Shading::Pbr {
        maps.document
            .warn("KHR_materials_transmission is shown as plain transparency");
        make_clear(maps, source, &mut material)?;
    }
    Ok(material)
}

/// Glass is not refracted, but it should not hide what it holds. Metal lets nothing through.
fn make_clear(maps: &Maps, source: &schema::Material, material: &mut Material) -> Result<()> {
    let pbr = &source.pbr_metallic_roughness;
    let transmission = &source.extensions.transmission;
    let (mode, metallic, own_alpha) = (material.alpha, material.metallic, material.color.alpha());
    // Each argument is what a map holds at one place, or 1 where there is no map.
    let opacity = |alpha: f32, transmitted: f32, metal: f32| {
        let coverage = match mode {
            Alpha::Opaque => 1.0,
            Alpha::Mask(cutoff) => f32::from(alpha * own_alpha >= cutoff),
            Alpha::Blend => alpha * own_alpha,
        };
        let clearness = transmission.transmission_factor.min(1.0) * transmitted * (1.0 - metallic * metal);
        coverage * (1.0 - MOST_CLEARNESS * clearness)
    };
    let used = [
        &pbr.base_color_texture,
        &transmission.transmission_texture,
        &pbr.metallic_roughness_texture,
    ];
    let [base, transmitted, metal] = used.map(|used| maps.picture(used));
    let share = |byte: u8| f32::from(byte) / 255.0;
    let merged = Picture::merged(
        [&base, &transmitted, &metal],
        |[[red, green, blue, alpha], [transmitted, ..], [_, _, metal, _]]| {
            let opacity = opacity(share(alpha), share(transmitted), share(metal));
            [red, green, blue, (opacity * 255.0).round() as u8]
        },
    );
    if merged.pixels.iter().all(|[.., alpha]| *alpha == u8::MAX) {
        return Ok(());
    }
    material.texture = maps.merged(&merged, Encoding::Srgb, &used)?;
    let alpha = if material.texture.is_some() {
        1.0
    } else {
        opacity(1.0, 1.0, 1.0)
    };
    material.color = material.color.with_alpha(alpha);
    material.alpha = Alpha::Blend;
    Ok(())
}
