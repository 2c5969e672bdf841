//! An element's attributes, over those of its default class.

use armillary_core::error::{Error, Result};
use glam::DVec3;

use super::tags::Tag;
use crate::text::finite;

#[derive(Clone, Copy)]
pub(super) struct Attributes<'a> {
    pub tag: &'a Tag,
    /// The defaults for its kind of element, from the outermost class in.
    pub defaults: &'a [&'a Tag],
}

impl<'a> Attributes<'a> {
    /// For an element that takes no defaults.
    pub fn of(tag: &'a Tag) -> Self {
        Self { tag, defaults: &[] }
    }

    /// Each one overrides those before it.
    pub fn layers(self) -> impl DoubleEndedIterator<Item = &'a Tag> {
        self.defaults.iter().copied().chain([self.tag])
    }

    /// An empty value takes back what a class has set.
    pub fn text(self, name: &str) -> Option<&'a str> {
        let last = self.layers().rev().find_map(|layer| layer.attribute(name));
        last.filter(|text| !text.is_empty())
    }

    pub fn has(self, name: &str) -> bool {
        self.text(name).is_some()
    }

    /// One of some words. The first is the default.
    pub fn choice(self, name: &str, choices: &[&'static str]) -> Result<&'static str> {
        let Some(written) = self.text(name) else {
            return Ok(choices[0]);
        };
        let known = choices.iter().copied().find(|choice| *choice == written);
        known.ok_or_else(|| self.tag.locate(Error::unknown(name, written, choices.iter().copied())))
    }

    pub fn flag(self, name: &str, default: bool) -> Result<bool> {
        let choices = if default { ["true", "false"] } else { ["false", "true"] };
        Ok(self.choice(name, &choices)? == "true")
    }

    /// A layer may give only the first few. A capsule's radius often comes with its class's length.
    pub fn numbers<const N: usize>(self, name: &str, default: [f64; N]) -> Result<[f64; N]> {
        let mut numbers = default;
        for layer in self.layers() {
            let given = Self::of(layer).list(name)?;
            if given.len() > N {
                let count = given.len();
                return Err(layer.error(format_args!("`{name}` takes up to {N} numbers, and has {count}")));
            }
            numbers[..given.len()].copy_from_slice(&given);
        }
        Ok(numbers)
    }

    pub fn number(self, name: &str, default: f64) -> Result<f64> {
        Ok(self.numbers(name, [default])?[0])
    }

    pub fn vector(self, name: &str, default: DVec3) -> Result<DVec3> {
        self.numbers(name, default.into()).map(DVec3::from)
    }

    /// A unit vector.
    pub fn direction(self, name: &str, default: DVec3) -> Result<DVec3> {
        let direction = self.vector(name, default)?.try_normalize();
        direction.ok_or_else(|| self.tag.error(format_args!("`{name}` cannot be zero")))
    }

    /// A whole number that is not negative.
    pub fn count(self, name: &str, default: u32) -> Result<u32> {
        let number = self.number(name, default.into())?;
        let count = number as u32;
        if f64::from(count) != number {
            let cause = format_args!("`{name}` must be a whole number from 0 to {}, not {number}", u32::MAX);
            return Err(self.tag.error(cause));
        }
        Ok(count)
    }

    /// Any number of numbers.
    pub fn list(self, name: &str) -> Result<Vec<f64>> {
        let words = self.text(name).unwrap_or_default().split_whitespace();
        let numbers: Result<Vec<f64>> = words.map(finite).collect();
        numbers.map_err(|error| self.tag.locate(error.within(format_args!("`{name}`"))))
    }

    /// Numbers that come N at a time, such as vertices.
    pub fn rows<const N: usize>(self, name: &str) -> Result<Vec<[f64; N]>> {
        let numbers = self.list(name)?;
        let (rows, left_over) = numbers.as_chunks();
        if !left_over.is_empty() {
            let count = numbers.len();
            let cause = format_args!("`{name}` has {count} numbers, which is not a multiple of {N}");
            return Err(self.tag.error(cause));
        }
        Ok(rows.to_vec())
    }
}
