//! Undo and redo, for what a person does to nodes and joints.
//!
//! Before each change the whole pose is remembered, which is small: the joints, and the nodes that were ever edited. A
//! drag or a held key is one change, however many ticks it lasts.

use armillary_import::Step;
use bevy_ecs::prelude::*;

use super::{Action, Actions, Intent, Notices, Reach, WindowState};
use crate::error::Result;
use crate::hierarchy::select;
use crate::input::Input;
use crate::motion::{Clock, Joint};
use crate::scene::{Edited, set_steps, steps_of};

/// Older changes than this many can no longer be undone.
const MOST_CHANGES: usize = 500;

#[derive(Clone, Debug, PartialEq)]
struct Snapshot {
    /// The value that each joint was held at, if any.
    joints: Vec<(Entity, Option<f64>)>,
    joints_held_at: Option<f64>,
    /// The nodes that differed from their file.
    steps: Vec<(Entity, Vec<Step>)>,
}

impl Snapshot {
    fn of(world: &World) -> Self {
        let joints = select::<(Entity, &Joint)>(world).into_iter();
        let edited = select::<(Entity, &Edited)>(world).into_iter();
        Self {
            joints: joints.map(|(node, joint)| (node, joint.driven())).collect(),
            joints_held_at: world.resource::<Clock>().joints_held_at,
            steps: edited.map(|(node, _)| (node, steps_of(world, node))).collect(),
        }
    }

    fn restore(self, world: &mut World) {
        let edited = select::<(Entity, &Edited)>(world).into_iter();
        let as_loaded: Vec<_> = edited.map(|(node, edited)| (node, edited.loaded.to_vec())).collect();
        for (node, steps) in as_loaded.into_iter().chain(self.steps) {
            let _had_a_product_before = set_steps(world, node, &steps);
        }
        for (node, driven) in self.joints {
            if let Some(mut joint) = world.get_mut::<Joint>(node) {
                joint.hold_at(driven);
            }
        }
        world.resource_mut::<Clock>().joints_held_at = self.joints_held_at;
        if let Some(mut reach) = world.get_resource_mut::<Reach>() {
            reach.give_way();
        }
    }
}

#[derive(Resource, Clone, Debug, Default)]
pub(crate) struct History {
    past: Vec<Snapshot>,
    undone: Vec<Snapshot>,
    /// Whether a change is still going on.
    is_changing: bool,
}

impl History {
    /// Call it just before a person's change.
    pub fn begin_change(world: &mut World) {
        if world.resource::<Self>().is_changing {
            return;
        }
        let before = Snapshot::of(world);
        let mut history = world.resource_mut::<Self>();
        history.is_changing = true;
        history.undone.clear();
        history.past.push(before);
        if history.past.len() > MOST_CHANGES {
            history.past.remove(0);
        }
    }

    #[cfg(feature = "window")]
    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    #[cfg(feature = "window")]
    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// The same history for a scene that was loaded again. What has no successor there is forgotten.
    pub fn carried_over(
        mut self,
        joint: impl Fn(Entity) -> Option<Entity>,
        node: impl Fn(Entity) -> Option<Entity>,
    ) -> Self {
        for snapshot in self.past.iter_mut().chain(&mut self.undone) {
            snapshot
                .joints
                .retain_mut(|(old, _)| joint(*old).map(|new| *old = new).is_some());
            snapshot
                .steps
                .retain_mut(|(old, _)| node(*old).map(|new| *old = new).is_some());
        }
        self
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
        let now = Snapshot::of(world);
        let history = world.resource_mut::<History>().into_inner();
        history.is_changing = false;
        let (from, to, nothing_left) = match action {
            Action::Undo => (&mut history.past, &mut history.undone, "There is nothing to undo"),
            _ => (&mut history.undone, &mut history.past, "There is nothing to redo"),
        };
        // A change that came to nothing, as against a limit, is passed over.
        match std::iter::from_fn(|| from.pop()).find(|snapshot| *snapshot != now) {
            Some(snapshot) => {
                to.push(now);
                snapshot.restore(world);
            }
            None => world.resource_mut::<Notices>().tell(nothing_left),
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
