//! What the controls ask of the window, and what it tells them.

use bevy_ecs::prelude::*;

use super::Action;

/// What the window is asked to show and do. With no window, nothing reads it.
#[derive(Resource, Clone, Debug, Default)]
pub(crate) struct WindowState {
    pub shows_help: bool,
    pub shows_inspector: bool,
    /// Why the last load failed.
    pub error: Option<String>,
    /// Whether the scene is a file's, and not a program's own.
    pub shows_a_file: bool,
    /// Whether the viewer is a part of something else, such as a web page. That then has the files, and never quits.
    pub is_embedded: bool,
    pub wants_screenshot: bool,
    /// The actions of the last tick that only a window can carry out.
    pub requests: Vec<Action>,
    /// Whether the last action was a cancel with nothing to leave. The window clears it when its notice goes.
    pub quits_at_next_cancel: bool,
    /// Whether a slider or a number is being dragged, all of which is one change to undo.
    pub is_dragging_a_widget: bool,
}
