//! `x[i]` and `x[start:stop:step]`.

use armillary_core::error::{Error, Result, ensure};

use super::heap::Heap;
use super::print::text_of;
use super::value::{Entries, Value};

pub(super) fn item(heap: &Heap, container: &Value, index: &Value) -> Result<Value> {
    match container {
        Value::Dict(entries) => entry(heap, entries, index),
        Value::Sequence(_, items) => {
            let items = items.borrow();
            Ok(items[place(index, items.len())?].clone())
        }
        Value::Text(_) => {
            let mut letters = heap.items_of(container)?;
            Ok(letters.swap_remove(place(index, letters.len())?))
        }
        _ => Err(container.is_not("a list, a dict or a string before `[`")),
    }
}

pub(super) fn entry(heap: &Heap, entries: &Entries, key: &Value) -> Result<Value> {
    if let Some(value) = heap.get(entries, key)? {
        return Ok(value);
    }
    let entries = entries.borrow();
    let known = entries.values().filter_map(|(key, _)| key.text().ok());
    Err(Error::unknown_word("key", &text_of(heap, key)?, known))
}

/// A negative index counts from the end.
pub(super) fn place(index: &Value, length: usize) -> Result<usize> {
    let index = index.int()?;
    let from_start = if index < 0 { index + length as i64 } else { index };
    ensure!(
        (0..length as i64).contains(&from_start),
        "index {index} is out of range: there are {length} items"
    );
    Ok(from_start as usize)
}

pub(super) fn slice(heap: &Heap, container: &Value, [start, stop, step]: &[Value; 3]) -> Result<Value> {
    let mut items = heap.items_of(container)?;
    let step = if matches!(step, Value::None) { 1 } else { step.int()? };
    ensure!(step != 0, "the step of a slice cannot be zero");
    // Backwards is forwards through the items turned round.
    if step < 0 {
        items.reverse();
    }
    let length = items.len() as i64;
    let bound = |given: &Value, default: i64| {
        if matches!(given, Value::None) {
            return Ok(default as usize);
        }
        let index = given.int()?;
        let from_start = if index < 0 { index + length } else { index }.clamp(-1, length);
        let along = if step < 0 { length - 1 - from_start } else { from_start };
        Ok::<_, Error>(along.clamp(0, length) as usize)
    };
    let within = items.into_iter().take(bound(stop, length)?).skip(bound(start, 0)?);
    let taken: Vec<Value> = within.step_by(step.unsigned_abs() as usize).collect();
    match container {
        Value::Sequence(kind, _) => heap.sequence(*kind, taken),
        Value::Text(_) => heap.text(&taken.iter().map(Value::text).collect::<Result<String>>()?),
        _ => Err(container.is_not("a list or a string to slice")),
    }
}
