//! What names mean. As in ROS, a macro sees the names of its caller, and not those around its definition.

use std::rc::Rc;

use armillary_core::error::Result;
use foldhash::HashMap;

use super::origin::Origin;
use super::python::{Heap, STEP, Value};
use super::tree::Tag;

/// The number of the outermost scope.
pub(super) const GLOBAL: usize = 0;

/// Each kind of thing has names of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sort {
    Property,
    Macro,
    Block,
}

#[derive(Clone)]
pub(super) enum Meaning {
    Value(Value),
    /// A property's text, which is worked out when it is first used.
    Lazy(Rc<str>, Origin),
    /// A lazy property that is being worked out now.
    Underway,
    Macro(Rc<Macro>),
    /// An element to insert.
    Element(Rc<Tag>),
    /// An element whose contents are to be inserted.
    Contents(Rc<Tag>),
}

pub(super) struct Macro {
    pub parameters: Vec<Parameter>,
    pub body: Rc<Tag>,
}

pub(super) struct Parameter {
    /// That of a block starts with one star or two.
    pub name: String,
    /// Whether `^` takes it from the caller's property of the same name.
    pub is_inherited: bool,
    pub default: Option<String>,
}

#[derive(Default)]
struct Scope {
    parent: Option<usize>,
    is_namespace: bool,
    /// By [`Sort`].
    names: [HashMap<Rc<str>, Meaning>; 3],
}

/// Every scope that was ever opened, by its number. A namespace can outlive the macro in which it was made.
pub(super) struct Scopes<'a> {
    heap: &'a Heap,
    all: Vec<Scope>,
}

impl<'a> Scopes<'a> {
    pub fn new(heap: &'a Heap) -> Self {
        let all = vec![Scope::default()];
        Self { heap, all }
    }

    pub fn open(&mut self, parent: usize, is_namespace: bool) -> Result<usize> {
        self.heap.charge(2 * size_of::<Scope>())?;
        self.all.push(Scope {
            parent: Some(parent),
            is_namespace,
            ..Scope::default()
        });
        Ok(self.all.len() - 1)
    }

    /// A scope and those around it.
    fn outwards(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |scope| self.all[*scope].parent)
    }

    /// What `scope="parent"` means. From a macro that is its caller, whatever namespaces lie between.
    pub fn parent(&self, scope: usize) -> Option<usize> {
        let is_namespace = |scope: &usize| self.all[*scope].is_namespace;
        self.outwards(scope)
            .skip(1)
            .find(|outer| is_namespace(&scope) || !is_namespace(outer))
    }

    /// The innermost meaning of a name, and the scope that has it.
    pub fn find(&self, scope: usize, sort: Sort, name: &str) -> Result<Option<(usize, Meaning)>> {
        for owner in self.outwards(scope) {
            self.heap.charge(2 + name.len() / 8)?;
            if let Some(meaning) = self.all[owner].names[sort as usize].get(name) {
                return Ok(Some((owner, meaning.clone())));
            }
        }
        Ok(None)
    }

    pub fn set(&mut self, scope: usize, sort: Sort, name: &str, meaning: Meaning) -> Result<()> {
        self.heap.charge(8 * STEP + name.len())?;
        self.all[scope].names[sort as usize].insert(name.into(), meaning);
        Ok(())
    }

    /// From this scope and all around it.
    pub fn remove_property(&mut self, scope: usize, name: &str) -> Result<()> {
        while let Some((owner, _)) = self.find(scope, Sort::Property, name)? {
            self.all[owner].names[Sort::Property as usize].remove(name);
        }
        Ok(())
    }

    /// In alphabetical order.
    pub fn names(&self, scope: usize, sort: Sort) -> Vec<&str> {
        let visible = self
            .outwards(scope)
            .flat_map(|scope| self.all[scope].names[sort as usize].keys());
        let mut names: Vec<&str> = visible.map(|name| &**name).collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}
