//! The value of a field, and the many ways in which a matrix is written.

use std::rc::Rc;

use armillary_core::error::{Error, Result, bail, ensure};

use crate::text::finite;
use crate::yaml::from_base64;

/// No calibration has a field with more parts. Aliases could multiply them without end.
const MOST_PARTS: usize = 1000;
/// OpenCV's base64 starts with the type of its numbers, as in `1d`, padded with spaces to this many bytes.
const OPENCV_HEADER: usize = 24;

pub(super) enum Value {
    Word(String),
    Base64(String),
    List(Vec<Rc<Value>>),
    Map(Vec<(String, Rc<Value>)>),
}

impl Value {
    /// A single word. In XML that is a list of one.
    pub fn word(&self) -> Option<&str> {
        match self {
            Self::Word(word) => Some(word),
            Self::List(items) if items.len() == 1 => items[0].word(),
            _ => None,
        }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Map(entries) = self else { return None };
        entries.iter().find(|(own, _)| own == key).map(|(_, value)| &**value)
    }

    fn items(&self) -> &[Rc<Self>] {
        match self {
            Self::List(items) => items,
            _ => &[],
        }
    }

    pub fn exactly<const N: usize>(&self) -> Result<[f64; N]> {
        let wrong_count = |found: Vec<f64>| Error::new(format_args!("expected {N} numbers, but found {}", found.len()));
        self.numbers()?.try_into().map_err(wrong_count)
    }

    /// One number, those of a list, or those of a matrix row by row.
    pub fn numbers(&self) -> Result<Vec<f64>> {
        let mut numbers = Vec::new();
        let mut pending = vec![self];
        for _ in 0..MOST_PARTS {
            let Some(value) = pending.pop() else { return Ok(numbers) };
            match value {
                Self::Word(word) => numbers.push(finite(word)?),
                Self::Base64(letters) => numbers.extend(from_opencv(&from_base64(letters)?)?),
                Self::List(items) => pending.extend(items.iter().rev().take(MOST_PARTS).map(Rc::as_ref)),
                // Both ROS and OpenCV write a matrix as its rows, its columns and its `data`.
                Self::Map(_) => match (value.get("data"), value.get("width").zip(value.get("height"))) {
                    (Some(data), _) => pending.push(data),
                    (_, Some((width, height))) => pending.extend([height, width]),
                    _ => numbers.extend(value.numpy_array().unwrap_or_else(|| bail!("it has no `data`"))?),
                },
            }
        }
        bail!("it has more than {MOST_PARTS} numbers")
    }

    /// What PyYAML writes for an array of NumPy's: the state by which it would be pickled.
    fn numpy_array(&self) -> Option<Result<Vec<f64>>> {
        let [_, shape, kind, is_by_columns, data] = self.get("state")?.items() else {
            return None;
        };
        let Self::Base64(letters) = &**data else { return None };
        let name = kind.get("args")?.items().first()?.word()?;
        let is_big_endian = kind.get("state")?.items().get(1)?.word()? == ">";
        let rows: usize = shape.items().first()?.word()?.parse().ok()?;
        Some(from_base64(letters).and_then(|bytes| {
            ensure!(!is_big_endian, Unsupported: "an array of big-endian numbers is not read");
            let stored = from_bytes(name, &bytes)?;
            if is_by_columns.word() != Some("true") {
                return Ok(stored);
            }
            let row = |row: usize| stored.iter().copied().skip(row).step_by(rows);
            Ok((0..rows.min(stored.len())).flat_map(row).collect())
        }))
    }
}

fn from_opencv(bytes: &[u8]) -> Result<Vec<f64>> {
    let Some((header, numbers)) = bytes.split_at_checked(OPENCV_HEADER) else {
        bail!("its base64 is too short for OpenCV's header")
    };
    let header = String::from_utf8_lossy(header);
    from_bytes(
        header.trim_matches(|letter: char| !letter.is_ascii_alphabetic()),
        numbers,
    )
}

/// `kind` is OpenCV's name for the type of the numbers, or NumPy's.
fn from_bytes(kind: &str, bytes: &[u8]) -> Result<Vec<f64>> {
    fn all<const N: usize>(bytes: &[u8], read: fn([u8; N]) -> f64) -> Vec<f64> {
        bytes.as_chunks().0.iter().copied().map(read).collect()
    }
    Ok(match kind {
        "d" | "f8" => all(bytes, f64::from_le_bytes),
        "f" | "f4" => all(bytes, |bytes| f32::from_le_bytes(bytes).into()),
        "i" | "i4" => all(bytes, |bytes| i32::from_le_bytes(bytes).into()),
        "i8" => all(bytes, |bytes| i64::from_le_bytes(bytes) as f64),
        _ => bail!(Unsupported: "numbers of the type `{kind:.24}` are not read"),
    })
}
