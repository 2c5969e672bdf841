//! RON text to the format's types, with errors that a person can act on.

use ron::error::SpannedError;
use serde::Deserialize;

use super::format::{Document, Version};
use crate::error::{Error, ErrorKind, Result};
use crate::import::Source;
use crate::limits;

/// ron counts about three levels for each level of `children`.
const RECURSION_LIMIT: usize = 4 * limits::NESTING + 64;
/// The parser recurses, and its frames are large in a debug build.
const STACK_BYTES: usize = 64 << 20;

pub(super) fn too_deep() -> Error {
    Error::new(format_args!(
        "nodes nest deeper than the limit of {} levels; a longer chain can use `parent`",
        limits::NESTING
    ))
    .with_kind(ErrorKind::LimitExceeded)
}

pub(super) fn parse(source: &Source) -> Result<Document> {
    std::thread::scope(|scope| {
        let parser = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, || parse_here(source));
        let parser = parser.map_err(|cause| Error::new(format_args!("cannot start a thread to read it: {cause}")))?;
        parser.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn parse_here(source: &Source) -> Result<Document> {
    #[derive(Deserialize)]
    #[serde(rename = "Scene")]
    struct Header {
        #[expect(dead_code, reason = "reading it is the check")]
        version: Option<Version>,
    }
    let options = ron::Options::default()
        .with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME)
        .with_recursion_limit(RECURSION_LIMIT);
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
            header
                .filter(|header| matches!(header.code, ron::Error::Message(_)))
                .unwrap_or(error),
        )
    })
}

fn explain(source: &Source, SpannedError { code, span }: SpannedError) -> Error {
    let [start, end] = [span.start, span.end].map(|position| source.offset_of(position.line, position.col));
    let at_word = |word: &str| source.text[..end].rfind(word).unwrap_or(start);
    let text_end = source.text.trim_end().len();
    let ends_too_soon = end >= text_end && !matches!(code, ron::Error::Message(_) | ron::Error::TrailingCharacters);
    let (offset, error) = match code {
        ron::Error::NoSuchStructField { expected, found, .. } => (
            at_word(&found),
            Error::unknown("field", &found, expected.iter().copied()),
        ),
        ron::Error::NoSuchEnumVariant { expected, found, outer } => {
            let kind = outer.map_or("variant".to_owned(), |name| name.to_lowercase());
            (at_word(&found), Error::unknown(&kind, &found, expected.iter().copied()))
        }
        ron::Error::ExceededRecursionLimit => (end, too_deep()),
        _ if source.text.trim().is_empty() => (0, Error::new("it is empty; a scene starts with `Scene(`")),
        _ if ends_too_soon => (text_end, Error::new(format_args!("the file ends too soon: {code}"))),
        ron::Error::Message(cause) => (source.text[..end].trim_end().len().saturating_sub(1), Error::new(cause)),
        _ => (end, Error::new(code)),
    };
    source.error_at(offset, error)
}
