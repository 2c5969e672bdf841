//! The material libraries of OBJ files.

use std::sync::Arc;

use foldhash::HashMap;
use glam::{Affine2, Vec2, Vec3};

use crate::asset::{Alpha, Color, Map, Material, Wrap};
use crate::error::Result;
use crate::import::{Files, Source};

pub(super) type Materials = HashMap<String, Arc<Material>>;

/// Reads what an `mtllib` line names: one file with spaces in its name, or several. Returns whether all were found.
pub(super) fn read_libraries(files: &Files, obj: &Source, names: &str, materials: &mut Materials) -> Result<bool> {
    let find = |name: &str| files.find(name.trim_matches('"'), &obj.path);
    let several = |error| {
        names
            .split_whitespace()
            .map(find)
            .collect::<Result<Vec<_>>>()
            .map_err(|_| error)
    };
    match find(names).map(|path| vec![path]).or_else(several) {
        Ok(paths) => {
            for path in paths {
                read(files, &files.text(&path)?, materials)?;
            }
            Ok(true)
        }
        Err(missing) => {
            files.warn(obj.error_in(names, missing));
            Ok(false)
        }
    }
}

fn read(files: &Files, source: &Source, materials: &mut Materials) -> Result<()> {
    let mut all: Vec<(&str, Material)> = Vec::new();
    for line in source.text.lines() {
        let Some((keyword, rest)) = line.trim().split_once([' ', '\t']) else {
            continue;
        };
        let rest = rest.trim();
        if keyword == "newmtl" {
            all.push((rest, Material::default()));
        }
        let Some((_, material)) = all.last_mut() else { continue };
        // A colour of one number is a grey, so the first number stands in for any that is missing.
        let number = |index: usize| {
            let mut words = rest
                .split_whitespace()
                .filter(|word| *word != "-halo")
                .take_while(|word| !word.starts_with('#'));
            Ok(source.number(words.clone().nth(index).or(words.next()).unwrap_or(rest))? as f32)
        };
        let color = |alpha| {
            Ok(Color::from_display(
                Vec3::new(number(0)?, number(1)?, number(2)?).extend(alpha),
            ))
        };
        match keyword.to_lowercase().as_str() {
            "kd" => material.color = color(material.color.alpha())?,
            "ke" => material.emissive = color(1.0)?,
            "d" => material.color = material.color.with_alpha(number(0)?.clamp(0.0, 1.0)),
            "ns" => material.roughness = roughness_from_shininess(number(0)?),
            "pr" => material.roughness = number(0)?.clamp(0.0, 1.0),
            "pm" => material.metallic = number(0)?.clamp(0.0, 1.0),
            "map_kd" => material.texture = map(files, source, rest),
            _ => {}
        }
    }
    materials.extend(
        all.into_iter()
            .map(|(name, material)| (name.to_owned(), Arc::new(settled(material)))),
    );
    Ok(())
}

/// The usual match between Blinn's exponent and a microfacet roughness.
pub(super) fn roughness_from_shininess(exponent: f32) -> f32 {
    (2.0 / (exponent.max(0.0) + 2.0)).sqrt().sqrt().clamp(0.25, 0.8)
}

/// Applies what the older formats leave unsaid: a texture replaces the colour, and any alpha counts.
pub(super) fn settled(mut material: Material) -> Material {
    if let Some(map) = &material.texture {
        material.color = Color::WHITE.with_alpha(material.color.alpha());
        material.alpha = if map.texture.alpha.is_some() {
            Alpha::Blend
        } else {
            Alpha::Opaque
        };
    }
    if material.color.alpha() < 1.0 {
        material.alpha = Alpha::Blend;
    }
    material
}

/// Options come first, and the rest of the line is the file's name.
fn map(files: &Files, source: &Source, mut rest: &str) -> Option<Map> {
    fn first_word(text: &str) -> (&str, &str) {
        text.split_once([' ', '\t'])
            .map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
    }
    let mut scale = Vec2::ONE;
    let mut offset = Vec2::ZERO;
    let mut wrap = Wrap::Repeat;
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
        let pair = |default: f32| {
            Vec2::from([0, 1].map(|axis| values.get(axis).and_then(|value| value.parse().ok()).unwrap_or(default)))
        };
        match option {
            "-s" => scale = pair(1.0),
            "-o" => offset = pair(0.0),
            "-clamp" if values == ["on"] => wrap = Wrap::Clamp,
            _ => {}
        }
    }
    let mut map = files.optional_map(rest.trim_matches('"'), &source.path, |error| {
        source.error_in(rest, error)
    })?;
    // The options are written for a v that runs upwards.
    map.transform = Affine2::from_scale_angle_translation(scale, 0.0, Vec2::new(offset.x, 1.0 - scale.y - offset.y));
    map.wrap = [wrap; 2];
    Some(map)
}
