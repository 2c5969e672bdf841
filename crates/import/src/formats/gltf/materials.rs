//! Materials.

use std::sync::Arc;

use armillary_core::asset::{Alpha, Color, Encoding, Material, Shading};
use armillary_core::error::{Error, Result};
use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::container::Document;
use super::maps::{Maps, Slot};
use super::{extensions, glossiness, schema};
use crate::flaws::Flaws;

pub(super) struct Materials {
    listed: Vec<Arc<Material>>,
    /// The number of the variant that was asked for.
    variant: Option<usize>,
    /// For primitives that name none, and in place of one that is flawed.
    pub default: Arc<Material>,
}

impl Materials {
    /// A primitive that says nothing of the chosen variant keeps its own material.
    pub fn of(&self, primitive: &schema::Primitive) -> Result<&Arc<Material>> {
        let mut mappings = primitive.extensions.variants.mappings.iter();
        let chosen = mappings.find(|mapping| self.variant.is_some_and(|variant| mapping.variants.contains(&variant)));
        match chosen.map(|mapping| mapping.material).or(primitive.material) {
            Some(index) => schema::item(&self.listed, "material", index),
            None => Ok(&self.default),
        }
    }
}

pub(super) fn variant_names<'a>(document: &'a Document) -> impl Iterator<Item = &'a str> {
    let variants = &document.root.extensions.variants.variants;
    variants.iter().map(|variant| variant.name.as_str())
}

fn variant_number(document: &Document, name: &str) -> Result<usize> {
    let exactly = variant_names(document).position(|known| known == name);
    exactly
        .or_else(|| variant_names(document).position(|known| known.eq_ignore_ascii_case(name)))
        .ok_or_else(|| Error::unknown("variant", name, variant_names(document)))
}

pub(super) fn read(document: &Document, variant: Option<&str>, flaws: &mut Flaws) -> Result<Materials> {
    let variant = variant.map(|name| variant_number(document, name)).transpose()?;
    let sources = &document.root.materials;
    let of_the_core = sources.iter().flat_map(slots);
    let of_extensions = sources.iter().flat_map(|source| extensions::slots(&source.extensions));
    let maps = Maps::new(document, of_the_core.chain(of_extensions), flaws)?;
    let default = Arc::new(convert(&maps, &schema::Material::default())?);
    let converted: Vec<Result<Material>> = sources.par_iter().map(|source| convert(&maps, source)).collect();
    let mut listed = Vec::new();
    for (index, material) in converted.into_iter().enumerate() {
        let material = flaws.spare(material.map_err(|error| error.within(format_args!("materials[{index}]"))))?;
        listed.push(material.map_or_else(|| default.clone(), Arc::new));
    }
    Ok(Materials {
        listed,
        variant,
        default,
    })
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
    } else if shading == Shading::Pbr {
        material.extensions = extensions::read(maps, extensions)?;
    }
    Ok(material)
}
