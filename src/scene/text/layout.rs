//! How a text is laid out: its indentation, and which items have a line to themselves.

use std::ops::Range;

use super::tokens::{end_of_line, end_of_token, skip_blanks, start_of_line};
use super::value::{Item, Value};

/// A line that a change makes longer than this is broken.
pub(super) const WIDEST_LINE: usize = 120;
const USUAL_INDENT: &str = "    ";

/// The spaces and tabs that the line with this place starts with.
pub(super) fn indent_at(text: &str, place: usize) -> &str {
    let line = &text[start_of_line(text, place)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// One level of indentation, as the outermost fields have it.
pub(super) fn indent_step(text: &str) -> &str {
    let root = Value::root(text);
    let first = root.items().next().map(|item| indent_at(text, item.span.start));
    first
        .and_then(|indent| indent.strip_prefix(indent_at(text, root.start)))
        .filter(|step| !step.is_empty())
        .unwrap_or(USUAL_INDENT)
}

pub(super) fn line_width(text: &str, place: usize) -> usize {
    text[start_of_line(text, place)..end_of_line(text, place)]
        .chars()
        .count()
}

pub(super) fn starts_its_line(text: &str, place: usize) -> bool {
    text[..place].trim_end_matches([' ', '\t']).ends_with('\n')
}

/// The lines that an item has to itself, but for a comment after it. `None` if it shares one.
pub(super) fn own_lines(text: &str, item: &Item) -> Option<Range<usize>> {
    let end = item.comma_end.unwrap_or(item.span.end);
    if !starts_its_line(text, item.span.start) {
        return None;
    }
    let line_end = end_of_line(text, end);
    let after = text[end..line_end].trim_start();
    let ends_its_line = (after.is_empty() || after.starts_with("//")) && line_end < text.len();
    ends_its_line.then(|| start_of_line(text, item.span.start)..line_end + 1)
}

/// The start of the comment lines that stand right above the line which starts here.
pub(super) fn start_of_comments_above(text: &str, mut start: usize) -> usize {
    while start > 0 {
        let above = start_of_line(text, start - 1);
        if !text[above..start].trim_start().starts_with("//") {
            break;
        }
        start = above;
    }
    start
}

/// Some tokens, with one indentation in place of another on each line but the first. Strings stay as they are.
pub(super) fn reindented(tokens: &str, old: &str, new: &str) -> String {
    let mut result = String::new();
    let mut place = 0;
    while place < tokens.len() {
        let start = skip_blanks(tokens, place);
        let mut lines = tokens[place..start].split('\n').peekable();
        result.extend(lines.next());
        while let Some(line) = lines.next() {
            result.push('\n');
            let is_empty_line = line.is_empty() && lines.peek().is_some();
            if !is_empty_line {
                result += new;
                result += line.strip_prefix(old).unwrap_or(line);
            }
        }
        place = end_of_token(tokens, start);
        result += &tokens[start..place];
    }
    result
}
