//! A `<material>`'s colour, texture and opacity, from the common profile.

use std::path::Path;
use std::sync::Arc;

use armillary_core::asset::{Color, Encoding, Map, Material, Picture, Shading, Texture, Wrap};
use armillary_core::error::Result;
use foldhash::HashMap;
use glam::{DVec4, Vec3, Vec4};

use super::library::Library;
use crate::xml::Element;
use crate::{Files, materials};

const SHADERS: [&str; 4] = ["phong", "blinn", "lambert", "constant"];
/// For a shader that gives no shininess.
const USUAL_ROUGHNESS: f32 = 0.6;
/// The weights by which the format turns a colour into one opacity.
const LUMINANCE: Vec3 = Vec3::new(0.212_671, 0.715_160, 0.072_169);
/// Maps in these places are not read.
const UNREAD_MAPS: [&str; 4] = ["specular", "shininess", "reflective", "bump"];

/// What an instance gives one primitive.
#[derive(Default)]
pub(super) struct Paint<'a> {
    pub material: Option<Arc<Material>>,
    /// The set of texture coordinates that its map is bound to.
    pub uv_set: Option<&'a str>,
}

/// An instance's `<instance_material>`s, by their symbols. The first is also under `None`, for a primitive that fits no other.
pub(super) type Bindings<'a> = HashMap<Option<&'a str>, Element<'a>>;

pub(super) fn bindings(instance: Element) -> Bindings {
    let mut bindings = Bindings::default();
    let all = instance.children("bind_material").flat_map(Element::descendants);
    for binding in all.filter(|element| element.name() == "instance_material") {
        bindings.entry(None).or_insert(binding);
        bindings.entry(binding.attribute("symbol")).or_insert(binding);
    }
    bindings
}

/// A material, and the name that its map has for its texture coordinates.
type Read<'a> = (Arc<Material>, Option<&'a str>);

/// Reads each material once.
pub(super) struct Effects<'a> {
    files: &'a Files,
    path: &'a Path,
    library: &'a Library<'a>,
    done: HashMap<usize, Result<Read<'a>>>,
}

impl<'a> Effects<'a> {
    pub fn new(files: &'a Files, path: &'a Path, library: &'a Library<'a>) -> Self {
        Self {
            files,
            path,
            library,
            done: HashMap::default(),
        }
    }

    pub fn paint(&mut self, primitive: Element<'a>, bindings: &Bindings<'a>) -> Result<Paint<'a>> {
        let symbol = primitive.attribute("material");
        let binding = bindings.get(&symbol).or(bindings.get(&None));
        // With no binding, exporters mean the symbol to be the material's id.
        let id = binding.and_then(|binding| binding.attribute("target")).or(symbol);
        let Some(element) = id.and_then(|id| self.library.get(&["material"], id)) else {
            if let Some((binding, id)) = binding.zip(id) {
                self.files
                    .warn(binding.error(format_args!("no <material> in this file has the id `{id}`")));
            }
            return Ok(Paint::default());
        };
        if !self.done.contains_key(&element.offset()) {
            let read = Effect::of(self, element).and_then(|effect| effect.read());
            self.done.insert(element.offset(), read);
        }
        let (material, uv_name) = self.done[&element.offset()].clone()?;
        let mut inputs = binding
            .into_iter()
            .flat_map(|binding| binding.children("bind_vertex_input"));
        let bound = inputs.find(|input| uv_name.is_some() && input.attribute("semantic") == uv_name);
        Ok(Paint {
            material: Some(material),
            uv_set: bound.and_then(|input| input.attribute("input_set")),
        })
    }
}

/// One material's view of its effect.
struct Effect<'a, 'b> {
    effects: &'b Effects<'a>,
    instance: Element<'a>,
    effect: Element<'a>,
    shader: Element<'a>,
}

impl<'a, 'b> Effect<'a, 'b> {
    fn of(effects: &'b Effects<'a>, material: Element<'a>) -> Result<Self> {
        let instance = material.required_child("instance_effect")?;
        let effect = effects.library.follow(instance, "url", &["effect"])?;
        let shader = effect.descendants().find(|element| SHADERS.contains(&element.name()));
        let shader = shader
            .ok_or_else(|| effect.error("only the shaders of <profile_COMMON> are read, and this effect has none"))?;
        Ok(Self {
            effects,
            instance,
            effect,
            shader,
        })
    }

    fn read(&self) -> Result<Read<'a>> {
        let mut material = Material::default();
        let is_constant = self.shader.name() == "constant";
        let main = if is_constant { "emission" } else { "diffuse" };
        material.color = self.color(main)?.map_or(material.color, Color::from_display);
        material.texture = self.map(main);
        if is_constant {
            material.shading = Shading::Unlit;
        } else {
            material.emissive_map = self.map("emission");
            let plain = if material.emissive_map.is_some() {
                Color::WHITE
            } else {
                Color::BLACK
            };
            material.emissive = self.color("emission")?.map_or(plain, Color::from_display);
        }
        material.roughness = self
            .number("shininess")?
            .map_or(USUAL_ROUGHNESS, materials::roughness_from_shininess);
        // Exporters disagree on which end is clear, so only a value in between is believed.
        let is_believed = |alpha: &f32| *alpha > 0.0 && *alpha < 1.0;
        let opacity = [self.opacity()?, material.color.alpha()].into_iter().find(is_believed);
        material.color = material.color.with_alpha(opacity.unwrap_or(1.0));
        self.add_opacity_map(main, &mut material)?;
        for holder in self
            .effect
            .descendants()
            .filter(|element| UNREAD_MAPS.contains(&element.name()))
        {
            if holder.child("texture").is_some() {
                self.effects
                    .files
                    .warn(holder.error(format_args!("a map for <{}> is not read", holder.name())));
            }
        }
        let texture = [main, "emission", "transparent"]
            .into_iter()
            .find_map(|name| self.texture(name));
        let uv_name = texture.and_then(|texture| texture.attribute("texcoord"));
        Ok((Arc::new(materials::settled(material)), uv_name))
    }

    /// What the material sets a parameter to, or else what the effect does.
    fn parameter(&self, name: &str) -> Option<Element<'a>> {
        let set = self
            .instance
            .children("setparam")
            .find(|set| set.attribute("ref") == Some(name));
        let is_declared = |element: &Element| element.name() == "newparam" && element.attribute("sid") == Some(name);
        set.or_else(|| self.effect.descendants().find(is_declared))
    }

    /// The element that holds the numbers of one of the shader's values, whether in place or in a parameter.
    fn value(&self, name: &'static str) -> Result<Option<Element<'a>>> {
        let Some(mut holder) = self.shader.child(name) else {
            return Ok(None);
        };
        if let Some(reference) = holder.child("param") {
            let name = reference.required("ref")?;
            let missing = || reference.error(format_args!("no parameter is named `{name}`"));
            holder = self.parameter(name).ok_or_else(missing)?;
        }
        Ok(holder
            .elements()
            .find(|element| element.name() == "color" || element.name().starts_with("float")))
    }

    fn number(&self, name: &'static str) -> Result<Option<f32>> {
        let number = |value: Element| value.numbers(value.text()).map(|[number]| number as f32);
        self.value(name)?
            .filter(|value| value.name() == "float")
            .map(number)
            .transpose()
    }

    fn color(&self, name: &'static str) -> Result<Option<Vec4>> {
        let Some(value) = self.value(name)?.filter(|value| value.name() != "float") else {
            return Ok(None);
        };
        let without_alpha = |_| {
            value
                .numbers(value.text())
                .map(|[red, green, blue]| [red, green, blue, 1.0])
        };
        Ok(Some(
            DVec4::from(value.numbers(value.text()).or_else(without_alpha)?).as_vec4(),
        ))
    }

    /// How `<transparent>` is to be taken, such as `A_ONE`: which of its channels count, and which end is opaque.
    fn opaque_mode(&self) -> &'a str {
        let written = self
            .shader
            .child("transparent")
            .and_then(|holder| holder.attribute("opaque"));
        written.unwrap_or("A_ONE")
    }

    fn opacity(&self) -> Result<f32> {
        let mode = self.opaque_mode();
        let tint = self.color("transparent")?.unwrap_or(Vec4::ONE);
        let share = if mode.starts_with("RGB") {
            tint.truncate().dot(LUMINANCE)
        } else {
            tint.w
        };
        let amount = share * self.number("transparency")?.unwrap_or(1.0);
        let opacity = if mode.ends_with("ZERO") { 1.0 - amount } else { amount };
        // The weights add up to 1 only to within rounding.
        Ok((opacity * 1e4).round() / 1e4)
    }

    fn add_opacity_map(&self, main: &'static str, material: &mut Material) -> Result<()> {
        let Effects { files, path, .. } = *self.effects;
        let picture = |file: Element| files.optional_picture(file.text(), path, |error| file.locate(error));
        let main_file = self.image(main).map(|(file, _)| file);
        let Some((file, wrap)) = self.image("transparent") else {
            return Ok(());
        };
        if main_file.is_some_and(|main_file| main_file.text() == file.text()) {
            return Ok(());
        }
        let Some(mut opacity) = picture(file) else {
            return Ok(());
        };
        let mode = self.opaque_mode();
        for pixel in &mut opacity.pixels {
            let [_, grey, _, alpha] = *pixel;
            let share = if mode.starts_with("RGB") { grey } else { alpha };
            *pixel = [if mode.ends_with("ZERO") { u8::MAX - share } else { share }; 4];
        }
        let plain = || Picture::plain(material.color.with_alpha(1.0).to_srgb8());
        let merged = materials::with_opacity(&main_file.and_then(picture).unwrap_or_else(plain), &opacity);
        let mut map = Map::new(Texture::of(&merged, Encoding::Srgb)?);
        map.wrap = wrap;
        material.texture = Some(map);
        Ok(())
    }

    fn texture(&self, name: &'static str) -> Option<Element<'a>> {
        self.shader.child(name)?.child("texture")
    }

    fn map(&self, name: &'static str) -> Option<Map> {
        let (file, wrap) = self.image(name)?;
        let mut map = self
            .effects
            .files
            .optional_map(file.text(), self.effects.path, |error| file.locate(error))?;
        map.wrap = wrap;
        Some(map)
    }

    /// The element that names a map's file, and what lies beyond the map's edges.
    fn image(&self, name: &'static str) -> Option<(Element<'a>, [Wrap; 2])> {
        let texture = self.texture(name)?;
        let sampler = texture.attribute("texture").unwrap_or_default();
        let Some(file) = self.file_of(sampler) else {
            let lost = texture.error(format_args!("`{sampler}` leads to no <image> that names a file"));
            self.effects.files.warn_of_loss(lost);
            return None;
        };
        let wrap = |axis| match self
            .parameter(sampler)
            .and_then(|sampler| sampler.find(axis))
            .map(|mode| mode.text())
        {
            Some("MIRROR") => Wrap::Mirror,
            Some("CLAMP" | "BORDER") => Wrap::Clamp,
            _ => Wrap::Repeat,
        };
        Some((file, ["wrap_s", "wrap_t"].map(wrap)))
    }

    /// Follows a sampler to its surface, and that to its image. Exporters skip either link.
    fn file_of(&self, mut name: &'a str) -> Option<Element<'a>> {
        for _link in ["sampler", "surface"] {
            if let Some(parameter) = self.parameter(name) {
                let in_text = parameter
                    .find("source")
                    .or(parameter.find("init_from"))
                    .map(|next| next.text());
                let as_image = || {
                    parameter
                        .find("instance_image")
                        .or(parameter.find("sampler_image"))?
                        .attribute("url")
                };
                name = in_text.or_else(as_image)?;
            }
        }
        let file = self.effects.library.get(&["image"], name)?.child("init_from")?;
        Some(file.child("ref").unwrap_or(file)).filter(|file| !file.text().is_empty())
    }
}
