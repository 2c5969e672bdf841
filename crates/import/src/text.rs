//! Text as people save it, and errors that point into it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use armillary_core::error::{Error, Result};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::code_pages;
use super::values::Word;

/// How far apart the places are whose lines are remembered.
const BYTES_BETWEEN_MILESTONES: usize = 4096;

/// A file's text as UTF-8, with `\n` between lines.
#[derive(Debug, Default)]
pub struct Source {
    pub path: PathBuf,
    pub text: String,
    /// The line and column at even steps through the text, so that each of many warnings need not count from the start.
    milestones: OnceLock<Vec<(usize, usize)>>,
    /// Whether it was taken for Windows-1252, but does not look like it.
    is_encoding_doubtful: bool,
}

impl Source {
    /// Takes UTF-8, UTF-16, Windows-1252 or what XML declares, with or without a byte order mark, and any line ending.
    pub fn decode(path: &Path, bytes: Vec<u8>) -> Self {
        // Without a mark, UTF-16 shows itself by the zero beside each ASCII letter.
        let unmarked_utf_16 = match bytes[..] {
            [1..=127, 0, _, 0, ..] => Some((UTF_16LE, 0)),
            [0, 1..=127, 0, _, ..] => Some((UTF_16BE, 0)),
            _ => None,
        };
        let (mut text, is_encoding_doubtful) = match Encoding::for_bom(&bytes).or(unmarked_utf_16) {
            Some((encoding, mark)) => (
                encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned(),
                false,
            ),
            None => match String::from_utf8(bytes) {
                Ok(text) => (text, false),
                Err(other) => code_pages::decode(other.as_bytes()),
            },
        };
        if text.contains('\r') {
            text = with_unix_line_ends(text);
        }
        // Some old tools end a file with padding or an end-of-file mark.
        text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
        Self {
            path: path.to_owned(),
            text,
            milestones: OnceLock::new(),
            is_encoding_doubtful,
        }
    }

    /// The warning for a text whose letters may have been misread.
    pub fn doubt(&self) -> Option<Error> {
        let cause = "it is not UTF-8, and was read as Windows-1252, which may be wrong; save it as UTF-8";
        let first_letter = || self.text.find(|letter: char| !letter.is_ascii()).unwrap_or(0);
        self.is_encoding_doubtful
            .then(|| self.error_at(first_letter(), Error::new(cause)))
    }

    /// The line and column of an offset, both from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let bytes = self.text.as_bytes();
        let milestones = self.milestones.get_or_init(|| {
            let mut milestones = vec![(1, 1)];
            for (number, stretch) in bytes.chunks(BYTES_BETWEEN_MILESTONES).enumerate() {
                milestones.push(position_after(milestones[number], stretch));
            }
            milestones
        });
        let offset = self.text.floor_char_boundary(offset);
        let last = offset / BYTES_BETWEEN_MILESTONES;
        position_after(milestones[last], &bytes[last * BYTES_BETWEEN_MILESTONES..offset])
    }

    pub fn error_at(&self, offset: usize, error: Error) -> Error {
        error.at(&self.path, &self.text, offset, self.position(offset))
    }

    /// Points at `part`, which is a slice of the text.
    pub fn error_in(&self, part: &str, error: Error) -> Error {
        self.error_at(part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr()), error)
    }

    /// Where a word that was read from this text stands in it.
    pub fn offset_of_word(&self, word: &Word) -> Option<usize> {
        word.address?.checked_sub(self.text.as_ptr().addr())
    }

    /// Where a string's letters are. One with escapes does not know its place, so it is found by its spelling.
    pub fn spans_of(&self, word: &Word) -> Vec<Range<usize>> {
        if let Some(start) = self.offset_of_word(word) {
            return std::iter::once(start..start + word.text.len()).collect();
        }
        let quoted = format!("{:?}", word.text);
        let places = self.text.match_indices(&quoted);
        places.map(|(start, _)| start + 1..start + quoted.len() - 1).collect()
    }

    pub fn error_on(&self, word: &Word, error: Error) -> Error {
        let offset = self.offset_of_word(word);
        match offset.or_else(|| self.text.find(&format!("{:?}", word.text))) {
            Some(offset) => self.error_at(offset, error),
            None => error.in_contents_of(&self.path),
        }
    }
}

fn position_after((line, column): (usize, usize), bytes: &[u8]) -> (usize, usize) {
    // In UTF-8, each byte of a letter but its first starts with the bits 10.
    let letters = |bytes: &[u8]| bytes.iter().filter(|byte| **byte >> 6 != 0b10).count();
    match bytes.iter().rposition(|byte| *byte == b'\n') {
        Some(last) => {
            let line_ends = bytes.iter().filter(|byte| **byte == b'\n').count();
            (line + line_ends, 1 + letters(&bytes[last + 1..]))
        }
        None => (line, column + letters(bytes)),
    }
}

/// The offset of a line and column, both from 1.
pub fn offset_in(text: &str, line: usize, column: usize) -> usize {
    let lines_before = text.split_inclusive('\n').take(line.saturating_sub(1));
    let start: usize = lines_before.map(str::len).sum();
    let letters_before = text[start..].chars().take(column.saturating_sub(1));
    start + letters_before.map(char::len_utf8).sum::<usize>()
}

/// Turns each CR LF, and each lone CR, into LF. It works in place, since the text may be most of the memory there is.
fn with_unix_line_ends(text: String) -> String {
    let mut bytes = text.into_bytes();
    let mut follows_return = false;
    bytes.retain_mut(|byte| {
        let is_second_half = follows_return && *byte == b'\n';
        follows_return = *byte == b'\r';
        if follows_return {
            *byte = b'\n';
        }
        !is_second_half
    });
    String::from_utf8(bytes).expect("only ASCII bytes changed")
}

/// A decimal comma, which exporters write in some locales, counts as a point.
pub(super) fn finite(word: &str) -> Result<f64> {
    let number = fast_float2::parse(word).or_else(|_| fast_float2::parse(word.replacen(',', ".", 1)));
    number
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or_else(|| not_finite(word))
}

pub(super) fn not_finite(word: &str) -> Error {
    Error::new(format_args!("expected a finite number, found `{word:.40}`"))
}

/// Whether a word stands where a reading is missing: NaN or infinity as any program spells them, or a table's own mark.
pub(super) fn is_no_reading(word: &str) -> bool {
    let word = word.trim_start_matches(['+', '-', '.']).to_ascii_lowercase();
    // Microsoft's C library writes `-nan(ind)`, and before that wrote `1.#QNAN` and `-1.#IND00`.
    let spelt = word.split('(').next().unwrap_or_default();
    let spellings = [
        "nan", "qnan", "snan", "nanq", "nans", "inf", "infinity", "na", "n/a", "#n/a", "null", "none",
    ];
    spellings.contains(&spelt) || word.starts_with("1.#") || word.starts_with("1,#")
}
