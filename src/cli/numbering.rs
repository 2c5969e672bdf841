//! The names of a sequence's files.

use std::path::{Path, PathBuf};

/// A frame's number has this many digits, where the name does not say.
const USUAL_DIGITS: usize = 4;

/// Whether a file's name has a place for a frame's number.
pub(super) fn has_a_pattern(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    split_at_pattern(&name).is_some()
}

/// Puts a frame's number in place of `%d`, `%04d` or `####` in a file's name, or else at the end of its stem.
pub(super) fn numbered(path: &Path, frame: u64) -> PathBuf {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let numbered = match split_at_pattern(&name) {
        Some(Pattern { before, digits, after }) => format!("{before}{frame:0digits$}{after}"),
        None => {
            let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
            format!("{stem}-{frame:0USUAL_DIGITS$}{extension}")
        }
    };
    path.with_file_name(numbered)
}

/// A name with a place for a number.
struct Pattern<'a> {
    before: &'a str,
    digits: usize,
    after: &'a str,
}

fn split_at_pattern(name: &str) -> Option<Pattern<'_>> {
    split_at_percent(name).or_else(|| split_at_hashes(name))
}

fn split_at_percent(name: &str) -> Option<Pattern<'_>> {
    let (before, rest) = name.split_once('%')?;
    let (digits, after) = rest.split_once('d')?;
    let digits = if digits.is_empty() {
        1
    } else {
        digits.parse::<u8>().ok()?.into()
    };
    Some(Pattern { before, digits, after })
}

fn split_at_hashes(name: &str) -> Option<Pattern<'_>> {
    let (before, rest) = name.split_at(name.find('#')?);
    let after = rest.trim_start_matches('#');
    Some(Pattern {
        before,
        digits: rest.len() - after.len(),
        after,
    })
}
