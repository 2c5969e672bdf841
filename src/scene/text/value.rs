//! Reads one value of a text, a level at a time.

use std::ops::Range;

use super::tokens::{end_of_brackets, end_of_token, is_in_a_word, skip_blanks};

/// The value that starts at a place of a text.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    pub(super) text: &'a str,
    pub start: usize,
}

/// A field of a struct, an entry of a map, or an element of a list.
#[derive(Clone)]
pub(crate) struct Item<'a> {
    pub key: Option<Value<'a>>,
    pub value: Value<'a>,
    /// From its key to the end of its value.
    pub span: Range<usize>,
    /// Just after its comma, if it has one.
    pub(super) comma_end: Option<usize>,
}

impl Item<'_> {
    /// Whether its key is this field, or this string.
    pub fn is_called(&self, name: &str) -> bool {
        self.key
            .is_some_and(|key| key.written() == name || key.string().is_some_and(|own| own == name))
    }
}

impl<'a> Value<'a> {
    pub fn at(text: &'a str, start: usize) -> Self {
        Self { text, start }
    }

    /// What the whole text holds, after any `#![enable(..)]`.
    pub fn root(text: &'a str) -> Self {
        let mut start = skip_blanks(text, 0);
        while text[start..].starts_with('#') {
            start = skip_blanks(text, end_of_token(text, start));
            start = skip_blanks(text, end_of_token(text, start));
            start = skip_blanks(text, end_of_brackets(text, start));
        }
        Self { text, start }
    }

    fn byte(self, place: usize) -> u8 {
        self.text.as_bytes().get(place).copied().unwrap_or_default()
    }

    /// The place of its opening bracket, if it has one.
    pub(super) fn open(self) -> Option<usize> {
        let mut place = self.start;
        if is_in_a_word(self.byte(place)) {
            place = skip_blanks(self.text, end_of_token(self.text, place));
        }
        b"([{".contains(&self.byte(place)).then_some(place)
    }

    pub fn span(self) -> Range<usize> {
        match self.open() {
            Some(open) => self.start..end_of_brackets(self.text, open),
            None => self.start..end_of_token(self.text, self.start),
        }
    }

    pub fn written(self) -> &'a str {
        &self.text[self.span()]
    }

    /// The word before its bracket, such as `Sphere`.
    pub fn variant(self) -> &'a str {
        &self.text[self.start..end_of_token(self.text, self.start)]
    }

    /// `None` if it is something else.
    pub fn string(self) -> Option<String> {
        let may_be_one = b"\"r".contains(&self.byte(self.start));
        may_be_one.then(|| ron::from_str(self.written()).ok())?
    }

    /// All that is between its brackets.
    pub fn items(self) -> impl Iterator<Item = Item<'a>> {
        self.items_from(self.open().map(|open| open + 1))
    }

    /// Those from the one that starts at this place on.
    pub(super) fn items_from(self, mut next: Option<usize>) -> impl Iterator<Item = Item<'a>> {
        let text = self.text;
        std::iter::from_fn(move || {
            let start = skip_blanks(text, next?);
            if b")]}\0".contains(&self.byte(start)) {
                return None;
            }
            let mut key = None;
            let mut value = Self::at(text, start);
            let mut end = value.span().end;
            let mut sign = skip_blanks(text, end);
            if self.byte(sign) == b':' {
                key = Some(value);
                value = Self::at(text, skip_blanks(text, sign + 1));
                end = value.span().end;
                sign = skip_blanks(text, end);
            }
            next = (self.byte(sign) == b',').then_some(sign + 1);
            Some(Item {
                key,
                value,
                span: start..end,
                comma_end: next,
            })
        })
    }

    /// A field, or an entry of a map. `Some(..)` is looked through, and `None` is as if it were left out.
    pub fn get(self, name: &str) -> Option<Self> {
        let value = self.items().find(|item| item.is_called(name))?.value;
        match value.variant() {
            "None" => None,
            "Some" => Some(value.items().next()?.value),
            _ => Some(value),
        }
    }

    /// A field of a field.
    pub fn follow(self, path: &[&str]) -> Option<Self> {
        path.iter().try_fold(self, |value, name| value.get(name))
    }
}
