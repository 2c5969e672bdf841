//! Python's own functions, and the modules that hold them.

use armillary_core::error::{Error, Result, bail, ensure};

use super::heap::Heap;
use super::print::{repr, text_of};
use super::syntax::Kind;
use super::value::{Arguments, Function, Value};
use super::{compare, math, operators};

const MODULES: [&str; 3] = ["math", "python", "xacro"];
/// These need no prefix.
const PLAIN: [&str; 13] = [
    "list", "dict", "map", "len", "str", "float", "int", "bool", "min", "max", "round", "sorted", "range",
];
/// ROS has these only as `python.abs` and so on, so a property with such a name does not count as defined.
const PREFIXED: [&str; 16] = [
    "abs",
    "all",
    "any",
    "divmod",
    "enumerate",
    "filter",
    "frozenset",
    "isinstance",
    "ord",
    "chr",
    "repr",
    "reversed",
    "set",
    "sum",
    "tuple",
    "zip",
];
/// No f64 has a digit further from the point than this.
const MOST_DECIMALS: i64 = 330;

/// Calls a function that an expression has passed to another.
pub(super) type Caller<'a> = &'a mut dyn FnMut(&Value, Vec<Value>) -> Result<Value>;

fn among(names: &[&'static str], name: &str) -> Option<&'static str> {
    names.iter().copied().find(|known| *known == name)
}

/// What a name means in ROS's xacro before any property has it.
pub fn global(name: &str) -> Option<Value> {
    let plain = among(&PLAIN, name).map(|known| Value::Function(Function::Builtin(known)));
    plain
        .or_else(|| among(&MODULES, name).map(Value::Module))
        .or_else(|| math::member(name))
}

/// A member of `python`.
pub(super) fn member(name: &str) -> Option<Value> {
    match name {
        "True" | "False" => Some(Value::Bool(name == "True")),
        "type" => Some(Value::Function(Function::Builtin("type"))),
        _ => among(&PLAIN, name)
            .or(among(&PREFIXED, name))
            .map(|known| Value::Function(Function::Builtin(known))),
    }
}

/// Python's `int` of a string.
pub fn parse_int(text: &str) -> Option<i64> {
    text.trim().parse().ok()
}

/// Python's `float` of a string.
pub fn parse_float(text: &str) -> Option<f64> {
    text.trim().parse().ok()
}

pub(super) fn call(heap: &Heap, name: &str, mut arguments: Arguments, caller: Caller) -> Result<Value> {
    match name {
        "dict" => return dict(heap, arguments),
        "round" => return round(heap, arguments),
        "sorted" => return heap.list(sorted(heap, arguments, caller)?),
        "min" | "max" => return extreme(heap, name, arguments, caller),
        "sum" | "enumerate" => {
            let start = arguments.take_named("start");
            arguments.positional.extend(start);
        }
        _ => {}
    }
    let values = arguments.all()?;
    for value in &values {
        heap.charge(value.text().map_or(0, str::len))?;
    }
    match (name, &values[..]) {
        ("str", []) => heap.text(""),
        ("str", [value]) => Ok(Value::Text(text_of(heap, value)?)),
        ("repr", [value]) => heap.text(&repr(heap, value)?),
        ("bool", [value]) => Ok(Value::Bool(value.is_true())),
        ("int", [Value::Float(number)]) => Value::whole(*number),
        ("int", [value @ Value::Text(text)]) => parse_int(text)
            .map(Value::Int)
            .ok_or_else(|| value.is_not("a whole number")),
        ("int", [value]) => value.int().map(Value::Int),
        ("int", [text, radix]) => int_in_radix(text, radix.int()?),
        ("float", [value @ Value::Text(text)]) => parse_float(text)
            .map(Value::Float)
            .ok_or_else(|| value.is_not("a number")),
        ("float", [value]) => value.float().map(Value::Float),
        ("abs", [Value::Float(number)]) => Ok(Value::Float(number.abs())),
        ("abs", [value]) => operators::unary(if value.int()? < 0 { "-" } else { "+" }, value),
        ("divmod", [a, b]) => heap.tuple(vec![
            operators::binary(heap, a, "//", b)?,
            operators::binary(heap, a, "%", b)?,
        ]),
        ("ord", [value]) => match value.text()?.parse::<char>() {
            Ok(letter) => Ok(Value::Int(u32::from(letter).into())),
            Err(_) => Err(value.is_not("one letter")),
        },
        ("chr", [value]) => match u32::try_from(value.int()?).ok().and_then(char::from_u32) {
            Some(letter) => heap.text(&letter.to_string()),
            None => bail!("no letter has that number"),
        },
        ("type", [value]) => Ok(Value::Function(Function::Builtin(value.type_name()))),
        ("isinstance", [value, types]) => is_instance(heap, value, types).map(Value::Bool),
        ("len", [Value::Text(text)]) => Ok(Value::Int(text.chars().count() as i64)),
        ("len", [Value::Sequence(_, items)]) => Ok(Value::Int(items.borrow().len() as i64)),
        ("len", [Value::Dict(entries)]) => Ok(Value::Int(entries.borrow().len() as i64)),
        ("len", [other]) => Err(other.is_not("a list, a dict or a string")),
        ("range", [stop]) => range(heap, 0, stop.int()?, 1),
        ("range", [start, stop]) => range(heap, start.int()?, stop.int()?, 1),
        ("range", [start, stop, step]) => range(heap, start.int()?, stop.int()?, step.int()?),
        _ => over_items(heap, name, &values, caller),
    }
}

/// The functions that go through a list. Where Python would give an iterator, they give a list.
fn over_items(heap: &Heap, name: &str, values: &[Value], caller: Caller) -> Result<Value> {
    let items = || values.first().map_or(Ok(Vec::new()), |first| heap.items_of(first));
    match (name, values) {
        ("list", [] | [_]) => heap.list(items()?),
        ("tuple", [] | [_]) => heap.tuple(items()?),
        ("set" | "frozenset", [] | [_]) => heap.sequence(Kind::Set, items()?),
        ("reversed", [_]) => heap.list(items()?.into_iter().rev().collect()),
        ("all", [_]) => Ok(Value::Bool(items()?.iter().all(Value::is_true))),
        ("any", [_]) => Ok(Value::Bool(items()?.iter().any(Value::is_true))),
        ("sum", [_] | [_, _]) => {
            let start = values.get(1).cloned().unwrap_or(Value::Int(0));
            items()?
                .iter()
                .try_fold(start, |sum, item| operators::binary(heap, &sum, "+", item))
        }
        ("enumerate", [_] | [_, _]) => {
            let start = values.get(1).map_or(Ok(0), Value::int)?;
            let numbered = (start..i64::MAX)
                .zip(items()?)
                .map(|(number, item)| heap.tuple(vec![Value::Int(number), item]));
            heap.list(numbered.collect::<Result<_>>()?)
        }
        ("zip", lists) => heap.list(
            rows(heap, lists)?
                .into_iter()
                .map(|row| heap.tuple(row))
                .collect::<Result<_>>()?,
        ),
        ("map", [function, lists @ ..]) => heap.list(
            rows(heap, lists)?
                .into_iter()
                .map(|row| caller(function, row))
                .collect::<Result<_>>()?,
        ),
        ("filter", [test, list]) => {
            let tested = keyed(heap.items_of(list)?, test, caller)?;
            heap.list(
                tested
                    .into_iter()
                    .filter(|(verdict, _)| verdict.is_true())
                    .map(|(_, item)| item)
                    .collect(),
            )
        }
        _ => bail!("it does not take {} arguments", values.len()),
    }
}

/// The first item of each list, then the second of each, and so on until one ends.
fn rows(heap: &Heap, lists: &[Value]) -> Result<Vec<Vec<Value>>> {
    let columns = lists
        .iter()
        .map(|list| heap.items_of(list))
        .collect::<Result<Vec<_>>>()?;
    let length = columns.iter().map(Vec::len).min().unwrap_or(0);
    heap.charge_each(length * (columns.len() + 1))?;
    let row = |place: usize| columns.iter().map(|column| column[place].clone()).collect();
    Ok((0..length).map(row).collect())
}

/// Each item after what a function makes of it, or after itself if the function is `None`.
fn keyed(items: Vec<Value>, function: &Value, caller: Caller) -> Result<Vec<(Value, Value)>> {
    let with_key = |item: Value| match function {
        Value::None => Ok((item.clone(), item)),
        _ => Ok((caller(function, vec![item.clone()])?, item)),
    };
    items.into_iter().map(with_key).collect()
}

pub(super) fn sorted(heap: &Heap, arguments: Arguments, caller: Caller) -> Result<Vec<Value>> {
    let [list, key, reverse] = arguments.bind(["iterable", "key", "reverse"], 1)?;
    let mut pairs = keyed(heap.items_of(&list)?, &key, caller)?;
    heap.charge_each(2 * pairs.len())?;
    // Turning it round both before and after keeps equal items in their order.
    if reverse.is_true() {
        pairs.reverse();
    }
    pairs = compare::sorted(heap, pairs)?;
    if reverse.is_true() {
        pairs.reverse();
    }
    Ok(pairs.into_iter().map(|(_, item)| item).collect())
}

fn extreme(heap: &Heap, name: &str, mut arguments: Arguments, caller: Caller) -> Result<Value> {
    let key = arguments.take_named("key").unwrap_or_default();
    let default = arguments.take_named("default");
    let mut items = arguments.all()?;
    if let [list] = &items[..] {
        items = heap.items_of(list)?;
    }
    let beats = if name == "min" { "<" } else { ">" };
    let mut pairs = keyed(items, &key, caller)?.into_iter();
    let Some(mut best) = pairs.next() else {
        return default.ok_or_else(|| Error::new("it needs at least one value"));
    };
    for pair in pairs {
        if compare::holds(heap, &pair.0, beats, &best.0)? {
            best = pair;
        }
    }
    Ok(best.1)
}

pub(super) fn dict(heap: &Heap, arguments: Arguments) -> Result<Value> {
    let mut pairs = match &arguments.positional[..] {
        [] => Vec::new(),
        [given] => heap.pairs_of(given)?,
        _ => bail!("it takes one list or dict, and named values"),
    };
    pairs.extend(
        arguments
            .named
            .into_iter()
            .map(|(name, value)| (Value::Text(name), value)),
    );
    heap.entries(pairs).map(Value::Dict)
}

fn range(heap: &Heap, start: i64, stop: i64, step: i64) -> Result<Value> {
    ensure!(step != 0, "its step cannot be zero");
    let goes_towards_stop = (start < stop) == (step > 0);
    let span = if goes_towards_stop { start.abs_diff(stop) } else { 0 };
    let count = span.div_ceil(step.unsigned_abs()) as usize;
    heap.charge_each(count)?;
    let numbers = std::iter::successors(Some(start), |number| number.checked_add(step));
    heap.list(numbers.take(count).map(Value::Int).collect())
}

/// A half goes to the even side, judged by the number's exact value.
fn round(heap: &Heap, arguments: Arguments) -> Result<Value> {
    let [value, decimals] = arguments.bind(["number", "ndigits"], 1)?;
    let number = value.float()?;
    let places = match decimals {
        Value::None => 0,
        _ => decimals.int()?.clamp(-MOST_DECIMALS, MOST_DECIMALS),
    };
    if places >= 0 && value.as_int().is_some() {
        return value.int().map(Value::Int);
    }
    heap.charge_each(places.unsigned_abs() as usize + 4)?;
    let rounded = if places >= 0 {
        parse_float(&format!("{number:.*}", places as usize)).unwrap_or(number)
    } else {
        let unit = libm::pow(10.0, -places as f64).min(f64::MAX);
        (number / unit).round_ties_even() * unit
    };
    match (value, decimals) {
        (Value::Float(_), Value::Int(_)) => Ok(Value::Float(rounded)),
        _ => Value::whole(rounded),
    }
}

fn int_in_radix(text: &Value, radix: i64) -> Result<Value> {
    ensure!((2..=36).contains(&radix), "its base must be from 2 to 36");
    let written = text.text()?.trim();
    let digits = written.strip_prefix("0x").filter(|_| radix == 16).unwrap_or(written);
    let number = i64::from_str_radix(digits, radix as u32);
    number.map(Value::Int).map_err(|_| text.is_not("a whole number"))
}

fn is_instance(heap: &Heap, value: &Value, types: &Value) -> Result<bool> {
    let is_one = |wanted: &Value| match (value, wanted) {
        (Value::Bool(_), Value::Function(Function::Builtin("int"))) => true,
        (_, Value::Function(Function::Builtin(name))) => *name == value.type_name(),
        _ => false,
    };
    match types {
        Value::Function(_) => Ok(is_one(types)),
        _ => Ok(heap.items_of(types)?.iter().any(is_one)),
    }
}
