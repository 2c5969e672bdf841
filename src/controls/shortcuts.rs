//! The actions that concern the window and the program as a whole.

use bevy_ecs::prelude::*;

use super::{Action, Actions, Notices, Pilot, Reach, Selection};
use crate::engine::Quit;

/// What the window is asked to show and do. With no window, nothing reads it.
#[derive(Resource, Clone, Debug, Default)]
pub(crate) struct WindowState {
    pub shows_help: bool,
    pub shows_inspector: bool,
    /// Why the last load failed.
    pub error: Option<String>,
    pub wants_screenshot: bool,
    /// How many built-in scenes further on it should go.
    pub scene_steps: isize,
    pub clip_steps: isize,
    pub wants_to_open: bool,
    pub wants_to_save: bool,
    /// Whether the last action was a cancel with nothing to leave. The window clears it when its notice goes.
    pub quits_at_next_cancel: bool,
    /// Whether a slider or a number is being dragged, all of which is one change to undo.
    pub is_dragging_a_widget: bool,
}

/// The system of [`Control::Shortcuts`](super::Control::Shortcuts).
pub(super) fn act(world: &mut World) {
    for action in Actions::of(world) {
        let mut window = world.resource_mut::<WindowState>();
        let was_warned = std::mem::take(&mut window.quits_at_next_cancel);
        match action {
            Action::Help => window.shows_help = !window.shows_help,
            Action::Inspector => window.shows_inspector = !window.shows_inspector,
            Action::Screenshot => window.wants_screenshot = true,
            Action::Scene(step) => window.scene_steps = window.scene_steps.saturating_add(step),
            Action::Clip(step) => window.clip_steps = window.clip_steps.saturating_add(step),
            Action::Open => window.wants_to_open = true,
            Action::SaveAs => window.wants_to_save = true,
            Action::Cancel => cancel(world, was_warned),
            Action::Quit => world.resource_mut::<Quit>().request(),
            _ => {}
        }
    }
}

/// Leaves the innermost thing that can be left.
fn cancel(world: &mut World, was_warned: bool) {
    let window = world.resource::<WindowState>();
    let selection = world.resource::<Selection>();
    if window.shows_help {
        world.resource_mut::<WindowState>().shows_help = false;
    } else if window.error.is_some() {
        world.resource_mut::<WindowState>().error = None;
    } else if world.contains_resource::<Reach>() {
        world.remove_resource::<Reach>();
    } else if world.resource::<Pilot>().is_travelling() {
        world.resource_mut::<Pilot>().stop();
    } else if selection.node.is_some() || selection.joint.is_some() {
        world.insert_resource(Selection::default());
    } else if was_warned {
        world.resource_mut::<Quit>().request();
    } else {
        world.resource_mut::<WindowState>().quits_at_next_cancel = true;
        world.resource_mut::<Notices>().tell("Press Esc again to quit");
    }
}
