//! A URDF's `<material>`s.

use std::path::Path;
use std::sync::Arc;

use armillary_core::asset::{Color, Material};
use armillary_core::error::Result;
use foldhash::HashMap;
use glam::DVec4;

use super::numbers;
use crate::Files;
use crate::materials::settled;
use crate::xml::Element;

/// A channel above this is not a share that is a little too bright, but a byte.
const BRIGHTEST_SHARE: f64 = 2.0;

pub(super) struct Paints<'a> {
    files: &'a Files,
    path: &'a Path,
    /// The elements that define named materials, wherever in the file they are.
    named: HashMap<&'a str, Element<'a>>,
}

fn defines_a_look(material: &Element) -> bool {
    material.child("color").or(material.child("texture")).is_some()
}

impl<'a> Paints<'a> {
    pub fn new(
        files: &'a Files,
        path: &'a Path,
        robot: Element<'a>,
        visuals: impl Iterator<Item = Element<'a>>,
    ) -> Self {
        let mut named = HashMap::default();
        let inline = visuals.filter_map(|visual| visual.child("material"));
        for material in robot.children("material").chain(inline).filter(defines_a_look) {
            named
                .entry(material.attribute("name").unwrap_or_default())
                .or_insert(material);
        }
        Self { files, path, named }
    }

    pub fn of(&self, visual: Element) -> Result<Option<Arc<Material>>> {
        let Some(written) = numbers::only_child(self.files, visual, "material") else {
            return Ok(None);
        };
        if defines_a_look(&written) {
            return self.read(written).map(Some);
        }
        let Some(name) = written.attribute("name").filter(|name| !name.is_empty()) else {
            return Ok(None);
        };
        if !self.named.contains_key(name) {
            self.files
                .warn(written.error(format_args!("no <material> gives `{name}` a colour")));
        }
        self.named.get(name).map(|defined| self.read(*defined)).transpose()
    }

    fn read(&self, element: Element) -> Result<Arc<Material>> {
        let mut material = Material::default();
        if let Some(color) = element.child("color") {
            material.color = self.color(color)?;
        }
        if let Some(texture) = element.child("texture")
            && let Some(name) = texture.attribute("filename").filter(|name| !name.is_empty())
        {
            material.texture = self.files.optional_map(name, self.path, |error| texture.locate(error));
        }
        Ok(Arc::new(settled(material)))
    }

    fn color(&self, color: Element) -> Result<Color> {
        let without_alpha = |error| {
            let [red, green, blue] = color.numbers(color.required("rgba")?).map_err(|_| error)?;
            Ok([red, green, blue, 1.0])
        };
        let mut rgba = DVec4::from(numbers::required(self.files, color, "rgba").or_else(without_alpha)?);
        if rgba.truncate().max_element() > BRIGHTEST_SHARE {
            self.files
                .warn(color.error("a colour's numbers run from 0 to 1, so these are taken to run to 255"));
            let alpha = if rgba.w > 1.0 { rgba.w / 255.0 } else { rgba.w };
            rgba = (rgba / 255.0).with_w(alpha);
        }
        Ok(Color::from_display(rgba.as_vec4()))
    }
}
