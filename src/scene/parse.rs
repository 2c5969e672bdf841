//! RON text to the format's types, with errors that a person can act on.

use armillary_core::threads::on_a_deep_stack;
use armillary_import::Source;
use armillary_import::values::Conventions;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::explain::explain;
use super::format::{Document, Verbatim, Version};
use crate::error::Result;
use crate::geometry::Up;
use crate::limits;

/// ron counts about three levels for each level of `children`.
const RECURSION_LIMIT: usize = 4 * limits::NESTING + 64;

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

/// `up` and `version` decide what other fields mean, but may come last. So a scene with Z up is read a second time.
fn parse_here(source: &Source) -> Result<Document> {
    #[derive(Deserialize)]
    #[serde(rename = "Scene")]
    struct Header {
        #[serde(default)]
        up: Up,
        version: Option<u32>,
    }
    let first_reading = parse_document(source);
    let conventions = match &first_reading {
        Ok(document) => document.conventions(),
        Err(_) => options()
            .from_str(&source.text)
            .map(|header: Header| Conventions::new(header.up.plain(), header.version))
            .unwrap_or_default(),
    };
    if conventions == Conventions::default() {
        return first_reading;
    }
    drop(first_reading);
    conventions.while_reading(|| parse_document(source))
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
