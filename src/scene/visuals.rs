//! The meshes and materials of one file: those that it lists by name, and those that its nodes write inline.

use std::sync::Arc;

use armillary_import::values::{Named, Word};
use armillary_import::{Files, Source};
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::format::{Document, MaterialSpec, Mesh, NameOrInline, NodeSpec};
use super::parse::parse_part;
use crate::asset::{Color, Material, Shading};
use crate::error::{Error, Result};
use crate::geometry::Up;
use crate::limits;
use crate::render::{Ground, Part, Visual};
use crate::shader::Shaders;

/// A name, or the text of something inline. The flag keeps the two apart.
type Key<'a> = (&'a str, bool);

fn key_of(written: &NameOrInline) -> Key<'_> {
    (&written.word().text, matches!(written, NameOrInline::Inline(_)))
}

#[derive(Clone)]
struct BuiltMesh {
    parts: Vec<Part>,
    /// Its name, or else the kind of its shape.
    title: Arc<str>,
    ground: Option<Ground>,
}

/// What a node gets from its `mesh` and `material`.
#[derive(Clone)]
pub(super) struct Dressed {
    pub visual: Visual,
    pub title: Arc<str>,
    pub ground: Option<Ground>,
}

pub(super) struct Visuals<'a> {
    files: &'a Files,
    source: &'a Source,
    document: &'a Document,
    shaders: &'a Shaders,
    meshes: HashMap<Key<'a>, BuiltMesh>,
    materials: HashMap<Key<'a>, Arc<Material>>,
    /// By mesh and material, so that equal nodes share one.
    dressed: HashMap<(Key<'a>, Option<Key<'a>>), Dressed>,
}

impl<'a> Visuals<'a> {
    /// Builds all that the file lists, whether a node uses it or not.
    pub fn new(files: &'a Files, source: &'a Source, document: &'a Document, shaders: &'a Shaders) -> Result<Self> {
        check_triangles(files, source, document)?;
        let mesh = |name: &Word, mesh: &Mesh| build_mesh(files, source, mesh, &name.text, document.up);
        let material = |_: &Word, material: &MaterialSpec| material.build(files, source, shaders).map(Arc::new);
        let (meshes, materials) = rayon::join(
            || build_all(source, &document.meshes, mesh),
            || build_all(source, &document.materials, material),
        );
        Ok(Self {
            files,
            source,
            document,
            shaders,
            meshes: meshes?,
            materials: materials?,
            dressed: HashMap::default(),
        })
    }

    /// `None` for a node with no mesh.
    pub fn of(&mut self, node: &'a NodeSpec) -> Result<Option<Dressed>> {
        let material = node
            .material
            .as_ref()
            .map(|written| self.material(written))
            .transpose()?;
        let Some(written) = &node.mesh else { return Ok(None) };
        let key = (key_of(written), node.material.as_ref().map(key_of));
        if let Some(dressed) = self.dressed.get(&key) {
            return Ok(Some(dressed.clone()));
        }
        let BuiltMesh { parts, title, ground } = self.mesh(written)?;
        let painted = |mut part: Part| {
            part.material = material.clone().unwrap_or(part.material);
            part
        };
        let visual: Visual = parts.into_iter().map(painted).collect();
        self.check_pairing(&visual, written.word())?;
        let dressed = Dressed { visual, title, ground };
        self.dressed.insert(key, dressed.clone());
        Ok(Some(dressed))
    }

    /// Some materials do not suit some meshes, though each is right by itself.
    fn check_pairing(&self, visual: &Visual, mesh: &Word) -> Result<()> {
        let is_a_curved_mirror = |part: &Part| part.material.reflectance > 0.0 && part.mesh.plane().is_none();
        if visual.parts().iter().any(is_a_curved_mirror) {
            let cause = "only a flat mesh, such as a `Plane` or a `Ring`, can have a material with a `reflectance`";
            return Err(self.source.error_on(mesh, Error::new(cause)));
        }
        let has_a_shader = |part: &Part| part.material.shader.is_some();
        let has_triangles = |part: &Part| !part.mesh.data().triangles.is_empty();
        if visual.parts().iter().any(has_a_shader) && !visual.parts().iter().any(has_triangles) {
            let cause = "a `shader` colours only triangles, so these lines or points keep the material's `color`";
            self.files.warn(self.source.error_on(mesh, Error::new(cause)));
        }
        Ok(())
    }

    fn mesh(&mut self, written: &'a NameOrInline) -> Result<BuiltMesh> {
        if let Some(mesh) = self.meshes.get(&key_of(written)) {
            return Ok(mesh.clone());
        }
        let NameOrInline::Inline(text) = written else {
            return Err(self.unknown_mesh(written.word()));
        };
        let mesh: Mesh = parse_part(self.source, text)?;
        let shape = text.0.text.split(|letter: char| !letter.is_alphabetic()).next();
        let title = shape.unwrap_or("mesh").to_lowercase();
        let built = build_mesh(self.files, self.source, &mesh, &title, self.document.up)
            .map_err(|error| blame(self.source, written.word(), error))?;
        self.meshes.insert(key_of(written), built.clone());
        Ok(built)
    }

    fn unknown_mesh(&self, name: &Word) -> Error {
        let mut letters = name.text.chars();
        let shape: String = letters
            .next()
            .map(|first| first.to_ascii_uppercase())
            .into_iter()
            .chain(letters)
            .collect();
        let is_a_shape = shape.chars().all(char::is_alphabetic) && ron::from_str::<Mesh>(&shape).is_ok();
        if !is_a_shape || !self.document.meshes.0.is_empty() {
            return unknown(self.source, "mesh", name, &self.document.meshes);
        }
        let cause = format!(
            "unknown mesh `{}`; for the shape, write `mesh: {shape}` with no quotation marks",
            name.text
        );
        self.source.error_on(name, Error::new(cause))
    }

    fn material(&mut self, written: &'a NameOrInline) -> Result<Arc<Material>> {
        if let Some(material) = self.materials.get(&key_of(written)) {
            return Ok(material.clone());
        }
        let material = match written {
            NameOrInline::Inline(text) => parse_part::<MaterialSpec>(self.source, text)?
                .build(self.files, self.source, self.shaders)
                .map_err(|error| blame(self.source, written.word(), error))?,
            // A colour that is no material's name stands for a plain material of that colour.
            NameOrInline::Name(name) => Color::from_text(&name.text)
                .map(|color| {
                    let mut material = Material::new(Shading::default(), color);
                    material.culls_insides = true;
                    material
                })
                .ok_or_else(|| unknown(self.source, "material", name, &self.document.materials))?,
        };
        let material = Arc::new(material);
        self.materials.insert(key_of(written), material.clone());
        Ok(material)
    }
}

/// Adds up the shapes of a whole file, named or not, before any is built.
fn check_triangles(files: &Files, source: &Source, document: &Document) -> Result<()> {
    let mut planned = 0;
    let mut plan = |word: &Word, mesh: &Mesh| {
        planned += mesh.about_how_many_triangles();
        limits::check_triangles(planned).map_err(|error| source.error_on(word, error))
    };
    for (name, mesh) in &document.meshes.0 {
        plan(name, mesh)?;
    }
    let prefabs = document.prefabs.0.iter().map(|(_, node)| node);
    let mut pending: Vec<&NodeSpec> = document.nodes.iter().chain(prefabs).rev().collect();
    let mut seen = HashSet::default();
    while let Some(node) = pending.pop() {
        pending.extend(node.children.iter().rev());
        // A list of vertices is no larger than its text, and is slow to read twice. A flaw is told later, in its turn.
        if let Some(NameOrInline::Inline(text)) = &node.mesh
            && !text.0.text.contains("positions:")
            && seen.insert(&text.0.text)
            && let Ok(mesh) = parse_part(source, text)
        {
            plan(&text.0, &mesh)?;
        }
    }
    let room = files.room_for_triangles(planned);
    room.map(drop).map_err(|error| error.in_file(&source.path))
}

fn build_mesh(files: &Files, source: &Source, mesh: &Mesh, title: &str, up: Up) -> Result<BuiltMesh> {
    Ok(BuiltMesh {
        parts: mesh.build(files, source, up)?,
        title: title.into(),
        ground: mesh.ground(),
    })
}

fn build_all<'a, Spec: Sync, T: Send>(
    source: &Source,
    specs: &'a Named<Spec>,
    build: impl Fn(&Word, &Spec) -> Result<T> + Sync,
) -> Result<HashMap<Key<'a>, T>> {
    let built: Vec<Result<T>> = specs.0.par_iter().map(|(name, spec)| build(name, spec)).collect();
    let mut by_name = HashMap::default();
    for ((name, _), built) in specs.0.iter().zip(built) {
        let built = built.map_err(|error| blame(source, name, error))?;
        by_name.insert((name.text.as_str(), false), built);
    }
    Ok(by_name)
}

/// Points at a word, unless the error already has a place in this file.
fn blame(source: &Source, word: &Word, error: Error) -> Error {
    if error.file() == Some(&source.path) {
        error
    } else {
        source.error_on(word, error)
    }
}

pub(super) fn unknown<T>(source: &Source, kind: &str, name: &Word, known: &Named<T>) -> Error {
    let known = known.0.iter().map(|(name, _)| name.text.as_str());
    source.error_on(name, Error::unknown(kind, &name.text, known))
}
