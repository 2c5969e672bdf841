//! Arithmetic, and what the same signs do to strings and lists.

use armillary_core::error::{Error, Result, bail, ensure};

use super::format;
use super::heap::Heap;
use super::syntax::Kind;
use super::value::Value;

fn too_large() -> Error {
    Error::new("the result is too large for a whole number of 64 bits")
}

pub(super) fn unary(operator: &str, operand: &Value) -> Result<Value> {
    Ok(match (operator, operand.as_int()) {
        ("not", _) => Value::Bool(!operand.is_true()),
        ("~", _) => Value::Int(!operand.int()?),
        ("-", Some(number)) => Value::Int(number.checked_neg().ok_or_else(too_large)?),
        ("-", None) => Value::Float(-operand.float()?),
        (_, Some(number)) => Value::Int(number),
        (_, None) => Value::Float(operand.float()?),
    })
}

pub(super) fn binary(heap: &Heap, left: &Value, operator: &str, right: &Value) -> Result<Value> {
    if let Some((a, b)) = left.as_int().zip(right.as_int()) {
        let gives_a_float = operator == "/" || (operator == "**" && b < 0);
        if !gives_a_float {
            let result = of_ints(a, operator, b)?;
            let stays_a_truth = matches!(
                (left, operator, right),
                (Value::Bool(_), "&" | "|" | "^", Value::Bool(_))
            );
            return Ok(if stays_a_truth {
                Value::Bool(result != 0)
            } else {
                Value::Int(result)
            });
        }
    }
    if let Some((a, b)) = left.as_float().zip(right.as_float()) {
        return of_floats(a, operator, b).map(Value::Float);
    }
    match (left, operator, right) {
        (Value::Text(a), "+", Value::Text(b)) => {
            heap.charge(a.len() + b.len())?;
            heap.text(&format!("{a}{b}"))
        }
        (Value::Text(template), "%", _) => format::with_percent(heap, template, right),
        (Value::Sequence(kind, _), "+", Value::Sequence(other, _)) if kind == other && *kind != Kind::Set => {
            let mut items = heap.items_of(left)?;
            items.extend(heap.items_of(right)?);
            heap.sequence(*kind, items)
        }
        (Value::Dict(_), "|", Value::Dict(_)) => {
            let pairs = heap.pairs_of(left)?.into_iter().chain(heap.pairs_of(right)?);
            heap.entries(pairs).map(Value::Dict)
        }
        (Value::Int(times), "*", repeated) | (repeated, "*", Value::Int(times)) => repeat(heap, repeated, *times),
        (Value::Text(_), _, _) if right.as_float().is_some() => {
            Err(left.is_not(&format!("a number before `{operator}`")))
        }
        (_, _, Value::Text(_)) if left.as_float().is_some() => {
            Err(right.is_not(&format!("a number after `{operator}`")))
        }
        _ => bail!(
            "`{operator}` does not apply to a {} and a {}",
            left.type_name(),
            right.type_name()
        ),
    }
}

fn repeat(heap: &Heap, repeated: &Value, times: i64) -> Result<Value> {
    let times = usize::try_from(times).unwrap_or(0);
    match repeated {
        Value::Text(text) => {
            heap.charge(text.len().saturating_mul(times))?;
            heap.text(&text.repeat(times))
        }
        Value::Sequence(kind @ (Kind::List | Kind::Tuple), items) => {
            let count = items.borrow().len().saturating_mul(times);
            heap.charge_each(count)?;
            heap.sequence(*kind, items.borrow().iter().cycle().take(count).cloned().collect())
        }
        _ => Err(repeated.is_not("a number, a string or a list beside `*`")),
    }
}

/// Python rounds a quotient down, so a remainder has the sign of the divisor.
fn of_ints(a: i64, operator: &str, b: i64) -> Result<i64> {
    ensure!(b != 0 || !["//", "%"].contains(&operator), "division by zero");
    ensure!(
        b >= 0 || !["<<", ">>"].contains(&operator),
        "a shift cannot be negative"
    );
    // No sum, product or quotient of two such numbers overflows 128 bits.
    let [a, b] = [a, b].map(i128::from);
    let remainder = || (a % b + b) % b;
    let result = match operator {
        "+" => Some(a + b),
        "-" => Some(a - b),
        "*" => Some(a * b),
        "//" => Some((a - remainder()) / b),
        "%" => Some(remainder()),
        "**" => u32::try_from(b).ok().and_then(|exponent| a.checked_pow(exponent)),
        "<<" => Some(a << b.min(i64::BITS.into())),
        ">>" => Some(a >> b.min(i64::BITS.into())),
        "&" => Some(a & b),
        "|" => Some(a | b),
        _ => Some(a ^ b),
    };
    result.and_then(|wide| i64::try_from(wide).ok()).ok_or_else(too_large)
}

fn of_floats(a: f64, operator: &str, b: f64) -> Result<f64> {
    ensure!(b != 0.0 || !["/", "//", "%"].contains(&operator), "division by zero");
    let remainder = || match a % b {
        0.0 => 0f64.copysign(b),
        towards_zero if (towards_zero < 0.0) != (b < 0.0) => towards_zero + b,
        towards_zero => towards_zero,
    };
    Ok(match operator {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "//" => ((a - remainder()) / b).round().copysign(a / b),
        "%" => remainder(),
        "**" => {
            let power = libm::pow(a, b);
            ensure!(
                power.is_finite() || !a.is_finite() || !b.is_finite(),
                "{a} to the power of {b} is not a finite real number"
            );
            power
        }
        _ => bail!("`{operator}` needs whole numbers"),
    })
}
