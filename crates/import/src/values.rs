//! Values as a scene file writes them. Each checks itself as it is read, so an error points at its own line.

use std::cell::Cell;
use std::fmt;
use std::marker::PhantomData;

use armillary_core::asset::Color;
use armillary_core::geometry::Up;
use glam::{DVec3, Vec4};
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};

macro_rules! checked_numbers {
    ($($name:ident, $wanted:literal, $holds:expr;)*) => {$(
        #[doc = $wanted]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
        #[serde(try_from = "f64")]
        pub struct $name(pub f64);

        impl TryFrom<f64> for $name {
            type Error = String;

            fn try_from(value: f64) -> Result<Self, String> {
                let holds: fn(f64) -> bool = $holds;
                if value.is_finite() && holds(value) {
                    Ok(Self(value))
                } else {
                    Err(format!("expected {}, found {value}", $wanted))
                }
            }
        }

        impl From<$name> for f64 {
            fn from(number: $name) -> f64 {
                number.0
            }
        }
    )*};
}

checked_numbers! {
    Real, "a finite number", |_| true;
    Positive, "a finite number above 0", |value| value > 0.0;
    Amount, "a finite number that is not negative", |value| value >= 0.0;
    Share, "a number from 0 to 1", |value| (0.0..=1.0).contains(&value);
}

/// A written number, or its default.
pub fn or(written: Option<impl Into<f64>>, default: f64) -> f64 {
    written.map_or(default, Into::into)
}

/// Numbers in round or square brackets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Numbers<const N: usize>(pub [f64; N]);

pub type Vector = Numbers<3>;

impl<const N: usize> Default for Numbers<N> {
    fn default() -> Self {
        Self([0.0; N])
    }
}

impl Vector {
    pub fn get(self) -> DVec3 {
        self.0.into()
    }
}

fn numbers<'de, A: SeqAccess<'de>>(mut sequence: A) -> Result<Vec<f64>, A::Error> {
    let mut numbers = Vec::new();
    while let Some(Real(number)) = sequence.next_element()? {
        numbers.push(number);
    }
    Ok(numbers)
}

impl<'de, const N: usize> Deserialize<'de> for Numbers<N> {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        struct Expect<const N: usize>;
        impl<'de, const N: usize> Visitor<'de> for Expect<N> {
            type Value = Numbers<N>;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                write!(out, "{N} numbers in brackets")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, sequence: A) -> Result<Self::Value, A::Error> {
                numbers(sequence)?
                    .try_into()
                    .map(Numbers)
                    .map_err(|found: Vec<f64>| de::Error::invalid_length(found.len(), &self))
            }
        }
        reader.deserialize_any(Expect)
    }
}

/// Any count of numbers, in either kind of brackets.
#[derive(Clone, Debug)]
pub struct Coefficients(pub Vec<f64>);

impl<'de> Deserialize<'de> for Coefficients {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        struct Expect;
        impl<'de> Visitor<'de> for Expect {
            type Value = Coefficients;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("numbers in brackets")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, sequence: A) -> Result<Coefficients, A::Error> {
                numbers(sequence).map(Coefficients)
            }
        }
        reader.deserialize_any(Expect)
    }
}

/// A vector that is not zero.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Vector")]
pub struct Axis(pub DVec3);

/// What the head of a scene's text decides about the rest of it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Conventions {
    /// The way that an axis points if it is left out.
    pub up: Up,
    /// The axis that a yaw, an azimuth and an orbit go round.
    pub vertical: Up,
}

thread_local! {
    /// Those of the text that is being read. serde cannot hand a default any context of its own.
    static IN_TEXT: Cell<Conventions> = Cell::default();
}

impl Conventions {
    /// Before this version of the format, angles took y for up whatever the scene said.
    const FIRST_WITH_UPRIGHT_ANGLES: u32 = 2;

    /// A scene that gives no version is of version 1.
    pub fn new(up: Up, version: Option<u32>) -> Self {
        let follows_up = version.is_some_and(|version| version >= Self::FIRST_WITH_UPRIGHT_ANGLES);
        let vertical = if follows_up { up } else { Up::Y };
        Self { up, vertical }
    }

    /// Runs `read` with these in force.
    pub fn while_reading<T>(self, read: impl FnOnce() -> T) -> T {
        let before = IN_TEXT.replace(self);
        let value = read();
        IN_TEXT.set(before);
        value
    }
}

/// The [`Conventions::vertical`] of the text that a value was read from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertical(pub Up);

impl Default for Vertical {
    fn default() -> Self {
        Self(IN_TEXT.get().vertical)
    }
}

impl Default for Axis {
    fn default() -> Self {
        Self(IN_TEXT.get().up.axis())
    }
}

impl TryFrom<Vector> for Axis {
    type Error = &'static str;

    fn try_from(vector: Vector) -> Result<Self, Self::Error> {
        vector
            .get()
            .try_normalize()
            .map(|_| Self(vector.get()))
            .ok_or("an axis or normal cannot be zero")
    }
}

/// A colour: linear numbers, or an sRGB string.
#[derive(Clone, Copy, Debug)]
pub struct Tint(pub Color);

impl<'de> Deserialize<'de> for Tint {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        struct Expect;
        impl<'de> Visitor<'de> for Expect {
            type Value = Tint;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a colour: (r, g, b), (r, g, b, a), \"#rrggbb\", \"#rgb\" or a name such as \"red\"")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Tint, E> {
                Color::from_text(text)
                    .map(Tint)
                    .ok_or_else(|| E::invalid_value(de::Unexpected::Str(text), &self))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, sequence: A) -> Result<Tint, A::Error> {
                let rgba = match numbers(sequence)?[..] {
                    [red, green, blue] => [red, green, blue, 1.0],
                    [red, green, blue, alpha] => [red, green, blue, alpha],
                    ref other => return Err(de::Error::invalid_length(other.len(), &self)),
                };
                let color = Vec4::from(rgba.map(|value| value as f32));
                if color.w > 1.0 {
                    return Err(de::Error::custom(
                        "a colour cannot have its alpha above 1; its numbers run from 0 to 1, and not to 255",
                    ));
                }
                if !color.is_finite() || color.min_element() < 0.0 {
                    return Err(de::Error::custom("a colour must be finite, and cannot be negative"));
                }
                Ok(Tint(Color(color)))
            }
        }
        reader.deserialize_any(Expect)
    }
}

/// A string that remembers where it stood, for errors that only show later.
#[derive(Clone, Debug, Default)]
pub struct Word {
    pub text: String,
    /// Its address in the file's text. A string with escapes has none.
    pub address: Option<usize>,
}

impl Word {
    pub fn borrowed(text: &str) -> Self {
        Self {
            text: text.to_owned(),
            address: Some(text.as_ptr().addr()),
        }
    }
}

impl<'de> Deserialize<'de> for Word {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        struct Expect;
        impl<'de> Visitor<'de> for Expect {
            type Value = Word;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a string")
            }

            fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Word, E> {
                Ok(Word::borrowed(text))
            }

            fn visit_str<E>(self, text: &str) -> Result<Word, E> {
                Ok(Word {
                    text: text.to_owned(),
                    address: None,
                })
            }
        }
        reader.deserialize_str(Expect)
    }
}

/// A map in file order, in which no name comes twice.
#[derive(Clone, Debug)]
pub struct Named<T>(pub Vec<(Word, T)>);

impl<T> Default for Named<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        struct Expect<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Expect<T> {
            type Value = Named<T>;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a map such as { \"name\": value }")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Named<T>, A::Error> {
                let mut entries = Vec::new();
                let mut seen = foldhash::HashSet::default();
                while let Some(name) = map.next_key::<Word>()? {
                    if !seen.insert(name.text.clone()) {
                        return Err(de::Error::custom(format_args!("duplicate name `{}`", name.text)));
                    }
                    entries.push((name, map.next_value()?));
                }
                Ok(Named(entries))
            }
        }
        reader.deserialize_map(Expect(PhantomData))
    }
}
