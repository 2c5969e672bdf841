//! `xacro.load_yaml`. Plain words have the types of YAML 1.1, as ROS's PyYAML gives them: `yes` is true, and `1e3` is text.

use std::f64::consts::PI;

use armillary_core::error::{Error, Result, bail, ensure};
use armillary_core::limits;
use foldhash::HashMap;
use saphyr_parser::{Event, ScalarStyle, Tag};

use super::python::{self, Arguments, Heap, Host, Value, parse_float};
use crate::Source;
use crate::yaml::{Yaml, from_base64};

/// The tags of quantities, and how many radians or metres each is.
const UNITS: [(&str, f64); 6] = [
    ("radians", 1.0),
    ("degrees", PI / 180.0),
    ("meters", 1.0),
    ("millimeters", 0.001),
    ("foot", 0.3048),
    ("inches", 0.0254),
];
/// The key whose value's entries are taken into the map that has it.
const MERGE: &str = "<<";
const COST_OF_A_BYTE: usize = 12;

/// A list or a map that has begun. A map's keys and values take turns.
struct Open {
    is_map: bool,
    anchor: usize,
    items: Vec<Value>,
}

pub(super) fn read(heap: &Heap, source: &Source) -> Result<Value> {
    heap.charge(COST_OF_A_BYTE * source.text.len())?;
    let yaml = Yaml::new(source);
    let mut reader = Reader {
        heap,
        open: Vec::new(),
        anchors: HashMap::default(),
    };
    for event in yaml.events() {
        let (event, start) = event?;
        let Some(value) = reader.take(event).map_err(|error| yaml.blame(&start, error))? else {
            continue;
        };
        match reader.open.last_mut() {
            Some(open) => open.items.push(value),
            None => return Ok(value),
        }
    }
    Ok(Value::None)
}

struct Reader<'a> {
    heap: &'a Heap,
    open: Vec<Open>,
    anchors: HashMap<usize, Value>,
}

impl Reader<'_> {
    /// Returns the value that the event completes, if it does.
    fn take(&mut self, event: Event) -> Result<Option<Value>> {
        self.heap.charge_each(2)?;
        let is_map = matches!(event, Event::MappingStart(..));
        let (value, anchor) = match event {
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                ensure!(self.open.len() < limits::NESTING, LimitExceeded: "it nests deeper than the limit of {}", limits::NESTING);
                let items = Vec::new();
                self.open.push(Open { is_map, anchor, items });
                return Ok(None);
            }
            Event::SequenceEnd | Event::MappingEnd => match self.open.pop() {
                Some(open) if open.is_map => (self.map(&open.items)?, open.anchor),
                Some(open) => (self.heap.list(open.items)?, open.anchor),
                None => return Ok(None),
            },
            Event::Scalar(text, style, anchor, tag) => (self.scalar(&text, style, tag.as_deref())?, anchor),
            Event::Alias(anchor) => match self.anchors.get(&anchor) {
                Some(value) => return Ok(Some(value.clone())),
                None => bail!("an alias cannot be within what it stands for"),
            },
            _ => return Ok(None),
        };
        // The parser numbers anchors from 1.
        if anchor > 0 {
            self.anchors.insert(anchor, value.clone());
        }
        Ok(Some(value))
    }

    /// A map's own entries win over those that it merges, and the first of those over the later ones.
    fn map(&self, items: &[Value]) -> Result<Value> {
        let mut merged = Vec::new();
        let mut own = Vec::new();
        for [key, value] in items.as_chunks().0 {
            match value {
                _ if !matches!(key, Value::Text(text) if **text == *MERGE) => own.push((key.clone(), value.clone())),
                Value::Dict(_) => merged.extend(self.heap.pairs_of(value)?),
                _ => {
                    for map in self.heap.items_of(value)?.iter().rev() {
                        merged.extend(self.heap.pairs_of(map)?);
                    }
                }
            }
        }
        self.heap.entries(merged.into_iter().chain(own)).map(Value::Dict)
    }

    fn scalar(&self, text: &str, style: ScalarStyle, tag: Option<&Tag>) -> Result<Value> {
        let string = || self.heap.text(text);
        let Some(tag) = tag else {
            let typed = plain(text).filter(|_| style == ScalarStyle::Plain);
            return typed.map_or_else(string, Ok);
        };
        let unit = UNITS.iter().find(|(name, _)| *name == tag.suffix);
        match (tag.suffix.as_str(), unit) {
            (_, Some((_, unit))) => Ok(Value::Float(
                python::evaluate(self.heap, &mut NoNames, text)?.float()? * unit,
            )),
            ("str", _) => string(),
            ("binary", _) => self.heap.text(&String::from_utf8_lossy(&from_base64(text)?)),
            ("float", _) if parse_float(text).is_some() => Ok(parse_float(text).map(Value::Float).unwrap_or_default()),
            ("float" | "int" | "bool" | "null", _) => {
                plain(text).ok_or_else(|| Error::new(format_args!("`{text:.40}` is not a {}", tag.suffix)))
            }
            (other, _) => Err(Error::unknown("tag", other, UNITS.map(|(name, _)| name))),
        }
    }
}

/// `None` for a word that is just text.
fn plain(word: &str) -> Option<Value> {
    Some(match word {
        "" | "~" | "null" | "Null" | "NULL" => Value::None,
        "true" | "True" | "TRUE" | "yes" | "Yes" | "YES" | "on" | "On" | "ON" => Value::Bool(true),
        "false" | "False" | "FALSE" | "no" | "No" | "NO" | "off" | "Off" | "OFF" => Value::Bool(false),
        ".nan" | ".NaN" | ".NAN" => Value::Float(f64::NAN),
        _ => return number(word),
    })
}

fn number(word: &str) -> Option<Value> {
    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    let sign = if word.starts_with('-') { -1 } else { 1 };
    if [".inf", ".Inf", ".INF"].contains(&unsigned) {
        return Some(Value::Float(sign as f64 * f64::INFINITY));
    }
    let digits = unsigned.replace('_', "");
    let whole = |digits: &str, radix| {
        i64::from_str_radix(digits, radix)
            .ok()
            .map(|size| Value::Int(sign * size))
    };
    match unsigned.as_bytes() {
        _ if digits.contains(['+', '-']) && !digits.contains('.') => None,
        [b'0', b'x', ..] => whole(&digits[2..], 16),
        [b'0', b'b', ..] => whole(&digits[2..], 2),
        // A float needs a point, and its exponent a sign.
        [b'0'..=b'9' | b'.', ..] if digits.contains('.') => {
            let exponent = digits.split_once(['e', 'E']).map(|(_, exponent)| exponent);
            let is_well_formed = exponent.is_none_or(|exponent| exponent.starts_with(['+', '-']));
            parse_float(&digits)
                .filter(|_| is_well_formed)
                .map(|size| Value::Float(sign as f64 * size))
        }
        [b'0', ..] => whole(&digits, 8),
        [b'1'..=b'9', ..] => whole(&digits, 10),
        _ => None,
    }
}

/// A quantity may be an expression, such as `!radians pi/2`, but it sees no properties.
struct NoNames;

impl Host for NoNames {
    fn property(&mut self, _: Option<usize>, _: &str) -> Result<Option<Value>> {
        Ok(None)
    }

    fn unknown(&self, _: Option<usize>, name: &str) -> Error {
        Error::new(format_args!("expected a number, found `{name:.40}`"))
    }

    fn function(&self, _: &str) -> Option<Value> {
        None
    }

    fn call(&mut self, name: &str, _: Arguments) -> Result<Value> {
        Err(self.unknown(None, name))
    }
}
