//! The walk over a file's elements, and the simpler of xacro's own.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use armillary_core::error::{Error, Result, bail};
use foldhash::HashMap;

use super::origin::{Link, Origin};
use super::output::{Expanded, cost_of};
use super::python::{Heap, STEP, Value, parse_float};
use super::scope::{GLOBAL, Meaning, Scopes, Sort};
use super::tree::{Child, Tag, check_name};
use crate::{Files, Source};

/// The cost of one element of the output, without its attributes.
const ELEMENT_COST: usize = 12 * STEP;
/// The cost of a search of the disk, or of a warning.
pub(super) const SLOW_STEP: usize = 50_000;
/// What each byte of a file adds to the allowance, the first time that it is read.
const ALLOWANCE_OF_A_BYTE: usize = 40;

/// Where the expansion stands.
#[derive(Clone)]
pub(super) struct Context {
    pub scope: usize,
    /// The file that is being included. Relative paths start from it, even in a macro from another.
    pub file: Arc<Source>,
    pub via: Option<Arc<Link>>,
}

pub(super) struct Expander<'a> {
    pub files: &'a Files,
    pub heap: &'a Heap,
    pub scopes: Scopes<'a>,
    pub arguments: HashMap<String, Rc<str>>,
    pub context: Context,
    /// The element at hand. An error leaves it as it is, so it is blamed only once, at the end.
    pub here: Origin,
    pub sources: HashMap<PathBuf, Arc<Source>>,
    pub trees: HashMap<PathBuf, Rc<Tag>>,
    /// The file that a path means, by the file that it is written in.
    pub found: HashMap<(PathBuf, String), PathBuf>,
    /// What each `$(find ..)` gives.
    pub packages: HashMap<String, String>,
    pub unfound_packages: Vec<Error>,
    /// The names of the macros that are being expanded, outermost first.
    pub running: Vec<Rc<str>>,
}

impl<'a> Expander<'a> {
    pub fn new(files: &'a Files, heap: &'a Heap, source: &Arc<Source>, arguments: &BTreeMap<String, String>) -> Self {
        let arguments = arguments
            .iter()
            .map(|(name, value)| (name.clone(), value.as_str().into()));
        Self {
            files,
            heap,
            scopes: Scopes::new(heap),
            arguments: arguments.collect(),
            context: Context {
                scope: GLOBAL,
                file: source.clone(),
                via: None,
            },
            here: Origin::start_of(source),
            sources: HashMap::default(),
            trees: HashMap::default(),
            found: HashMap::default(),
            packages: HashMap::default(),
            unfound_packages: Vec::new(),
            running: Vec::new(),
        }
    }

    pub fn run(mut self) -> Result<Expanded> {
        let source = self.context.file.clone();
        self.allow_for(&source);
        let root = Tag::read(&source)?;
        self.here = root.origin.clone();
        let expanded = self.copy(&root, root.name.clone());
        let mut expanded = expanded.map_err(|error| self.here.blame(error))?;
        if let Some(namespace) = root.attribute("xacro:targetNamespace") {
            expanded.set_attribute("xmlns".into(), namespace.clone());
        }
        Ok(Expanded::new(&expanded, self.unfound_packages))
    }

    /// A long file may take longer, without having run away.
    pub fn allow_for(&self, source: &Source) {
        self.heap.allow(SLOW_STEP + ALLOWANCE_OF_A_BYTE * source.text.len());
    }

    pub fn warn(&self, problem: Error) -> Result<()> {
        self.heap.charge(SLOW_STEP)?;
        self.files.warn(self.here.blame(problem));
        Ok(())
    }

    /// Warns of something that is missing from the picture.
    pub fn lose(&self, problem: Error) -> Result<()> {
        self.heap.charge(SLOW_STEP)?;
        self.files.warn_of_loss(self.here.blame(problem));
        Ok(())
    }

    /// Does some work in another scope or file, and comes back.
    pub fn within<T>(&mut self, context: Context, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let here = self.here.clone();
        let outer = std::mem::replace(&mut self.context, context);
        let result = work(self)?;
        self.context = outer;
        self.here = here;
        Ok(result)
    }

    /// Expands the children of `tag` into `out`.
    pub fn contents(&mut self, tag: &Tag, out: &mut Tag) -> Result<()> {
        let here = self.here.clone();
        for child in &tag.children {
            match child {
                Child::Tag(inner) => self.element(inner, out)?,
                Child::Text(text) => {
                    let text = self.output_text(text)?;
                    if !text.trim().is_empty() {
                        out.children.push(Child::Text(text));
                    }
                }
            }
            self.here = here.clone();
        }
        Ok(())
    }

    fn element(&mut self, tag: &Rc<Tag>, out: &mut Tag) -> Result<()> {
        // A block is expanded where it is given and again where it is inserted. It keeps its first chain.
        self.here = match tag.origin.via {
            Some(_) => tag.origin.clone(),
            None => tag.origin.reached(&self.context.via),
        };
        let _level = self.heap.deeper()?;
        self.heap.charge_each(2 + tag.attributes.len())?;
        let directive = match tag.name.strip_prefix("xacro:") {
            Some(directive) => directive,
            // What a block holds has been through here already.
            None if tag.origin.via.is_none() && self.is_xacros(tag, out)? => &tag.name,
            None => return self.add_copy(tag, tag.name.clone(), out),
        };
        match directive {
            "property" => self.define_property(tag),
            "macro" => self.define_macro(tag),
            "arg" => self.declare_argument(tag),
            "include" => self.include(tag, out),
            "insert_block" => self.insert_block(tag, out),
            "if" | "unless" => {
                if self.condition(tag.required("value")?)? == (directive == "if") {
                    self.contents(tag, out)?;
                }
                Ok(())
            }
            "element" => {
                let name = self.output_text(tag.required("xacro:name")?)?;
                check_name(&name)?;
                self.add_copy(tag, name, out)
            }
            "attribute" => {
                let name = self.output_text(tag.required("name")?)?;
                check_name(&name)?;
                self.heap.charge_each(out.attributes.len())?;
                out.set_attribute(name, self.output_text(tag.required("value")?)?);
                Ok(())
            }
            "call" => {
                let name = self.substituted(tag.required("macro")?)?;
                self.call_macro(&name, tag, out)
            }
            name => self.call_macro(name, tag, out),
        }
    }

    fn output_text(&mut self, written: &str) -> Result<Rc<str>> {
        let text = self.substituted(written)?;
        self.heap.charge(2 * STEP + cost_of(&text))?;
        Ok(text)
    }

    fn add_copy(&mut self, tag: &Tag, name: Rc<str>, out: &mut Tag) -> Result<()> {
        out.children.push(Child::Tag(Rc::new(self.copy(tag, name)?)));
        Ok(())
    }

    /// An ordinary element, with all in it expanded.
    fn copy(&mut self, tag: &Tag, name: Rc<str>) -> Result<Tag> {
        self.heap.charge(ELEMENT_COST + 2 * cost_of(&name))?;
        let mut copy = Tag::new(name, self.here.clone());
        for (name, value) in &tag.attributes {
            if !name.starts_with("xacro:") && **name != *"xmlns:xacro" {
                self.heap.charge(cost_of(name))?;
                copy.attributes.push((name.clone(), self.output_text(value)?));
            }
        }
        self.contents(tag, &mut copy)?;
        Ok(copy)
    }

    /// The prefixes that an included file or a macro declares are needed wherever its elements go.
    pub fn lift_declarations(&self, from: &Tag, out: &mut Tag) -> Result<()> {
        for (name, value) in from.declarations() {
            self.heap
                .charge(STEP * out.attributes.len() + cost_of(name) + cost_of(value))?;
            if out.attribute(name).is_none() {
                out.attributes.push((name.clone(), value.clone()));
            }
        }
        Ok(())
    }

    pub fn condition(&mut self, written: &str) -> Result<bool> {
        let value = self.evaluated(written)?;
        let Value::Text(text) = &value else {
            return Ok(value.is_true());
        };
        match truth_in(text) {
            Some(truth) => Ok(truth),
            None => bail!("the condition `{written:.60}` gives `{text:.40}`, which is neither true nor false"),
        }
    }

    fn declare_argument(&mut self, tag: &Tag) -> Result<()> {
        let name = self.substituted(tag.required("name")?)?;
        self.files.note_argument(&name);
        if let Some(default) = tag.attribute("default")
            && !self.arguments.contains_key(&*name)
        {
            let value = self.substituted(default)?;
            self.arguments.insert(name.to_string(), value);
        }
        Ok(())
    }

    fn insert_block(&mut self, tag: &Tag, out: &mut Tag) -> Result<()> {
        let name = self.substituted(tag.required("name")?)?;
        let scope = self.context.scope;
        match self.scopes.find(scope, Sort::Block, &name)? {
            Some((_, Meaning::Element(block))) => self.element(&block, out),
            Some((_, Meaning::Contents(block))) => self.contents(&block, out),
            _ => Err(Error::unknown("block", &name, self.scopes.names(scope, Sort::Block))),
        }
    }
}

/// The spellings of true and false that ROS accepts.
pub(super) fn truth_in(text: &str) -> Option<bool> {
    match text {
        "true" | "True" => Some(true),
        "false" | "False" => Some(false),
        _ => parse_float(text).map(|number| number != 0.0),
    }
}
