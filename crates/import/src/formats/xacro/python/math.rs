//! Python's `math`, which xacro also offers without that prefix. `libm` gives the same digits on every machine.

use std::f64::consts::{E, PI, TAU};

use armillary_core::error::{Result, bail, ensure};

use super::heap::Heap;
use super::value::{Arguments, Function, Value};

type OfOne = fn(f64) -> f64;
type OfTwo = fn(f64, f64) -> f64;

const CONSTANTS: [(&str, f64); 5] = [
    ("pi", PI),
    ("e", E),
    ("tau", TAU),
    ("inf", f64::INFINITY),
    ("nan", f64::NAN),
];
const OF_ONE: [(&str, OfOne); 27] = [
    ("sin", libm::sin),
    ("cos", libm::cos),
    ("tan", libm::tan),
    ("asin", libm::asin),
    ("acos", libm::acos),
    ("atan", libm::atan),
    ("sinh", libm::sinh),
    ("cosh", libm::cosh),
    ("tanh", libm::tanh),
    ("asinh", libm::asinh),
    ("acosh", libm::acosh),
    ("atanh", libm::atanh),
    ("sqrt", libm::sqrt),
    ("cbrt", libm::cbrt),
    ("exp", libm::exp),
    ("exp2", libm::exp2),
    ("expm1", libm::expm1),
    ("log", libm::log),
    ("log2", libm::log2),
    ("log10", libm::log10),
    ("log1p", libm::log1p),
    ("erf", libm::erf),
    ("erfc", libm::erfc),
    ("gamma", libm::tgamma),
    ("fabs", f64::abs),
    ("radians", |degrees| degrees * (PI / 180.0)),
    ("degrees", |radians| radians * (180.0 / PI)),
];
const OF_TWO: [(&str, OfTwo); 6] = [
    ("atan2", libm::atan2),
    ("pow", libm::pow),
    ("fmod", libm::fmod),
    ("remainder", libm::remainder),
    ("copysign", f64::copysign),
    ("log", |number, base| libm::log(number) / libm::log(base)),
];
const OTHERS: [&str; 14] = [
    "floor",
    "ceil",
    "trunc",
    "isnan",
    "isinf",
    "isfinite",
    "isclose",
    "hypot",
    "dist",
    "fsum",
    "modf",
    "factorial",
    "gcd",
    "prod",
];

pub(super) fn member(name: &str) -> Option<Value> {
    if let Some((_, number)) = CONSTANTS.iter().find(|(known, _)| *known == name) {
        return Some(Value::Float(*number));
    }
    let of_one = OF_ONE.iter().map(|(known, _)| known);
    let of_two = OF_TWO.iter().map(|(known, _)| known);
    let known = of_one.chain(of_two).chain(&OTHERS).find(|known| **known == name)?;
    Some(Value::Function(Function::Math(known)))
}

pub(super) fn call(heap: &Heap, name: &str, arguments: Arguments) -> Result<Value> {
    let floats = |values: &[Value]| values.iter().map(Value::float).collect::<Result<Vec<f64>>>();
    let length = |sides: Vec<f64>| Value::Float(sides.into_iter().fold(0.0, libm::hypot));
    if name == "isclose" {
        return is_close(arguments);
    }
    let values = arguments.all()?;
    Ok(match (name, &values[..]) {
        ("floor" | "ceil" | "trunc", [Value::Int(whole)]) => Value::Int(*whole),
        ("floor", [x]) => Value::whole(x.float()?.floor())?,
        ("ceil", [x]) => Value::whole(x.float()?.ceil())?,
        ("trunc", [x]) => Value::whole(x.float()?.trunc())?,
        ("isnan", [x]) => Value::Bool(x.float()?.is_nan()),
        ("isinf", [x]) => Value::Bool(x.float()?.is_infinite()),
        ("isfinite", [x]) => Value::Bool(x.float()?.is_finite()),
        ("modf", [x]) => heap.tuple(vec![Value::Float(x.float()?.fract()), Value::Float(x.float()?.trunc())])?,
        ("hypot", sides) => length(floats(sides)?),
        ("dist", [from, to]) => {
            let from = floats(&heap.items_of(from)?)?;
            let to = floats(&heap.items_of(to)?)?;
            ensure!(from.len() == to.len(), "the points differ in their dimensions");
            length(from.iter().zip(to).map(|(from, to)| to - from).collect())
        }
        ("fsum", [terms]) => Value::Float(compensated_sum(&floats(&heap.items_of(terms)?)?)),
        ("prod", [factors]) => product(heap, heap.items_of(factors)?)?,
        ("factorial", [last]) => {
            ensure!(last.int()? >= 0, "it needs a number that is not negative");
            product(heap, (1..=last.int()?).map(Value::Int))?
        }
        ("gcd", [a, b]) => {
            Value::whole(greatest_common_divisor(a.int()?.unsigned_abs(), b.int()?.unsigned_abs()) as f64)?
        }
        _ => Value::Float(real(name, &floats(&values)?)?),
    })
}

fn real(name: &str, numbers: &[f64]) -> Result<f64> {
    let of_one = OF_ONE.iter().find(|(known, _)| *known == name);
    let of_two = OF_TWO.iter().find(|(known, _)| *known == name);
    let result = match (numbers, of_one, of_two) {
        ([x], Some((_, function)), _) => function(*x),
        ([x, y], _, Some((_, function))) => function(*x, *y),
        _ => bail!("it does not take {} arguments", numbers.len()),
    };
    ensure!(
        result.is_finite() || numbers.iter().any(|number| !number.is_finite()),
        "it has no finite value for {numbers:?}"
    );
    Ok(result)
}

fn is_close(arguments: Arguments) -> Result<Value> {
    const USUAL_SHARE: f64 = 1e-9;
    let [a, b, share, distance] = arguments.bind(["a", "b", "rel_tol", "abs_tol"], 2)?;
    let [a, b] = [a.float()?, b.float()?];
    let relative = share.as_float().unwrap_or(USUAL_SHARE) * a.abs().max(b.abs());
    let allowed = relative.max(distance.as_float().unwrap_or(0.0));
    Ok(Value::Bool(a == b || (allowed.is_finite() && (a - b).abs() <= allowed)))
}

fn product(heap: &Heap, factors: impl IntoIterator<Item = Value>) -> Result<Value> {
    let times = |so_far, factor| super::operators::binary(heap, &so_far, "*", &factor);
    factors.into_iter().try_fold(Value::Int(1), times)
}

/// Neumaier's sum, which adds back what each addition has rounded away.
fn compensated_sum(terms: &[f64]) -> f64 {
    let mut sum: f64 = 0.0;
    let mut lost = 0.0;
    for &term in terms {
        let next = sum + term;
        lost += if sum.abs() >= term.abs() {
            (sum - next) + term
        } else {
            (term - next) + sum
        };
        sum = next;
    }
    sum + lost
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
