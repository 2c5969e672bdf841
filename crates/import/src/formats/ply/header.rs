//! The lines from `ply` to `end_header`.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use armillary_core::error::{Error, Result, bail, ensure};

use crate::Source;

const END: &[u8] = b"end_header";
/// No real header is this long.
const MOST_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// The type of a number.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

/// Each type has an older name and a newer one. Those of 64 bits are not in the standard, but NumPy's users write them.
const SCALARS: [(&str, &str, Scalar); 10] = [
    ("char", "int8", Scalar::I8),
    ("uchar", "uint8", Scalar::U8),
    ("short", "int16", Scalar::I16),
    ("ushort", "uint16", Scalar::U16),
    ("int", "int32", Scalar::I32),
    ("uint", "uint32", Scalar::U32),
    ("int64", "int64", Scalar::I64),
    ("uint64", "uint64", Scalar::U64),
    ("float", "float32", Scalar::F32),
    ("double", "float64", Scalar::F64),
];

impl Scalar {
    fn named(name: &str) -> Result<Self> {
        let found = SCALARS.iter().find(|(old, new, _)| *old == name || *new == name);
        let unknown = || Error::unknown_word("type", name, SCALARS.map(|(old, ..)| old));
        found.map(|(.., scalar)| *scalar).ok_or_else(unknown)
    }

    pub fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }
}

pub(super) struct Property {
    /// In lower case.
    pub name: String,
    pub scalar: Scalar,
    /// If it is a list, the type of its length.
    pub length: Option<Scalar>,
}

pub(super) struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
    /// Of its line in the header.
    offset: usize,
}

impl Element {
    /// The place of the number that has any of these names.
    pub fn number(&self, names: &[&str]) -> Option<usize> {
        self.find(names)
            .filter(|place| self.properties[*place].length.is_none())
    }

    pub fn list(&self, names: &[&str]) -> Option<usize> {
        self.find(names)
            .filter(|place| self.properties[*place].length.is_some())
    }

    fn find(&self, names: &[&str]) -> Option<usize> {
        self.properties
            .iter()
            .position(|property| names.contains(&property.name.as_str()))
    }
}

pub(super) struct Header {
    pub source: Source,
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    /// Where the name of each `comment TextureFile` is in the source.
    pub textures: Vec<Range<usize>>,
    /// Where the body starts in the file.
    pub length: usize,
}

impl Header {
    pub fn read(path: &Path, file: &[u8]) -> Result<Self> {
        let start = &file[..file.len().min(MOST_BYTES)];
        let starts_a_line = |at: &usize| {
            matches!(
                start[..*at].iter().rfind(|byte| !b" \t".contains(byte)),
                Some(b'\r' | b'\n')
            )
        };
        let end = (0..start.len())
            .filter(|at| start[*at..].starts_with(END))
            .find(starts_a_line);
        let source = Source::decode(path, start[..end.unwrap_or(start.len())].to_vec());
        ensure!(
            source.text.trim_start().to_lowercase().starts_with("ply"),
            "it does not start with `ply`, so it is not a PLY file"
        );
        let Some(end) = end else {
            return Err(source.error_at(
                source.text.len(),
                Error::new("it is truncated: `end_header` is missing"),
            ));
        };
        let mut header = Self {
            source: Source::default(),
            encoding: Encoding::Text,
            elements: Vec::new(),
            textures: Vec::new(),
            length: body_start(file, end + END.len()),
        };
        for line in source.text.trim_start().lines().skip(1) {
            let offset = line.as_ptr().addr() - source.text.as_ptr().addr();
            header
                .take(line, offset)
                .map_err(|error| source.error_at(offset, error))?;
        }
        Ok(Self { source, ..header })
    }

    fn take(&mut self, line: &str, offset: usize) -> Result<()> {
        let words: Vec<&str> = line.trim_end_matches('\0').split_whitespace().collect();
        let (name, scalar, length) = match words[..] {
            ["format", name, ..] => {
                self.encoding = match name {
                    "ascii" => Encoding::Text,
                    "binary_little_endian" => Encoding::LittleEndian,
                    "binary_big_endian" => Encoding::BigEndian,
                    _ => {
                        return Err(Error::unknown_word(
                            "format",
                            name,
                            ["ascii", "binary_little_endian", "binary_big_endian"],
                        ));
                    }
                };
                return Ok(());
            }
            ["element", name, count] => {
                let Ok(count) = count.parse() else {
                    bail!("expected a count, found `{count:.40}`")
                };
                self.elements.push(Element {
                    name: name.to_lowercase(),
                    count,
                    properties: Vec::new(),
                    offset,
                });
                return Ok(());
            }
            ["comment", mark, first, ..] if mark.eq_ignore_ascii_case("TextureFile") => {
                let start = first.as_ptr().addr() - line.as_ptr().addr();
                self.textures.push(offset + start..offset + line.trim_end().len());
                return Ok(());
            }
            ["property", "list", length, scalar, name] => (name, scalar, Some(Scalar::named(length)?)),
            ["property", scalar, name] => (name, scalar, None),
            [keyword @ ("element" | "property" | "format"), ..] => {
                bail!("this `{keyword}` has too few words or too many")
            }
            // Comments, and what some exporters write without saying that it is one.
            _ => return Ok(()),
        };
        let Some(element) = self.elements.last_mut() else {
            bail!("a property must follow its element")
        };
        element.properties.push(Property {
            name: name.to_lowercase(),
            scalar: Scalar::named(scalar)?,
            length,
        });
        Ok(())
    }

    pub fn blame(&self, element: &Element, cause: impl Display) -> Error {
        self.source.error_at(element.offset, Error::new(cause))
    }
}

/// Skips the end of the last line. A binary body may start with the byte of a line feed, so the first line's end decides.
fn body_start(file: &[u8], mut at: usize) -> usize {
    let has_pairs = file
        .iter()
        .position(|byte| b"\r\n".contains(byte))
        .is_some_and(|first| file[first..].starts_with(b"\r\n"));
    while file.get(at).is_some_and(|byte| b" \t".contains(byte)) {
        at += 1;
    }
    let is_a_pair = has_pairs && file[at..].starts_with(b"\r\n");
    (at + 1 + usize::from(is_a_pair)).min(file.len())
}
