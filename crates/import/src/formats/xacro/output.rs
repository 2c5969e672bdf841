//! The expanded XML as text, with the way back to where each element came from.

use armillary_core::error::Error;

use super::origin::Origin;
use super::tree::{Child, Tag};
use crate::xml::Text;

const INDENT: &str = "  ";
/// Deeper elements move no further right.
const MOST_INDENTS: usize = 24;

pub struct Expanded {
    pub text: String,
    /// Each package that could not be found. Its `$(find ..)` is left in the text, for a path to search by.
    pub unfound_packages: Vec<Error>,
    /// The offset of each element in the text, and its origin.
    origins: Vec<(usize, Origin)>,
}

impl Text for Expanded {
    fn text(&self) -> &str {
        &self.text
    }

    fn error_at(&self, offset: usize, error: Error) -> Error {
        let begun = self.origins.partition_point(|(start, _)| *start <= offset);
        self.origins[begun.saturating_sub(1)].1.blame(error)
    }
}

impl Expanded {
    pub(super) fn new(root: &Tag, unfound_packages: Vec<Error>) -> Self {
        let mut expanded = Self {
            text: "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_owned(),
            unfound_packages,
            origins: Vec::new(),
        };
        expanded.write(root, 0);
        expanded.text.push('\n');
        expanded
    }

    fn write(&mut self, tag: &Tag, depth: usize) {
        self.origins.push((self.text.len(), tag.origin.clone()));
        self.text.extend(["<", &tag.name]);
        for (name, value) in &tag.attributes {
            self.text.extend([" ", name, "=\""]);
            self.write_escaped(value, true);
            self.text.push('"');
        }
        if tag.children.is_empty() {
            self.text.push_str("/>");
            return;
        }
        self.text.push('>');
        // White space may be added only where there is no text that it would become a part of.
        let has_text = tag.children.iter().any(|child| matches!(child, Child::Text(_)));
        for child in &tag.children {
            if !has_text {
                self.start_line(depth + 1);
            }
            match child {
                Child::Tag(inner) => self.write(inner, depth + 1),
                Child::Text(text) => self.write_escaped(text, false),
            }
        }
        if !has_text {
            self.start_line(depth);
        }
        self.text.extend(["</", &tag.name, ">"]);
    }

    fn start_line(&mut self, depth: usize) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(INDENT, depth.min(MOST_INDENTS)));
    }

    fn write_escaped(&mut self, text: &str, is_quoted: bool) {
        for letter in text.chars() {
            match letter {
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                '"' if is_quoted => self.text.push_str("&quot;"),
                '\n' | '\t' if !is_quoted => self.text.push(letter),
                // As references, they cannot drive a terminal, and a parser does not turn them into spaces.
                _ if letter.is_control() => self.text.push_str(&format!("&#{};", u32::from(letter))),
                _ => self.text.push(letter),
            }
        }
    }
}

/// What it costs to write a text out, and to hold it meanwhile.
pub(super) fn cost_of(text: &str) -> usize {
    const LONGEST_ESCAPE: usize = "&quot;".len();
    let escapes = text
        .bytes()
        .filter(|byte| !byte.is_ascii() || byte.is_ascii_control() || b"&<>\"".contains(byte));
    2 * (text.len() + LONGEST_ESCAPE * escapes.count())
}
