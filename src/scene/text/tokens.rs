//! Finds where RON's comments, strings, words and brackets end. Places are offsets in bytes.

/// The place of the next token, after any spaces and comments.
pub(super) fn skip_blanks(text: &str, mut place: usize) -> usize {
    loop {
        let rest = text[place..].trim_start();
        place = text.len() - rest.len();
        match rest.as_bytes() {
            [b'/', b'/', ..] => place = end_of_line(text, place),
            [b'/', b'*', ..] => place += block_comment_length(rest.as_bytes()),
            _ => return place,
        }
    }
}

/// They nest.
fn block_comment_length(bytes: &[u8]) -> usize {
    let mut depth = 0;
    let mut length = 0;
    while length < bytes.len() {
        match bytes[length..] {
            [b'/', b'*', ..] => depth += 1,
            [b'*', b'/', ..] => depth -= 1,
            _ => {
                length += 1;
                continue;
            }
        }
        length += 2;
        if depth == 0 {
            break;
        }
    }
    length
}

pub(super) fn is_in_a_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_.+-#".contains(&byte) || !byte.is_ascii()
}

/// The end of the string, the word or the sign that starts here.
pub(super) fn end_of_token(text: &str, start: usize) -> usize {
    let rest = &text[start..];
    let length = match rest.as_bytes() {
        [] => 0,
        [b'r', ..] if let Some(length) = raw_string_length(rest) => length,
        bytes @ [b'"' | b'\'', ..] => quoted_length(bytes),
        bytes => bytes.iter().take_while(|byte| is_in_a_word(**byte)).count().max(1),
    };
    start + length
}

/// Such as `r#"a "quoted" word"#`.
fn raw_string_length(text: &str) -> Option<usize> {
    let inside = text[1..].trim_start_matches('#');
    let hashes = &text[1..text.len() - inside.len()];
    let (_, after) = inside.strip_prefix('"')?.split_once(&format!("\"{hashes}"))?;
    Some(text.len() - after.len())
}

fn quoted_length(bytes: &[u8]) -> usize {
    let mut length = 1;
    while let Some(&byte) = bytes.get(length) {
        length += if byte == b'\\' { 2 } else { 1 };
        if byte == bytes[0] {
            break;
        }
    }
    length.min(bytes.len())
}

/// Just after the bracket that closes the one that opens here.
pub(super) fn end_of_brackets(text: &str, open: usize) -> usize {
    let mut depth = 0;
    let mut place = open;
    while let Some(byte) = text.as_bytes().get(place) {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth -= 1,
            _ => {}
        }
        place = end_of_token(text, place);
        if depth == 0 {
            break;
        }
        place = skip_blanks(text, place);
    }
    place
}

pub(super) fn start_of_line(text: &str, place: usize) -> usize {
    text[..place].rfind('\n').map_or(0, |end| end + 1)
}

/// The place of its `\n`.
pub(super) fn end_of_line(text: &str, place: usize) -> usize {
    text[place..].find('\n').map_or(text.len(), |length| place + length)
}
