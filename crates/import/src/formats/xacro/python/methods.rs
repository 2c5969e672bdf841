//! The methods of lists and dicts.

use armillary_core::error::{Error, Result, bail};

use super::builtins::{self, Caller};
use super::heap::{Heap, STEP};
use super::syntax::Kind;
use super::value::{Arguments, Entries, Items, Value};
use super::{compare, index, strings};

pub(super) fn call(heap: &Heap, owner: &Value, name: &str, mut arguments: Arguments, caller: Caller) -> Result<Value> {
    match (owner, name) {
        (Value::Text(text), _) => strings::call(heap, text, name, arguments),
        (Value::Dict(entries), "update") => {
            for (key, value) in heap.pairs_of(&builtins::dict(heap, arguments)?)? {
                heap.insert(entries, key, value)?;
            }
            Ok(Value::None)
        }
        (Value::Dict(entries), _) => of_dict(heap, entries, name, &arguments.all()?),
        (Value::Sequence(Kind::List, items), "sort") => {
            arguments.positional.insert(0, owner.clone());
            items.replace(builtins::sorted(heap, arguments, caller)?);
            Ok(Value::None)
        }
        (Value::Sequence(Kind::List, items), _) | (Value::Sequence(Kind::Tuple, items), "index" | "count") => {
            of_list(heap, items, name, &arguments.all()?)
        }
        (Value::Float(number), "is_integer") => Ok(Value::Bool(number.fract() == 0.0)),
        _ => bail!("a {} has no such method", owner.type_name()),
    }
}

fn of_list(heap: &Heap, items: &Items, name: &str, values: &[Value]) -> Result<Value> {
    let length = items.borrow().len();
    let place_of =
        |item| compare::position(heap, &items.borrow(), item)?.ok_or_else(|| Error::new("the list has no such item"));
    // Any of them may move every item along.
    heap.charge(2 * STEP + length)?;
    match (name, values) {
        ("index", [item]) => return Ok(Value::Int(place_of(item)? as i64)),
        ("count", [wanted]) => {
            let matches = |item| compare::equal(heap, item, wanted).map(i64::from);
            return items
                .borrow()
                .clone()
                .iter()
                .map(matches)
                .sum::<Result<i64>>()
                .map(Value::Int);
        }
        ("copy", []) => return heap.list(items.borrow().clone()),
        ("pop", [] | [_]) => {
            let place = index::place(values.first().unwrap_or(&Value::Int(-1)), length)?;
            return Ok(items.borrow_mut().remove(place));
        }
        ("append", [item]) => items.borrow_mut().push(item.clone()),
        ("extend", [more]) => {
            let more = heap.items_of(more)?;
            heap.charge_each(more.len())?;
            items.borrow_mut().extend(more);
        }
        ("insert", [index, item]) => {
            let index = index.int()?;
            let from_start = if index < 0 { index + length as i64 } else { index };
            items
                .borrow_mut()
                .insert(from_start.clamp(0, length as i64) as usize, item.clone());
        }
        ("remove", [item]) => {
            let place = place_of(item)?;
            items.borrow_mut().remove(place);
        }
        ("reverse", []) => items.borrow_mut().reverse(),
        ("clear", []) => items.borrow_mut().clear(),
        _ => bail!("a list has no such method that takes {} arguments", values.len()),
    }
    Ok(Value::None)
}

fn of_dict(heap: &Heap, entries: &Entries, name: &str, values: &[Value]) -> Result<Value> {
    let pairs = || heap.pairs_in(entries).map(Vec::into_iter);
    let default = values.get(1).cloned();
    match (name, values) {
        ("keys", []) => heap.list(pairs()?.map(|(key, _)| key).collect()),
        ("values", []) => heap.list(pairs()?.map(|(_, value)| value).collect()),
        ("items", []) => heap.list(
            pairs()?
                .map(|(key, value)| heap.tuple(vec![key, value]))
                .collect::<Result<_>>()?,
        ),
        ("copy", []) => heap.entries(pairs()?).map(Value::Dict),
        ("get", [key] | [key, _]) => Ok(heap.get(entries, key)?.or(default).unwrap_or_default()),
        ("setdefault", [key] | [key, _]) => {
            let value = heap.get(entries, key)?.or(default).unwrap_or_default();
            heap.insert(entries, key.clone(), value.clone())?;
            Ok(value)
        }
        ("pop", [key] | [key, _]) => {
            heap.charge(4 * entries.borrow().len())?;
            let spelling = heap.key(key)?;
            let removed = entries.borrow_mut().shift_remove(&spelling);
            match removed.map(|(_, value)| value).or(default) {
                Some(value) => Ok(value),
                None => index::entry(heap, entries, key),
            }
        }
        _ => bail!("a dict has no such method that takes {} arguments", values.len()),
    }
}
