//! The methods of strings.

use armillary_core::error::{Result, bail, ensure};

use super::format;
use super::heap::Heap;
use super::value::{Arguments, Value};

/// A change of case can make a string this many times as long.
const MOST_GROWTH: usize = 3;

pub(super) fn call(heap: &Heap, text: &str, name: &str, arguments: Arguments) -> Result<Value> {
    heap.charge(MOST_GROWTH * text.len())?;
    match name {
        "format" => return format::with_braces(heap, text, &arguments),
        "split" | "rsplit" => return split(heap, text, name == "rsplit", arguments),
        _ => {}
    }
    let values = arguments.all()?;
    for value in &values {
        heap.charge(value.text().map_or(0, str::len))?;
    }
    let all = |test: fn(char) -> bool| Ok(Value::Bool(!text.is_empty() && text.chars().all(test)));
    let has = |test: fn(char) -> bool| text.chars().any(test);
    match (name, &values[..]) {
        ("lower", []) => heap.text(&text.to_lowercase()),
        ("upper", []) => heap.text(&text.to_uppercase()),
        ("capitalize", []) => heap.text(&capitalized(text)),
        ("title", []) => {
            let words = text.split_inclusive(|letter: char| !letter.is_alphabetic());
            heap.text(&words.map(capitalized).collect::<String>())
        }
        ("isdigit" | "isdecimal" | "isnumeric", []) => all(char::is_numeric),
        ("isalpha", []) => all(char::is_alphabetic),
        ("isalnum", []) => all(char::is_alphanumeric),
        ("isspace", []) => all(char::is_whitespace),
        ("islower", []) => Ok(Value::Bool(has(char::is_lowercase) && !has(char::is_uppercase))),
        ("isupper", []) => Ok(Value::Bool(has(char::is_uppercase) && !has(char::is_lowercase))),
        ("strip" | "lstrip" | "rstrip", [] | [_]) => strip(heap, text, name, values.first()),
        ("removeprefix", [part]) => heap.text(text.strip_prefix(part.text()?).unwrap_or(text)),
        ("removesuffix", [part]) => heap.text(text.strip_suffix(part.text()?).unwrap_or(text)),
        ("startswith", [parts]) => has_any(heap, parts, |part| text.starts_with(part)),
        ("endswith", [parts]) => has_any(heap, parts, |part| text.ends_with(part)),
        ("count", [part]) => Ok(Value::Int(text.matches(part.text()?).count() as i64)),
        ("find" | "rfind" | "index" | "rindex", [part]) => find(text, name, part.text()?),
        ("replace", [old, new]) => replace(heap, text, old.text()?, new.text()?, -1),
        ("replace", [old, new, times]) => replace(heap, text, old.text()?, new.text()?, times.int()?),
        ("splitlines", []) => list_of(heap, text.lines()),
        ("partition", [part]) => {
            let around = text.split_once(part.text()?);
            let parts = around.map_or([text, "", ""], |(before, after)| {
                [before, &text[before.len()..text.len() - after.len()], after]
            });
            heap.tuple(parts.iter().map(|part| heap.text(part)).collect::<Result<_>>()?)
        }
        ("join", [parts]) => {
            let mut joined = String::new();
            for (place, part) in heap.items_of(parts)?.iter().enumerate() {
                heap.append(&mut joined, if place == 0 { "" } else { text })?;
                heap.append(&mut joined, part.text()?)?;
            }
            heap.text(&joined)
        }
        ("zfill", [width]) => {
            let (sign, digits) = text.split_at(text.starts_with(['+', '-']).into());
            heap.text(&format!("{sign}{}{digits}", padding(heap, text, width, "0")?))
        }
        ("ljust" | "rjust", [width] | [width, _]) => {
            let padding = padding(heap, text, width, values.get(1).map_or(Ok(" "), Value::text)?)?;
            heap.text(&if name == "ljust" {
                format!("{text}{padding}")
            } else {
                padding + text
            })
        }
        _ => bail!("a string has no such method that takes {} arguments", values.len()),
    }
}

fn capitalized(text: &str) -> String {
    let (first, rest) = text.split_at(text.ceil_char_boundary(1));
    first.to_uppercase() + &rest.to_lowercase()
}

fn list_of<'a>(heap: &Heap, parts: impl Iterator<Item = &'a str>) -> Result<Value> {
    let item = |part| heap.charge_each(1).and_then(|()| heap.text(part));
    heap.list(parts.map(item).collect::<Result<_>>()?)
}

/// What it takes to make a text this wide.
fn padding(heap: &Heap, text: &str, width: &Value, fill: &str) -> Result<String> {
    let count = usize::try_from(width.int()?)
        .unwrap_or(0)
        .saturating_sub(text.chars().count());
    heap.charge(count.saturating_mul(2 * fill.len()))?;
    Ok(fill.repeat(count))
}

fn has_any(heap: &Heap, parts: &Value, has: impl Fn(&str) -> bool) -> Result<Value> {
    if let Value::Text(part) = parts {
        return Ok(Value::Bool(has(part)));
    }
    for part in heap.items_of(parts)? {
        heap.charge(part.text()?.len())?;
        if has(part.text()?) {
            return Ok(Value::Bool(true));
        }
    }
    Ok(Value::Bool(false))
}

fn strip(heap: &Heap, mut text: &str, name: &str, letters: Option<&Value>) -> Result<Value> {
    let letters = letters.map(Value::text).transpose()?;
    heap.charge(text.len().saturating_mul(letters.map_or(0, str::len)))?;
    let is_unwanted = |letter: char| letters.map_or(letter.is_whitespace(), |letters| letters.contains(letter));
    if name != "rstrip" {
        text = text.trim_start_matches(is_unwanted);
    }
    if name != "lstrip" {
        text = text.trim_end_matches(is_unwanted);
    }
    heap.text(text)
}

fn find(text: &str, name: &str, part: &str) -> Result<Value> {
    let byte = if name.starts_with('r') {
        text.rfind(part)
    } else {
        text.find(part)
    };
    ensure!(
        byte.is_some() || name.ends_with("find"),
        "the string does not hold '{part:.40}'"
    );
    Ok(Value::Int(byte.map_or(-1, |byte| text[..byte].chars().count() as i64)))
}

/// A negative number of `times` means every time.
fn replace(heap: &Heap, text: &str, old: &str, new: &str, times: i64) -> Result<Value> {
    let times = text
        .matches(old)
        .take(usize::try_from(times).unwrap_or(usize::MAX))
        .count();
    heap.charge(times.saturating_mul(2 * new.len() + 4))?;
    heap.text(&text.replacen(old, new, times))
}

fn split(heap: &Heap, text: &str, from_the_end: bool, arguments: Arguments) -> Result<Value> {
    let [separator, most_cuts] = arguments.bind(["sep", "maxsplit"], 0)?;
    let mut cuts_left = most_cuts
        .as_int()
        .and_then(|cuts| usize::try_from(cuts).ok())
        .unwrap_or(usize::MAX);
    // With no separator, any run of white space is one, and those at the ends do not count.
    let separator = match &separator {
        Value::None => None,
        given => Some(given.text()?),
    };
    ensure!(separator != Some(""), "the separator cannot be empty");
    let mut parts = Vec::new();
    let mut rest = text;
    loop {
        heap.charge_each(1)?;
        if separator.is_none() {
            rest = if from_the_end {
                rest.trim_end()
            } else {
                rest.trim_start()
            };
        }
        let cut = match (separator, from_the_end) {
            _ if cuts_left == 0 => None,
            (Some(separator), false) => rest.split_once(separator),
            (Some(separator), true) => rest.rsplit_once(separator),
            (None, false) => rest.split_once(char::is_whitespace),
            (None, true) => rest.rsplit_once(char::is_whitespace),
        };
        let Some((before, after)) = cut else { break };
        parts.push(if from_the_end { after } else { before });
        rest = if from_the_end { before } else { after };
        cuts_left -= 1;
    }
    if separator.is_some() || !rest.is_empty() {
        parts.push(rest);
    }
    if from_the_end {
        parts.reverse();
    }
    list_of(heap, parts.into_iter())
}
