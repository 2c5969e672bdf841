//! From the text of an expression to its tokens.

use std::rc::Rc;

use armillary_core::error::{Error, Result, bail, ensure};

/// A longer symbol comes before any that starts it.
const SYMBOLS: [&str; 29] = [
    "**", "//", "<<", ">>", "<=", ">=", "==", "!=", "+", "-", "*", "/", "%", "&", "|", "^", "~", "<", ">", "=", "(",
    ")", "[", "]", "{", "}", ",", ":", ".",
];
const KEYWORDS: [&str; 12] = [
    "and", "or", "not", "in", "is", "if", "else", "for", "lambda", "None", "True", "False",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Int(i64),
    Float(f64),
    Text(Rc<str>),
    Name(Rc<str>),
    /// A symbol or a keyword.
    Mark(&'static str),
    End,
}

fn is_in_a_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Whether an expression could use this as a name.
pub fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_numeric()) && text.chars().all(is_in_a_name) && !KEYWORDS.contains(&text)
}

/// Takes the next token off the front of `rest`.
pub(super) fn next_token(rest: &mut &str) -> Result<Token> {
    *rest = rest.trim_start();
    match rest.as_bytes() {
        [] => return Ok(Token::End),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => return number(rest),
        [b'\'' | b'"', ..] => return string(rest, false),
        [prefix @ (b'r' | b'u'), b'\'' | b'"', ..] => {
            take(rest, 1);
            return string(rest, *prefix == b'r');
        }
        _ => {}
    }
    if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| rest.starts_with(symbol)) {
        take(rest, symbol.len());
        return Ok(Token::Mark(symbol));
    }
    let word = take_while(rest, is_in_a_name);
    ensure!(!word.is_empty(), "unexpected `{rest:.1}`");
    ensure!(
        !word.starts_with("__"),
        "`{word:.40}` is not allowed: an expression can only compute"
    );
    Ok(match KEYWORDS.into_iter().find(|keyword| *keyword == word) {
        Some(keyword) => Token::Mark(keyword),
        None => Token::Name(word.into()),
    })
}

fn take<'a>(rest: &mut &'a str, bytes: usize) -> &'a str {
    let (taken, after) = rest.split_at(bytes);
    *rest = after;
    taken
}

fn take_while<'a>(rest: &mut &'a str, belongs: impl Fn(char) -> bool) -> &'a str {
    take(rest, rest.find(|letter| !belongs(letter)).unwrap_or(rest.len()))
}

fn number(rest: &mut &str) -> Result<Token> {
    let start = *rest;
    let radix = match rest.as_bytes() {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'o' | b'O', ..] => 8,
        [b'0', b'b' | b'B', ..] => 2,
        _ => 10,
    };
    let is_digit = |letter: char| letter.is_digit(radix) || letter == '_';
    let whole = |digits: &str| {
        i64::from_str_radix(&digits.replace('_', ""), radix)
            .map(Token::Int)
            .map_err(|_| Error::new(format_args!("`{digits:.40}` is not a whole number of 64 bits")))
    };
    if radix != 10 {
        take(rest, 2);
        return whole(take_while(rest, is_digit));
    }
    let whole_part = take_while(rest, is_digit);
    if rest.starts_with('.') {
        take(rest, 1);
        take_while(rest, is_digit);
    }
    if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = rest.as_bytes() {
        take(rest, 2);
        take_while(rest, is_digit);
    }
    let written = &start[..start.len() - rest.len()];
    if written == whole_part {
        return whole(written);
    }
    match written.replace('_', "").parse() {
        Ok(number) => Ok(Token::Float(number)),
        Err(_) => bail!("`{written:.40}` is not a number"),
    }
}

fn string(rest: &mut &str, is_raw: bool) -> Result<Token> {
    let is_triple = rest.starts_with("'''") || rest.starts_with("\"\"\"");
    let quote = take(rest, if is_triple { 3 } else { 1 });
    let mut text = String::new();
    let next_letter = |rest: &mut &str| {
        let letter = rest
            .chars()
            .next()
            .ok_or_else(|| Error::new("a string is not closed"))?;
        take(rest, letter.len_utf8());
        Ok(letter)
    };
    while !rest.starts_with(quote) {
        let letter = next_letter(rest)?;
        if letter != '\\' {
            text.push(letter);
            continue;
        }
        match next_letter(rest)? {
            other if is_raw => text.extend(['\\', other]),
            'n' => text.push('\n'),
            't' => text.push('\t'),
            'r' => text.push('\r'),
            'x' => text.push(code_point(rest, 2)?),
            'u' => text.push(code_point(rest, 4)?),
            itself @ ('\\' | '\'' | '"') => text.push(itself),
            other => text.extend(['\\', other]),
        }
    }
    take(rest, quote.len());
    Ok(Token::Text(text.into()))
}

fn code_point(rest: &mut &str, digits: usize) -> Result<char> {
    let number = rest.get(..digits).and_then(|hex| u32::from_str_radix(hex, 16).ok());
    let Some(letter) = number.and_then(char::from_u32) else {
        bail!("an escape in a string needs {digits} hexadecimal digits")
    };
    take(rest, digits);
    Ok(letter)
}
