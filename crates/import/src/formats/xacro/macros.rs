//! `<xacro:macro>`: defining one, and calling it.

use std::rc::Rc;

use armillary_core::error::{Error, Result, bail, ensure};
use foldhash::HashMap;

use super::expander::{Context, Expander};
use super::python::Value;
use super::scope::{Macro, Meaning, Parameter, Sort};
use super::substitution::closing_bracket;
use super::tree::{Child, Tag};

impl Expander<'_> {
    pub(super) fn define_macro(&mut self, tag: &Rc<Tag>) -> Result<()> {
        let name = tag.required("name")?.trim_start_matches("xacro:");
        ensure!(
            name != "call" && !name.contains('.'),
            "a macro cannot be named `call`, or have a dot in its name"
        );
        let mut rest = tag.attribute("params").map_or("", |written| written.trim());
        let mut parameters = Vec::new();
        while !rest.is_empty() {
            let before = rest.len();
            parameters.push(take_parameter(&mut rest)?);
            self.heap.charge_each(4 + before - rest.len())?;
        }
        let body = tag.clone();
        let meaning = Meaning::Macro(Rc::new(Macro { parameters, body }));
        self.scopes.set(self.context.scope, Sort::Macro, name, meaning)
    }

    /// The macro that a name such as `left.arm` means, and the scope that it is to run within.
    fn find_macro(&mut self, full_name: &str) -> Result<(Rc<Macro>, usize)> {
        let mut scope = self.context.scope;
        let mut name = full_name;
        while let Some((namespace, rest)) = name.split_once('.') {
            let Some(Value::Namespace(inner)) = self.property_in(scope, namespace)? else {
                bail!("no file was included with ns=\"{namespace}\", so there is no macro `{full_name}`")
            };
            scope = inner;
            name = rest;
        }
        match self.scopes.find(scope, Sort::Macro, name)? {
            Some((_, Meaning::Macro(found))) => Ok((found, scope)),
            _ => Err(Error::unknown("macro", name, self.scopes.names(scope, Sort::Macro))),
        }
    }

    pub(super) fn call_macro(&mut self, name: &str, call: &Tag, out: &mut Tag) -> Result<()> {
        let (called, outer) = self.find_macro(name)?;
        self.heap.charge_each(4 + 2 * called.parameters.len() + name.len())?;
        let scope = self.scopes.open(outer, false)?;
        let mut is_given: HashMap<&str, bool> = called
            .parameters
            .iter()
            .map(|parameter| (&*parameter.name, false))
            .collect();
        for (given, written) in &call.attributes {
            if given.starts_with("xmlns") || (&*call.name, &**given) == ("xacro:call", "macro") {
                continue;
            }
            if is_given.insert(given, true).is_none() {
                let known = called.parameters.iter().map(|parameter| &*parameter.name);
                return Err(Error::unknown("parameter", given, known).within(format_args!("macro `{name}`")));
            }
            let value = self.typed_value_of(written)?;
            self.scopes.set(scope, Sort::Property, given, Meaning::Value(value))?;
        }
        self.pass_blocks(name, &called, call, scope)?;
        for parameter in &called.parameters {
            if !is_given[&*parameter.name] && !parameter.name.starts_with('*') {
                let Some(value) = self.default_of(parameter)? else {
                    bail!("macro `{name}` needs the parameter `{}`", parameter.name)
                };
                self.scopes
                    .set(scope, Sort::Property, &parameter.name, Meaning::Value(value))?;
            }
        }
        self.lift_declarations(&called.body, out)?;
        let context = Context {
            scope,
            file: self.context.file.clone(),
            via: self.here.leading_on(format!("macro `{name}`, called")),
        };
        self.running.push(name.into());
        self.within(context, |expander| {
            expander.here = called.body.origin.reached(&expander.context.via);
            expander.contents(&called.body, out)
        })?;
        self.running.pop();
        Ok(())
    }

    /// The elements within a call go to the block parameters in their order, once they have been expanded.
    fn pass_blocks(&mut self, name: &str, called: &Macro, call: &Tag, scope: usize) -> Result<()> {
        let mut expanded = Tag::new(call.name.clone(), self.here.clone());
        self.contents(call, &mut expanded)?;
        let mut blocks = expanded.children.into_iter().filter_map(|child| match child {
            Child::Tag(block) => Some(block),
            Child::Text(_) => None,
        });
        for parameter in called
            .parameters
            .iter()
            .filter(|parameter| parameter.name.starts_with('*'))
        {
            let Some(block) = blocks.next() else {
                bail!("macro `{name}` needs an element for its block `{}`", parameter.name)
            };
            let meaning = if parameter.name.starts_with("**") {
                Meaning::Contents(block)
            } else {
                Meaning::Element(block)
            };
            self.scopes
                .set(scope, Sort::Block, parameter.name.trim_start_matches('*'), meaning)?;
        }
        match blocks.next() {
            Some(unused) => bail!("macro `{name}` has no block parameter left for <{}>", unused.name),
            None => Ok(()),
        }
    }

    fn default_of(&mut self, parameter: &Parameter) -> Result<Option<Value>> {
        if parameter.is_inherited
            && let Some(value) = self.property_in(self.context.scope, &parameter.name)?
        {
            return self.typed(value).map(Some);
        }
        parameter
            .default
            .as_ref()
            .map(|written| self.typed_value_of(written))
            .transpose()
    }
}

/// Takes the first of `a b:=1 c:='x y' d:=^ e:=^|${2 * pi} *origin` off the front.
fn take_parameter(rest: &mut &str) -> Result<Parameter> {
    let end_of_name = rest.find(|letter: char| letter.is_whitespace() || ":=".contains(letter));
    let (name, after) = rest.split_at(end_of_name.unwrap_or(rest.len()));
    ensure!(!name.is_empty(), "expected the name of a parameter at `{rest:.40}`");
    let mut parameter = Parameter {
        name: name.to_owned(),
        is_inherited: false,
        default: None,
    };
    *rest = after.trim_start();
    let Some(after) = rest.strip_prefix(":=").or(rest.strip_prefix('=')) else {
        return Ok(parameter);
    };
    *rest = after.trim_start();
    if let Some(after) = rest.strip_prefix("^|").or(rest.strip_prefix('^')) {
        parameter.is_inherited = true;
        *rest = after;
    }
    let (default, after) = rest.split_at(length_of_default(rest)?);
    parameter.default = Some(default.to_owned()).filter(|default| !default.is_empty());
    *rest = after.trim_start();
    Ok(parameter)
}

/// It ends at the first space that is neither in quotation marks nor in a substitution.
fn length_of_default(text: &str) -> Result<usize> {
    let mut length = 0;
    loop {
        let rest = &text[length..];
        let last = match rest.as_bytes() {
            [] | [b' ' | b'\t' | b'\n' | b'\r', ..] => return Ok(length),
            [quote @ (b'\'' | b'"'), ..] => rest[1..].find(char::from(*quote)).map(|end| end + 1),
            [b'$', b'{' | b'(', ..] => closing_bracket(&rest[1..]).map(|end| end + 1),
            _ => Some(rest.ceil_char_boundary(1) - 1),
        };
        let Some(last) = last else {
            bail!("a quotation mark or a bracket is not closed in the default `{text:.40}`")
        };
        length += last + 1;
    }
}
