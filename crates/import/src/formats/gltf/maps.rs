//! The images and samplers of materials.

use std::sync::Arc;

use armillary_core::asset::{Encoding, Map, Picture, Texture, Wrap};
use armillary_core::error::{Result, bail};
use foldhash::HashMap;
use glam::Affine2;
use rayon::prelude::*;

use super::container::Document;
use super::schema::{TextureUse, item};
use crate::flaws::Flaws;

// A sampler's filters and wrap modes, which are OpenGL's numbers.
const NEAREST: u32 = 9728;
const LINEAR: u32 = 9729;
const CLAMP_TO_EDGE: u32 = 33071;
const MIRRORED_REPEAT: u32 = 33648;

/// A material's use of a texture, if it has one, and what its bytes mean there.
pub(super) type Slot<'a> = (&'a Option<TextureUse>, Encoding);

pub(super) struct Maps<'a> {
    pub document: &'a Document<'a>,
    /// By the number of their image, and their encoding.
    textures: HashMap<(usize, Encoding), Arc<Texture>>,
}

/// The number of a texture's image. One that an extension gives is the better, and the plain one only a fallback.
fn image_of(document: &Document, used: &TextureUse) -> Option<usize> {
    let texture = document.root.textures.get(used.index)?;
    texture
        .extensions
        .basis
        .source
        .or(texture.extensions.webp.source)
        .or(texture.source)
}

/// Hands the bytes of an image to a reader.
fn read_image<T>(document: &Document, index: usize, reader: fn(&[u8]) -> Result<T>) -> Result<T> {
    let read = || {
        let image = item(&document.root.images, "image", index)?;
        match (&image.uri, image.buffer_view) {
            (Some(uri), _) => reader(&document.fetch(uri)?),
            (None, Some(view)) => reader(document.view(view)?.0),
            (None, None) => bail!("it has neither a uri nor a buffer view"),
        }
    };
    read().map_err(|error| error.within(format_args!("images[{index}]")))
}

fn decode(document: &Document, index: usize) -> Result<Picture> {
    read_image(document, index, Picture::decode)
}

/// A flaw in its header is told when it is decoded.
fn pixels_in(document: &Document, index: usize) -> u64 {
    let (width, height) = read_image(document, index, Picture::measure).unwrap_or_default();
    u64::from(width) * u64::from(height)
}

impl<'a> Maps<'a> {
    /// Decodes the images of these slots, side by side.
    pub fn new(document: &'a Document<'a>, slots: impl Iterator<Item = Slot<'a>>, flaws: &mut Flaws) -> Result<Self> {
        let key = |(used, encoding): Slot| Some((image_of(document, used.as_ref()?)?, encoding));
        let mut wanted: Vec<(usize, Encoding)> = slots.filter_map(key).collect();
        wanted.sort_by_key(|(image, encoding)| (*image, *encoding as u8));
        wanted.dedup();
        let pixels = wanted.iter().map(|(image, _)| pixels_in(document, *image));
        document.files.count_pixels(pixels.sum())?;
        let texture = |&(image, encoding): &(usize, Encoding)| Texture::of(&decode(document, image)?, encoding);
        let decoded: Vec<_> = wanted.par_iter().map(texture).collect();
        let mut textures = HashMap::default();
        for (key, texture) in wanted.into_iter().zip(decoded) {
            if let Some(texture) = flaws.spare(texture)? {
                textures.insert(key, Arc::new(texture));
            }
        }
        Ok(Self { document, textures })
    }

    /// `None` for an empty slot, or for an image whose flaw has been reported.
    pub fn map(&self, (used, encoding): Slot) -> Result<Option<Map>> {
        let Some(used) = used else { return Ok(None) };
        item(&self.document.root.textures, "texture", used.index)?;
        let Some(image) = image_of(self.document, used) else {
            self.document.warn(format_args!(
                "textures[{}] has no image in a format that is read",
                used.index
            ));
            return Ok(None);
        };
        let texture = self.textures.get(&(image, encoding));
        texture.map(|texture| self.laid(texture.clone(), used)).transpose()
    }

    /// The pixels of a slot's image, to be merged with others. They are white if it has none.
    pub fn picture(&self, used: &Option<TextureUse>) -> Picture {
        let image = used.as_ref().and_then(|used| image_of(self.document, used));
        let picture = image.and_then(|image| {
            let counted = self.document.files.count_pixels(pixels_in(self.document, image));
            counted
                .and_then(|()| decode(self.document, image))
                .map_err(|flaw| self.document.lose(flaw))
                .ok()
        });
        picture.unwrap_or_else(Picture::white)
    }

    /// A map of merged pixels. It lies as the first of these does that is there, so the others should lie the same way.
    pub fn merged(&self, picture: &Picture, encoding: Encoding, from: &[&Option<TextureUse>]) -> Result<Option<Map>> {
        let texture = Arc::new(Texture::of(picture, encoding)?);
        let all = from.iter().filter_map(|used| used.as_ref());
        let maps = all
            .map(|used| self.laid(texture.clone(), used))
            .collect::<Result<Vec<Map>>>()?;
        if maps
            .iter()
            .any(|map| (map.transform, map.second_uv) != (maps[0].transform, maps[0].second_uv))
        {
            self.document
                .warn("maps that are merged into one lie differently, and all are laid as the first is");
        }
        Ok(maps.into_iter().next())
    }

    fn laid(&self, texture: Arc<Texture>, used: &TextureUse) -> Result<Map> {
        let root = &self.document.root;
        let mut map = Map::new(texture);
        if let Some(index) = item(&root.textures, "texture", used.index)?.sampler {
            let sampler = item(&root.samplers, "sampler", index)?;
            map.wrap = [sampler.wrap_s, sampler.wrap_t].map(|mode| match mode {
                CLAMP_TO_EDGE => Wrap::Clamp,
                MIRRORED_REPEAT => Wrap::Mirror,
                _ => Wrap::Repeat,
            });
            map.nearest = sampler.mag_filter == NEAREST;
            map.mipmaps = ![NEAREST, LINEAR].contains(&sampler.min_filter);
        }
        let transform = &used.extensions.transform;
        let set = transform.tex_coord.unwrap_or(used.tex_coord);
        if set > 1 {
            self.document.warn(format_args!(
                "TEXCOORD_{set} is not read, so a map uses TEXCOORD_1 instead"
            ));
        }
        map.second_uv = set > 0;
        map.transform = Affine2::from_scale_angle_translation(
            transform.scale.unwrap_or([1.0; 2]).into(),
            -transform.rotation,
            transform.offset.into(),
        );
        Ok(map)
    }
}
