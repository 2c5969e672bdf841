//! The top-level fields of a YAML, JSON or XML file, each with its plain values in a row.

use armillary_core::error::{Error, Result};
use saphyr_parser::{Event, Marker, Parser};

use crate::xml::{self, Element};
use crate::{Source, offset_in};

/// Both ROS and OpenCV write a matrix as its rows, its columns and this.
const MATRIX_VALUES: &str = "data";

pub(super) struct Field {
    pub name: String,
    place: Place,
    /// A single value, those of a list, or those of a matrix row by row.
    pub values: Vec<String>,
}

/// Where a field starts. Turning a line into an offset takes a search, so it waits for an error.
enum Place {
    Offset(usize),
    Line(Marker),
}

impl Field {
    /// Points an error at it.
    pub fn blame(&self, source: &Source, error: Error) -> Error {
        let offset = match &self.place {
            Place::Offset(offset) => *offset,
            Place::Line(marker) => offset_of(source, marker),
        };
        source.error_at(offset, error.within(format_args!("`{}`", self.name)))
    }
}

fn offset_of(source: &Source, marker: &Marker) -> usize {
    offset_in(&source.text, marker.line(), marker.col() + 1)
}

pub(super) fn read(source: &Source) -> Result<Vec<Field>> {
    if source.text.trim_start().starts_with('<') {
        read_xml(source)
    } else {
        read_yaml(source)
    }
}

fn read_xml(source: &Source) -> Result<Vec<Field>> {
    let tidy = xml::tidied(source)?;
    let document = xml::parse(source, &tidy)?;
    let field = |element: Element| {
        let text = element.child(MATRIX_VALUES).unwrap_or(element).text();
        let words = text.split_whitespace().map(|word| word.trim_matches('"').to_owned());
        Field {
            name: element.name().to_owned(),
            place: Place::Offset(element.offset()),
            values: words.collect(),
        }
    };
    Ok(Element::root(&document, source, "opencv_storage")?
        .elements()
        .map(field)
        .collect())
}

/// A list or a map that has begun.
enum Open {
    List,
    /// With the key whose value comes next, if that has been read.
    Map(Option<String>),
}

/// Only the first document is read, since a topic that was echoed repeats itself. JSON is YAML too.
fn read_yaml(source: &Source) -> Result<Vec<Field>> {
    // OpenCV starts with `%YAML:1.0`, which is not YAML. As a comment it keeps everything else in its place.
    let text = source.text.replacen("%YAML:", "#YAML:", 1);
    let refuse = |marker: &Marker, cause: &str| source.error_at(offset_of(source, marker), Error::new(cause));
    let mut fields: Vec<Field> = Vec::new();
    let mut open: Vec<Open> = Vec::new();
    for event in Parser::new_from_str(&text) {
        let (event, span) = event.map_err(|error| refuse(error.marker(), error.info()))?;
        match (event, &mut open[..]) {
            (Event::DocumentEnd, _) => break,
            (Event::SequenceStart(..), _) => open.push(Open::List),
            (Event::MappingStart(..), _) => open.push(Open::Map(None)),
            (Event::Scalar(name, ..), [Open::Map(key @ None)]) => {
                *key = Some(name.to_string());
                fields.push(Field {
                    name: name.into_owned(),
                    place: Place::Line(span.start),
                    values: Vec::new(),
                });
            }
            (Event::Scalar(name, ..), [.., Open::Map(key @ None)]) => *key = Some(name.into_owned()),
            (Event::Scalar(value, ..), [_, within @ ..]) => {
                let is_wanted = within.iter().all(|open| match open {
                    Open::List => true,
                    Open::Map(key) => key.as_deref() == Some(MATRIX_VALUES),
                });
                if is_wanted && let Some(field) = fields.last_mut() {
                    field.values.push(value.into_owned());
                }
                end_value(&mut open);
            }
            (Event::SequenceEnd | Event::MappingEnd, _) => {
                open.pop();
                end_value(&mut open);
            }
            (Event::Alias(_), _) => return Err(refuse(&span.start, "an alias is not read here; write its value out")),
            _ => {}
        }
        if open.len() > armillary_core::limits::NESTING {
            return Err(refuse(&span.start, "it nests too deeply"));
        }
    }
    Ok(fields)
}

fn end_value(open: &mut [Open]) {
    if let Some(Open::Map(key)) = open.last_mut() {
        *key = None;
    }
}
