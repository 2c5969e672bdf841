//! The dialogs that open and save, and those that ask before anything is lost.

use std::path::{Path, PathBuf};

use armillary_import::Format;
use egui::{Align2, Context, Modal, vec2};
use egui_file_dialog::{DialogMode, DialogState, FileDialog, Filter};

use crate::error::printable;
use crate::live::LiveScene;
use crate::viewer::shown::Shown;

const DIALOG_SIZE: egui::Vec2 = vec2(700.0, 400.0);
/// What a dialog leaves free around it in a small window.
const DIALOG_MARGIN: egui::Vec2 = vec2(40.0, 110.0);
const QUESTION_WIDTH: f32 = 360.0;
const OPENABLE: &str = "Scenes and models";

#[derive(Default)]
pub(super) struct FileDialogs {
    /// While one is open.
    chooser: Option<FileDialog>,
    /// A file that is there already, under the name that adding `.ron` has made.
    doubtful_target: Option<PathBuf>,
    /// Why the last save failed, until the person has read that.
    failure: Option<String>,
}

impl FileDialogs {
    pub fn is_open(&self) -> bool {
        self.chooser.is_some() || self.doubtful_target.is_some() || self.failure.is_some()
    }

    pub fn show(&mut self, context: &Context, shown: &mut Shown) {
        let wants_to_open = std::mem::take(&mut shown.window_state_mut().wants_to_open);
        let wants_to_save = std::mem::take(&mut shown.window_state_mut().wants_to_save);
        if wants_to_open || wants_to_save {
            self.begin(context, shown, wants_to_save);
        }

        if let Some(failure) = &self.failure {
            if ask(context, failure, &["Close"]).is_some() {
                self.failure = None;
            }
        } else if let Some(path) = self.doubtful_target.clone() {
            let question = format!("{} exists. Replace it?", printable(&path.to_string_lossy()));
            if let Some(answer) = ask(context, &question, &["Replace", "Cancel"]) {
                self.doubtful_target = None;
                if answer == "Replace" {
                    self.save(shown, &path, true);
                }
            }
        } else if self.chooser.is_some() {
            self.choose(context, shown);
        } else if let Some(leaving) = shown.leaving.clone() {
            let question = "You have moved nodes since the scene was opened. Save them?";
            match ask(context, question, &["Save as…", "Discard", "Cancel"]) {
                Some("Save as…") => self.begin(context, shown, true),
                Some("Discard") => shown.leave(leaving),
                Some(_) => shown.leaving = None,
                None => {}
            }
        }
    }

    fn begin(&mut self, context: &Context, shown: &mut Shown, saves: bool) {
        let Some(live) = &shown.live else {
            return shown.tell("This window shows a program's own scene");
        };
        let own_folder = shown.own_scene.as_ref().and_then(|own| std::path::absolute(own).ok());
        let own_folder = own_folder
            .map(|file| file.with_file_name(""))
            .filter(|folder| folder.is_dir());
        let folder = own_folder.or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let size = DIALOG_SIZE.min(context.content_rect().size() - DIALOG_MARGIN);
        let mut dialog = FileDialog::new()
            .initial_directory(folder.clone())
            .anchor(Align2::CENTER_CENTER, [0.0, 0.0])
            .default_size(size)
            .max_size(size)
            .show_pinned_folders(false)
            .show_devices(false)
            // Its thread would have no way to wake a window at rest.
            .load_via_thread(false);
        if saves {
            dialog = dialog.title("Save as").default_file_name(&unused_name(live, &folder));
            dialog.save_file();
        } else {
            // Most MJCF files are called that.
            let is_xml = |path: &Path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("xml"));
            let is_openable = Filter::new(move |path: &Path| Format::of(path).is_ok() || is_xml(path));
            dialog = dialog
                .title("Open")
                .add_file_filter(OPENABLE, is_openable)
                .default_file_filter(OPENABLE);
            dialog.pick_file();
        }
        self.chooser = Some(dialog);
    }

    fn choose(&mut self, context: &Context, shown: &mut Shown) {
        let Some(mut dialog) = self.chooser.take() else { return };
        dialog.update(context);
        match dialog.state().clone() {
            DialogState::Open => self.chooser = Some(dialog),
            DialogState::Picked(path) if dialog.mode() == DialogMode::PickFile => shown.open(path),
            // The dialog has itself asked before it picked a file that exists.
            DialogState::Picked(path) if Format::of(&path).is_ok() => self.save(shown, &path, path.exists()),
            DialogState::Picked(path) => {
                let path = path.with_added_extension("ron");
                if path.exists() {
                    self.doubtful_target = Some(path);
                } else {
                    self.save(shown, &path, false);
                }
            }
            _ => {}
        }
    }

    fn save(&mut self, shown: &mut Shown, path: &Path, may_replace: bool) {
        self.failure = shown.save_as(path, may_replace).err().map(|error| error.to_string());
    }
}

/// Such as `wagon-posed.ron`, or `wagon-posed-2.ron` if that is taken.
fn unused_name(live: &LiveScene, folder: &Path) -> String {
    let stem = live
        .loaded()
        .and_then(Path::file_stem)
        .unwrap_or_default()
        .to_string_lossy();
    let stem = stem.split("-posed").next().unwrap_or_default();
    let name = |number: u32| match number {
        1 => format!("{stem}-posed.ron"),
        _ => format!("{stem}-posed-{number}.ron"),
    };
    (1..u32::MAX)
        .map(name)
        .find(|name| !folder.join(name).exists())
        .unwrap_or_default()
}

/// The answer, once there is one. Esc, or a click beside the question, gives the last.
fn ask(context: &Context, question: &str, answers: &[&'static str]) -> Option<&'static str> {
    let response = Modal::new(egui::Id::new(answers)).show(context, |ui| {
        ui.set_width(QUESTION_WIDTH);
        ui.label(question);
        ui.add_space(ui.spacing().interact_size.y / 2.0);
        let clicked = |ui: &mut egui::Ui| {
            answers
                .iter()
                .copied()
                .filter(|answer| ui.button(*answer).clicked())
                .last()
        };
        ui.horizontal(clicked).inner
    });
    response
        .inner
        .or(answers.last().copied().filter(|_| response.should_close()))
}
