//! From a parsed file to a template: every name is looked up, and every file that it names is read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::format::{Document, NodeSpec};
use super::parse::{parse, too_deep};
use super::template::{Instance, Link, LinkKind, Template};
use crate::asset::Material;
use crate::error::{Error, Result};
use crate::import::values::{Named, Word};
use crate::import::{self, Files, Format, LoadOptions, Node, Source};
use crate::limits;
use crate::render::{Part, Visual};

/// Reads each file once, however often it is placed.
pub(super) struct Loader<'a> {
    files: &'a Files,
    done: HashMap<(PathBuf, LoadOptions), Arc<Template>>,
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    /// How many files and prefabs are being compiled, one for another.
    depth: usize,
}

impl<'a> Loader<'a> {
    pub fn new(files: &'a Files) -> Self {
        Self {
            files,
            done: HashMap::default(),
            open: Vec::new(),
            depth: 0,
        }
    }

    pub fn file(&mut self, path: &Path, options: &LoadOptions) -> Result<Arc<Template>> {
        let key = (
            std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()),
            options.clone(),
        );
        if let Some(template) = self.done.get(&key) {
            return Ok(template.clone());
        }
        if self.open.contains(&key.0) {
            return Err(Error::new(format_args!(
                "{} includes itself: the models form a cycle",
                path.display()
            )));
        }
        self.open.push(key.0.clone());
        let template = Arc::new(match Format::of(path)? {
            Format::Scene => self.text(self.files.text(path)?, options)?,
            _ => Template::from_model(import::read_model(self.files, path, options)?),
        });
        self.open.pop();
        self.done.insert(key, template.clone());
        Ok(template)
    }

    pub fn text(&mut self, source: Source, options: &LoadOptions) -> Result<Template> {
        let source = Arc::new(source);
        let document = parse(&source)?;
        let Assets { meshes, materials } = assets(self.files, &source, &document)?;
        let prefabs = document
            .prefabs
            .0
            .iter()
            .map(|(name, node)| (name.text.as_str(), Prefab::Written(node)))
            .collect();
        let visuals = HashMap::default();
        let mut compiler = Compiler {
            loader: self,
            source: &source,
            options,
            document: &document,
            meshes,
            materials,
            prefabs,
            visuals,
        };
        let template = compiler.tree(&document.nodes, true)?;
        // A prefab that nothing places is checked too.
        for (name, _) in &document.prefabs.0 {
            compiler.prefab(name)?;
        }
        Ok(Template {
            look: document.look(),
            calendar: document.calendar(),
            ..template
        })
    }
}

type ByName<'a, T> = HashMap<&'a str, T>;
/// What a file's nodes can refer to by name.
struct Assets<'a> {
    meshes: ByName<'a, Vec<Part>>,
    materials: ByName<'a, Arc<Material>>,
}

fn assets<'a>(files: &Files, source: &Source, document: &'a Document) -> Result<Assets<'a>> {
    fn build<'a, Spec: Sync, T: Send>(
        source: &Source,
        specs: &'a Named<Spec>,
        make: impl Fn(&Spec) -> Result<T> + Sync,
    ) -> Result<ByName<'a, T>> {
        let built: Vec<Result<T>> = specs.0.par_iter().map(|(_, spec)| make(spec)).collect();
        let blame = |name: &Word, error: Error| {
            if error.file() == Some(&source.path) {
                error
            } else {
                source.error_on(name, error)
            }
        };
        let mut by_name = ByName::default();
        for ((name, _), built) in specs.0.iter().zip(built) {
            by_name.insert(name.text.as_str(), built.map_err(|error| blame(name, error))?);
        }
        Ok(by_name)
    }
    let mut planned = 0usize;
    for (name, mesh) in &document.meshes.0 {
        planned += mesh.about_how_many_triangles();
        limits::check_triangles(planned).map_err(|error| source.error_on(name, error))?;
    }
    let (meshes, materials) = rayon::join(
        || build(source, &document.meshes, |mesh| mesh.build(files, source)),
        || {
            build(source, &document.materials, |material| {
                material.build(files, source).map(Arc::new)
            })
        },
    );
    Ok(Assets {
        meshes: meshes?,
        materials: materials?,
    })
}

enum Prefab<'a> {
    Written(&'a NodeSpec),
    Compiling,
    Done(Arc<Template>),
}

struct Compiler<'a, 'files> {
    loader: &'a mut Loader<'files>,
    source: &'a Arc<Source>,
    options: &'a LoadOptions,
    document: &'a Document,
    meshes: ByName<'a, Vec<Part>>,
    materials: ByName<'a, Arc<Material>>,
    prefabs: ByName<'a, Prefab<'a>>,
    /// By mesh and material, so that equal nodes share one.
    visuals: HashMap<(&'a str, Option<&'a str>), Visual>,
}

impl<'a> Compiler<'a, '_> {
    fn unknown<T>(&self, kind: &str, name: &Word, known: &Named<T>) -> Error {
        self.source.error_on(
            name,
            Error::unknown(kind, &name.text, known.0.iter().map(|(name, _)| name.text.as_str())),
        )
    }

    /// For a fault of a whole node, which has no place of its own.
    fn blame(&self, spec: &NodeSpec, number: usize, error: Error) -> Error {
        match spec
            .name
            .as_ref()
            .or(spec.mesh.as_ref())
            .or(spec.prefab.as_ref())
            .or(spec.model.as_ref())
        {
            Some(word) => self.source.error_on(word, error),
            None => error
                .within(format_args!("node {} in file order", number + 1))
                .in_contents_of(&self.source.path),
        }
    }

    fn tree(&mut self, roots: &'a [NodeSpec], is_top_level: bool) -> Result<Template> {
        let mut template = Template {
            source: self.source.clone(),
            ..Template::default()
        };
        let mut pending: Vec<(&NodeSpec, Option<usize>, usize)> =
            roots.iter().rev().map(|spec| (spec, None, 0)).collect();
        let mut names = HashSet::default();
        while let Some((spec, parent, depth)) = pending.pop() {
            let number = template.nodes.len();
            let mut node = spec
                .build(number, &mut template.links)
                .map_err(|error| self.blame(spec, number, error))?;
            if depth > limits::NESTING {
                return Err(self.blame(spec, number, too_deep()));
            }
            if let Some(name) = &spec.name {
                let is_new = names.insert(name.text.as_str());
                if !is_new {
                    let error = Error::new(format_args!("duplicate node name `{}`", name.text));
                    return Err(self.source.error_on(name, error));
                }
            }
            if let Some(name) = &spec.parent {
                if parent.is_some() || !is_top_level {
                    return Err(self
                        .source
                        .error_on(name, Error::new("only a top-level node can name a `parent`")));
                }
                template.links.push(Link {
                    node: number,
                    name: name.clone(),
                    kind: LinkKind::Parent,
                });
            }
            node = Node {
                parent,
                visual: self.visual(spec)?,
                ..node
            };
            template.nodes.push(node);
            template.size += 1;
            if let Some(name) = &spec.prefab {
                let prefab = self.prefab(name)?;
                self.place(&mut template, name, prefab)?;
            }
            if let Some(name) = &spec.model {
                let model = self
                    .model(spec, name)
                    .map_err(|error| self.source.error_on(name, error))?;
                self.place(&mut template, name, model)?;
            }
            pending.extend(spec.children.iter().rev().map(|child| (child, Some(number), depth + 1)));
        }
        limits::check_nodes(template.size).map_err(|error| error.in_file(&self.source.path))?;
        Ok(template)
    }

    fn place(&self, into: &mut Template, name: &Word, template: Arc<Template>) -> Result<()> {
        into.size += template.size;
        into.depth = into.depth.max(template.depth + 1);
        limits::check_nodes(into.size)
            .and(limits::check_instance_depth(into.depth))
            .map_err(|error| self.source.error_on(name, error))?;
        let stem = Path::new(&name.text)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        into.instances.push(Instance {
            host: into.nodes.len() - 1,
            template,
            name: stem,
        });
        Ok(())
    }

    fn deeper<T>(&mut self, compile: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.loader.depth += 1;
        limits::check_instance_depth(self.loader.depth)?;
        let compiled = compile(self);
        self.loader.depth -= 1;
        compiled
    }

    fn model(&mut self, spec: &NodeSpec, name: &Word) -> Result<Arc<Template>> {
        let collision = self.options.collision || spec.collision;
        let clip = spec.clip.clone();
        let path = self.loader.files.find(&name.text, &self.source.path)?;
        let options = LoadOptions {
            collision,
            clip,
            packages: Vec::new(),
        };
        self.deeper(|compiler| compiler.loader.file(&path, &options))
    }

    fn prefab(&mut self, name: &'a Word) -> Result<Arc<Template>> {
        let template = match self.prefabs.insert(&name.text, Prefab::Compiling) {
            None => return Err(self.unknown("prefab", name, &self.document.prefabs)),
            Some(Prefab::Compiling) => Err(Error::new(format_args!(
                "prefab `{}` contains itself: the prefabs form a cycle",
                name.text
            ))),
            Some(Prefab::Written(spec)) => self
                .deeper(|compiler| compiler.tree(std::slice::from_ref(spec), false))
                .map(Arc::new),
            Some(Prefab::Done(template)) => Ok(template),
        };
        let template = template.map_err(|error| {
            if error.file().is_some() {
                error
            } else {
                self.source.error_on(name, error)
            }
        })?;
        self.prefabs.insert(&name.text, Prefab::Done(template.clone()));
        Ok(template)
    }

    fn visual(&mut self, spec: &'a NodeSpec) -> Result<Option<Visual>> {
        let find = |name: &Word| {
            self.materials
                .get(name.text.as_str())
                .ok_or_else(|| self.unknown("material", name, &self.document.materials))
        };
        let material = spec.material.as_ref().map(find).transpose()?.cloned();
        let Some(mesh) = &spec.mesh else { return Ok(None) };
        let parts = self
            .meshes
            .get(mesh.text.as_str())
            .ok_or_else(|| self.unknown("mesh", mesh, &self.document.meshes))?;
        let painted = |mut part: Part| {
            part.material = material.clone().unwrap_or(part.material);
            part
        };
        let key = (
            mesh.text.as_str(),
            spec.material.as_ref().map(|name| name.text.as_str()),
        );
        let visual = self
            .visuals
            .entry(key)
            .or_insert_with(|| parts.iter().cloned().map(painted).collect());
        Ok(Some(visual.clone()))
    }
}
