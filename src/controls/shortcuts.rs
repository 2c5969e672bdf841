//! The actions that concern the window and the program as a whole.

use bevy_ecs::prelude::*;

use super::reach::Reach;
use super::standing::standpoint;
use super::window_state::WindowState;
use super::{Action, Actions, Notices, Pilot, Selection};
use crate::engine::Quit;

/// The system of [`Control::Shortcuts`](super::Control::Shortcuts).
pub(super) fn act(world: &mut World) {
    world.resource_mut::<WindowState>().requests.clear();
    for action in Actions::of(world) {
        let mut window = world.resource_mut::<WindowState>();
        let was_warned = std::mem::take(&mut window.quits_at_next_cancel);
        match action {
            Action::Help => window.shows_help = !window.shows_help,
            Action::Inspector => window.shows_inspector = !window.shows_inspector,
            Action::Screenshot => window.wants_screenshot = true,
            Action::Scene(_)
            | Action::Clip(_)
            | Action::New
            | Action::Open
            | Action::Save
            | Action::SaveAs
            | Action::Delete
            | Action::Duplicate
            | Action::Rename
            | Action::Reparent
            | Action::ContextMenu(_)
            | Action::FullScreen
            | Action::Menus => window.requests.push(action),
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
    } else if let Some(standpoint) = standpoint(world) {
        world.resource_mut::<Actions>().send(Action::GoTo(standpoint.body));
    } else if selection.node.is_some() || selection.joint.is_some() {
        world.insert_resource(Selection::default());
    } else if was_warned {
        world.resource_mut::<Quit>().request();
    } else if !window.is_embedded {
        world.resource_mut::<WindowState>().quits_at_next_cancel = true;
        world.resource_mut::<Notices>().tell("Press Esc again to quit");
    }
}
