//! From a parsed file to a template: every name is looked up, and every file that it names is read.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use armillary_import as import;
use armillary_import::values::Word;
use armillary_import::{CalibrationOptions, Files, Format, Source};
use foldhash::{HashMap, HashSet};

use super::explain::too_deep;
use super::format::{Document, NameOrInline, NodeSpec, PoseSpec, Verbatim, picture};
use super::parse::{parse, parse_part};
use super::template::{Instance, Link, LinkKind, Prefabs, Template};
use super::visuals::{Visuals, unknown};
use crate::asset::{Encoding, Map};
use crate::error::{Error, Result};
use crate::geometry::Calibration;
use crate::limits;
use crate::render::GroundMap;
use crate::scene::LoadOptions;

/// The files that a load has placed, by their canonical paths and the options that they were read with.
#[derive(Clone, Default)]
pub(crate) struct Models(HashMap<(PathBuf, LoadOptions), Arc<Template>>);

/// Reads each file once, however often it is placed.
pub(super) struct Loader<'a> {
    files: &'a Files,
    done: &'a mut Models,
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    /// How many files and prefabs are being compiled, one for another.
    depth: usize,
}

impl<'a> Loader<'a> {
    pub fn new(files: &'a Files, done: &'a mut Models) -> Self {
        Self {
            files,
            done,
            open: Vec::new(),
            depth: 0,
        }
    }

    /// Reads the outermost file, or a draft of a scene in its place.
    pub fn root(&mut self, path: &Path, draft: Option<&str>, options: &LoadOptions) -> Result<Template> {
        let mut record = self.files.record();
        record.root = path.to_owned();
        record.options = options.for_readers();
        drop(record);
        self.open.push(self.files.canonical(path));
        match draft {
            Some(text) => self.text(Source::decode(path, text.into()), options),
            None => self.read(path, options),
        }
    }

    fn placed_file(&mut self, path: &Path, options: &LoadOptions) -> Result<Arc<Template>> {
        let key = (self.files.canonical(path), options.clone());
        if let Some(template) = self.done.0.get(&key) {
            return Ok(template.clone());
        }
        if self.open.contains(&key.0) {
            return Err(Error::new(format_args!(
                "{} includes itself: the models form a cycle",
                path.display()
            )));
        }
        self.open.push(key.0.clone());
        let template = Arc::new(self.read(path, options)?);
        self.open.pop();
        self.done.0.insert(key, template.clone());
        Ok(template)
    }

    fn read(&mut self, path: &Path, options: &LoadOptions) -> Result<Template> {
        let format = Format::of_model(self.files, path)?;
        if options.variant.is_some() && format != Format::Gltf {
            let doubt = Error::new("a variant was asked for, but only a glTF file has any");
            self.files.warn(doubt.in_file(path));
        }
        if options.groups.is_some() && self.depth == 0 && ![Format::Mjcf, Format::Scene].contains(&format) {
            let doubt = Error::new("groups were asked for, but only an MJCF file has any");
            self.files.warn(doubt.in_file(path));
        }
        Ok(match format {
            Format::Scene => self.text(self.files.text(path)?, options)?,
            format => Template::from_model(import::read_model(self.files, path, &options.for_readers())?, format),
        })
    }

    pub fn text(&mut self, source: Source, options: &LoadOptions) -> Result<Template> {
        let source = Arc::new(source);
        let document = parse(&source)?;
        super::doubts::warn(self.files, &source, &document);
        if self.depth == 0 {
            let mut record = self.files.record();
            record.text = Some(source.clone());
            record.conventions = document.conventions();
        }
        for (name, folder) in &document.packages.0 {
            self.files.add_package_named_in(&source, &name.text, folder);
        }
        let pose = document
            .pose
            .as_ref()
            .map(|pose| document.conventions().while_reading(|| self.pose(&source, pose)))
            .transpose()?;
        // Its error waits, so that one attempt asks for the files of the look and of the materials alike.
        let look = document.look(self.files, &source);
        let visuals = Visuals::new(self.files, &source, &document, &options.shaders)?;
        let prefabs = document
            .prefabs
            .0
            .iter()
            .map(|(name, node)| (name.text.as_str(), Prefab::Written(node)))
            .collect();

        let mut compiler = Compiler {
            loader: self,
            source: &source,
            options,
            document: &document,
            prefabs,
            visuals,
        };
        let template = compiler.tree(&document.nodes, true)?;
        // A prefab that nothing places is checked too.
        let mut prefabs = BTreeMap::new();
        for (name, _) in &document.prefabs.0 {
            prefabs.insert(name.text.clone(), compiler.prefab(name)?);
        }
        Ok(Template {
            look: look?,
            calendar: document.calendar(),
            gravity: document.gravity.map(f64::from),
            pose,
            prefabs: Prefabs(Arc::new(prefabs)),
            ..template
        })
    }

    /// Its clips must be known before any model is read.
    fn pose(&self, source: &Source, written: &Verbatim) -> Result<PoseSpec> {
        let pose: PoseSpec = parse_part(source, written)?;
        for (path, clip) in &pose.clips.0 {
            let file = self.files.find(&path.text, &source.path);
            let file = file.map_err(|error| source.error_on(path, error))?;
            self.files.choose_clip(&file, Some(clip.clone()));
        }
        Ok(pose)
    }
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
    prefabs: HashMap<&'a str, Prefab<'a>>,
    visuals: Visuals<'a>,
}

impl<'a> Compiler<'a, '_> {
    /// For a fault of a whole node, which has no place of its own.
    fn blame(&self, spec: &NodeSpec, number: usize, error: Error) -> Error {
        match spec
            .name
            .as_ref()
            .or(spec.mesh.as_ref().map(NameOrInline::word))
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
            up: Some(self.document.up),
            file_up: Some(self.document.up),
            source: self.source.clone(),
            ..Template::default()
        };
        let mut pending: Vec<(&NodeSpec, Option<usize>, usize)> =
            roots.iter().rev().map(|spec| (spec, None, 0)).collect();
        let mut names = HashSet::default();
        while let Some((spec, parent, depth)) = pending.pop() {
            let number = template.nodes.len();
            let mut node = spec
                .build(number, self.document.up, &mut template.links, &|file, options| {
                    self.calibration(file, options)
                })
                .map_err(|error| match error.file() {
                    Some(_) => error,
                    None => self.blame(spec, number, error),
                })?;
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
            node.parent = parent;
            if let Some(dressed) = self.visuals.of(spec)? {
                node.visual = Some(dressed.visual);
                node.title.get_or_insert(dressed.title);
                if dressed.ground.is_some() {
                    node.extras().ground = dressed.ground;
                }
            }
            if let Some(path) = spec.ground_map() {
                let map = Map::new(picture(self.loader.files, self.source, path, Encoding::Srgb)?);
                node.extras().ground_map = Some(Box::new(GroundMap(map)));
            }
            if let Some(doubt) = spec.doubt() {
                self.loader.files.warn(self.blame(spec, number, doubt));
            }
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
            if let Some((address, _)) = spec.transforms.0.first() {
                let Some(instance) = template.instances.last_mut().filter(|last| last.host == number) else {
                    let error =
                        Error::new("`transforms` are for the nodes of a `model` or a `prefab`, but there is none");
                    return Err(self.source.error_on(address, error));
                };
                instance.transforms.clone_from(&spec.transforms.0);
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
        let host = into.nodes.len() - 1;
        let title = stem.trim_start_matches("built-in:");
        into.nodes[host].title.get_or_insert_with(|| title.into());
        into.instances.push(Instance {
            host,
            template,
            name: stem,
            transforms: Vec::new(),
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
        let files = self.loader.files;
        let path = files.find_named_in(self.source, name)?;
        let mut options = LoadOptions {
            arguments: self.options.arguments.clone(),
            collision: self.options.collision || spec.collision,
            gltf_z_up: self.options.gltf_z_up || spec.gltf_z_up,
            collada_up_axis: self.options.collada_up_axis || spec.collada_up_axis,
            clip: spec.clip.clone(),
            groups: spec.groups.clone().or(self.options.groups.clone()),
            variant: spec.variant.clone(),
            shaders: self.options.shaders.clone(),
            ..LoadOptions::default()
        };
        for (argument, value) in &spec.arguments.0 {
            options.arguments.insert(argument.text.clone(), value.0.clone());
        }
        let model = self.deeper(|compiler| compiler.loader.placed_file(&path, &options))?;
        for (argument, _) in &spec.arguments.0 {
            if let Some(unused) = files.unused_argument(&argument.text) {
                files.warn(self.source.error_on(argument, unused));
            }
        }
        Ok(model)
    }

    fn calibration(&self, name: &Word, options: &CalibrationOptions) -> Result<Calibration> {
        let files = self.loader.files;
        files
            .find_named_in(self.source, name)
            .and_then(|path| import::calibration::read(files, &path, options))
            .map(Calibration::from_plain)
            .map_err(|error| self.source.error_on(name, error))
    }

    fn prefab(&mut self, name: &'a Word) -> Result<Arc<Template>> {
        let template = match self.prefabs.insert(&name.text, Prefab::Compiling) {
            None => return Err(unknown(self.source, "prefab", name, &self.document.prefabs)),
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
}
