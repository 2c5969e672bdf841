//! Materials, and the images and samplers of their maps.

use std::sync::Arc;

use foldhash::HashMap;
use glam::{Affine2, Vec3, Vec4};
use rayon::prelude::*;

use super::container::Document;
use super::schema::{self, TextureUse, item};
use crate::asset::{Alpha, Color, Encoding, Map, Material, Shading, Texture, Wrap};
use crate::error::{Error, Result, bail};

// A sampler's filters and wrap modes, which are OpenGL's numbers.
const NEAREST: u32 = 9728;
const LINEAR: u32 = 9729;
const CLAMP_TO_EDGE: u32 = 33071;
const MIRRORED_REPEAT: u32 = 33648;
/// How much of what is behind it the clearest glass lets through. The rest keeps its highlights in sight.
const MOST_CLEARNESS: f32 = 0.75;

/// The textures decoded so far, by their image's number and their encoding.
type Textures = HashMap<(usize, Encoding), Arc<Texture>>;

/// The file's materials, and after them the one for primitives that name none.
pub(super) fn read(document: &Document) -> Result<Vec<Arc<Material>>> {
    let root = &document.root;
    let image_of =
        |(used, encoding): (&Option<TextureUse>, _)| Some((root.textures.get(used.as_ref()?.index)?.source?, encoding));
    let mut wanted: Vec<(usize, Encoding)> = root.materials.iter().flat_map(slots).filter_map(image_of).collect();
    wanted.sort_by_key(|(image, encoding)| (*image, *encoding as u8));
    wanted.dedup();
    let decoded: Vec<_> = wanted
        .par_iter()
        .map(|&(image, encoding)| decode(document, image, encoding))
        .collect();
    let mut textures = Textures::default();
    for ((image, encoding), texture) in wanted.into_iter().zip(decoded) {
        if let Some(texture) = texture.map_err(|error| error.within(format_args!("images[{image}]")))? {
            textures.insert((image, encoding), Arc::new(texture));
        }
    }
    let default = schema::Material::default();
    let convert = |(index, material)| {
        convert(document, &textures, material)
            .map(Arc::new)
            .map_err(|error| error.within(format_args!("materials[{index}]")))
    };
    root.materials
        .iter()
        .chain([&default])
        .enumerate()
        .map(convert)
        .collect()
}

fn slots(material: &schema::Material) -> [(&Option<TextureUse>, Encoding); 5] {
    let pbr = &material.pbr_metallic_roughness;
    [
        (&pbr.base_color_texture, Encoding::Srgb),
        (&pbr.metallic_roughness_texture, Encoding::Linear),
        (&material.normal_texture, Encoding::Linear),
        (&material.occlusion_texture, Encoding::Linear),
        (&material.emissive_texture, Encoding::Srgb),
    ]
}

/// `None`, with a warning, for a file that is missing.
fn decode(document: &Document, index: usize, encoding: Encoding) -> Result<Option<Texture>> {
    let image = item(&document.root.images, "image", index)?;
    if let Some(uri) = &image.uri
        && !uri.starts_with("data:")
        && let Err(missing) = document.files.find(uri, document.path)
    {
        document
            .files
            .warn_of_loss(missing.within(format_args!("images[{index}]")).in_file(document.path));
        return Ok(None);
    }
    let texture = match (&image.uri, image.buffer_view) {
        (Some(uri), _) => Texture::decode(&document.fetch(uri)?, encoding),
        (None, Some(view)) => Texture::decode(document.view(view)?.0, encoding),
        (None, None) => bail!("it has neither a uri nor a buffer view"),
    };
    texture.map(Some)
}

fn convert(document: &Document, textures: &Textures, source: &schema::Material) -> Result<Material> {
    let pbr = &source.pbr_metallic_roughness;
    let extensions = &source.extensions;
    let shading = if extensions.unlit.is_some() {
        Shading::Unlit
    } else {
        Shading::Pbr
    };
    let mut material = Material::new(shading, Color(pbr.base_color_factor.map_or(Vec4::ONE, Vec4::from)));
    let [base, metal, normal, occlusion, emissive] = slots(source).map(|(used, encoding)| match used {
        Some(used) => map(document, textures, used, encoding),
        None => Ok(None),
    });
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
    material.emissive =
        Color((Vec3::from(source.emissive_factor) * extensions.emission.emissive_strength.unwrap_or(1.0)).extend(1.0));
    material.double_sided = source.double_sided;
    material.alpha = match source.alpha_mode.as_deref().unwrap_or("OPAQUE") {
        "OPAQUE" => Alpha::Opaque,
        "MASK" => Alpha::Mask(source.alpha_cutoff.unwrap_or(0.5)),
        "BLEND" => Alpha::Blend,
        other => return Err(Error::unknown_word("alpha mode", other, ["OPAQUE", "MASK", "BLEND"])),
    };
    // Glass is not refracted, but it should not hide what it holds.
    let clearness = extensions.transmission.transmission_factor.min(1.0) * (1.0 - material.metallic);
    if clearness > 0.0 && material.alpha == Alpha::Opaque {
        material.alpha = Alpha::Blend;
        material.color = material.color.with_alpha(1.0 - MOST_CLEARNESS * clearness);
    }
    Ok(material)
}

fn map(document: &Document, textures: &Textures, used: &TextureUse, encoding: Encoding) -> Result<Option<Map>> {
    let texture = item(&document.root.textures, "texture", used.index)?;
    let Some(image) = texture.source.and_then(|image| textures.get(&(image, encoding))) else {
        return Ok(None);
    };
    let mut map = Map::new(image.clone());
    let transform = &used.extensions.transform;
    if let Some(index) = texture.sampler {
        let sampler = item(&document.root.samplers, "sampler", index)?;
        map.wrap = [sampler.wrap_s, sampler.wrap_t].map(|mode| match mode {
            CLAMP_TO_EDGE => Wrap::Clamp,
            MIRRORED_REPEAT => Wrap::Mirror,
            _ => Wrap::Repeat,
        });
        map.nearest = sampler.mag_filter == NEAREST;
        map.mipmaps = ![NEAREST, LINEAR].contains(&sampler.min_filter);
    }
    map.second_uv = transform.tex_coord.unwrap_or(used.tex_coord) > 0;
    map.transform = Affine2::from_scale_angle_translation(
        transform.scale.unwrap_or([1.0; 2]).into(),
        -transform.rotation,
        transform.offset.into(),
    );
    Ok(Some(map))
}
