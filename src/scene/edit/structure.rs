//! Deleting, duplicating and reparenting.

use std::collections::BTreeSet;

use armillary_import::Step;
use bevy_ecs::prelude::*;
use foldhash::{HashMap, HashSet};
use glam::DAffine3;

use super::names::{FreshNames, mentions_in, rename_at};
use super::steps::steps_for;
use super::{Editor, entry_of};
use crate::error::{Error, Result, ensure};
use crate::hierarchy::{GlobalTransform, Name, Parent, ancestry, subtree};
use crate::motion::Joint;
use crate::scene::save::write_steps;
use crate::scene::text::{Text, Value, quoted};
use crate::scene::written::{Entry, Origin};
use crate::scene::{describe, steps_of};

/// A node that gets another parent stays in its place to so many decimals of a metre or a degree.
const KEPT_DECIMALS: i32 = 6;

/// How the text makes a node the child of another.
pub(super) enum Hanging {
    AtTheTop,
    /// Among the `children` of this entry.
    Under(usize),
    /// At the top level, with this `parent`. So a long chain stays flat, and a node inside a model can be reached.
    ByName(String),
}

impl Editor<'_> {
    pub(super) fn hanging_under(&self, parent: Option<Entity>) -> Result<Hanging> {
        let Some(parent) = parent else {
            return Ok(Hanging::AtTheTop);
        };
        let has_a_list = |entry: usize| {
            self.written
                .entry(entry)
                .and_then(|node| node.get("children"))
                .is_some()
        };
        match (self.written.origin(self.world, parent), self.world.get::<Name>(parent)) {
            (Some(Origin::Own(entry)), name) if name.is_none() || has_a_list(entry) => Ok(Hanging::Under(entry)),
            (Some(Origin::Own(_) | Origin::Inside(_)), Some(Name(name))) => Ok(Hanging::ByName(name.clone())),
            _ => Err(Error::new(format_args!(
                "the scene has no name for {}, so nothing can hang under it",
                describe(self.world, parent)
            ))),
        }
    }

    /// Where the list starts that such a child goes into, and its place in that list.
    pub(super) fn place_for(&mut self, hanging: &Hanging) -> (usize, usize) {
        const LAST: usize = usize::MAX;
        if let Hanging::Under(entry) = *hanging {
            let parent = self.entries()[entry].start;
            self.text
                .change(parent, |text| text.get_or_set(parent, "children", "[]"));
            return (self.text.get_or_set(parent, "children", "[]"), LAST);
        }
        let nodes = self.text.get_or_set(self.text.root().start, "nodes", "[]");
        let Hanging::ByName(parent) = hanging else {
            return (nodes, LAST);
        };
        // It comes after its parent, and after all that hangs from that by name.
        let mut family = HashSet::from_iter([parent.clone()]);
        let mut place = LAST;
        for (index, item) in self.text.at(nodes).items().enumerate() {
            let names = ["name", "parent"].map(|field| item.value.get(field).and_then(Value::string));
            if names.iter().flatten().any(|name| family.contains(name)) {
                let [own_name, _] = names;
                family.extend(own_name);
                place = index + 1;
            }
        }
        (nodes, place)
    }

    /// The entries that hold a node and all under it, from the last. There are several if any names its `parent`.
    fn branches(&self, node: Entity) -> Result<Vec<(usize, Entry)>> {
        entry_of(self.world, node)?;
        let own_entry = |node| match self.written.origin(self.world, node) {
            Some(Origin::Own(entry)) => Some(entry),
            _ => None,
        };
        let below: BTreeSet<usize> = subtree(self.world, node).into_iter().filter_map(own_entry).collect();
        let entries = self.entries();
        let is_outermost = |(_, entry): &(usize, Entry)| entry.above.is_none_or(|above| !below.contains(&above));
        let numbered = below.iter().rev().map(|number| (*number, entries[*number]));
        Ok(numbered.filter(is_outermost).collect())
    }

    pub(super) fn delete(&mut self, node: Entity) -> Result<()> {
        let entries = self.entries();
        for (
            _,
            Entry {
                list, earlier, above, ..
            },
        ) in self.branches(node)?
        {
            self.text.remove_after(list, earlier);
            if let Some(above) = above {
                self.text.remove_if_empty(entries[above].start, "children");
            }
        }
        self.forget_in_pose(&subtree(self.world, node));
        Ok(())
    }

    /// A pose would not open with the name of a joint or a camera that is gone.
    fn forget_in_pose(&mut self, nodes: &[Entity]) {
        let Some(pose) = self.text.root().get("pose").map(|pose| pose.start) else {
            return;
        };
        for &node in nodes {
            if let Some((joint, held)) = self.world.get::<Joint>(node).zip(self.text.at(pose).get("joints")) {
                self.text.set_or_remove(held.start, joint.name(), None);
            }
            for path in [&["camera"][..], &["view", "with"]] {
                let named = self.text.at(pose).follow(path).and_then(|value| value.string());
                if named.is_some_and(|named| named == self.written.address(self.world, node, None)) {
                    self.text.set_or_remove(pose, path[0], None);
                }
            }
        }
        self.text.remove_if_empty(pose, "joints");
        self.text.remove_if_empty(self.text.root().start, "pose");
    }

    pub(super) fn duplicate(&mut self, node: Entity) -> Result<usize> {
        let own = entry_of(self.world, node)?;
        let mut fresh = FreshNames::in_world(self.world);
        let is_written = |node: &Entity| matches!(self.written.origin(self.world, *node), Some(Origin::Own(_)));
        let written_nodes = subtree(self.world, node).into_iter().filter(is_written);
        let names = written_nodes.filter_map(|node| self.world.get::<Name>(node));
        let new_names: HashMap<&str, String> = names.map(|Name(name)| (&name[..], fresh.like(name))).collect();

        // The copies for each list go in together, after the last of their originals.
        let branches = self.branches(node)?;
        let mut selected = 0;
        for neighbours in branches.chunk_by(|(_, one), (_, next)| one.list == next.list) {
            let renamed_copy = |(_, entry): &(usize, Entry)| {
                let mut copy = Text(self.text.copy(entry.start));
                let mentions = mentions_in(copy.root());
                rename_at(&mut copy, mentions, |name| new_names.get(name).cloned());
                copy.0
            };
            let copies: Vec<String> = neighbours.iter().rev().map(renamed_copy).collect();
            let (_, last) = neighbours[0];
            let length_before = self.text.0.len();
            self.text.insert(last.list, last.index + 1, &copies.join(",\n"));
            // The copies that come after its own are made first, and those before it push it on.
            selected += self.text.0.len() - length_before;
            if let Some(place) = neighbours.iter().rev().position(|(number, _)| *number == own) {
                let own_copy = self.text.at(last.list).items().nth(last.index + 1 + place);
                selected = own_copy.map_or(0, |item| item.value.start);
            }
        }
        Ok(self.entry_starting_at(selected))
    }

    pub(super) fn reparent(&mut self, node: Entity, parent: Option<Entity>) -> Result<usize> {
        let own = entry_of(self.world, node)?;
        ensure!(
            parent.is_none_or(|parent| !ancestry(self.world, parent).contains(&node)),
            "{} cannot hang under itself, or under one of its own parts",
            describe(self.world, node)
        );
        let mut hanging = self.hanging_under(parent)?;
        let steps = self.steps_under(node, parent)?;

        let entries = self.entries();
        let Entry {
            start,
            list,
            index,
            above,
            ..
        } = entries[own];
        let conventions = self.conventions;
        let parent_name = match &hanging {
            Hanging::ByName(name) => Some(quoted(name)),
            _ => None,
        };
        self.text.change(start, |text| {
            text.set_or_remove(start, "parent", parent_name.as_deref());
            if let Some(steps) = &steps {
                write_steps(text, start, steps, conventions);
            }
        });
        let cutting = self.text.cut(list, index);
        if let Some(above) = above {
            self.text.remove_if_empty(entries[above].start, "children");
        }
        if let Hanging::Under(entry) = &mut hanging
            && *entry > own
        {
            *entry -= entries.len() - self.entries().len();
        }
        let (list, index) = self.place_for(&hanging);
        let start = self.text.paste(list, index, &cutting);
        Ok(self.entry_starting_at(start))
    }

    /// The steps that leave a node where it is under another parent. `None` if its own do.
    fn steps_under(&self, node: Entity, parent: Option<Entity>) -> Result<Option<Vec<Step>>> {
        let old_parent = self.world.get::<Parent>(node).map(|parent| parent.0);
        let new_frame = self.frame_under(parent);
        let flattened = || Error::new("the new parent is flattened, so nothing under it can keep its place");
        let new_from_old = self
            .frame_under(old_parent)
            .in_frame_of(&new_frame)
            .ok_or_else(flattened)?;
        if new_from_old == DAffine3::IDENTITY {
            return Ok(None);
        }
        let old_pose = old_parent.and_then(|parent| self.world.get(parent).copied());
        let old_pose: GlobalTransform = old_pose.unwrap_or_default();
        let rest = old_pose.then(&Step::product(&steps_of(self.world, node))?);
        // Under a parent that magnifies, each decimal is worth more.
        let magnification = libm::log10(new_frame.affine().matrix3.x_axis.length()).max(0.0).round() as i32;
        let local = rest.in_frame_of(&new_frame).ok_or_else(flattened)?;
        Ok(Some(steps_for(local, KEPT_DECIMALS + magnification)))
    }
}
