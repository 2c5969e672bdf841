//! YAML as PyYAML and OpenCV write and accept it, which is more than the standard allows.

use armillary_core::error::{Error, Result};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use saphyr_parser::{Event, Marker, Parser};

use crate::{Source, offset_in};

pub(crate) struct Yaml<'a> {
    source: &'a Source,
    /// What the parser is given. Every byte is where it is in the source.
    text: String,
}

impl<'a> Yaml<'a> {
    pub fn new(source: &'a Source) -> Self {
        // OpenCV starts with `%YAML:1.0`, or with `%YAML 1.0` and perhaps no `---`. Neither is YAML.
        let mut text = source.text.clone();
        if text.trim_start().starts_with("%YAML") {
            text = text.replacen("%YAML", "#YAML", 1);
        }
        // JSON's comments would pass for plain words.
        let is_json = text.trim_start().starts_with(['{', '/']);
        let mut yaml = Self { source, text };
        if is_json || yaml.events().any(|event| event.is_err()) {
            yaml.text = unwrapped(&yaml.text, is_json);
        }
        yaml
    }

    /// Those of the first document. A topic that was echoed repeats itself.
    pub fn events(&self) -> impl Iterator<Item = Result<(Event<'_>, Marker)>> {
        let all = Parser::new_from_str(&self.text).map(|event| match event {
            Ok((event, span)) => Ok((event, span.start)),
            Err(error) => Err(self.blame(error.marker(), Error::new(format_args!("bad YAML: {}", error.info())))),
        });
        all.take_while(|event| !matches!(event, Ok((Event::DocumentEnd, _))))
    }

    pub fn blame(&self, marker: &Marker, error: Error) -> Error {
        self.source
            .error_at(offset_in(&self.text, marker.line(), marker.col() + 1), error)
    }
}

/// Puts all that is in brackets or quotation marks on one line, with its comments blanked. The standard wants such
/// lines indented, and people do not indent them.
fn unwrapped(text: &str, is_json: bool) -> String {
    let mut bytes = text.as_bytes().to_vec();
    let mut depth = 0usize;
    // Brackets and quotation marks within a plain word are just letters.
    let mut is_at_a_value = true;
    let mut at = 0;
    while let Some(rest) = text.as_bytes().get(at..).filter(|rest| !rest.is_empty()) {
        let until = |end: &[u8]| memchr::memmem::find(&rest[1..], end).map_or(rest.len(), |found| found + 1);
        let follows_a_gap = at == 0 || b" \t\n]},\"'".contains(&bytes[at - 1]);
        let mut length = 1;
        match rest {
            [b'#', ..] if follows_a_gap => length = blank(&mut bytes[at..], until(b"\n")),
            [b'/', b'/', ..] if is_json => length = blank(&mut bytes[at..], until(b"\n")),
            [b'/', b'*', ..] if is_json => length = blank(&mut bytes[at..], (until(b"*/") + 2).min(rest.len())),
            [b'"' | b'\'', ..] if is_at_a_value => {
                length = length_of_quoted(rest);
                bytes[at..at + length]
                    .iter_mut()
                    .filter(|byte| **byte == b'\n')
                    .for_each(|byte| *byte = b' ');
                is_at_a_value = depth > 0;
            }
            [b'|' | b'>', ..] if is_at_a_value && depth == 0 => length = length_of_block(text, at),
            // A tag or an anchor stands before its value.
            [b'!' | b'&', ..] if is_at_a_value => {
                length = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len())
            }
            [b'[' | b'{', ..] if is_at_a_value => depth += 1,
            [b']' | b'}', ..] if depth > 0 => depth -= 1,
            [b'\n' | b'\t', ..] if depth > 0 => bytes[at] = b' ',
            [b',' | b':', ..] if depth > 0 => is_at_a_value = true,
            [b'\n', ..] | [b':', b' ' | b'\t', ..] => is_at_a_value = true,
            [b' ' | b'\t', ..] | [b'-', b' ', ..] => {}
            _ => is_at_a_value = false,
        }
        at += length;
    }
    String::from_utf8(bytes).expect("whole characters became spaces")
}

fn blank(bytes: &mut [u8], length: usize) -> usize {
    bytes[..length].fill(b' ');
    length
}

/// With both of its quotation marks.
fn length_of_quoted(text: &[u8]) -> usize {
    let quote = text[0];
    let mut at = 1;
    loop {
        at += match text[at..] {
            [] => return at,
            [b'\\', _, ..] if quote == b'"' => 2,
            [b'\'', b'\'', ..] if quote == b'\'' => 2,
            [last, ..] if last == quote => return at + 1,
            _ => 1,
        };
    }
}

/// A block of text that is announced at `start` takes all the lines that are indented further than that one.
fn length_of_block(text: &str, start: usize) -> usize {
    let indent = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let own_indent = indent(text[..start].rsplit('\n').next().unwrap_or_default());
    let mut lines = text[start..].split_inclusive('\n');
    let first = lines.next().unwrap_or_default();
    let within = lines.take_while(|line| line.trim().is_empty() || indent(line) > own_indent);
    first.len() + within.map(str::len).sum::<usize>()
}

/// It may be wrapped over several lines, and OpenCV may put a comment after it.
pub(crate) fn from_base64(text: &str) -> Result<Vec<u8>> {
    let without_comments = text.lines().filter_map(|line| line.split('#').next());
    let letters: String = without_comments.flat_map(str::split_whitespace).collect();
    let bytes = STANDARD_NO_PAD.decode(letters.trim_end_matches('='));
    bytes.map_err(|cause| Error::new(format_args!("bad base64: {cause}")))
}
