//! What an expression can ask of xacro: its properties, and functions such as `xacro.load_yaml`.

use armillary_core::error::{Error, Result, bail};

use super::expander::Expander;
use super::python::{Arguments, Function, Host, Value, parse_float, parse_int, text_of};
use super::scope::Sort;
use super::yaml;

/// Older files use these without the prefix `xacro.`.
const UNPREFIXED: [&str; 3] = ["load_yaml", "abs_filename", "dotify"];
const PREFIXED: [&str; 7] = [
    "arg",
    "tokenize",
    "message",
    "warning",
    "error",
    "fatal",
    "print_location",
];
/// The commands that `$(eval ..)` has as functions.
const COMMANDS: [&str; 5] = ["arg", "env", "optenv", "find", "dirname"];

fn function_among(names: &[&'static str], name: &str) -> Option<Value> {
    let known = names.iter().find(|known| **known == name)?;
    Some(Value::Function(Function::Host(known)))
}

impl Host for Expander<'_> {
    fn property(&mut self, namespace: Option<usize>, name: &str) -> Result<Option<Value>> {
        let property = self.property_in(namespace.unwrap_or(self.context.scope), name)?;
        Ok(property.or_else(|| function_among(&UNPREFIXED, name)))
    }

    fn unknown(&self, namespace: Option<usize>, name: &str) -> Error {
        let known = self
            .scopes
            .names(namespace.unwrap_or(self.context.scope), Sort::Property);
        Error::unknown("property", name, known)
    }

    fn function(&self, name: &str) -> Option<Value> {
        function_among(&UNPREFIXED, name).or_else(|| function_among(&PREFIXED, name))
    }

    fn call(&mut self, name: &str, arguments: Arguments) -> Result<Value> {
        let heap = self.heap;
        match name {
            "load_yaml" => {
                let path = self.find(arguments.one()?.text()?)?;
                let source = self.source(&path)?;
                yaml::read(heap, &source)
            }
            "abs_filename" => {
                let path = self.context.file.path.with_file_name(arguments.one()?.text()?);
                heap.text(&path.to_string_lossy())
            }
            // Every dict can be reached with dots already.
            "dotify" => arguments.one(),
            "arg" => self.argument(arguments.one()?.text()?).map(Value::Text),
            "tokenize" => {
                let [text, separators, skips_empty] = arguments.bind(["s", "sep", "skip_empty"], 1)?;
                let separators = separators.text().unwrap_or(",; ");
                let keeps_empty = skips_empty.as_int() == Some(0);
                heap.charge_each(text.text()?.len().saturating_mul(1 + separators.len() / 8))?;
                let parts = text.text()?.split(|letter| separators.contains(letter));
                let kept = parts.filter(|part| keeps_empty || !part.is_empty());
                heap.list(kept.map(|part| heap.text(part)).collect::<Result<_>>()?)
            }
            "warning" | "error" | "fatal" => {
                let mut message = "the file says:".to_owned();
                for value in &arguments.positional {
                    message += &format!(" {:.200}", text_of(heap, value)?);
                    heap.charge(message.len())?;
                }
                if name == "fatal" {
                    bail!("{message}");
                }
                self.warn(Error::new(message))?;
                heap.text("")
            }
            // The others only help an author to debug.
            _ => heap.text(""),
        }
    }
}

/// The names of `$(eval ..)`, which are those of a launch file: arguments, and no properties.
pub(super) struct LaunchNames<'a, 'b>(pub &'a mut Expander<'b>);

impl Host for LaunchNames<'_, '_> {
    fn property(&mut self, _: Option<usize>, name: &str) -> Result<Option<Value>> {
        if name == "true" || name == "false" {
            return Ok(Some(Value::Bool(name == "true")));
        }
        if let Some(command) = function_among(&COMMANDS, name) {
            return Ok(Some(command));
        }
        if !self.0.arguments.contains_key(name) {
            return Ok(None);
        }
        self.argument(name).map(Some)
    }

    fn unknown(&self, _: Option<usize>, name: &str) -> Error {
        self.0
            .argument(name)
            .err()
            .unwrap_or_else(|| Error::unknown("argument", name, []))
    }

    fn function(&self, _: &str) -> Option<Value> {
        None
    }

    fn call(&mut self, name: &str, arguments: Arguments) -> Result<Value> {
        if name == "arg" {
            return self.argument(arguments.one()?.text()?);
        }
        let values = arguments.all()?;
        let words = [Ok(name)].into_iter().chain(values.iter().map(Value::text));
        self.0.run_command(&words.collect::<Result<Vec<_>>>()?)
    }
}

impl LaunchNames<'_, '_> {
    /// As a number or a truth, if it spells one.
    fn argument(&self, name: &str) -> Result<Value> {
        let text = self.0.argument(name)?;
        self.0.heap.charge(text.len())?;
        let number = if text.contains('.') {
            parse_float(&text).map(Value::Float)
        } else {
            parse_int(&text).map(Value::Int)
        };
        let truth = text.to_lowercase().parse().ok().map(Value::Bool);
        Ok(number.or(truth).unwrap_or(Value::Text(text)))
    }
}
