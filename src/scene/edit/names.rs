//! The names of nodes, and all the places in which a scene refers to one.

use bevy_ecs::prelude::*;
use foldhash::HashSet;

use super::{Editor, entry_of};
use crate::error::Result;
use crate::hierarchy::{Name, select};
use crate::scene::text::{Item, Text, Value, quoted};

/// The fields of a node that hold a name, and those that hold a list of them.
const NAMES: [&[&str]; 5] = [
    &["standpoint", "tracks"],
    &["name"],
    &["parent"],
    &["joint", "mimic", "joint"],
    &["gripper", "joint"],
];
const LISTS: [&[&str]; 3] = [&["excused"], &["gripper", "stacks_at"], &["lidar", "ignore"]];

fn items<'a>(value: Value<'a>, path: &[&str]) -> impl Iterator<Item = Item<'a>> + use<'a> {
    value.follow(path).into_iter().flat_map(Value::items)
}

/// Where each string starts that names a node or a joint, in a node and its children.
pub(super) fn mentions_in(node: Value) -> Vec<usize> {
    let mut found = Vec::new();
    let mut pending = vec![node];
    while let Some(node) = pending.pop() {
        found.extend(NAMES.iter().filter_map(|path| node.follow(path)));
        found.extend(LISTS.iter().flat_map(|path| items(node, path)).map(|item| item.value));
        found.extend(items(node, &["carried", "legs"]).filter_map(|leg| leg.value.get("by")));
        // Beside a model or a prefab, these are that one's own joints.
        if node.get("model").or(node.get("prefab")).is_none() {
            let joints = items(node, &["joints"]).chain(items(node, &["keyframes", "joints"]));
            found.extend(joints.filter_map(|item| item.key));
        }
        pending.extend(items(node, &["children"]).map(|item| item.value));
    }
    found.iter().map(|value| value.start).collect()
}

fn mentions_in_scene(scene: Value) -> Vec<usize> {
    let cameras = [&["pose", "camera"][..], &["pose", "view", "with"]].map(|path| scene.follow(path));
    let joints = items(scene, &["pose", "joints"]).map(|item| item.key);
    let in_pose = cameras.into_iter().chain(joints).flatten().map(|value| value.start);
    let in_nodes = items(scene, &["nodes"]).flat_map(|node| mentions_in(node.value));
    in_pose.chain(in_nodes).collect()
}

/// Gives the new name to each mention of a node for which there is one, and of anything inside that node.
pub(super) fn rename_at(text: &mut Text, mut mentions: Vec<usize>, new_name_of: impl Fn(&str) -> Option<String>) {
    // From the end, so that the earlier places stay true.
    mentions.sort_unstable();
    for mention in mentions.into_iter().rev() {
        let Some(old) = text.at(mention).string() else { continue };
        let inner_starts = old
            .match_indices('/')
            .chain(old.match_indices(" >"))
            .map(|(place, _)| place);
        let mut ends = [old.len()].into_iter().chain(inner_starts);
        if let Some(new) = ends.find_map(|end| Some(new_name_of(&old[..end])? + &old[end..])) {
            text.replace(mention, &quoted(&new));
        }
    }
}

/// Hands out names that no node has.
pub(super) struct FreshNames(HashSet<String>);

impl FreshNames {
    pub fn in_world(world: &World) -> Self {
        Self(select::<&Name>(world).into_iter().map(|name| name.0.clone()).collect())
    }

    /// `box` if that is free, and else `box-2`, `box-3` and so on.
    pub fn like(&mut self, wanted: &str) -> String {
        let numbered = wanted
            .rsplit_once('-')
            .and_then(|(stem, last)| Some((stem, last.parse::<u32>().ok()?)));
        let (stem, number) = numbered.unwrap_or((wanted, 1));
        let mut number = u64::from(number);
        let mut name = wanted.to_owned();
        while !self.0.insert(name.clone()) {
            number += 1;
            name = format!("{stem}-{number}");
        }
        name
    }
}

impl Editor<'_> {
    pub(super) fn rename(&mut self, node: Entity, name: &str) -> Result<usize> {
        let entry = entry_of(self.world, node)?;
        let start = self.entries()[entry].start;
        match self.text.at(start).get("name").and_then(Value::string) {
            Some(old) if !name.is_empty() => {
                let mentions = mentions_in_scene(self.text.root());
                rename_at(self.text, mentions, |other| (other == old).then(|| name.to_owned()));
            }
            _ => {
                let name = (!name.is_empty()).then(|| quoted(name));
                self.text
                    .change(start, |text| text.set_or_remove(start, "name", name.as_deref()));
            }
        }
        Ok(entry)
    }
}
