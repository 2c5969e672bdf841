//! `'%.2f' % x` and `'{:.2f}'.format(x)`.

use armillary_core::error::{Error, Result, bail, ensure};

use super::heap::Heap;
use super::index;
use super::print::{exponent_in, repr, shortest, text_of, with_python_exponent};
use super::syntax::Kind;
use super::value::{Arguments, Value};

const USUAL_PRECISION: usize = 6;
/// The greatest width or precision.
const MOST_DIGITS: usize = 10_000;
/// Writing an exact digit of a float is this much dearer than copying a byte.
const DIGIT_COST: usize = 16;

/// How one value is to be written.
#[derive(Default)]
struct Layout {
    fill: Option<char>,
    /// `<`, `>` or `^`; or `=`, which puts the fill after the sign.
    align: Option<char>,
    /// What stands before a number that is not negative.
    plus: Option<char>,
    width: usize,
    precision: Option<usize>,
    letter: Option<char>,
}

/// Takes the first letter off, if it is one of these.
fn take_letter(rest: &mut &str, letters: &str) -> Option<char> {
    let first = rest.chars().next().filter(|first| letters.contains(*first))?;
    *rest = &rest[first.len_utf8()..];
    Some(first)
}

fn take_number(rest: &mut &str) -> Result<usize> {
    let mut number = 0;
    while let Some(digit) = take_letter(rest, "0123456789").and_then(|digit| digit.to_digit(10)) {
        number = 10 * number + digit as usize;
        ensure!(
            number <= MOST_DIGITS,
            "a width or a precision cannot be above {MOST_DIGITS}"
        );
    }
    Ok(number)
}

impl Layout {
    /// The part that both notations share, such as `8.3f`.
    fn take_sizes_and_letter(&mut self, rest: &mut &str) -> Result<()> {
        self.width = take_number(rest)?;
        if take_letter(rest, ".").is_some() {
            self.precision = Some(take_number(rest)?);
        }
        self.letter = take_letter(rest, "srdiuxXobeEfFgG%");
        Ok(())
    }

    fn pad_with_zeros(&mut self) {
        self.fill.get_or_insert('0');
        self.align.get_or_insert('=');
    }

    fn write(&self, heap: &Heap, value: &Value, out: &mut String) -> Result<()> {
        heap.charge(self.width + DIGIT_COST * (self.precision.unwrap_or(0) + DIGIT_COST))?;
        let is_number = matches!(value, Value::Int(_) | Value::Float(_));
        let body = match self.letter {
            Some('r') => repr(heap, value)?,
            Some('s') | None if self.letter.is_some() || !is_number => {
                let text = text_of(heap, value)?;
                text.chars().take(self.precision.unwrap_or(usize::MAX)).collect()
            }
            _ => self.number(value)?,
        };
        let room = self.width.saturating_sub(body.chars().count());
        let fill = |count: usize| self.fill.unwrap_or(' ').to_string().repeat(count);
        let padded = match self.align.unwrap_or(if is_number { '>' } else { '<' }) {
            '<' => body + &fill(room),
            '>' => fill(room) + &body,
            '^' => fill(room / 2) + &body + &fill(room - room / 2),
            _ => {
                let (sign, digits) = body.split_at(body.starts_with(['+', '-', ' ']).into());
                format!("{sign}{}{digits}", fill(room))
            }
        };
        heap.append(out, &padded)
    }

    fn number(&self, value: &Value) -> Result<String> {
        let number = value.float()?;
        let size = number.abs();
        let precision = self.precision.unwrap_or(USUAL_PRECISION);
        let letter = self.letter.map(|letter| letter.to_ascii_lowercase());
        let digits = match letter {
            Some('x') => format!("{:x}", value.int()?.unsigned_abs()),
            Some('o') => format!("{:o}", value.int()?.unsigned_abs()),
            Some('b') => format!("{:b}", value.int()?.unsigned_abs()),
            Some('d' | 'i' | 'u') => format!("{:01$}", value.int()?.unsigned_abs(), self.precision.unwrap_or(0)),
            None if value.as_int().is_some() => value.int()?.unsigned_abs().to_string(),
            _ if !size.is_finite() => shortest(size),
            Some('f') => format!("{size:.precision$}"),
            Some('%') => format!("{:.precision$}%", size * 100.0),
            Some('e') => with_python_exponent(&format!("{size:.precision$e}")),
            None if self.precision.is_none() => shortest(size),
            _ => general(size, precision.max(1)),
        };
        let sign = if number.is_sign_negative() {
            Some('-')
        } else {
            self.plus
        };
        let written: String = sign.into_iter().chain(digits.chars()).collect();
        Ok(if letter == self.letter {
            written
        } else {
            written.to_uppercase()
        })
    }
}

/// C's `%g`: so many significant digits, with an exponent only if the number is very large or small.
fn general(size: f64, significant: usize) -> String {
    let trimmed = |digits: &str| {
        if digits.contains('.') {
            digits.trim_end_matches('0').trim_end_matches('.').to_owned()
        } else {
            digits.to_owned()
        }
    };
    let scientific = format!("{size:.*e}", significant - 1);
    let exponent = exponent_in(&scientific);
    if (-4..significant as i32).contains(&exponent) {
        let decimals = (significant as i32 - 1 - exponent) as usize;
        return trimmed(&format!("{size:.decimals$}"));
    }
    let mantissa = scientific.split('e').next().unwrap_or_default();
    with_python_exponent(&format!("{}e{exponent}", trimmed(mantissa)))
}

pub(super) fn with_percent(heap: &Heap, mut rest: &str, given: &Value) -> Result<Value> {
    heap.charge(rest.len())?;
    let mut values = match given {
        Value::Sequence(Kind::Tuple, _) => heap.items_of(given)?.into_iter(),
        _ => vec![given.clone()].into_iter(),
    };
    let mut out = String::new();
    while let Some((plain, after)) = rest.split_once('%') {
        out.push_str(plain);
        rest = after;
        if take_letter(&mut rest, "%").is_some() {
            out.push('%');
            continue;
        }
        let mut value = match rest.strip_prefix('(').and_then(|open| open.split_once(')')) {
            Some((key, after)) => {
                rest = after;
                index::item(heap, given, &heap.text(key)?)?
            }
            None => values
                .next()
                .ok_or_else(|| Error::new("the format needs more values"))?,
        };
        let layout = percent_layout(&mut rest)?;
        if let (Some('d' | 'i' | 'u'), Value::Float(number)) = (layout.letter, &value) {
            value = Value::whole(*number)?;
        }
        layout.write(heap, &value, &mut out)?;
    }
    ensure!(
        values.next().is_none() || matches!(given, Value::Dict(_)),
        "the format does not use all of its values"
    );
    heap.text(&(out + rest))
}

fn percent_layout(rest: &mut &str) -> Result<Layout> {
    let mut layout = Layout::default();
    let mut has_zeros = false;
    while let Some(flag) = take_letter(rest, "-0+ ") {
        match flag {
            '-' => layout.align = Some('<'),
            '0' => has_zeros = true,
            sign => layout.plus = layout.plus.max(Some(sign)),
        }
    }
    layout.take_sizes_and_letter(rest)?;
    ensure!(
        layout.letter.is_some(),
        "expected a letter such as `s`, `d` or `f` after `%`"
    );
    if has_zeros && layout.align.is_none() && !matches!(layout.letter, Some('s' | 'r')) {
        layout.pad_with_zeros();
    }
    layout.align.get_or_insert('>');
    Ok(layout)
}

pub(super) fn with_braces(heap: &Heap, mut rest: &str, arguments: &Arguments) -> Result<Value> {
    heap.charge(rest.len())?;
    let mut out = String::new();
    let mut in_turn = arguments.positional.iter();
    while let Some(brace) = rest.find(['{', '}']) {
        out.push_str(&rest[..brace]);
        rest = &rest[brace..];
        if rest.starts_with("{{") || rest.starts_with("}}") {
            out.push_str(&rest[..1]);
            rest = &rest[2..];
            continue;
        }
        let Some((field, after)) = rest.strip_prefix('{').and_then(|open| open.split_once('}')) else {
            bail!("a brace in the format has no partner")
        };
        rest = after;
        heap.charge_each(arguments.named.len())?;
        let (name, layout) = field.split_once(':').unwrap_or((field, ""));
        let value = match name.parse::<usize>() {
            _ if name.is_empty() => in_turn.next(),
            Ok(number) => arguments.positional.get(number),
            Err(_) => arguments
                .named
                .iter()
                .find(|(given, _)| **given == *name)
                .map(|(_, value)| value),
        };
        let Some(value) = value else {
            bail!("the format has no value for `{{{field:.40}}}`")
        };
        brace_layout(layout)?.write(heap, value, &mut out)?;
    }
    heap.text(&(out + rest))
}

fn brace_layout(written: &str) -> Result<Layout> {
    const ALIGNMENTS: &str = "<>^=";
    let mut layout = Layout::default();
    let mut rest = written;
    let mut letters = written.chars();
    if let Some(fill) = letters.next()
        && letters.as_str().starts_with(|second| ALIGNMENTS.contains(second))
    {
        layout.fill = Some(fill);
        rest = letters.as_str();
    }
    layout.align = take_letter(&mut rest, ALIGNMENTS);
    layout.plus = take_letter(&mut rest, "+ -").filter(|sign| *sign != '-');
    if take_letter(&mut rest, "0").is_some() {
        layout.pad_with_zeros();
    }
    layout.take_sizes_and_letter(&mut rest)?;
    ensure!(
        rest.is_empty(),
        "the format `{written:.40}` is not one that is read here"
    );
    Ok(layout)
}
