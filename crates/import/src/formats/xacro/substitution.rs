//! The `${expression}` and `$(command ..)` in an attribute or a text.

use std::rc::Rc;

use armillary_core::error::{Error, ErrorKind, Result, bail};

use super::expander::{Expander, SLOW_STEP};
use super::functions::LaunchNames;
use super::python::{self, Value, text_of};

const COMMANDS: [&str; 7] = ["find", "arg", "env", "optenv", "eval", "dirname", "cwd"];

/// Where the bracket that `text` starts with is closed.
pub(super) fn closing_bracket(text: &str) -> Option<usize> {
    let open = *text.as_bytes().first()?;
    let close = if open == b'{' { b'}' } else { b')' };
    // Only in Python do quotation marks make strings.
    let has_strings = open == b'{' || text.starts_with("(eval ");
    let mut depth = 0;
    let mut quote = None;
    let mut is_escaped = false;
    for (place, byte) in text.bytes().enumerate() {
        match quote {
            Some(mark) if byte == mark && !is_escaped => quote = None,
            Some(_) => {}
            None if has_strings && b"'\"".contains(&byte) => quote = Some(byte),
            None if byte == open => depth += 1,
            None if byte == close && depth == 1 => return Some(place),
            None if byte == close => depth -= 1,
            None => {}
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}

impl Expander<'_> {
    pub(super) fn substituted(&mut self, written: &str) -> Result<Rc<str>> {
        let value = self.evaluated(written)?;
        let text = text_of(self.heap, &value)?;
        self.heap.charge(text.len())?;
        Ok(text)
    }

    /// A text that is one expression and no more keeps that expression's type. Any other is a string.
    pub(super) fn evaluated(&mut self, written: &str) -> Result<Value> {
        let heap = self.heap;
        if !written.contains('$') {
            return heap.text(written);
        }
        let _level = heap.deeper()?;
        heap.charge(4 * written.len())?;
        let mut joined = String::new();
        let mut rest = written;
        while let Some(start) = rest.find('$') {
            let after = rest[start..].trim_start_matches('$');
            let before = &rest[..rest.len() - after.len()];
            if !after.starts_with(['{', '(']) {
                joined.push_str(before);
                rest = after;
                continue;
            }
            joined.push_str(&before[..before.len() - 1]);
            // `$${` is the way to write `${`.
            if before.len() > start + 1 {
                rest = after;
                continue;
            }
            let Some(end) = closing_bracket(after) else {
                bail!("a bracket or a string is not closed in `${after:.40}`")
            };
            let inside = self.substituted(&after[1..end])?;
            let value = if after.starts_with('{') {
                self.expression(&inside)?
            } else {
                self.command(&inside)?
            };
            if written.len() == "$".len() + end + 1 {
                return Ok(value);
            }
            heap.append(&mut joined, &text_of(heap, &value)?)?;
            rest = &after[end + 1..];
        }
        heap.text(&(joined + rest))
    }

    fn expression(&mut self, text: &str) -> Result<Value> {
        const START: &str = "in `${";
        python::evaluate(self.heap, self, text).map_err(|error| {
            // Only the innermost expression is named. The chain leads from there to the others.
            if error.file().is_some() || error.cause().starts_with(START) {
                return error;
            }
            error.within(format_args!("{START}{:.60}}}`", text.trim()))
        })
    }

    fn command(&mut self, text: &str) -> Result<Value> {
        if let Some(expression) = text.strip_prefix("eval ") {
            let value = python::evaluate(self.heap, &mut LaunchNames(self), expression)?;
            return Ok(Value::Text(text_of(self.heap, &value)?));
        }
        self.heap.charge_each(4 + text.len() / 2)?;
        self.run_command(&text.split_whitespace().collect::<Vec<_>>())
    }

    pub(super) fn run_command(&mut self, words: &[&str]) -> Result<Value> {
        let text = match words {
            ["arg", name] => return self.argument(name).map(Value::Text),
            ["find" | "find-pkg-share", package] => self.package(package)?,
            ["env", name] => match self.variable(name)? {
                Some(value) => value,
                None => bail!("the environment variable `{name}` is not set"),
            },
            ["optenv", name, default @ ..] => self.variable(name)?.unwrap_or_else(|| default.join(" ")),
            ["dirname"] => self
                .files
                .absolute(self.context.file.path.parent().unwrap_or("".as_ref())),
            ["cwd"] => self.files.absolute("".as_ref()),
            [known, ..] if COMMANDS.contains(known) => bail!("`$({})` has too many words or too few", words.join(" ")),
            _ => return Err(Error::unknown("substitution", words.first().unwrap_or(&""), COMMANDS)),
        };
        self.heap.charge_each(32)?;
        self.heap.text(&text)
    }

    pub(super) fn argument(&self, name: &str) -> Result<Rc<str>> {
        self.files.note_argument(name);
        self.arguments.get(name).cloned().ok_or_else(|| {
            let error = Error::new(format_args!(
                "the argument `{name}` was not given, and has no default here"
            ));
            error.with_kind(ErrorKind::MissingArgument).about(name)
        })
    }

    fn variable(&self, name: &str) -> Result<Option<String>> {
        self.heap.charge_each(name.len())?;
        Ok(self.files.variable(name))
    }

    /// A package's folder. One that is not found stays as it is written, since often only a simulator needs it.
    fn package(&mut self, name: &str) -> Result<String> {
        if let Some(folder) = self.packages.get(name) {
            return Ok(folder.clone());
        }
        self.heap.charge(10 * SLOW_STEP)?;
        let folder = self
            .files
            .package_folder(name, &self.context.file.path)
            .unwrap_or_else(|| {
                let error = Error::new(format_args!(
                    "cannot find the package `{name}`, so its `$(find ..)` is left as it is"
                ));
                self.unfound_packages
                    .push(self.here.blame(error.with_kind(ErrorKind::PackageNotFound).about(name)));
                format!("$(find {name})")
            });
        self.packages.insert(name.to_owned(), folder.clone());
        Ok(folder)
    }
}
