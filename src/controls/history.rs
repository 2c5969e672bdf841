//! Undo and redo, for what a person does to a scene.
//!
//! Before each change the whole state is remembered, which is small: the joints, the nodes that were ever moved, and a
//! share in the scene's text. A drag or a held key is one change, however many ticks it lasts.

use armillary_import::Step;
use bevy_ecs::prelude::*;
use foldhash::HashMap;

use super::{Action, Actions, Intent, Notices, Reach, WindowState};
use crate::error::Result;
use crate::hierarchy::{NodeId, Transform, select};
use crate::input::Input;
use crate::motion::{Clock, Joint};
use crate::scene::{Edited, Written, set_steps, steps_of};

/// Older changes than this many can no longer be undone, and nor can those beyond this many bytes of earlier texts.
const MOST_CHANGES: usize = 500;
const MOST_TEXT_BYTES: usize = 1 << 28;

/// Nodes are given by their ids, which are the same in any world that is built from the same text.
#[derive(Clone)]
pub(crate) struct Snapshot {
    /// It is empty for a program's own world.
    pub written: Written,
    /// The value that each joint was held at, if any.
    joints: Vec<(u32, Option<f64>)>,
    joints_held_at: Option<f64>,
    /// The nodes that differed from that text.
    steps: Vec<(u32, Vec<Step>)>,
}

impl PartialEq for Snapshot {
    fn eq(&self, other: &Self) -> bool {
        (&self.joints, self.joints_held_at, &self.steps) == (&other.joints, other.joints_held_at, &other.steps)
            && self.written.has_text_of(&other.written)
    }
}

fn id_of(world: &World, node: Entity) -> u32 {
    NodeId::in_images(world.get(node), node)
}

/// Finds nodes by id.
fn nodes_of(world: &World) -> HashMap<u32, Entity> {
    let nodes = select::<(Entity, &Transform)>(world).into_iter();
    nodes.map(|(node, _)| (id_of(world, node), node)).collect()
}

fn written_of(world: &World) -> Written {
    world.get_resource().cloned().unwrap_or_default()
}

impl Snapshot {
    fn of(world: &World) -> Self {
        let joints = select::<(Entity, &Joint)>(world).into_iter();
        let edited = select::<(Entity, &Edited)>(world).into_iter();
        Self {
            written: written_of(world),
            joints: joints
                .map(|(node, joint)| (id_of(world, node), joint.driven()))
                .collect(),
            joints_held_at: world.resource::<Clock>().joints_held_at,
            steps: edited
                .map(|(node, _)| (id_of(world, node), steps_of(world, node)))
                .collect(),
        }
    }

    /// The world must have been built from its text.
    pub fn restore(self, world: &mut World) {
        let nodes = nodes_of(world);
        let edited = select::<(Entity, &Edited)>(world).into_iter();
        let as_loaded: Vec<_> = edited.map(|(node, edited)| (node, edited.loaded.to_vec())).collect();
        let moved = self
            .steps
            .into_iter()
            .filter_map(|(id, steps)| Some((*nodes.get(&id)?, steps)));
        for (node, steps) in as_loaded.into_iter().chain(moved) {
            let _had_a_product_before = set_steps(world, node, &steps);
        }
        for (id, driven) in self.joints {
            if let Some(mut joint) = nodes.get(&id).and_then(|node| world.get_mut::<Joint>(*node)) {
                joint.hold_at(driven);
            }
        }
        world.resource_mut::<Clock>().joints_held_at = self.joints_held_at;
        if let Some(mut reach) = world.get_resource_mut::<Reach>() {
            reach.give_way();
        }
    }
}

#[derive(Resource, Clone, Default)]
pub(crate) struct History {
    past: Vec<Snapshot>,
    undone: Vec<Snapshot>,
    /// How the scene stood when it was loaded or last saved. `None` until something is changed after that.
    saved: Option<Snapshot>,
    /// What an undo has gone back to, if that has another text. Whoever has loaded the scene must build it anew.
    pub awaited: Option<Snapshot>,
    /// Whether a change is still going on.
    pub is_changing: bool,
}

impl History {
    /// Call it just before a person's change.
    pub fn begin_change(world: &mut World) {
        if !world.resource::<Self>().is_changing {
            let before = Snapshot::of(world);
            world.resource_mut::<Self>().push(before);
        }
    }

    fn push(&mut self, before: Snapshot) {
        self.is_changing = true;
        self.undone.clear();
        self.saved.get_or_insert_with(|| before.clone());
        self.past.push(before);
        while self.past.len() > MOST_CHANGES || self.text_bytes() > MOST_TEXT_BYTES {
            self.past.remove(0);
        }
    }

    /// Of all texts but the latest.
    fn text_bytes(&self) -> usize {
        let texts = self
            .past
            .array_windows()
            .map(|[one, next]| [one.written.text(), next.written.text()]);
        let replaced = texts.filter(|[one, next]| one.as_ptr() != next.as_ptr());
        replaced.map(|[one, _]| one.len()).sum()
    }

    /// The same history for a scene whose files have changed. What has no successor in the new world is forgotten.
    pub fn carried_over(
        mut self,
        [old, new]: [&World; 2],
        joint: impl Fn(Entity) -> Option<Entity>,
        node: impl Fn(Entity) -> Option<Entity>,
    ) -> Self {
        let [was, is] = [old, new].map(written_of);
        // The file has taken the place of edits that were not saved, so that is one more change to undo.
        if was.is_draft && !is.is_draft {
            self.push(Snapshot::of(old));
            self.saved = None;
            return self;
        }
        let nodes = nodes_of(old);
        let follow = |id: &mut u32, successor: &dyn Fn(Entity) -> Option<Entity>| {
            let found = nodes.get(id).and_then(|node| successor(*node));
            found.map(|node| *id = id_of(new, node)).is_some()
        };
        let snapshots = self.past.iter_mut().chain(&mut self.undone).chain(&mut self.saved);
        for snapshot in snapshots.filter(|snapshot| snapshot.written.has_text_of(&was)) {
            snapshot.written = is.clone();
            snapshot.joints.retain_mut(|(id, _)| follow(id, &joint));
            snapshot.steps.retain_mut(|(id, _)| follow(id, &node));
        }
        self
    }
}

#[cfg(feature = "viewer")]
impl History {
    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn has_unsaved_changes(world: &World) -> bool {
        let saved = world.resource::<Self>().saved.as_ref();
        saved.is_some_and(|saved| *saved != Snapshot::of(world))
    }

    pub fn mark_as_saved(&mut self) {
        self.saved = None;
    }
}

/// Gives a node other steps as a person does, so that the change can be undone.
pub(crate) fn edit_steps(world: &mut World, node: Entity, steps: &[Step]) -> Result<()> {
    Step::product(steps)?;
    History::begin_change(world);
    set_steps(world, node, steps)
}

/// The system that undoes and redoes.
pub(super) fn act(world: &mut World) {
    for action in Actions::of(world) {
        if !matches!(action, Action::Undo | Action::Redo) {
            continue;
        }
        let awaited = world.resource::<History>().awaited.clone();
        let now = awaited.unwrap_or_else(|| Snapshot::of(world));
        let written = written_of(world);
        let history = world.resource_mut::<History>().into_inner();
        history.is_changing = false;
        let (from, to, nothing_left) = match action {
            Action::Undo => (&mut history.past, &mut history.undone, "There is nothing to undo"),
            _ => (&mut history.undone, &mut history.past, "There is nothing to redo"),
        };
        // A change that came to nothing, as against a limit, is passed over.
        let Some(snapshot) = std::iter::from_fn(|| from.pop()).find(|snapshot| *snapshot != now) else {
            world.resource_mut::<Notices>().tell(nothing_left);
            continue;
        };
        history.saved.get_or_insert_with(|| now.clone());
        to.push(now);
        history.awaited = Some(snapshot);
        let has_this_text = |snapshot: &mut Snapshot| snapshot.written.has_text_of(&written);
        if let Some(snapshot) = history.awaited.take_if(has_this_text) {
            snapshot.restore(world);
        }
    }
}

/// The system that ends a change once the person has let go.
pub(super) fn end_change(
    input: Res<Input>,
    intent: Res<Intent>,
    window: Res<WindowState>,
    reach: Option<Res<Reach>>,
    mut history: ResMut<History>,
) {
    let is_dragging = input.mouse().buttons().all_held().next().is_some() || window.is_dragging_a_widget;
    let is_following = reach.is_some_and(|reach| reach.is_moving());
    history.is_changing &= is_dragging || is_following || !intent.is_idle();
}
