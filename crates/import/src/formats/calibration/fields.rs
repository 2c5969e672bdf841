//! The top-level fields of a YAML, JSON or XML file, as trees.

use std::rc::Rc;

use armillary_core::error::{Error, Result};
use armillary_core::limits;
use foldhash::HashMap;
use saphyr_parser::{Event, Marker, ScalarStyle};

use super::value::Value;
use crate::Source;
use crate::xml::{self, Element};
use crate::yaml::Yaml;

pub(super) struct Field {
    pub name: String,
    pub value: Rc<Value>,
    place: Place,
}

/// Where a field starts. Turning a line into an offset takes a search, so it waits for an error.
enum Place {
    Offset(usize),
    Line(Marker),
}

pub(super) struct Fields<'a> {
    pub all: Vec<Field>,
    source: &'a Source,
}

impl<'a> Fields<'a> {
    pub fn read(source: &'a Source) -> Result<Self> {
        let is_xml = source.text.trim_start().starts_with('<');
        let all = if is_xml {
            read_xml(source)?
        } else {
            read_yaml(&Yaml::new(source))?
        };
        Ok(Self { all, source })
    }

    /// Points an error at one of them.
    pub fn blame(&self, field: &Field, error: Error) -> Error {
        let error = error.within(format_args!("`{}`", field.name));
        match &field.place {
            Place::Offset(offset) => self.source.error_at(*offset, error),
            Place::Line(marker) => Yaml::new(self.source).blame(marker, error),
        }
    }
}

fn read_xml(source: &Source) -> Result<Vec<Field>> {
    let tidy = xml::tidied(source)?;
    let document = xml::parse(source, &tidy)?;
    let field = |element: Element| Field {
        name: element.name().to_owned(),
        value: value_of(element),
        place: Place::Offset(element.offset()),
    };
    Ok(Element::root(&document, source, "opencv_storage")?
        .elements()
        .map(field)
        .collect())
}

fn value_of(element: Element) -> Rc<Value> {
    let text = element.text();
    Rc::new(if element.elements().next().is_some() {
        Value::Map(
            element
                .elements()
                .map(|child| (child.name().to_owned(), value_of(child)))
                .collect(),
        )
    } else if element.attribute("type_id") == Some("binary") {
        Value::Base64(text.to_owned())
    } else {
        let word = |word: &str| Rc::new(Value::Word(word.trim_matches('"').to_owned()));
        Value::List(text.split_whitespace().map(word).collect())
    })
}

/// A list or a map that has begun. A map's keys and values take turns.
struct Open {
    is_map: bool,
    anchor: usize,
    depth: usize,
    items: Vec<(Rc<Value>, Marker)>,
}

/// JSON is YAML too.
fn read_yaml(yaml: &Yaml) -> Result<Vec<Field>> {
    let mut open: Vec<Open> = Vec::new();
    let mut anchors = HashMap::default();
    for event in yaml.events() {
        let (event, start) = event?;
        let is_map = matches!(event, Event::MappingStart(..));
        // How many levels its value has. An alias can nest one far deeper than the text does.
        let mut depth = open
            .last()
            .filter(|_| matches!(event, Event::SequenceEnd | Event::MappingEnd))
            .map_or(0, |own| own.depth);
        limits::check_nesting(depth.max(open.len())).map_err(|error| yaml.blame(&start, error))?;
        let (value, anchor) = match event {
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                let items = Vec::new();
                open.push(Open {
                    is_map,
                    anchor,
                    depth: 0,
                    items,
                });
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => match open.pop() {
                Some(root) if root.is_map && open.is_empty() => return Ok(fields_of(&root)),
                Some(map) if map.is_map => {
                    let entries = fields_of(&map).into_iter().map(|field| (field.name, field.value));
                    (Rc::new(Value::Map(entries.collect())), map.anchor)
                }
                Some(list) => (
                    Rc::new(Value::List(list.items.into_iter().map(|item| item.0).collect())),
                    list.anchor,
                ),
                None => continue,
            },
            Event::Scalar(text, style, anchor, tag) => {
                let is_binary = tag.is_some_and(|tag| tag.suffix == "binary");
                (Rc::new(scalar(&text, style, is_binary)), anchor)
            }
            Event::Alias(anchor) => {
                let within = || yaml.blame(&start, Error::new("an alias cannot be within what it stands for"));
                let value;
                (value, depth) = anchors.get(&anchor).cloned().ok_or_else(within)?;
                (value, 0)
            }
            _ => continue,
        };
        // The parser numbers anchors from 1.
        if anchor > 0 {
            anchors.insert(anchor, (value.clone(), depth));
        }
        if let Some(holder) = open.last_mut() {
            holder.depth = holder.depth.max(depth + 1);
            holder.items.push((value, start));
        }
    }
    Ok(Vec::new())
}

fn scalar(text: &str, style: ScalarStyle, is_binary: bool) -> Value {
    // OpenCV marks it so in JSON.
    match text.strip_prefix("$base64$") {
        Some(letters) if style != ScalarStyle::Plain => Value::Base64(letters.to_owned()),
        _ if is_binary => Value::Base64(text.to_owned()),
        _ => Value::Word(text.to_owned()),
    }
}

fn fields_of(map: &Open) -> Vec<Field> {
    let field = |[(key, start), (value, _)]: &[(Rc<Value>, Marker); 2]| {
        let key = key.word().unwrap_or_default();
        // In braces OpenCV writes no space after a colon, so its entry is a key with no value.
        let (name, value) = match key.split_once(':').filter(|_| matches!(value.word(), Some("" | "~"))) {
            Some((name, own)) => (name, Rc::new(Value::Word(own.to_owned()))),
            None => (key, value.clone()),
        };
        Field {
            name: name.to_owned(),
            value,
            place: Place::Line(*start),
        }
    };
    map.items.as_chunks().0.iter().map(field).collect()
}
