//! Reading and setting the fields of a node's mesh, material, light, camera and joint.

use bevy_ecs::prelude::*;

use super::{Editor, entry_of};
use crate::error::Result;
use crate::scene::text::Value;

/// A part of a node, such as its `material`. If the node only names it, this is the one that the scene lists.
pub(crate) fn part_of<'a>(scene: Value<'a>, node: Value<'a>, part: &str) -> Option<Value<'a>> {
    let own = node.get(part)?;
    let list = match part {
        "mesh" => "meshes",
        "material" => "materials",
        _ => return Some(own),
    };
    let listed = own.string().and_then(|name| scene.get(list)?.get(&name));
    Some(listed.unwrap_or(own))
}

impl Editor<'_> {
    pub(super) fn set(&mut self, node: Entity, path: &[&str], value: Option<&str>) -> Result<usize> {
        let entry = entry_of(self.world, node)?;
        let Some((field, parts)) = path.split_last() else {
            return Ok(entry);
        };
        let node = self.entries()[entry].start;
        let part = parts
            .first()
            .and_then(|part| part_of(self.text.root(), self.text.at(node), part));
        let listed = part
            .map(|part| part.start)
            .filter(|start| !self.text.at(node).span().contains(start));
        let (outermost, parts) = listed.map_or((node, parts), |listed| (listed, &parts[1..]));

        self.text.change(outermost, |text| {
            let mut container = outermost;
            for part in parts {
                container = text.get_or_set(container, part, "()");
                // A material may be written as its colour alone, and a map as its file.
                let short = text.at(container);
                if short.string().is_some() {
                    let main_field = if *part == "material" { "color" } else { "file" };
                    text.replace(container, &format!("({main_field}: {})", short.written()));
                }
            }
            // A line that grows too long is broken at its outermost brackets.
            let is_on_a_later_line = text.0[outermost..container].contains('\n');
            let to_break = if is_on_a_later_line { container } else { outermost };
            text.change(to_break, |text| text.set_or_remove(container, field, value));
        });
        Ok(entry)
    }
}
