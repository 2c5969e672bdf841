//! A `<material>`'s colour, texture and opacity, from the common profile.

use std::path::Path;

use glam::DVec4;

use super::Library;
use crate::asset::{Color, Material, Shading};
use crate::error::Result;
use crate::import::Files;
use crate::import::formats::mtl;
use crate::import::xml::Element;

/// For a shader that gives no shininess.
const USUAL_ROUGHNESS: f32 = 0.6;

/// `None` for a material with no shader that is known here.
pub(super) fn read(files: &Files, path: &Path, library: &Library, material: Element) -> Result<Option<Material>> {
    let effect = material
        .child("instance_effect")
        .and_then(|instance| library.get(instance.attribute("url")?));
    let is_shader = |element: &Element| ["phong", "blinn", "lambert", "constant"].contains(&element.name());
    let Some(effect) = effect else { return Ok(None) };
    let Some(shader) = effect.descendants().find(is_shader) else {
        return Ok(None);
    };
    let value = |name, kind| shader.child(name).and_then(|holder| holder.child(kind));
    let number = |name| {
        value(name, "float")
            .map(|float| float.numbers(float.text()).map(|[number]| number as f32))
            .transpose()
    };
    let color = |name| {
        let rgba = |color: Element| {
            color
                .numbers(color.text())
                .or_else(|_| color.numbers(color.text()).map(|[r, g, b]| [r, g, b, 1.0]))
        };
        value(name, "color")
            .map(|color| rgba(color).map(|rgba| DVec4::from(rgba).as_vec4()))
            .transpose()
    };

    let mut result = Material::default();
    let is_constant = shader.name() == "constant";
    let main = if is_constant { "emission" } else { "diffuse" };
    result.color = color(main)?.map_or(result.color, Color::from_display);
    if is_constant {
        result.shading = Shading::Unlit;
    } else {
        result.emissive = color("emission")?.map_or(Color::BLACK, Color::from_display);
    }
    result.roughness = number("shininess")?.map_or(USUAL_ROUGHNESS, mtl::roughness_from_shininess);
    // Exporters disagree on which end is clear, so only a value in between is believed.
    let tint = color("transparent")?
        .filter(|_| shader.child("transparent").and_then(|mode| mode.attribute("opaque")) != Some("RGB_ZERO"));
    let opacity = tint.map_or(1.0, |tint| {
        tint.w * number("transparency").ok().flatten().unwrap_or(1.0)
    });
    let opacity = [opacity, result.color.alpha()]
        .into_iter()
        .find(|alpha| *alpha > 0.0 && *alpha < 1.0);
    result.color = result.color.with_alpha(opacity.unwrap_or(1.0));
    result.double_sided = effect
        .find("double_sided")
        .is_some_and(|flag| ["1", "true"].contains(&flag.text()));
    if let Some(name) =
        value(main, "texture").and_then(|texture| image_file(library, effect, texture.attribute("texture")?))
    {
        result.texture = files.optional_map(name.text(), path, |error| name.locate(error));
    }
    Ok(Some(mtl::settled(result)))
}

/// Follows a sampler to its surface, and that to its image. Exporters skip either link.
fn image_file<'a>(library: &Library<'a>, effect: Element<'a>, mut name: &'a str) -> Option<Element<'a>> {
    for _link in ["sampler", "surface"] {
        if let Some(parameter) = effect
            .descendants()
            .find(|element| element.name() == "newparam" && element.attribute("sid") == Some(name))
        {
            let in_text = parameter
                .find("source")
                .or(parameter.find("init_from"))
                .map(|next| next.text());
            name = in_text.or_else(|| parameter.find("instance_image")?.attribute("url"))?;
        }
    }
    let file = library.get(name)?.child("init_from")?;
    Some(file.child("ref").unwrap_or(file))
}
