//! XML that owns its text, so that it can outlive its parser and be put together from several files.

use std::rc::Rc;
use std::sync::Arc;

use armillary_core::error::{Error, Result, ensure};
use roxmltree::Node;

use super::origin::Origin;
use crate::{Source, xml};

/// An element. Its names have their prefixes, as in `xacro:macro`.
pub(super) struct Tag {
    pub name: Rc<str>,
    pub attributes: Vec<(Rc<str>, Rc<str>)>,
    pub children: Vec<Child>,
    pub origin: Origin,
}

#[derive(Clone)]
pub(super) enum Child {
    Tag(Rc<Tag>),
    Text(Rc<str>),
}

impl Tag {
    pub fn new(name: Rc<str>, origin: Origin) -> Self {
        Self {
            name,
            attributes: Vec::new(),
            children: Vec::new(),
            origin,
        }
    }

    /// The root element of a file.
    pub fn read(source: &Arc<Source>) -> Result<Rc<Self>> {
        let tidy = xml::tidied(&**source)?;
        let document = xml::parse(&**source, &tidy)?;
        Ok(Self::copy(source, document.root_element()))
    }

    fn copy(source: &Arc<Source>, node: Node) -> Rc<Self> {
        // Tidying has turned the colons of names into dots, so the names come from the text as it was written.
        let written = |start: usize, tidy: &str| Rc::from(source.text.get(start..start + tidy.len()).unwrap_or(tidy));
        let offset = node.range().start;
        let origin = Origin {
            offset,
            ..Origin::start_of(source)
        };
        let mut tag = Self::new(written(offset + 1, node.tag_name().name()), origin);
        let inherited = node.parent_element().and_then(|parent| parent.default_namespace());
        if let Some(namespace) = node.default_namespace().filter(|own| Some(*own) != inherited) {
            tag.attributes.push(("xmlns".into(), namespace.into()));
        }
        for attribute in node.attributes() {
            let name = written(attribute.range().start, attribute.name());
            tag.attributes.push((name, attribute.value().into()));
        }
        for child in node.children() {
            if child.is_element() {
                tag.children.push(Child::Tag(Self::copy(source, child)));
            } else if let Some(text) = child.text().filter(|text| !text.trim().is_empty()) {
                tag.children.push(Child::Text(text.into()));
            }
        }
        Rc::new(tag)
    }

    pub fn attribute(&self, name: &str) -> Option<&Rc<str>> {
        let found = self.attributes.iter().find(|(own, _)| **own == *name);
        found.map(|(_, value)| value)
    }

    pub fn required(&self, name: &str) -> Result<&Rc<str>> {
        let missing = || Error::new(format_args!("<{}> needs a `{name}`", self.name));
        self.attribute(name).ok_or_else(missing)
    }

    pub fn set_attribute(&mut self, name: Rc<str>, value: Rc<str>) {
        match self.attributes.iter_mut().find(|(own, _)| *own == name) {
            Some((_, old)) => *old = value,
            None => self.attributes.push((name, value)),
        }
    }

    /// Those of its attributes that declare a prefix.
    pub fn declarations(&self) -> impl Iterator<Item = &(Rc<str>, Rc<str>)> {
        let is_kept = |name: &str| name.starts_with("xmlns:") && name != "xmlns:xacro";
        self.attributes.iter().filter(move |(name, _)| is_kept(name))
    }
}

/// For a name that was worked out, and so has not been through the XML parser.
pub(super) fn check_name(name: &str) -> Result<()> {
    let is_a_start = |letter: char| letter.is_alphabetic() || "_:".contains(letter);
    let is_in_a_name = |letter: char| letter.is_alphanumeric() || "_:.-".contains(letter);
    ensure!(
        name.starts_with(is_a_start) && name.chars().all(is_in_a_name),
        "`{name:.40}` is not a name that XML allows"
    );
    Ok(())
}
