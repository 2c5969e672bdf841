//! Writes moves and joints into the nodes that they belong to.

use std::collections::BTreeMap;

use armillary_import::Step;
use armillary_import::values::Conventions;
use bevy_ecs::prelude::*;

use crate::geometry::Up;
use crate::hierarchy::{NodeId, Parent, select};
use crate::motion::{Clock, FollowsTable, Joint};
use crate::physics::{Start, is_simulated};
use crate::scene::pose::Posed;
use crate::scene::text::{Text, number, quoted};
use crate::scene::written::{Origin, entries};
use crate::scene::{Edited, PosedJoint, Written, rounded, steps_of};

/// Converting from radians leaves noise beyond this many decimals.
const JOINT_DECIMALS: i32 = 11;

/// A change to one node of the text.
enum Change {
    Steps(Vec<Step>),
    JointValue(String),
    /// An entry of its `transforms` or its `joints`, for a node inside what it places.
    Inside(&'static str, String, String),
}

/// Returns the names and values of the joints that only a pose can hold, since something else would move them.
pub(super) fn write(text: &mut Text, world: &World, written: &Written, keeps_view: bool) -> Vec<(String, String)> {
    let conventions = conventions_of(text);
    let mut changes: BTreeMap<usize, Vec<Change>> = BTreeMap::new();
    for node in moved_nodes(world, keeps_view) {
        let steps = steps_of(world, node);
        match written.origin(world, node) {
            Some(Origin::Own(entry)) => {
                let is_root = world.get::<Parent>(node).is_none();
                let turn = written.turn_back(world).filter(|_| is_root);
                let steps = turn.map_or(steps.clone(), |turn| turn.steps(&steps));
                changes.entry(entry).or_default().push(Change::Steps(steps));
            }
            Some(Origin::Inside(entry)) => {
                let address = written.address(world, node, Some(entry));
                let change = Change::Inside("transforms", address, list(&steps, conventions));
                changes.entry(entry).or_default().push(change);
            }
            None => {}
        }
    }

    let mut held_joints = Vec::new();
    let has_posed_joints = text.root().follow(&["pose", "joints"]).is_some();
    // Among bodies, an arm that nobody has touched moves by itself.
    let is_playing = is_simulated(world) && world.resource::<Clock>().joints_held_at.is_none() && !keeps_view;
    for (node, joint) in select::<(Entity, &Joint)>(world) {
        let follows_table = keeps_view && world.get::<FollowsTable>(node).is_some();
        let posed = world.get::<PosedJoint>(node).map(|posed| posed.0);
        let is_set = match joint.driven() {
            None => follows_table,
            driven if driven == posed => has_posed_joints,
            Some(_) => !is_playing,
        };
        let Some(origin) = written.origin(world, node).filter(|_| is_set) else {
            continue;
        };
        let value = joint.driven().unwrap_or(joint.value()) / joint.kind().unit_size();
        let value = number(rounded(value, JOINT_DECIMALS));
        match origin {
            _ if joint.track.is_some() || joint.leader().is_some() => held_joints.push((joint.name.clone(), value)),
            Origin::Own(entry) => changes.entry(entry).or_default().push(Change::JointValue(value)),
            Origin::Inside(entry) => {
                let name = written.unscoped(&joint.name, entry).to_owned();
                let change = Change::Inside("joints", name, value);
                changes.entry(entry).or_default().push(change);
            }
        }
    }

    if !changes.is_empty() {
        let entries = entries(text.root());
        // From the end, so that the earlier places stay true.
        for (entry, changes) in changes.into_iter().rev() {
            let node = entries[entry].start;
            text.change(node, |text| apply(text, node, changes, conventions));
        }
    }
    held_joints
}

/// Those whose steps are not the ones in their own text, in file order.
fn moved_nodes(world: &World, keeps_view: bool) -> Vec<Entity> {
    let mut nodes: Vec<Entity> = select::<(Entity, &Edited)>(world).iter().map(|found| found.0).collect();
    nodes.extend(select::<(Entity, &Posed)>(world).iter().map(|found| found.0));
    if keeps_view {
        nodes.extend(select::<(Entity, &Start)>(world).iter().map(|found| found.0));
    }
    nodes.sort_by_key(|node| world.get::<NodeId>(*node).copied());
    nodes.dedup();
    nodes
}

fn apply(text: &mut Text, node: usize, changes: Vec<Change>, conventions: Conventions) {
    for change in changes {
        match change {
            Change::Steps(steps) => write_steps(text, node, &steps, conventions),
            Change::JointValue(value) => {
                let joint = text.get_or_set(node, "joint", "Revolute");
                text.set(joint, "value", &value);
            }
            Change::Inside(field, key, value) => {
                let map = text.get_or_set(node, field, "{}");
                text.change(map, |text| text.set(map, &quoted(&key), &value));
            }
        }
    }
}

/// What the head of a whole scene's text says.
pub(crate) fn conventions_of(text: &Text) -> Conventions {
    let field = |name: &str| Some(text.root().get(name)?.written());
    let up = if field("up") == Some("Z") { Up::Z } else { Up::Y };
    Conventions::new(
        up.plain(),
        field("version").and_then(|written| ron::from_str(written).ok()),
    )
}

fn list(steps: &[Step], conventions: Conventions) -> String {
    let each: Vec<String> = steps.iter().map(|step| spelt(step, conventions)).collect();
    format!("[{}]", each.join(", "))
}

fn spelt(step: &Step, conventions: Conventions) -> String {
    match step.for_a_text_with(conventions.vertical) {
        Step::Scale(x, y, z) if x == y && y == z => format!("Scale({})", number(x)),
        step => step.to_string(),
    }
}

/// Gives a node these steps. Those that it has already stay as they are spelt, with their comments.
pub(crate) fn write_steps(text: &mut Text, node: usize, steps: &[Step], conventions: Conventions) {
    let list = text.get_or_set(node, "transform", "[]");
    let read = |written: &str| conventions.while_reading(|| ron::from_str::<Step>(written).ok());
    let old: Vec<Option<Step>> = text.at(list).items().map(|item| read(item.value.written())).collect();
    let is_same = |(old, new): &(&Option<Step>, &Step)| old.as_ref() == Some(*new);
    let same_at_end = old.iter().rev().zip(steps.iter().rev()).take_while(is_same).count();
    let old = &old[..old.len() - same_at_end];
    let steps = &steps[..steps.len() - same_at_end];

    for _ in steps.len()..old.len() {
        text.remove(list, steps.len());
    }
    for (index, step) in steps.iter().enumerate() {
        let start = text.at(list).items().nth(index).map(|item| item.value.start);
        match old.get(index).zip(start) {
            Some((old, _)) if old.as_ref() == Some(step) => {}
            Some((_, start)) => text.replace(start, &spelt(step, conventions)),
            None => {
                text.insert(list, index, &spelt(step, conventions));
            }
        }
    }
    text.remove_if_empty(node, "transform");
}
