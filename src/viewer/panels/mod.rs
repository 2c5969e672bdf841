//! What the window shows besides the scene.
//!
//! | File | Shows |
//! | --- | --- |
//! | `bar` | The menus and the clock's buttons, along the top |
//! | `footer` | The caption and the status line, along the bottom |
//! | `handling` | The buttons of an arm with a gripper, above those |
//! | `side`, `inspector`, `sky` | The panel on the right |
//! | `compass` | The axes in the picture's corner |
//! | `help`, `files` | What opens over the picture |
//! | `own` | A program's own panels |
//! | `hud` | Notices and errors |
//! | `toolkit`, `widgets` | egui itself, and small parts that the others share |

mod bar;
mod compass;
mod files;
mod footer;
mod handling;
mod help;
mod hud;
mod inspector;
mod own;
mod side;
mod sky;
mod switches;
mod toolkit;
mod widget_list;
mod widgets;

use egui::{Rect, Ui};
pub(super) use hud::Hud;
pub(super) use own::OwnPanels;
pub(super) use toolkit::Toolkit;

use super::shown::Shown;
use crate::camera::LeastAspect;
use crate::hierarchy::has_any;
use crate::render::{Body, Look, Observer};

/// Lessons and skies are laid out for a picture of this shape.
const LESSON_ASPECT: f64 = 16.0 / 9.0;

/// All that is laid out with egui.
pub(super) struct Panels {
    /// Whether the bar, the footer and the compass show.
    has_bar: bool,
    /// Shown beside the main picture.
    pub observer: Option<Observer>,
    /// Whether a pad was used last, and not the keys or the mouse.
    pub is_for_pad: bool,
    shows_caption: bool,
    side: side::Side,
    help: help::Help,
    files: files::FileDialogs,
    own: OwnPanels,
}

impl Panels {
    pub fn new(has_bar: bool, observer: Option<Observer>, own: OwnPanels) -> Self {
        Self {
            has_bar,
            observer,
            is_for_pad: false,
            shows_caption: true,
            side: side::Side::default(),
            help: help::Help::default(),
            files: files::FileDialogs::default(),
            own,
        }
    }

    /// Whether there is anything to lay out. A game's window mostly has nothing.
    pub fn are_needed(&self, shown: &Shown) -> bool {
        let state = shown.window_state();
        let has_dialog = state.wants_to_open || state.wants_to_save || self.is_asking(shown);
        let has_fixtures = self.has_bar || !self.own.0.is_empty();
        has_fixtures || state.shows_help || state.shows_inspector || self.side.is_inspecting() || has_dialog
    }

    /// Whether a dialog waits for an answer, and so has the keys and the pointer to itself.
    pub fn is_asking(&self, shown: &Shown) -> bool {
        self.files.is_open() || shown.leaving.is_some()
    }

    /// `main_picture` is where that was in the last frame.
    pub fn show(&mut self, ui: &mut Ui, shown: &mut Shown, main_picture: Rect) {
        if self.has_bar {
            bar::show(ui, shown, &mut self.shows_caption);
            footer::show(ui, shown, self.is_for_pad, &mut self.shows_caption);
            shown.engine.settings_mut().caption = false;
            fit_lens(shown, ui.available_rect_before_wrap());
        }
        self.side.show(ui, shown, &mut self.observer, self.has_bar);
        if self.has_bar {
            compass::show(ui.ctx(), shown, main_picture.intersect(ui.available_rect_before_wrap()));
        }
        self.own
            .show(ui.ctx(), shown.engine.world_mut(), ui.available_rect_before_wrap());
        self.help.show(ui.ctx(), shown, self.is_for_pad);
        self.files.show(ui.ctx(), shown);
        shown.window_state_mut().is_dragging_a_widget = ui.ctx().dragged_id().is_some();
    }

    /// Undoes what they have changed in the engine for their own sake, before a program gets it back.
    pub fn give_back(&self, shown: &mut Shown) {
        if self.has_bar {
            shown.engine.settings_mut().caption = true;
            shown.engine.world_mut().remove_resource::<LeastAspect>();
        }
    }

    /// What the panels have open are entities of the old world.
    pub fn forget_entities(&mut self) {
        self.side.forget_entities();
    }

    /// The steps that the person has just copied as RON, if they have.
    pub fn take_copied(&mut self) -> Option<String> {
        self.side.take_copied()
    }
}

/// Has a scene's own camera show no less beside a panel than it would in all of `room`.
fn fit_lens(shown: &mut Shown, room: Rect) {
    let world = shown.engine.world_mut();
    let is_lesson = world.resource::<Look>().caption.is_some() || has_any::<Body>(world);
    let own_aspect = f64::from(room.aspect_ratio()).clamp(f64::MIN_POSITIVE, LESSON_ASPECT);
    let aspect = if is_lesson { LESSON_ASPECT } else { own_aspect };
    world.insert_resource(LeastAspect(aspect));
}
