//! Makes strings, lists and dicts, and bounds the time, memory and stack of one expansion.
//!
//! There is one allowance, in units of a byte of memory or a few nanoseconds of work. Nothing is ever given back to it,
//! so the same file is refused at the same point on every machine.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use armillary_core::error::{Result, ensure};

use super::syntax::Kind;
use super::value::{Entries, Items, Value};

/// The cost of one small piece of work, or of keeping one value.
pub const STEP: usize = 32;
/// Enough for over ten thousand links, each made by a macro.
const ALLOWANCE: usize = 100_000_000;
/// Levels of elements, macros, includes and brackets, all together.
const MOST_DEPTH: usize = 2000;

pub struct Heap {
    allowance: Cell<usize>,
    depth: Cell<usize>,
    /// Every list and dict. They are emptied one by one at the end, since one may hold itself or nest a million deep.
    lists: RefCell<Vec<Items>>,
    dicts: RefCell<Vec<Entries>>,
}

/// One level of recursion, which lasts until this is dropped.
pub struct Level<'a>(&'a Cell<usize>);

impl Drop for Level<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        for items in self.lists.get_mut().iter() {
            items.take();
        }
        for entries in self.dicts.get_mut().iter() {
            entries.take();
        }
    }
}

impl Heap {
    pub fn new() -> Self {
        Self {
            allowance: Cell::new(ALLOWANCE),
            depth: Cell::new(0),
            lists: RefCell::default(),
            dicts: RefCell::default(),
        }
    }

    /// Adds to the allowance: a long file may take long.
    pub fn allow(&self, more: usize) {
        self.allowance.set(self.allowance.get().saturating_add(more));
    }

    /// Pays for work or memory, before it is done or taken.
    pub fn charge(&self, cost: usize) -> Result<()> {
        let left = self.allowance.get();
        ensure!(cost <= left, LimitExceeded: "the expansion grows beyond its limit; does a macro or an expression run away?");
        self.allowance.set(left - cost);
        Ok(())
    }

    /// Pays for a step with each of `count` things.
    pub fn charge_each(&self, count: usize) -> Result<()> {
        self.charge(count.saturating_mul(STEP))
    }

    pub fn deeper(&self) -> Result<Level<'_>> {
        let depth = self.depth.get() + 1;
        ensure!(depth <= MOST_DEPTH, LimitExceeded: "the expansion nests deeper than the limit of {MOST_DEPTH} levels; does a macro or an include call itself without end?");
        self.depth.set(depth);
        Ok(Level(&self.depth))
    }

    pub fn text(&self, text: &str) -> Result<Value> {
        self.charge(STEP + text.len())?;
        Ok(Value::Text(text.into()))
    }

    /// Adds to a string that is being built.
    pub fn append(&self, text: &mut String, more: &str) -> Result<()> {
        self.charge(more.len() + 1)?;
        text.push_str(more);
        Ok(())
    }

    pub(super) fn shared(&self, items: Vec<Value>) -> Result<Items> {
        self.charge_each(items.len() + 3)?;
        let items = Rc::new(RefCell::new(items));
        self.lists.borrow_mut().push(items.clone());
        Ok(items)
    }

    pub fn list(&self, items: Vec<Value>) -> Result<Value> {
        Ok(Value::Sequence(Kind::List, self.shared(items)?))
    }

    pub fn tuple(&self, items: Vec<Value>) -> Result<Value> {
        Ok(Value::Sequence(Kind::Tuple, self.shared(items)?))
    }

    /// A set keeps the first of any items that are equal.
    pub(super) fn sequence(&self, kind: Kind, mut items: Vec<Value>) -> Result<Value> {
        if kind == Kind::Set {
            let entries = self.entries(items.into_iter().map(|item| (item, Value::None)))?;
            items = self.items_of(&Value::Dict(entries))?;
        }
        Ok(Value::Sequence(kind, self.shared(items)?))
    }

    pub fn entries(&self, pairs: impl IntoIterator<Item = (Value, Value)>) -> Result<Entries> {
        self.charge_each(8)?;
        let entries = Entries::default();
        self.dicts.borrow_mut().push(entries.clone());
        for (key, value) in pairs {
            self.insert(&entries, key, value)?;
        }
        Ok(entries)
    }

    pub fn insert(&self, entries: &Entries, key: Value, value: Value) -> Result<()> {
        self.charge_each(6)?;
        let spelling = self.key(&key)?;
        entries.borrow_mut().entry(spelling).or_insert((key, Value::None)).1 = value;
        Ok(())
    }

    pub fn get(&self, entries: &Entries, key: &Value) -> Result<Option<Value>> {
        let spelling = self.key(key)?;
        Ok(entries.borrow().get(&spelling).map(|(_, value)| value.clone()))
    }

    /// A text that two keys share exactly if they are equal.
    pub(super) fn key(&self, key: &Value) -> Result<String> {
        let _level = self.deeper()?;
        let spelling = match key {
            Value::None => "None".to_owned(),
            Value::Bool(_) | Value::Int(_) => key.int()?.to_string(),
            Value::Float(number) => format!("{}", number + 0.0),
            Value::Text(text) => format!("{}'{text}", text.len()),
            Value::Sequence(Kind::Tuple, items) => {
                let parts = items
                    .borrow()
                    .iter()
                    .map(|item| self.key(item))
                    .collect::<Result<Vec<_>>>()?;
                format!("({})", parts.join(","))
            }
            _ => return Err(key.is_not("a number, a string or a tuple as a key")),
        };
        self.charge(2 * STEP + spelling.len())?;
        Ok(spelling)
    }

    /// What a `for` would go through: a copy, so that the original may change meanwhile.
    pub fn items_of(&self, value: &Value) -> Result<Vec<Value>> {
        match value {
            Value::Sequence(_, items) => {
                self.charge_each(items.borrow().len())?;
                Ok(items.borrow().clone())
            }
            Value::Dict(entries) => Ok(self.pairs_in(entries)?.into_iter().map(|(key, _)| key).collect()),
            Value::Text(text) => {
                self.charge_each(text.len())?;
                text.chars().map(|letter| self.text(&letter.to_string())).collect()
            }
            _ => Err(value.is_not("a list, a dict or a string")),
        }
    }

    pub(super) fn pairs_in(&self, entries: &Entries) -> Result<Vec<(Value, Value)>> {
        self.charge_each(2 * entries.borrow().len())?;
        Ok(entries.borrow().values().cloned().collect())
    }

    /// The entries of a dict, or the pairs in a list.
    pub fn pairs_of(&self, value: &Value) -> Result<Vec<(Value, Value)>> {
        if let Value::Dict(entries) = value {
            return self.pairs_in(entries);
        }
        let pair = |item: &Value| match <[Value; 2]>::try_from(self.items_of(item)?) {
            Ok([key, value]) => Ok((key, value)),
            Err(_) => Err(item.is_not("a pair of a key and a value")),
        };
        self.items_of(value)?.iter().map(pair).collect()
    }
}
