//! Values as Python's `str` and `repr` write them.

use std::rc::Rc;

use armillary_core::error::Result;

use super::heap::{Heap, STEP};
use super::syntax::Kind;
use super::value::{Function, Value};

/// Numbers with these powers of ten are written without an exponent.
const PLAIN_EXPONENTS: std::ops::Range<i32> = -4..16;

/// Python's `str`.
pub fn text_of(heap: &Heap, value: &Value) -> Result<Rc<str>> {
    match value {
        Value::Text(text) => Ok(text.clone()),
        _ => Ok(repr(heap, value)?.into()),
    }
}

pub(super) fn repr(heap: &Heap, value: &Value) -> Result<String> {
    let _level = heap.deeper()?;
    let text = match value {
        Value::None => "None".to_owned(),
        Value::Bool(true) => "True".to_owned(),
        Value::Bool(false) => "False".to_owned(),
        Value::Int(number) => number.to_string(),
        Value::Float(number) => shortest(*number),
        Value::Text(text) => {
            heap.charge(4 * text.len())?;
            quoted(text)
        }
        Value::Sequence(kind, items) => {
            let parts = items
                .borrow()
                .iter()
                .map(|item| repr(heap, item))
                .collect::<Result<Vec<_>>>()?;
            match (kind, parts.len(), parts.join(", ")) {
                (Kind::List, _, inside) => format!("[{inside}]"),
                (Kind::Tuple, 1, inside) => format!("({inside},)"),
                (Kind::Tuple, _, inside) => format!("({inside})"),
                (Kind::Set, 0, _) => "set()".to_owned(),
                (Kind::Set, _, inside) => format!("{{{inside}}}"),
            }
        }
        Value::Dict(entries) => {
            let entry = |(key, value): &(Value, Value)| Ok(format!("{}: {}", repr(heap, key)?, repr(heap, value)?));
            let parts = entries.borrow().values().map(entry).collect::<Result<Vec<_>>>()?;
            format!("{{{}}}", parts.join(", "))
        }
        Value::Function(Function::Builtin(name) | Function::Math(name) | Function::Host(name)) => {
            format!("<function {name}>")
        }
        _ => format!("<{}>", value.type_name()),
    };
    heap.charge(2 * STEP + 2 * text.len())?;
    Ok(text)
}

/// The fewest digits that give the same number back.
pub(super) fn shortest(number: f64) -> String {
    if !number.is_finite() {
        return number.to_string().to_lowercase();
    }
    let scientific = format!("{number:e}");
    if !PLAIN_EXPONENTS.contains(&exponent_in(&scientific)) {
        return with_python_exponent(&scientific);
    }
    let plain = number.to_string();
    if plain.contains('.') { plain } else { plain + ".0" }
}

/// The power of ten in what Rust's `{:e}` writes.
pub(super) fn exponent_in(scientific: &str) -> i32 {
    let written = scientific
        .split_once('e')
        .and_then(|(_, exponent)| exponent.parse().ok());
    written.unwrap_or(0)
}

/// Python gives an exponent a sign and at least two digits.
pub(super) fn with_python_exponent(scientific: &str) -> String {
    let mantissa = scientific.split('e').next().unwrap_or_default();
    format!("{mantissa}e{:+03}", exponent_in(scientific))
}

fn quoted(text: &str) -> String {
    let quote = if text.contains('\'') && !text.contains('"') {
        '"'
    } else {
        '\''
    };
    let mut written = String::from(quote);
    for letter in text.chars() {
        match letter {
            '\n' | '\r' | '\t' | '\\' => written.extend(letter.escape_default()),
            _ if letter == quote => written.extend(['\\', quote]),
            _ if letter.is_control() => written.push_str(&format!("\\x{:02x}", u32::from(letter))),
            _ => written.push(letter),
        }
    }
    written.push(quote);
    written
}
