//! The numbers after the header, row by row.

use std::fmt::Display;
use std::path::Path;

use armillary_core::error::{Error, Result};

use super::header::{Element, Encoding, Header, Property, Scalar};
use crate::{Source, text};

/// One vertex, face or other item.
#[derive(Default)]
pub(super) struct Row {
    /// By the place of the property. A list's entry is its length.
    pub numbers: Vec<f64>,
    /// By the place of the property too. A number's entry is empty.
    pub lists: Vec<Vec<f64>>,
}

#[derive(Clone)]
pub(super) struct Body<'a> {
    path: &'a Path,
    encoding: Encoding,
    file: &'a [u8],
    /// The next byte to read.
    at: usize,
}

impl<'a> Body<'a> {
    pub fn new(path: &'a Path, header: &Header, file: &'a [u8]) -> Self {
        Self {
            path,
            encoding: header.encoding,
            file,
            at: header.length,
        }
    }

    /// Points at the next number: by its line in text, and else by its byte.
    pub fn error(&self, cause: impl Display) -> Error {
        if self.encoding != Encoding::Text {
            return Error::new(format_args!("at byte {}: {cause}", self.at)).in_contents_of(self.path);
        }
        let start = self.file.len() - self.file[self.at..].trim_ascii_start().len();
        let before = Source::decode(self.path, self.file[..start].to_vec()).text.len();
        Source::decode(self.path, self.file.to_vec()).error_at(before, Error::new(cause))
    }

    /// Whether only padding is left.
    pub fn is_at_end(&self) -> bool {
        self.file[self.at..]
            .iter()
            .all(|byte| byte.is_ascii_whitespace() || b"\0\x1a".contains(byte))
    }

    /// Whether what is left is no more than one line of text. In a binary file nothing marks where a record ends.
    pub fn is_at_last_line(&self) -> bool {
        let rest = self.file[self.at..].trim_ascii();
        self.encoding != Encoding::Text || memchr::memchr2(b'\n', b'\r', rest).is_none()
    }

    /// Refuses a count that the rest of the file could not hold, before any memory is taken for it.
    pub fn check_room(&self, element: &Element) -> Result<()> {
        let least = |property: &Property| match self.encoding {
            // A digit and a space.
            Encoding::Text => 2,
            _ => property.length.unwrap_or(property.scalar).bytes(),
        };
        let row_bytes: usize = element.properties.iter().map(least).sum();
        let left = self.file.len() - self.at + usize::from(self.encoding == Encoding::Text);
        if element.count.saturating_mul(row_bytes) <= left {
            return Ok(());
        }
        let Element { count, name, .. } = element;
        Err(self.error(format_args!(
            "it is truncated: the rest cannot hold the {count} of `{name:.40}` that the header announces"
        )))
    }

    pub fn rows(&mut self, element: &Element, count: usize, mut take: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let properties = &element.properties;
        if properties.is_empty() {
            return Ok(());
        }
        let mut row = Row {
            numbers: vec![0.0; properties.len()],
            lists: vec![Vec::new(); properties.len()],
        };
        for _ in 0..count {
            if self.encoding == Encoding::Text {
                self.skip_while(|byte| byte.is_ascii_whitespace());
            }
            for (place, property) in properties.iter().enumerate() {
                row.numbers[place] = self.number(property.length.unwrap_or(property.scalar))?;
                if property.length.is_some() {
                    self.list(property.scalar, row.numbers[place], &mut row.lists[place])?;
                }
            }
            take(&row)?;
            if self.encoding == Encoding::Text {
                self.end_line()?;
            }
        }
        Ok(())
    }

    /// Cuts an element into runs of `rows_in_each` that can be read side by side, and goes on past it. `None` if the
    /// rows of a binary file differ in length.
    pub fn split(&mut self, element: &Element, rows_in_each: usize) -> Option<Vec<Self>> {
        let properties = element.properties.iter();
        let row_bytes: usize = properties.clone().map(|property| property.scalar.bytes()).sum();
        if self.encoding != Encoding::Text && properties.clone().any(|property| property.length.is_some()) {
            return None;
        }
        let mut runs = Vec::new();
        for first in (0..element.count).step_by(rows_in_each) {
            runs.push(self.clone());
            let count = rows_in_each.min(element.count - first);
            if self.encoding != Encoding::Text {
                self.at += count * row_bytes;
                continue;
            }
            for _ in 0..count {
                self.skip_while(|byte| byte.is_ascii_whitespace());
                self.at += memchr::memchr2(b'\n', b'\r', &self.file[self.at..]).unwrap_or(self.file.len() - self.at);
            }
        }
        Some(runs)
    }

    fn skip_while(&mut self, is_skipped: impl Fn(u8) -> bool) {
        while self.at < self.file.len() && is_skipped(self.file[self.at]) {
            self.at += 1;
        }
    }

    /// A row of text is one line. If a row could run on, one missing number would shift every later one unnoticed.
    fn end_line(&mut self) -> Result<()> {
        self.skip_while(|byte| b" \t".contains(&byte));
        if self.file.get(self.at).is_some_and(|byte| !b"\r\n\0\x1a".contains(byte)) {
            return Err(self.error("this line has more numbers than the header announces"));
        }
        Ok(())
    }

    fn list(&mut self, scalar: Scalar, length: f64, list: &mut Vec<f64>) -> Result<()> {
        if !(0.0..=(self.file.len() - self.at) as f64).contains(&length) {
            return Err(self.error(format_args!(
                "it is truncated, or a list cannot have the length {length}"
            )));
        }
        list.clear();
        for _ in 0..length as usize {
            list.push(self.number(scalar)?);
        }
        Ok(())
    }

    #[inline]
    fn number(&mut self, scalar: Scalar) -> Result<f64> {
        if self.encoding == Encoding::Text {
            return self.word();
        }
        Ok(match scalar {
            Scalar::I8 => i8::from_le_bytes(self.bytes()?).into(),
            Scalar::U8 => u8::from_le_bytes(self.bytes()?).into(),
            Scalar::I16 => i16::from_le_bytes(self.bytes()?).into(),
            Scalar::U16 => u16::from_le_bytes(self.bytes()?).into(),
            Scalar::I32 => i32::from_le_bytes(self.bytes()?).into(),
            Scalar::U32 => u32::from_le_bytes(self.bytes()?).into(),
            Scalar::I64 => i64::from_le_bytes(self.bytes()?) as f64,
            Scalar::U64 => u64::from_le_bytes(self.bytes()?) as f64,
            Scalar::F32 => f32::from_le_bytes(self.bytes()?).into(),
            Scalar::F64 => f64::from_le_bytes(self.bytes()?),
        })
    }

    /// The next bytes, with the lowest first.
    #[inline]
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let Some(mut bytes) = self.file[self.at..].first_chunk::<N>().copied() else {
            return Err(self.error("it is truncated"));
        };
        self.at += N;
        if self.encoding == Encoding::BigEndian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    /// It may be `nan`, which scanners write where they saw nothing.
    fn word(&mut self) -> Result<f64> {
        self.skip_while(|byte| b" \t".contains(&byte));
        let rest = &self.file[self.at..];
        if let Ok((number, length)) = fast_float2::parse_partial(rest)
            && rest.get(length).is_none_or(u8::is_ascii_whitespace)
        {
            self.at += length;
            return Ok(number);
        }
        let length = rest
            .iter()
            .position(|byte| byte.is_ascii_whitespace() || b"\0\x1a".contains(byte));
        let word = String::from_utf8_lossy(&rest[..length.unwrap_or(rest.len())]);
        if word.is_empty() {
            let cause = if self.is_at_end() {
                "it is truncated"
            } else {
                "the line before this one has too few numbers"
            };
            return Err(self.error(cause));
        }
        let number = match text::finite(&word) {
            Err(_) if text::is_no_reading(&word) => f64::NAN,
            number => number.map_err(|error| self.error(error.cause()))?,
        };
        self.at += length.unwrap_or(rest.len());
        Ok(number)
    }
}
