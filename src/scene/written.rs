//! Which part of a scene's text each entity has come from.

use std::sync::{Arc, OnceLock};

use armillary_import::Record;
use bevy_ecs::prelude::*;

use super::text::Value;
use super::upright::Turn;
use crate::geometry::Up;
use crate::hierarchy::{Children, Name, NodeId, Parent, ancestry, in_order};

/// One node as the text has it: an element of `nodes`, or of some node's `children`.
#[derive(Clone, Copy)]
#[cfg_attr(
    not(feature = "viewer"),
    expect(dead_code, reason = "only the window moves nodes about")
)]
pub(crate) struct Entry {
    pub start: usize,
    /// Where its list starts, and its number in that.
    pub list: usize,
    pub index: usize,
    /// Where the one before it in that list starts.
    pub earlier: Option<usize>,
    /// The entry whose child it is.
    pub above: Option<usize>,
}

/// Every entry of a scene, in file order.
pub(crate) fn entries(scene: Value) -> Vec<Entry> {
    let mut found = Vec::new();
    let mut open: Vec<_> = scene
        .get("nodes")
        .map(|list| (list, list.items().enumerate(), None, None))
        .into_iter()
        .collect();
    while let Some((list, items, above, earlier)) = open.last_mut() {
        let Some((index, item)) = items.next() else {
            open.pop();
            continue;
        };
        found.push(Entry {
            start: item.value.start,
            list: list.start,
            index,
            above: *above,
            earlier: earlier.replace(item.value.start),
        });
        let children = item.value.get("children");
        open.extend(children.map(|list| (list, list.items().enumerate(), Some(found.len() - 1), None)));
    }
    found
}

/// Where an entity is from. Entries are given by their numbers in file order, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Own(usize),
    /// From the model or the prefab that this entry places.
    Inside(usize),
}

/// The load that made a world. Only the world of a [`LiveScene`](crate::live::LiveScene) has this resource.
#[derive(Resource, Clone, Default)]
pub(crate) struct Written {
    pub record: Arc<Record>,
    /// Whether its text has been edited, and is not the one on disk.
    pub is_draft: bool,
    /// Those of its text, once they have been needed.
    entries: Arc<OnceLock<Vec<Entry>>>,
}

impl Written {
    pub fn new(record: Record, is_draft: bool) -> Self {
        Self {
            record: Arc::new(record),
            is_draft,
            entries: Arc::default(),
        }
    }

    /// It is empty for a model that was opened alone.
    pub fn text(&self) -> &str {
        self.record.text.as_ref().map_or("", |source| &source.text)
    }

    pub fn has_text_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.record, &other.record)
            || (self.record.root == other.record.root && self.text() == other.text())
    }

    pub fn entry(&self, number: usize) -> Option<Value<'_>> {
        let entries = self.entries.get_or_init(|| entries(Value::root(self.text())));
        Some(Value::at(self.text(), entries.get(number)?.start))
    }

    /// The axis that is up in the text.
    pub fn up(&self) -> Up {
        Up::from_plain(self.record.conventions.up)
    }

    /// The axis that its yaws and azimuths go round.
    #[cfg(feature = "viewer")]
    pub fn vertical(&self) -> armillary_import::values::Vertical {
        armillary_import::values::Vertical(self.record.conventions.vertical)
    }

    /// From the world's axes to those of the text, if it was opened with another axis up.
    pub(super) fn turn_back(&self, world: &World) -> Option<Turn> {
        Turn::between(*world.resource(), self.up()).filter(|_| self.record.text.is_some())
    }

    /// `None` for an entity that a program has spawned. A model that was opened alone is inside the first entry of the
    /// scene that will place it.
    pub fn origin(&self, world: &World, node: Entity) -> Option<Origin> {
        let place = world.get::<NodeId>(node)?.0.checked_sub(1)? as usize;
        if place >= self.record.node_count {
            return None;
        }
        if self.record.text.is_none() {
            return Some(Origin::Inside(0));
        }
        Some(match self.record.places.binary_search(&place) {
            Ok(entry) => Origin::Own(entry),
            Err(next) => Origin::Inside(next.checked_sub(1)?),
        })
    }

    /// The name of something inside an entry, as that entry's own fields give it.
    pub(super) fn unscoped<'a>(&self, name: &'a str, host: usize) -> &'a str {
        let host_name = self.entry(host).and_then(|entry| entry.get("name")?.string());
        let inner = match host_name {
            Some(host_name) => name.strip_prefix(&format!("{host_name}/")),
            // A second nameless copy of a model has a scope such as `arm#2/`.
            None => name
                .split_once('/')
                .filter(|(scope, _)| scope.contains('#'))
                .map(|(_, inner)| inner),
        };
        inner.unwrap_or(name)
    }

    /// How a [pose](super::pose) finds a node: in the whole scene, or in what one entry places.
    pub(super) fn address(&self, world: &World, node: Entity, host: Option<usize>) -> String {
        let counts = |node: &Entity| match host {
            Some(host) => self.origin(world, *node) == Some(Origin::Inside(host)),
            None => self.origin(world, *node).is_some(),
        };
        let mut numbers = String::new();
        for link in ancestry(world, node).into_iter().take_while(counts) {
            if let Some(Name(name)) = world.get(link) {
                return format!("{}{numbers}", host.map_or(&name[..], |host| self.unscoped(name, host)));
            }
            let id_of = |node: &Entity| world.get::<NodeId>(*node);
            let siblings = siblings(world, link).into_iter().filter(counts);
            let number = siblings.filter(|other| id_of(other) <= id_of(&link)).count();
            numbers = format!(" > {number}{numbers}");
        }
        // A model's roots will hang under the one node that places it.
        let is_model_alone = self.record.text.is_none() && host.is_none();
        let above = if is_model_alone { " > 1" } else { "" };
        format!("{above}{numbers}").trim_start().to_owned()
    }
}

/// With the node itself.
fn siblings(world: &World, node: Entity) -> Vec<Entity> {
    if let Some(Parent(parent)) = world.get(node) {
        return world
            .get::<Children>(*parent)
            .map_or(Vec::new(), |children| children.to_vec());
    }
    let mut roots = in_order::<NodeId>(world);
    roots.retain(|root| world.get::<Parent>(*root).is_none());
    roots
}
