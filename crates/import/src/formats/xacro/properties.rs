//! `<xacro:property>`: defining one, and working it out.

use std::rc::Rc;

use armillary_core::error::{Error, Result, bail, ensure};

use super::expander::{Context, Expander, truth_in};
use super::python::{self, Value, parse_float, parse_int};
use super::scope::{GLOBAL, Meaning, Sort};
use super::tree::Tag;

impl Expander<'_> {
    pub(super) fn define_property(&mut self, tag: &Rc<Tag>) -> Result<()> {
        let name = self.substituted(tag.required("name")?)?;
        ensure!(
            python::is_name(&name),
            "`{name:.40}` cannot be a property's name, since an expression could not use it"
        );
        let own_scope = self.context.scope;
        if self.switch(tag, "remove", false)? {
            return self.scopes.remove_property(own_scope, &name);
        }
        let written = match (tag.attribute("value"), tag.attribute("default")) {
            (Some(_), Some(_)) => bail!("a property has a `value` or a `default`, and not both"),
            (None, Some(_)) if self.is_defined(&name)? => return Ok(()),
            (value, default) => value.or(default),
        };
        let scope = match tag.attribute("scope").map(|scope| &**scope) {
            Some("global") => GLOBAL,
            Some("parent") => match self.scopes.parent(own_scope) {
                Some(parent) => parent,
                None => {
                    return self.warn(Error::new(
                        "the outermost scope has no parent, so this property is not set",
                    ));
                }
            },
            _ => own_scope,
        };
        let Some(written) = written else {
            return self
                .scopes
                .set(scope, Sort::Block, &name, Meaning::Contents(tag.clone()));
        };
        // What leaves its scope is worked out now, while the names in it still have their meaning.
        let is_local = !matches!(tag.attribute("scope").map(|scope| &**scope), Some("global" | "parent"));
        let meaning = if is_local && self.switch(tag, "lazy_eval", true)? {
            match self.typed(Value::Text(written.clone()))? {
                Value::Text(text) => Meaning::Lazy(text, self.here.clone()),
                literal => Meaning::Value(literal),
            }
        } else {
            Meaning::Value(self.typed_value_of(written)?)
        };
        self.scopes.set(scope, Sort::Property, &name, meaning)
    }

    /// An attribute that is true or false.
    pub(super) fn switch(&mut self, tag: &Tag, name: &str, default: bool) -> Result<bool> {
        tag.attribute(name)
            .map_or(Ok(default), |written| self.condition(written))
    }

    fn is_defined(&self, name: &str) -> Result<bool> {
        let property = self.scopes.find(self.context.scope, Sort::Property, name)?;
        Ok(property.is_some() || python::global(name).is_some())
    }

    pub(super) fn property_in(&mut self, scope: usize, name: &str) -> Result<Option<Value>> {
        match self.scopes.find(scope, Sort::Property, name)? {
            Some((_, Meaning::Value(value))) => Ok(Some(value)),
            Some((_, Meaning::Underway)) => {
                bail!("the property `{name}` depends on itself; to use its earlier value, add lazy_eval=\"false\"")
            }
            Some((owner, Meaning::Lazy(text, origin))) => {
                let _level = self.heap.deeper()?;
                self.scopes.set(owner, Sort::Property, name, Meaning::Underway)?;
                let context = Context {
                    scope: owner,
                    file: self.context.file.clone(),
                    via: self.here.leading_on(format!("the use of `{name}`")),
                };
                let value = self.within(context, |expander| {
                    expander.here = origin.reached(&expander.context.via);
                    expander.typed_value_of(&text)
                })?;
                self.scopes
                    .set(owner, Sort::Property, name, Meaning::Value(value.clone()))?;
                Ok(Some(value))
            }
            _ => Ok(None),
        }
    }

    pub(super) fn typed_value_of(&mut self, written: &str) -> Result<Value> {
        let value = self.evaluated(written)?;
        self.typed(value)
    }

    /// A text that spells a number or a truth is taken for one, unless it is in single quotation marks.
    pub(super) fn typed(&self, value: Value) -> Result<Value> {
        let Value::Text(text) = &value else { return Ok(value) };
        self.heap.charge(text.len())?;
        if let Some(quoted) = text.strip_prefix('\'').and_then(|open| open.strip_suffix('\'')) {
            return self.heap.text(quoted);
        }
        // One that is too long for 64 bits, such as a serial number, stays as it is written.
        if text
            .trim()
            .trim_start_matches(['+', '-'])
            .bytes()
            .all(|byte| byte.is_ascii_digit())
        {
            return Ok(parse_int(text).map_or(value, Value::Int));
        }
        let number = parse_float(text).map(Value::Float);
        Ok(number.or(truth_in(text).map(Value::Bool)).unwrap_or(value))
    }
}
