//! What a person can do to a scene besides posing it. Each is a change to its text, from which the world is built anew.
//!
//! So the text is never out of step with what shows, and the scene's own reader checks every edit.

mod additions;
mod fields;
mod names;
mod steps;
mod structure;

use std::path::Path;

pub(crate) use additions::Addition;
use armillary_import::values::Conventions;
use bevy_ecs::prelude::*;
pub(crate) use fields::part_of;
use glam::{DAffine3, DVec2};

use super::text::Text;
use super::written::{Entry, Origin, entries};
use super::{Written, describe};
use crate::error::{Error, Result};
use crate::geometry::Up;
use crate::hierarchy::{GlobalTransform, ancestry};
use crate::scene::save::conventions_of;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Edit {
    Add(Addition, Place),
    Delete(Entity),
    Duplicate(Entity),
    /// An empty name takes the node's name away.
    Rename(Entity, String),
    /// Hangs the first under the second, or at the top level. It stays where it is in the world.
    Reparent(Entity, Option<Entity>),
    /// Sets a field of a node or of one of its parts, such as `["material", "color"]`. `None` takes it out.
    Set(Entity, Vec<&'static str>, Option<String>),
}

/// Where something new goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    /// At the top level, on what shows at this pixel.
    At(DVec2),
    /// As a child of this node, on top of it.
    Under(Entity),
}

/// Makes an edit to the text of a world, whose paths are from `folder`. Returns the entry to select, if any.
pub(crate) fn apply(text: &mut Text, world: &World, folder: &Path, edit: &Edit) -> Result<Option<usize>> {
    let written = world.resource();
    let conventions = conventions_of(text);
    let mut editor = Editor {
        text,
        world,
        written,
        up: Up::from_plain(conventions.up),
        conventions,
    };
    match *edit {
        Edit::Add(ref addition, place) => editor.add(addition, place, folder).map(Some),
        Edit::Delete(node) => editor.delete(node).map(|()| None),
        Edit::Duplicate(node) => editor.duplicate(node).map(Some),
        Edit::Rename(node, ref name) => editor.rename(node, name.trim()).map(Some),
        Edit::Reparent(node, parent) => editor.reparent(node, parent).map(Some),
        Edit::Set(node, ref path, ref value) => editor.set(node, path, value.as_deref()).map(Some),
    }
}

/// The node that places the model or the prefab which this one is a part of.
pub(crate) fn host_of(world: &World, node: Entity) -> Option<Entity> {
    let written = world.get_resource::<Written>()?;
    let Origin::Inside(host) = written.origin(world, node)? else {
        return None;
    };
    let mut above = ancestry(world, node).into_iter();
    above.find(|other| written.origin(world, *other) == Some(Origin::Own(host)))
}

/// The number of a node's own entry in the text. The error says why it has none.
pub(crate) fn entry_of(world: &World, node: Entity) -> Result<usize> {
    let written = world.get_resource::<Written>();
    let name = describe(world, node);
    let cause = match (
        written.and_then(|written| written.origin(world, node)),
        host_of(world, node),
    ) {
        (Some(Origin::Own(entry)), _) => return Ok(entry),
        (_, Some(host)) => format!("{name} is a part of what {} places", describe(world, host)),
        (Some(_), None) => format!("{name} is a part of the model's own file"),
        (None, None) => format!("{name} is the program's own"),
    };
    Err(Error::new(format_args!("{cause}, so it can only be moved")))
}

/// A text that is being edited, and the world as it was before.
struct Editor<'a> {
    text: &'a mut Text,
    world: &'a World,
    written: &'a Written,
    /// The axis that is up in the text.
    up: Up,
    conventions: Conventions,
}

impl Editor<'_> {
    fn entries(&self) -> Vec<Entry> {
        entries(self.text.root())
    }

    fn entry_starting_at(&self, start: usize) -> usize {
        self.entries().partition_point(|entry| entry.start < start)
    }

    /// The frame in which the text gives the steps of a child of this node, or of a node at the top level.
    fn frame_under(&self, parent: Option<Entity>) -> GlobalTransform {
        match parent {
            Some(parent) => self.world.get(parent).copied().unwrap_or_default(),
            None => {
                let turn_back = self.written.turn_back(self.world);
                turn_back
                    .map_or(DAffine3::IDENTITY, |turn| turn.matrix().inverse())
                    .into()
            }
        }
    }
}
