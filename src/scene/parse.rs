//! RON text to the format's types, with errors that a person can act on.

use std::ops::Range;

use armillary_core::memory::on_a_deep_stack;
use armillary_import::values::Axis;
use armillary_import::{Source, offset_in};
use ron::error::SpannedError;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::format::{Document, Verbatim, Version};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Up;
use crate::limits;

/// ron counts about three levels for each level of `children`.
const RECURSION_LIMIT: usize = 4 * limits::NESTING + 64;

pub(super) fn too_deep() -> Error {
    Error::new(format_args!(
        "nodes nest deeper than the limit of {} levels; a longer chain can use `parent`",
        limits::NESTING
    ))
    .with_kind(ErrorKind::LimitExceeded)
}

pub(super) fn parse(source: &Source) -> Result<Document> {
    on_a_deep_stack(|| parse_here(source)).map_err(|error| error.in_file(&source.path))?
}

/// Reads a value whose text was kept.
pub(super) fn parse_part<T: DeserializeOwned>(source: &Source, Verbatim(written): &Verbatim) -> Result<T> {
    // Read from the file's own text and not the copy, so that the names in it know their places.
    let start = source.offset_of_word(written).unwrap_or(0);
    let part = start..start + written.text.len();
    options()
        .from_str(&source.text[part.clone()])
        .map_err(|error| explain(source, part, error))
}

fn options() -> ron::Options {
    ron::Options::default()
        .with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME)
        .with_recursion_limit(RECURSION_LIMIT)
}

/// An axis that is left out points up, but `up` may be the last field. So a scene with Z up is read a second time.
fn parse_here(source: &Source) -> Result<Document> {
    #[derive(Deserialize)]
    #[serde(rename = "Scene")]
    struct Header {
        #[serde(default)]
        up: Up,
    }
    let first_reading = parse_document(source);
    let up = match &first_reading {
        Ok(document) => document.up,
        Err(_) => options()
            .from_str(&source.text)
            .map_or(Up::Y, |header: Header| header.up),
    };
    if up == Up::Y {
        return first_reading;
    }
    drop(first_reading);
    Axis::left_out_as(up.plain(), || parse_document(source))
}

fn parse_document(source: &Source) -> Result<Document> {
    #[derive(Deserialize)]
    #[serde(rename = "Scene")]
    struct Header {
        #[expect(dead_code, reason = "reading it is the check")]
        version: Option<Version>,
    }
    let options = options();
    options.from_str(&source.text).map_err(|error| {
        // A newer scene has fields that are unknown here, and its version says more than they do.
        let is_unknown = matches!(
            error.code,
            ron::Error::NoSuchStructField { .. } | ron::Error::NoSuchEnumVariant { .. }
        );
        let header = is_unknown
            .then(|| options.from_str::<Header>(&source.text).err())
            .flatten();
        explain(
            source,
            0..source.text.len(),
            header
                .filter(|header| matches!(header.code, ron::Error::Message(_)))
                .unwrap_or(error),
        )
    })
}

/// What to write in place of a field that other engines give a node.
fn advice(field: &str) -> Option<&'static str> {
    Some(match field {
        "position" | "pos" | "translation" | "translate" | "location" | "origin" | "xyz" => {
            "to place a node, write `transform: [Translate(x, y, z)]`"
        }
        "scale" | "size" => "to size a node, write `transform: [Scale(2)]` or `[Scale(x, y, z)]`",
        "rotation" | "rotate" | "orientation" | "angle" | "rpy" => {
            "to turn a node, write `transform: [RotateY(degrees)]` or `[YawPitchRoll(y, p, r)]`"
        }
        "color" | "colour" => "to colour a node, write `material: (color: \"red\")`",
        "shape" | "geometry" => "to give a node a shape, write `mesh: Sphere`",
        _ => return None,
    })
}

/// `part` is the stretch of the text that was being read.
fn explain(source: &Source, part: Range<usize>, SpannedError { code, span }: SpannedError) -> Error {
    let text = &source.text[part.clone()];
    let [start, end] = [span.start, span.end].map(|position| part.start + offset_in(text, position.line, position.col));
    // `rotation` is a field, but for a planet's axis.
    let is_in_rotation = source.text[..start.min(end)]
        .trim_end_matches(|letter: char| letter.is_whitespace() || letter == '(')
        .ends_with("rotation:");
    let at_word = |word: &str| source.text[..end].rfind(word).unwrap_or(start);
    let text_end = source.text.trim_end().len();
    let ends_too_soon = end >= text_end && !matches!(code, ron::Error::Message(_) | ron::Error::TrailingCharacters);
    let (offset, error) = match code {
        ron::Error::NoSuchStructField { expected, found, outer } => {
            // A mesh, a light and a camera are placed by their node too.
            let is_misplaced =
                found == "position" && !expected.contains(&"positions") && !expected.contains(&"translation");
            let is_node = outer.as_deref() == Some("Node");
            let error = match advice(&found).filter(|_| is_node || is_misplaced) {
                Some(advice) => Error::new(format_args!("unknown field `{found}`; {advice}")),
                None => Error::unknown("field", &found, expected.iter().copied()),
            };
            (at_word(&found), error)
        }
        ron::Error::NoSuchEnumVariant { expected, found, outer } => {
            let kind = outer.map_or("variant".to_owned(), |name| name.to_lowercase());
            (at_word(&found), Error::unknown(&kind, &found, expected.iter().copied()))
        }
        ron::Error::ExceededRecursionLimit => (end, too_deep()),
        _ if source.text.trim().is_empty() => (0, Error::new("it is empty; a scene starts with `Scene(`")),
        _ if ends_too_soon => (text_end, Error::new(format_args!("the file ends too soon: {code}"))),
        ron::Error::Message(cause) => (source.text[..end].trim_end().len().saturating_sub(1), Error::new(cause)),
        _ => match advice("rotation").filter(|_| is_in_rotation) {
            Some(advice) => (end, Error::new(format_args!("{code}; {advice}"))),
            None => (end, Error::new(code)),
        },
    };
    source.error_at(offset, error)
}
