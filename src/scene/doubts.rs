//! What a scene may say, but probably does not mean.

use armillary_import::{Files, Source};

use super::format::{Document, MOST_STARS};
use crate::error::Error;

/// The fields that take a colour, each with the most that a channel of it is ever meant to be.
const COLOR_FIELDS: [(&str, f64); 16] = [
    ("color", BRIGHT),
    ("colors", BRIGHT),
    ("background", BRIGHT),
    ("ambient", BRIGHT),
    ("zenith", BRIGHT),
    ("horizon", BRIGHT),
    ("ground", BRIGHT),
    ("grid", BRIGHT),
    ("line", BRIGHT),
    ("haze", BRIGHT),
    ("umbra", BRIGHT),
    ("specular", BRIGHT),
    ("specular_color", BRIGHT),
    ("sheen_color", BRIGHT),
    ("attenuation_color", BRIGHT),
    ("emissive", GLOWING),
];
const BRIGHT: f64 = 10.0;
const GLOWING: f64 = 100.0;
const BYTE: f64 = 255.0;

pub(super) fn warn(files: &Files, source: &Source, document: &Document) {
    if document.stars > MOST_STARS {
        let doubt = Error::new(format_args!(
            "{} stars are beyond the limit, so {MOST_STARS} are drawn",
            document.stars
        ));
        let field = fields(&source.text).find(|(name, _)| *name == "stars");
        files.warn(source.error_in(field.map_or(&source.text, |(name, _)| name), doubt));
    }
    // A scene that has one such colour has many, and the first says it all.
    let in_bytes = fields(&source.text).find_map(|(name, value)| {
        let (_, most) = COLOR_FIELDS.iter().find(|(known, _)| *known == name)?;
        Some((name, bytes_in(value, *most)?))
    });
    if let Some((name, [red, green, blue])) = in_bytes {
        let doubt = Error::new(format_args!(
            "a colour's numbers run from 0 to 1, and ({red}, {green}, {blue}) looks as if they ran to 255; \
            for that colour, write \"#{red:02x}{green:02x}{blue:02x}\""
        ));
        files.warn(source.error_in(name, doubt));
    }
}

/// Each field's name, and all the text after its colon. A colour does not know its place once it is parsed.
fn fields(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            let (before, from_mark) = rest.split_at(rest.find([':', '"', '/'])?);
            let after = |end: &str| from_mark[1..].split_once(end).map_or("", |(_, after)| after);
            rest = match from_mark.as_bytes() {
                [b'"', ..] => after("\""),
                [b'/', b'/', ..] => after("\n"),
                [b'/', b'*', ..] => after("*/"),
                _ => &from_mark[1..],
            };
            if from_mark.starts_with(':') {
                let is_a_gap = |letter: char| !letter.is_alphanumeric() && letter != '_';
                return Some((before.trim_end().rsplit(is_a_gap).next()?, rest));
            }
        }
    })
}

/// The first colour of a value, if it is three whole numbers that a byte holds, and one is above `most`.
fn bytes_in(value: &str, most: f64) -> Option<[u8; 3]> {
    let value = value.trim_start().trim_start_matches("Some");
    let inside = value.trim_start_matches(|letter: char| letter.is_whitespace() || "([".contains(letter));
    let mut numbers = inside
        .split([',', ')', ']'])
        .map(|word| word.trim().parse::<f64>().ok());
    let channels = [numbers.next()??, numbers.next()??, numbers.next()??];
    let are_bytes = channels
        .iter()
        .all(|channel| channel.fract() == 0.0 && *channel <= BYTE);
    (are_bytes && channels.iter().any(|channel| *channel > most)).then(|| channels.map(|channel| channel as u8))
}
