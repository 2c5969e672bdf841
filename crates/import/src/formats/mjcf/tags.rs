//! The elements of a file and of all that it includes, as one tree.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use armillary_core::error::{Error, Result, ensure};
use armillary_core::limits;

use crate::xml::{self, Element};
use crate::{Files, Source};

/// Files may include one another many times over, so all the text that they come to has a limit.
const MOST_INCLUDES: usize = 10_000;

/// An element that knows its file.
pub(super) struct Tag {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Tag>,
    source: Arc<Source>,
    offset: usize,
}

impl Tag {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(own, _)| own == name);
        found.map(|(_, value)| value.as_str())
    }

    pub fn required(&self, name: &str) -> Result<&str> {
        self.attribute(name)
            .ok_or_else(|| self.error(format_args!("<{}> needs a `{name}`", self.name)))
    }

    pub fn children(&self, name: &'static str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The `name` elements of every `section`. A model may have any section more than once.
    pub fn in_sections(&self, section: &'static str, name: &'static str) -> impl Iterator<Item = &Self> {
        self.children(section).flat_map(move |section| section.children(name))
    }

    pub fn file(&self) -> &Path {
        &self.source.path
    }

    /// Tells it from every other tag.
    pub fn id(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    pub fn locate(&self, error: Error) -> Error {
        self.source.error_at(self.offset, error)
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.locate(Error::new(cause))
    }
}

/// The root of a file. Each `<include>` has given way to what it names, and each `<model>` holds its file's root.
pub(super) fn load(files: &Files, path: &Path) -> Result<Tag> {
    let mut loader = Loader {
        files,
        open: Vec::new(),
        includes: 0,
        bytes: 0,
    };
    loader.file(path, path, 0)
}

struct Loader<'a> {
    files: &'a Files,
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    includes: usize,
    bytes: u64,
}

impl Loader<'_> {
    /// `main` is the file of the model that this one is a part of.
    fn file(&mut self, path: &Path, main: &Path, depth: usize) -> Result<Tag> {
        let identity = self.files.identity(path);
        ensure!(!self.open.contains(&identity), "{} includes itself", path.display());
        let source = Arc::new(self.files.text(path)?);
        self.includes += 1;
        self.bytes += source.text.len() as u64;
        ensure!(
            self.includes <= MOST_INCLUDES && self.bytes <= limits::FILE_BYTES,
            LimitExceeded: "its includes are more than the limit of {MOST_INCLUDES} files or 1 GiB"
        );
        let tidy = xml::tidied(&*source)?;
        let document = xml::parse(&*source, &tidy)?;
        // What is included may have a root of any name.
        let is_part = !self.open.is_empty() || document.root_element().has_tag_name("mujocoinclude");
        let root = match is_part {
            true => Element::any_root(&document, &*source),
            false => Element::root(&document, &*source, "mujoco")?,
        };
        self.open.push(identity);
        let tag = self.tag(root, &source, main, depth);
        self.open.pop();
        tag
    }

    fn tag(&mut self, element: Element, source: &Arc<Source>, main: &Path, depth: usize) -> Result<Tag> {
        limits::check_nesting(depth).map_err(|error| element.locate(error))?;
        let attributes = element.attribute_names().zip(element.attribute_values());
        let mut tag = Tag {
            name: element.name().to_owned(),
            attributes: attributes
                .map(|(name, value)| (name.to_owned(), value.trim().to_owned()))
                .collect(),
            children: Vec::new(),
            source: source.clone(),
            offset: element.offset(),
        };
        for child in element.elements() {
            let mut child = self.tag(child, source, main, depth + 1)?;
            match (tag.name.as_str(), child.name.as_str()) {
                (_, "include") => {
                    let path = self.find(&child, main)?;
                    let included = self.file(&path, main, depth + 1).map_err(|error| child.locate(error))?;
                    tag.children.extend(included.children);
                }
                ("asset", "model") => {
                    let path = self.find(&child, main)?;
                    let model = self
                        .file(&path, &path, depth + 1)
                        .map_err(|error| child.locate(error))?;
                    child.children = vec![model];
                    tag.children.push(child);
                }
                _ => tag.children.push(child),
            }
        }
        Ok(tag)
    }

    fn find(&self, tag: &Tag, main: &Path) -> Result<PathBuf> {
        find(self.files, tag.required("file")?, main, tag)
    }
}

/// A path starts from the model's main file. Failing that, it starts from the file that it is written in.
pub(super) fn find(files: &Files, reference: &str, main: &Path, tag: &Tag) -> Result<PathBuf> {
    let from_its_own = |error| files.find(reference, tag.file()).map_err(|_| error);
    let found = files.find(reference, main).or_else(from_its_own);
    found.map_err(|error| tag.locate(error))
}
