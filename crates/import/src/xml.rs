//! XML as tools really write it, with errors that point at an element.

use armillary_core::error::{Error, ErrorKind, Result};
use armillary_core::limits;
use roxmltree::{Document, Node, ParsingOptions};

use super::Source;
use crate::offset_in;

/// The most that entities may add to a file.
const MOST_EXPANSION: usize = 16 << 20;

/// XML that can say where a part of it was written: a file, or what a xacro has expanded to.
pub(crate) trait Text: Sync {
    fn text(&self) -> &str;
    fn error_at(&self, offset: usize, error: Error) -> Error;
}

impl Text for Source {
    fn text(&self) -> &str {
        &self.text
    }

    fn error_at(&self, offset: usize, error: Error) -> Error {
        Source::error_at(self, offset, error)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    node: Node<'a, 'a>,
    source: &'a dyn Text,
}

/// Checks nesting and entities, and blanks what lenient parsers overlook: a late declaration, `--` in a comment, and
/// prefixes that nobody declared. Every byte stays where it was.
pub(super) fn tidied(source: &dyn Text) -> Result<String> {
    let text = source.text();
    let mut tidy = text.as_bytes().to_vec();
    let mut next = 0;
    let mut depth = 0usize;
    let mut longest_entity = 0;
    while let Some(start) = text[next..].find('<').map(|found| next + found) {
        let rest = &text[start..];
        let until = |close: &str| rest.find(close).map_or(rest.len(), |found| found + close.len());
        let length = if rest.starts_with("<!--") || rest.starts_with("<?") {
            let length = until(if rest.starts_with("<?") { "?>" } else { "-->" });
            // The line ends stay, so that errors still name the right line.
            for byte in &mut tidy[start..start + length] {
                if *byte != b'\n' {
                    *byte = b' ';
                }
            }
            length
        } else if rest.starts_with("<![CDATA[") {
            until("]]>")
        } else {
            let tag = &rest[..scan_tag(&mut tidy[start..])];
            if tag.starts_with("<!ENTITY") {
                longest_entity = longest_entity.max(tag.len());
                let names_a_file = tag.contains("SYSTEM") || tag.contains("PUBLIC");
                if tag[1..].contains(['&', '%', '<']) || names_a_file {
                    let error = Error::new("an XML entity may only be plain text: no file, markup or other entity");
                    return Err(source.error_at(start, error));
                }
            } else if tag.starts_with("</") {
                depth = depth.saturating_sub(1);
            } else if !tag.starts_with("<!") && !tag.ends_with("/>") {
                depth += 1;
            }
            tag.len()
        };
        limits::check_nesting(depth).map_err(|error| source.error_at(start, error))?;
        next = start + length;
    }
    if longest_entity * text.matches('&').count() > MOST_EXPANSION {
        let error = Error::new("its XML entities expand beyond the limit of 16 MiB");
        return Err(source.error_at(0, error.with_kind(ErrorKind::LimitExceeded)));
    }
    Ok(String::from_utf8(tidy).expect("whole characters became spaces"))
}

/// The length of the tag at the start. The colons of its names become dots, so that no namespace needs declaring.
fn scan_tag(bytes: &mut [u8]) -> usize {
    let mut quote = None;
    for (index, byte) in bytes.iter_mut().enumerate() {
        match (*byte, quote) {
            (b'"' | b'\'', None) => quote = Some(*byte),
            (closing, Some(open)) if closing == open => quote = None,
            (b':', None) => *byte = b'.',
            (b'>' | b'[', None) => return index + 1,
            _ => {}
        }
    }
    bytes.len()
}

pub(super) fn parse<'a>(source: &dyn Text, tidy: &'a str) -> Result<Document<'a>> {
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    Document::parse_with_options(tidy, options).map_err(|error| explain(source, &error))
}

fn explain(source: &dyn Text, error: &roxmltree::Error) -> Error {
    let position = error.pos();
    let cause = error.to_string().replace(&format!(" at {position}"), "");
    if matches!(
        error,
        roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream
    ) {
        let end = source.text().trim_end().len();
        return source.error_at(end, Error::new(format_args!("the XML is truncated: {cause}")));
    }
    let offset = offset_in(source.text(), position.row as usize, position.col as usize);
    source.error_at(offset, Error::new(format_args!("bad XML: {cause}")))
}

impl<'a> Element<'a> {
    pub fn any_root(document: &'a Document<'a>, source: &'a dyn Text) -> Self {
        let node = document.root_element();
        Self { node, source }
    }

    pub fn root(document: &'a Document<'a>, source: &'a dyn Text, expected: &str) -> Result<Self> {
        let root = Self::any_root(document, source);
        if root.name() != expected {
            return Err(root.error(format_args!(
                "expected <{expected}> as the root element, found <{}>",
                root.name()
            )));
        }
        Ok(root)
    }

    /// With its prefix, if it has one, before a dot.
    pub fn full_name(&self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn name(&self) -> &'a str {
        self.full_name().rsplit('.').next().unwrap_or_default()
    }

    /// Where the element starts in its file, which also tells it from any other.
    pub fn offset(&self) -> usize {
        self.node.range().start
    }

    pub fn locate(&self, error: Error) -> Error {
        self.source.error_at(self.offset(), error)
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.locate(Error::new(cause))
    }

    pub fn elements(self) -> impl Iterator<Item = Self> + Clone {
        self.node
            .children()
            .filter(Node::is_element)
            .map(move |node| Self { node, ..self })
    }

    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.node
            .descendants()
            .filter(Node::is_element)
            .map(move |node| Self { node, ..self })
    }

    pub fn children(self, name: &'static str) -> impl Iterator<Item = Self> + Clone {
        self.elements().filter(move |child| child.name() == name)
    }

    pub fn child(self, name: &'static str) -> Option<Self> {
        self.children(name).next()
    }

    /// The first element of this name at any depth.
    pub fn find(self, name: &str) -> Option<Self> {
        self.descendants().find(|element| element.name() == name)
    }

    pub fn required_child(self, name: &'static str) -> Result<Self> {
        self.child(name)
            .ok_or_else(|| self.error(format_args!("<{}> needs a <{name}>", self.name())))
    }

    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        self.node.attribute(name).map(str::trim)
    }

    pub fn attribute_names(&self) -> impl Iterator<Item = &'a str> {
        self.node.attributes().map(|attribute| attribute.name())
    }

    pub fn attribute_values(&self) -> impl Iterator<Item = &'a str> {
        self.node.attributes().map(|attribute| attribute.value())
    }

    pub fn required(&self, name: &str) -> Result<&'a str> {
        self.attribute(name)
            .ok_or_else(|| self.error(format_args!("<{}> needs a `{name}`", self.name())))
    }

    pub fn text(&self) -> &'a str {
        self.node.text().unwrap_or_default().trim()
    }

    /// Exactly N finite numbers, from this element's text or from one of its attributes.
    pub fn numbers<const N: usize>(&self, text: &str) -> Result<[f64; N]> {
        let words = text
            .split_whitespace()
            .map(|word| super::text::finite(word.trim_end_matches(',')));
        let numbers = words
            .collect::<Result<Vec<f64>>>()
            .map_err(|error| self.locate(error))?;
        numbers.try_into().map_err(|found: Vec<f64>| {
            self.error(format_args!(
                "expected {N} numbers in `{text:.80}`, found {}",
                found.len()
            ))
        })
    }

    /// The numbers of an attribute that may be missing or empty.
    pub fn numbers_or<const N: usize>(&self, name: &str, default: [f64; N]) -> Result<[f64; N]> {
        self.attribute(name)
            .filter(|text| !text.is_empty())
            .map_or(Ok(default), |text| self.numbers(text))
    }
}
