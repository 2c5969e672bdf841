//! What holds for a whole model: its compiler's settings, its default classes and its assets.

use std::path::{Path, PathBuf};

use armillary_core::error::{Error, Result};
use indexmap::IndexMap;

use super::attributes::Attributes;
use super::pose::Angles;
use super::tags::{self, Tag};
use crate::Files;

/// The class of whatever names no other.
pub(super) const MAIN_CLASS: &str = "main";

/// For each kind of element, the tags that give its defaults.
type Class<'a> = IndexMap<&'a str, Vec<&'a Tag>>;

pub(super) struct Spec<'a> {
    pub root: &'a Tag,
    pub angles: Angles,
    /// Whether places are given in the world's frame, as MuJoCo allowed before 2.3.4.
    pub is_global: bool,
    /// The models that can be attached, by name.
    pub models: IndexMap<&'a str, Spec<'a>>,
    compilers: Vec<&'a Tag>,
    classes: IndexMap<&'a str, Class<'a>>,
    /// By kind and name.
    assets: IndexMap<(&'a str, &'a str), &'a Tag>,
}

impl<'a> Spec<'a> {
    pub fn new(root: &'a Tag) -> Result<Self> {
        let compilers: Vec<&Tag> = root.children("compiler").collect();
        let compiler = Attributes {
            tag: compilers.last().unwrap_or(&root),
            defaults: &compilers,
        };
        let mut spec = Self {
            root,
            angles: Angles::new(compiler)?,
            is_global: compiler.choice("coordinate", &["local", "global"])? == "global",
            models: IndexMap::new(),
            classes: IndexMap::from([(MAIN_CLASS, Class::new())]),
            assets: IndexMap::new(),
            compilers,
        };
        for default in root.children("default") {
            spec.add_class(default, MAIN_CLASS, MAIN_CLASS)?;
        }
        for asset in root.children("asset").flat_map(|section| &section.children) {
            spec.add_asset(asset)?;
        }
        Ok(spec)
    }

    fn add_class(&mut self, default: &'a Tag, name: &'a str, parent: &str) -> Result<()> {
        let mut class = self.classes[parent].clone();
        for setting in default.children.iter().filter(|child| child.name != "default") {
            class.entry(&setting.name).or_default().push(setting);
        }
        self.classes.insert(name, class);
        for inner in default.children("default") {
            let inner_name = inner.required("class")?;
            if self.classes.contains_key(inner_name) {
                return Err(inner.error(format_args!("duplicate class name `{inner_name}`")));
            }
            self.add_class(inner, inner_name, name)?;
        }
        Ok(())
    }

    fn add_asset(&mut self, asset: &'a Tag) -> Result<()> {
        if let ("model", [model]) = (asset.name.as_str(), asset.children.as_slice()) {
            let name = asset.attribute("name").or(model.attribute("model"));
            self.models.insert(name.unwrap_or_default(), Self::new(model)?);
            return Ok(());
        }
        let stem = || {
            Path::new(without_folders(asset.attribute("file")?))
                .file_stem()?
                .to_str()
        };
        let Some(name) = asset.attribute("name").or_else(stem) else {
            return Ok(());
        };
        // A file that is included twice says the same thing twice.
        match self.assets.insert((&asset.name, name), asset) {
            Some(other) if other.attributes != asset.attributes => {
                Err(asset.error(format_args!("duplicate {} name `{name}`", asset.name)))
            }
            _ => Ok(()),
        }
    }

    pub fn compiler(&self) -> Attributes<'_> {
        Attributes {
            tag: self.compilers.last().unwrap_or(&self.root),
            defaults: &self.compilers,
        }
    }

    /// An element in its own class, or else in the one that it inherits.
    pub fn styled(&'a self, tag: &'a Tag, inherited: &str) -> Result<Attributes<'a>> {
        let class = self.class(tag, tag.attribute("class").unwrap_or(inherited))?;
        // A `<joint>` of `<equality>` is not styled here, and a `<freejoint>` takes no defaults.
        let defaults = class.get(tag.name.as_str()).map_or(&[][..], Vec::as_slice);
        Ok(Attributes { tag, defaults })
    }

    /// The class of what lies within a body or a frame.
    pub fn child_class(&self, tag: &'a Tag, inherited: &'a str) -> Result<&'a str> {
        let own = tag.attribute("childclass").or(tag.attribute("class"));
        let name = own.filter(|name| !name.is_empty()).unwrap_or(inherited);
        self.class(tag, name).map(|_| name)
    }

    fn class(&self, user: &Tag, name: &str) -> Result<&Class<'a>> {
        let unknown = || user.locate(Error::unknown("class", name, self.classes.keys().copied()));
        self.classes.get(name).ok_or_else(unknown)
    }

    /// The mesh, material, texture or hfield that `user` names.
    pub fn asset(&'a self, kind: &'a str, name: &'a str, user: &Tag) -> Result<Attributes<'a>> {
        let Some(asset) = self.assets.get(&(kind, name)) else {
            let known = self.assets.keys().filter(|key| key.0 == kind).map(|key| key.1);
            return Err(user.locate(Error::unknown(kind, name, known)));
        };
        self.styled(asset, MAIN_CLASS)
    }

    /// An asset's file, which may lie in a folder that the compiler names.
    pub fn find(&self, files: &Files, asset: &Tag, written: &str) -> Result<PathBuf> {
        let compiler = self.compiler();
        let written = match compiler.flag("strippath", false)? {
            true => without_folders(written),
            false => written,
        };
        let setting = if asset.name == "texture" {
            "texturedir"
        } else {
            "meshdir"
        };
        let find = |reference: &str| tags::find(files, reference, self.root.file(), asset);
        match compiler.text(setting).or(compiler.text("assetdir")) {
            Some(folder) if !Path::new(written).is_absolute() => {
                let in_folder = find(&format!("{}/{written}", folder.trim_end_matches(['/', '\\'])));
                in_folder.or_else(|error| find(written).map_err(|_| error))
            }
            _ => find(written),
        }
    }

    /// One number of a part of `<visual>`, such as the `znear` of its `<map>`.
    pub fn visual(&self, part: &'static str, name: &str, default: f64) -> Result<f64> {
        let mut parts = self.root.in_sections("visual", part);
        parts.try_fold(default, |value, tag| Attributes::of(tag).number(name, value))
    }
}

fn without_folders(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}
