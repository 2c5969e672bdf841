//! The texture maps of a material in an MTL file.

use armillary_core::asset::{Color, Encoding, Map, Material, Picture, Texture, Wrap};
use armillary_core::error::{Result, ensure};
use glam::{Affine2, Vec2};

use crate::{Files, Source, materials};

/// What follows the keyword of each map that is read.
#[derive(Default)]
pub(super) struct Maps<'a> {
    color: Option<&'a str>,
    emission: Option<&'a str>,
    opacity: Option<&'a str>,
    normals: Option<&'a str>,
    roughness: Option<&'a str>,
    metalness: Option<&'a str>,
}

/// A map's options, and its file.
struct Written<'a> {
    file: &'a str,
    scale: Vec2,
    offset: Vec2,
    wrap: Wrap,
    strength: f32,
}

impl<'a> Maps<'a> {
    /// Returns whether the keyword is known.
    pub fn take(&mut self, keyword: &str, rest: &'a str) -> bool {
        let slot = match keyword {
            "map_kd" => &mut self.color,
            "map_ke" => &mut self.emission,
            "map_d" => &mut self.opacity,
            "norm" | "map_kn" | "bump" | "map_bump" => &mut self.normals,
            "map_pr" => &mut self.roughness,
            "map_pm" => &mut self.metalness,
            // Ambient light takes the colour map, which is nearly always what this names too.
            _ => return keyword == "map_ka" || rest.is_empty(),
        };
        *slot = Some(rest).filter(|rest| !rest.is_empty());
        true
    }

    pub fn apply(&self, files: &Files, source: &Source, material: &mut Material) {
        let colors = |line: Option<&'a str>| {
            let written = Written::new(line?);
            let map = files.optional_map(written.file, &source.path, |error| source.error_in(written.file, error))?;
            Some(written.laid(map))
        };
        let picture = |line: Option<&'a str>| {
            let file = Written::new(line?).file;
            files.optional_picture(file, &source.path, |error| source.error_in(file, error))
        };
        let map_of = |line: &'a str, picture: Result<Picture>, encoding| {
            let texture = picture.and_then(|picture| Texture::of(&picture, encoding));
            let texture = texture
                .map_err(|problem| files.warn(source.error_in(line, problem)))
                .ok()?;
            Some(Written::new(line).laid(Map::new(texture)))
        };

        material.texture = colors(self.color);
        material.emissive_map = colors(self.emission);
        if material.emissive_map.is_some() && material.emissive == Color::BLACK {
            material.emissive = Color::WHITE;
        }
        let is_colors_own_alpha =
            self.opacity.map(|line| Written::new(line).file) == self.color.map(|line| Written::new(line).file);
        if !is_colors_own_alpha && let Some((line, opacity)) = self.opacity.zip(picture(self.opacity)) {
            let base = picture(self.color).unwrap_or_else(|| Picture::plain(material.color.with_alpha(1.0).to_srgb8()));
            let merged = materials::with_opacity(&base, &opacity);
            material.texture = map_of(self.color.unwrap_or(line), Ok(merged), Encoding::Srgb);
        }
        if let Some((line, normals)) = self.normals.zip(picture(self.normals)) {
            material.normal_map = map_of(line, as_normals(normals), Encoding::Linear);
            material.normal_scale = Written::new(line).strength;
        }
        let [roughness, metalness] = [self.roughness, self.metalness].map(picture);
        if let Some(line) = self
            .roughness
            .or(self.metalness)
            .filter(|_| roughness.is_some() || metalness.is_some())
        {
            // A map replaces its number.
            material.roughness = roughness.as_ref().map_or(material.roughness, |_| 1.0);
            material.metallic = metalness.as_ref().map_or(material.metallic, |_| 1.0);
            let [roughness, metalness] = [roughness, metalness].map(|picture| picture.unwrap_or_else(Picture::white));
            let packed = Picture::merged([&roughness, &metalness], |[[roughness, ..], [metalness, ..]]| {
                [0, roughness, metalness, u8::MAX]
            });
            material.metallic_roughness_map = map_of(line, Ok(packed), Encoding::Linear);
        }
    }
}

/// The format means heights by `bump`, but Blender and others put normals there. Heights are grey.
fn as_normals(picture: Picture) -> Result<Picture> {
    let is_grey = |[red, green, blue, _]: &[u8; 4]| red == green && green == blue;
    ensure!(!picture.pixels.iter().all(is_grey), Unsupported: "a bump map of heights is not read, only one of normals");
    Ok(picture)
}

impl<'a> Written<'a> {
    /// Options come first, and the rest of the line is the file's name.
    fn new(mut rest: &'a str) -> Self {
        fn first_word(text: &str) -> (&str, &str) {
            text.split_once([' ', '\t'])
                .map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
        }
        let mut written = Self {
            file: rest,
            scale: Vec2::ONE,
            offset: Vec2::ZERO,
            wrap: Wrap::Repeat,
            strength: 1.0,
        };
        while rest.starts_with('-') && !first_word(rest).1.is_empty() {
            let (option, after) = first_word(rest);
            let mut values = Vec::new();
            rest = after;
            while let (value, after) = first_word(rest)
                && !after.is_empty()
                && (values.is_empty() || value.parse::<f32>().is_ok())
            {
                values.push(value);
                rest = after;
            }
            let number = |place: usize| {
                values
                    .get(place)?
                    .parse()
                    .ok()
                    .filter(|number: &f32| number.is_finite())
            };
            let pair = |default: f32| Vec2::from([0, 1].map(|axis| number(axis).unwrap_or(default)));
            match option {
                "-s" => written.scale = pair(1.0),
                "-o" => written.offset = pair(0.0),
                "-bm" => written.strength = number(0).unwrap_or(1.0),
                "-clamp" if values == ["on"] => written.wrap = Wrap::Clamp,
                _ => {}
            }
        }
        written.file = rest.trim_matches('"');
        written
    }

    fn laid(&self, mut map: Map) -> Map {
        // The options are written for a v that runs upwards.
        let shift = Vec2::new(self.offset.x, 1.0 - self.scale.y - self.offset.y);
        map.transform = Affine2::from_scale_angle_translation(self.scale, 0.0, shift);
        map.wrap = [self.wrap; 2];
        map
    }
}
