//! What the window shows besides the scene.
//!
//! | File | Shows |
//! | --- | --- |
//! | `bar` | The menus and the clock's buttons, along the top |
//! | `footer` | The caption and the status line, along the bottom |
//! | `handling` | The buttons of an arm with a gripper, above those |
//! | `side`, `inspector`, `sky` | The panel on the right |
//! | `compass` | The axes in the picture's corner |
//! | `building` | The menus that add and edit, the right click, and the choice of handles |
//! | `pad_pointer` | A pad's way through all of these |
//! | `help`, `files`, `file_chooser` | What opens over the picture |
//! | `own` | A program's own panels |
//! | `hud` | Notices and errors |
//! | `toolkit`, `widgets`, `phone` | egui itself, and small parts that the others share |

mod bar;
mod building;
mod compass;
#[cfg(feature = "window")]
mod file_chooser;
mod files;
mod footer;
mod handling;
mod help;
mod hud;
mod inspector;
mod own;
mod pad_pointer;
mod phone;
mod side;
mod sky;
mod switches;
mod toolkit;
mod widgets;

use std::ops::RangeInclusive;
use std::path::PathBuf;

use egui::{Rect, Ui};
pub(super) use hud::Hud;
pub(super) use own::OwnPanels;
pub(super) use phone::expect_phones;
pub(super) use toolkit::Toolkit;

use super::picture::ANY_ASPECT;
use super::shown::Shown;
use crate::camera::{Camera, View};
use crate::controls::Action;
use crate::hierarchy::has_any;
use crate::render::{Look, Observer, TagMemory};

/// Lessons are laid out for a picture of this shape.
const LESSON_ASPECT: f64 = 16.0 / 9.0;

/// All that is laid out with egui.
#[derive(Default)]
pub(super) struct Panels {
    /// Whether the bar, the footer and the compass show.
    has_bar: bool,
    /// Shown beside the main picture.
    pub observer: Option<Observer>,
    /// Whether a pad was used last, and not the keys or the mouse.
    pub is_for_pad: bool,
    /// Whether the pointer is a finger.
    pub is_for_touch: bool,
    pub is_full_screen: bool,
    pub pad_pointer: pad_pointer::PadPointer,
    is_on_a_phone: bool,
    shows_caption: bool,
    thumbnails: bar::Thumbnails,
    building: building::Building,
    side: side::Side,
    help: help::Help,
    files: files::FileDialogs,
    own: OwnPanels,
    /// The number of the engine whose entities they hold.
    engine: u64,
}

impl Panels {
    pub fn new(has_bar: bool, observer: Option<Observer>, own: OwnPanels) -> Self {
        Self {
            has_bar,
            observer,
            shows_caption: true,
            own,
            ..Self::default()
        }
    }

    /// Whether there is anything to lay out. A game's window mostly has nothing.
    pub fn are_needed(&self, shown: &Shown) -> bool {
        let state = shown.window_state();
        let has_fixtures = self.has_bar || !self.own.0.is_empty();
        has_fixtures || state.shows_help || state.shows_inspector || self.side.is_inspecting() || self.is_asking(shown)
    }

    /// Whether a dialog waits for an answer, and so has the keys and the pointer to itself.
    pub fn is_asking(&self, shown: &Shown) -> bool {
        self.files.is_open() || self.building.is_asking() || shown.leaving.is_some()
    }

    /// Carries out an action that the controls have left to the window.
    pub fn carry_out(&mut self, action: Action, shown: &mut Shown) {
        self.follow_engine(shown);
        // A game's window has no use for the editor, and may have its own for these keys.
        let edits = self.has_bar || shown.window_state().shows_inspector;
        match action {
            Action::Open => self.files.ask_for(files::Purpose::Open),
            Action::SaveAs => self.files.ask_for(files::Purpose::Save),
            Action::Save => self.files.save(shown),
            Action::Scene(_) | Action::Clip(_) => shown.carry_out(action),
            _ if !edits => {}
            Action::Menus => self.pad_pointer.take_up(),
            Action::Rename | Action::Reparent | Action::ContextMenu(_) => self.building.ask(action, shown),
            _ => shown.carry_out(action),
        }
    }

    /// `main_picture` is where that was in the last frame.
    pub fn show(&mut self, ui: &mut Ui, shown: &mut Shown, main_picture: Rect) {
        self.follow_engine(shown);
        self.is_on_a_phone = phone::is_a_phone(ui.ctx());
        if self.has_bar {
            let is_full_screen = self.is_full_screen;
            bar::show(ui, shown, &mut self.thumbnails, &mut self.shows_caption, is_full_screen);
            footer::show(ui, shown, self.device(), &mut self.shows_caption);
            shown.engine.settings_mut().caption = false;
        }
        self.side.show(ui, shown, &mut self.observer, self.has_bar);
        let free = ui.available_rect_before_wrap();
        if self.has_bar {
            compass::show(ui.ctx(), shown, main_picture.intersect(free));
        }
        if self.has_bar || self.side.is_inspecting() {
            building::tools(ui.ctx(), shown.engine.world_mut(), free);
        }
        self.building.show(ui.ctx(), shown, main_picture);
        self.own.show(ui.ctx(), shown.engine.world_mut(), free);
        self.help.show(ui.ctx(), shown, self.is_for_pad);
        self.files.show(ui.ctx(), shown);
        self.pad_pointer.show(ui.ctx());
        shown.window_state_mut().is_dragging_a_widget = ui.ctx().dragged_id().is_some();
        shown.make_pending_edit();
    }

    fn device(&self) -> footer::Device {
        match (self.is_for_pad, self.pad_pointer.is_on()) {
            (_, true) => footer::Device::PadInMenus,
            (true, _) => footer::Device::Pad,
            _ if self.is_for_touch => footer::Device::Touch,
            _ => footer::Device::MouseAndKeys,
        }
    }

    /// The shapes of picture in which a lesson is not cropped, and a lens with four sides of its own is not stretched.
    /// On a phone, a scene's own camera gets at least a square, since its author cannot have meant a narrow strip.
    ///
    /// The lens itself is never changed to fit, so that its matrix is the one that a student works out.
    pub fn picture_aspects(&self, shown: &Shown) -> RangeInclusive<f64> {
        let world = shown.engine.world();
        match world.resource::<View>().camera.own_aspect() {
            _ if !self.has_bar => ANY_ASPECT,
            Some(own) => own..=own,
            None if world.resource::<Look>().caption.is_some() => LESSON_ASPECT..=f64::INFINITY,
            None if self.is_on_a_phone && has_any::<Camera>(world) => 1.0..=f64::INFINITY,
            None => ANY_ASPECT,
        }
    }

    /// Takes the file that the host was asked to choose.
    pub fn use_file(&mut self, shown: &mut Shown, file: PathBuf) {
        self.follow_engine(shown);
        self.files.use_file(shown, file);
    }

    /// Undoes what they have changed in the engine for their own sake, before a program gets it back.
    pub fn give_back(&self, shown: &mut Shown) {
        shown.engine.world_mut().remove_resource::<TagMemory>();
        if self.has_bar {
            shown.engine.settings_mut().caption = true;
        }
    }

    /// Lets go of the entities of an engine that has been replaced.
    fn follow_engine(&mut self, shown: &Shown) {
        if std::mem::replace(&mut self.engine, shown.engines) != shown.engines {
            self.side.forget_entities();
            self.building.forget_entities();
            self.files.forget_entities();
        }
    }

    pub fn forget_scene(&mut self) {
        self.observer = None;
        self.side.forget_scene();
    }

    /// The steps that the person has just copied as RON, if they have.
    pub fn take_copied(&mut self) -> Option<String> {
        self.side.take_copied()
    }
}
