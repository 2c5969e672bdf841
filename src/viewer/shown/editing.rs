//! Making the edits that the panels and the keys ask for.

use std::time::Duration;

use bevy_ecs::prelude::*;
use web_time::Instant;

use super::{NOT_A_FILE, Shown, first_warning};
use crate::controls::{Selection, Tool, Tools};
use crate::error::Error;
use crate::scene::edit::{Edit, Place};

/// If edits take longer than this, a number that is dragged shows only once it is let go.
const SLOW_EDIT: Duration = Duration::from_millis(250);

/// What a file is chosen for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::viewer) enum Purpose {
    Open,
    Save,
    Model(Place),
    Texture(Entity),
}

/// What a panel has asked for. It waits until the panels are laid out, since an edit replaces the world under them.
#[derive(Resource, Default)]
pub(in crate::viewer) struct PendingEdit(Option<Edit>);

impl PendingEdit {
    pub fn ask(world: &mut World, edit: Edit) {
        world.insert_resource(Self(Some(edit)));
    }
}

impl Shown {
    pub fn make_pending_edit(&mut self) {
        let must_wait = self.window_state().is_dragging_a_widget && self.edit_time > SLOW_EDIT;
        if !must_wait && let Some(edit) = self.engine.world_mut().resource_mut::<PendingEdit>().0.take() {
            self.edit(&edit);
        }
    }

    pub(super) fn edit_selection(&mut self, edit: fn(Entity) -> Edit) {
        if let Some(node) = self.node_to_edit() {
            self.edit(&edit(node));
        }
    }

    /// The selected node. With none, it says so.
    pub fn node_to_edit(&mut self) -> Option<Entity> {
        let node = self.engine.world().resource::<Selection>().node;
        if node.is_none() {
            self.tell("Select a node first");
        }
        node
    }

    fn edit(&mut self, edit: &Edit) {
        let Some(live) = &mut self.live else {
            return self.tell(NOT_A_FILE);
        };
        let began = Instant::now();
        let warnings = match live.edit(&mut self.engine, edit) {
            Ok(warnings) => warnings,
            Err(error) => return self.tell_of_refusal(&error),
        };
        self.take_stock();
        self.edit_time = began.elapsed();
        // What is new is moved and described next.
        if matches!(edit, Edit::Add(..) | Edit::Duplicate(_)) {
            self.engine.world_mut().resource_mut::<Tools>().tool = Tool::Move;
            self.window_state_mut().shows_inspector = true;
        }
        if let Some(warning) = first_warning(&warnings).filter(|_| !matches!(edit, Edit::Set(..))) {
            self.tell(warning);
        }
    }

    pub(super) fn follow_history(&mut self) {
        match self.live.as_mut().map(|live| live.follow_history(&mut self.engine)) {
            Some(Ok(true)) => self.take_stock(),
            Some(Err(error)) => self.tell_of_refusal(&error),
            _ => {}
        }
    }

    fn tell_of_refusal(&mut self, error: &Error) {
        let text = error.to_string();
        // A caret only lines up in a terminal.
        let lines: Vec<&str> = text.lines().filter(|line| !line.ends_with('^')).collect();
        self.tell(format!("Nothing was changed: {}", lines.join("\n")));
    }
}
