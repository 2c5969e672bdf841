//! Equality, order and membership.

use std::cmp::Ordering;
use std::rc::Rc;

use armillary_core::error::{Result, bail};

use super::heap::{Heap, STEP};
use super::syntax::Kind;
use super::value::Value;

pub(super) fn holds(heap: &Heap, left: &Value, operator: &str, right: &Value) -> Result<bool> {
    Ok(match operator {
        "==" => equal(heap, left, right)?,
        "!=" => !equal(heap, left, right)?,
        "in" => contains(heap, right, left)?,
        "not in" => !contains(heap, right, left)?,
        "is" => identical(heap, left, right)?,
        "is not" => !identical(heap, left, right)?,
        "<" => order(heap, left, right)?.is_some_and(Ordering::is_lt),
        "<=" => order(heap, left, right)?.is_some_and(Ordering::is_le),
        ">" => order(heap, left, right)?.is_some_and(Ordering::is_gt),
        _ => order(heap, left, right)?.is_some_and(Ordering::is_ge),
    })
}

fn identical(heap: &Heap, left: &Value, right: &Value) -> Result<bool> {
    Ok(match (left, right) {
        (Value::Sequence(_, left), Value::Sequence(_, right)) => Rc::ptr_eq(left, right),
        (Value::Dict(left), Value::Dict(right)) => Rc::ptr_eq(left, right),
        _ => left.type_name() == right.type_name() && equal(heap, left, right)?,
    })
}

pub(super) fn equal(heap: &Heap, left: &Value, right: &Value) -> Result<bool> {
    let _level = heap.deeper()?;
    heap.charge(STEP)?;
    match (left, right) {
        (Value::None, Value::None) => Ok(true),
        (Value::Function(left), Value::Function(right)) => Ok(left == right),
        (Value::Text(_), Value::Text(_)) => Ok(order(heap, left, right)? == Some(Ordering::Equal)),
        (Value::Sequence(kind, ours), Value::Sequence(other_kind, theirs)) => {
            if kind != other_kind || ours.borrow().len() != theirs.borrow().len() {
                return Ok(false);
            }
            for (our, their) in ours.borrow().iter().zip(theirs.borrow().iter()) {
                let is_matched = match kind {
                    Kind::Set => contains(heap, right, our)?,
                    Kind::List | Kind::Tuple => equal(heap, our, their)?,
                };
                if !is_matched {
                    return Ok(false);
                }
            }
            Ok(true)
        }
        (Value::Dict(ours), Value::Dict(theirs)) => {
            for (key, our) in ours.borrow().values() {
                match heap.get(theirs, key)? {
                    Some(their) if equal(heap, our, &their)? => {}
                    _ => return Ok(false),
                }
            }
            Ok(ours.borrow().len() == theirs.borrow().len())
        }
        _ => Ok(order_of_numbers(left, right) == Some(Ordering::Equal)),
    }
}

fn order_of_numbers(left: &Value, right: &Value) -> Option<Ordering> {
    match left.as_int().zip(right.as_int()) {
        Some((left, right)) => Some(left.cmp(&right)),
        None => left.as_float()?.partial_cmp(&right.as_float()?),
    }
}

/// `None` where a NaN is involved.
pub(super) fn order(heap: &Heap, left: &Value, right: &Value) -> Result<Option<Ordering>> {
    let _level = heap.deeper()?;
    heap.charge(STEP)?;
    match (left, right) {
        (Value::Text(left), Value::Text(right)) => {
            heap.charge(left.len().min(right.len()))?;
            Ok(Some(left.cmp(right)))
        }
        (Value::Sequence(kind, ours), Value::Sequence(other_kind, theirs))
            if kind == other_kind && *kind != Kind::Set =>
        {
            for (our, their) in ours.borrow().iter().zip(theirs.borrow().iter()) {
                if !equal(heap, our, their)? {
                    return order(heap, our, their);
                }
            }
            Ok(Some(ours.borrow().len().cmp(&theirs.borrow().len())))
        }
        _ if left.as_float().and(right.as_float()).is_some() => Ok(order_of_numbers(left, right)),
        _ => bail!("a {} and a {} have no order", left.type_name(), right.type_name()),
    }
}

fn contains(heap: &Heap, container: &Value, item: &Value) -> Result<bool> {
    match container {
        Value::Text(text) => {
            heap.charge(text.len())?;
            Ok(text.contains(item.text()?))
        }
        Value::Dict(entries) => Ok(heap.get(entries, item)?.is_some()),
        Value::Sequence(_, items) => Ok(position(heap, &items.borrow(), item)?.is_some()),
        _ => Err(container.is_not("a list, a dict or a string after `in`")),
    }
}

pub(super) fn position(heap: &Heap, items: &[Value], wanted: &Value) -> Result<Option<usize>> {
    for (place, item) in items.iter().enumerate() {
        if equal(heap, item, wanted)? {
            return Ok(Some(place));
        }
    }
    Ok(None)
}

/// Sorts pairs of a key and an item, by merging. The standard sort cannot pass on the error of a comparison.
pub(super) fn sorted(heap: &Heap, mut pairs: Vec<(Value, Value)>) -> Result<Vec<(Value, Value)>> {
    if pairs.len() < 2 {
        return Ok(pairs);
    }
    let mut merged = Vec::with_capacity(pairs.len());
    let mut later = sorted(heap, pairs.split_off(pairs.len() / 2))?.into_iter().peekable();
    for earlier in sorted(heap, pairs)? {
        while let Some((key, _)) = later.peek()
            && holds(heap, key, "<", &earlier.0)?
        {
            merged.extend(later.next());
        }
        merged.push(earlier);
    }
    merged.extend(later);
    Ok(merged)
}
