//! A `<source>`: an array of numbers, and the accessor that says which of them make each value.

use std::rc::Rc;

use armillary_core::error::Result;
use foldhash::HashMap;
use glam::{DVec3, DVec4, Vec4};

use super::library::Library;
use crate::xml::Element;
use crate::{surface, text};

const ARRAYS: [&str; 2] = ["float_array", "int_array"];

/// Values of up to four numbers. A missing fourth is 1. What is not a number in the file is NaN here.
pub(super) struct Values {
    pub list: Vec<Vec4>,
    /// What positions are measured from.
    pub origin: DVec3,
}

/// Reads each once, however many primitives share it.
pub(super) struct Sources<'a, 'b> {
    pub library: &'b Library<'a>,
    /// By the offset of their element, and for a source also by how it is used.
    arrays: HashMap<usize, Rc<[f64]>>,
    values: HashMap<(usize, &'static str), Rc<Values>>,
}

pub(super) fn whole_numbers(element: Element, text: &str) -> Result<Vec<u32>> {
    let parse = |word: &str| {
        // Some exporters write -1 for a corner that has no such value.
        let number = if word == "-1" { Ok(u32::MAX) } else { word.parse() };
        number.map_err(|_| element.error(format_args!("expected a whole number, found `{word:.40}`")))
    };
    text.split_ascii_whitespace().map(parse).collect()
}

pub(super) fn whole_attribute(element: Element, name: &str) -> Result<Option<usize>> {
    let numbers = whole_numbers(element, element.attribute(name).unwrap_or_default())?;
    Ok(numbers.first().map(|number| *number as usize))
}

impl<'a, 'b> Sources<'a, 'b> {
    pub fn new(library: &'b Library<'a>) -> Self {
        Self {
            library,
            arrays: HashMap::default(),
            values: HashMap::default(),
        }
    }

    /// Those of the source that an `<input>` names.
    pub fn values(&mut self, input: Element, semantic: &'static str) -> Result<Rc<Values>> {
        let source = self.library.follow(input, "source", &["source"])?;
        let key = (source.offset(), semantic);
        if !self.values.contains_key(&key) {
            let list = self.read(source, if semantic == "TEXCOORD" { 2 } else { 3 })?;
            let values = if semantic == "POSITION" {
                let (positions, origin) =
                    surface::narrowed(&list.iter().map(|value| value.truncate()).collect::<Vec<_>>());
                let list = positions.into_iter().map(|position| position.extend(1.0)).collect();
                Values { list, origin }
            } else {
                Values {
                    list: list.into_iter().map(DVec4::as_vec4).collect(),
                    origin: DVec3::ZERO,
                }
            };
            self.values.insert(key, Rc::new(values));
        }
        Ok(self.values[&key].clone())
    }

    fn read(&mut self, source: Element<'a>, least: usize) -> Result<Vec<DVec4>> {
        let accessor = source.find("accessor");
        let own_array = source.elements().find(|element| ARRAYS.contains(&element.name()));
        let array = own_array.or_else(|| self.library.get(&ARRAYS, accessor?.attribute("source")?));
        let array = array.ok_or_else(|| source.error("<source> needs a <float_array>"))?;
        let numbers = self.arrays.entry(array.offset()).or_insert_with(|| {
            let words = array.text().split_ascii_whitespace();
            words.map(|word| text::finite(word).unwrap_or(f64::NAN)).collect()
        });

        let attribute = |name| accessor.map_or(Ok(None), |accessor| whole_attribute(accessor, name));
        let parameters: Vec<Element> = accessor
            .into_iter()
            .flat_map(|accessor| accessor.children("param"))
            .collect();
        let stride = attribute("stride")?.unwrap_or(parameters.len().max(least));
        // A parameter with no name is a number to be skipped. If too few have names, the exporter has just left them out.
        let mut places: Vec<usize> = (0..parameters.len().min(stride))
            .filter(|place| parameters[*place].attribute("name").is_some())
            .collect();
        if places.len() < least {
            places = (0..least).collect();
        }
        if stride < least {
            return Err(source.error(format_args!(
                "this source needs {least} numbers for each value, but has {stride}"
            )));
        }
        let value = |numbers: &[f64]| {
            let mut value = DVec4::ONE;
            for (component, place) in places.iter().take(4).enumerate() {
                value[component] = *numbers.get(*place)?;
            }
            Some(value)
        };
        // A source that shares its array with others has only its own count of values.
        let count = attribute("count")?
            .filter(|_| own_array.is_none())
            .unwrap_or(usize::MAX);
        let numbers = numbers.get(attribute("offset")?.unwrap_or(0)..).unwrap_or_default();
        Ok(numbers.chunks(stride).take(count).map_while(value).collect())
    }
}
