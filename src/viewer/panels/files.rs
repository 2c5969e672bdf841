//! The dialogs that open and save, and those that ask before anything is lost.

use std::path::{Path, PathBuf};

use armillary_import::Format;
use bevy_ecs::prelude::*;
use egui::{Align2, Context, Modal, vec2};
use egui_file_dialog::{DialogState, FileDialog, Filter};

use crate::error::printable;
use crate::live::LiveScene;
use crate::scene::edit::{Addition, Edit, Place};
use crate::scene::save::{folder_of, path_from};
use crate::scene::text::quoted;
use crate::viewer::shown::{NOT_A_FILE, PendingEdit, Shown};

const DIALOG_SIZE: egui::Vec2 = vec2(700.0, 400.0);
/// What a dialog leaves free around it in a small window.
const DIALOG_MARGIN: egui::Vec2 = vec2(40.0, 110.0);
const QUESTION_WIDTH: f32 = 360.0;
const PICTURE_EXTENSIONS: [&str; 8] = ["png", "jpg", "jpeg", "webp", "tga", "bmp", "tif", "tiff"];

/// What a file is chosen for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Open,
    Save,
    Model(Place),
    Texture(Entity),
}

/// Another panel's wish for a dialog.
#[derive(Resource)]
pub(super) struct FileRequest(pub Purpose);

#[derive(Default)]
pub(super) struct FileDialogs {
    /// While one is wanted or open.
    purpose: Option<Purpose>,
    chooser: Option<FileDialog>,
    /// A file that is there already, under the name that adding `.ron` has made.
    doubtful_target: Option<PathBuf>,
    /// Why the last save failed, until the person has read that.
    failure: Option<String>,
}

impl FileDialogs {
    pub fn is_open(&self) -> bool {
        self.purpose.is_some() || self.doubtful_target.is_some() || self.failure.is_some()
    }

    pub fn ask_for(&mut self, purpose: Purpose) {
        self.purpose = Some(purpose);
        self.chooser = None;
    }

    pub fn forget_entities(&mut self) {
        self.purpose
            .take_if(|purpose| matches!(purpose, Purpose::Model(Place::Under(_)) | Purpose::Texture(_)));
    }

    /// Saves the scene in its own file, or else asks for one.
    pub fn save(&mut self, shown: &mut Shown) {
        match shown.live.as_ref().and_then(LiveScene::own_file).map(Path::to_owned) {
            Some(file) => self.save_as(shown, &file, true),
            None => self.ask_for(Purpose::Save),
        }
    }

    pub fn show(&mut self, context: &Context, shown: &mut Shown) {
        if let Some(FileRequest(purpose)) = shown.engine.world_mut().remove_resource() {
            self.ask_for(purpose);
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
                    self.save_as(shown, &path, true);
                }
            }
        } else if let Some(purpose) = self.purpose.take() {
            self.choose(context, shown, purpose);
        } else if let Some(leaving) = shown.leaving.clone() {
            let question = "This scene has changes that are not saved. Save them?";
            match ask(context, question, &["Save", "Discard", "Cancel"]) {
                Some("Save") => self.save(shown),
                Some("Discard") => shown.leave(leaving),
                Some(_) => shown.leaving = None,
                None => {}
            }
        }
    }

    fn choose(&mut self, context: &Context, shown: &mut Shown, purpose: Purpose) {
        let Some(live) = &shown.live else {
            return shown.tell(NOT_A_FILE);
        };
        let own_scene = shown.own_scene.as_deref();
        let mut dialog = self
            .chooser
            .take()
            .unwrap_or_else(|| dialog_for(context, purpose, live, own_scene));
        dialog.update(context);
        let path = match dialog.state() {
            DialogState::Picked(path) => path.clone(),
            DialogState::Open => {
                self.purpose = Some(purpose);
                self.chooser = Some(dialog);
                return;
            }
            _ => return,
        };
        match purpose {
            Purpose::Open => shown.open(path),
            // The dialog has itself asked before it picked a file that exists.
            Purpose::Save if Format::of(&path).is_ok() => self.save_as(shown, &path, path.exists()),
            Purpose::Save if path.with_added_extension("ron").exists() => {
                self.doubtful_target = Some(path.with_added_extension("ron"));
            }
            Purpose::Save => self.save_as(shown, &path.with_added_extension("ron"), false),
            Purpose::Model(place) => {
                PendingEdit::ask(shown.engine.world_mut(), Edit::Add(Addition::Model(path), place))
            }
            Purpose::Texture(node) => {
                let file = quoted(&path_from(&folder_of(&live.record().root), &path));
                let edit = Edit::Set(node, vec!["material", "texture"], Some(file));
                PendingEdit::ask(shown.engine.world_mut(), edit);
            }
        }
    }

    fn save_as(&mut self, shown: &mut Shown, path: &Path, may_replace: bool) {
        self.failure = shown.save(path, may_replace).err().map(|error| error.to_string());
    }
}

fn dialog_for(context: &Context, purpose: Purpose, live: &LiveScene, own_scene: Option<&Path>) -> FileDialog {
    let own_folder = own_scene.map(folder_of).filter(|folder| folder.is_dir());
    let folder = own_folder.or_else(|| std::env::current_dir().ok()).unwrap_or_default();
    let size = DIALOG_SIZE.min(context.content_rect().size() - DIALOG_MARGIN);
    let dialog = FileDialog::new()
        .initial_directory(folder.clone())
        .anchor(Align2::CENTER_CENTER, [0.0, 0.0])
        .default_size(size)
        .max_size(size)
        .show_pinned_folders(false)
        .show_devices(false)
        // Its thread would have no way to wake a window at rest.
        .load_via_thread(false);

    let ends_in = |path: &Path, ends: &[&str]| {
        path.extension()
            .is_some_and(|own| ends.iter().any(|end| own.eq_ignore_ascii_case(end)))
    };
    // Most MJCF files end in .xml.
    let models = (
        "Scenes and models",
        Filter::new(move |path: &Path| Format::of(path).is_ok() || ends_in(path, &["xml"])),
    );
    let pictures = (
        "Pictures",
        Filter::new(move |path: &Path| ends_in(path, &PICTURE_EXTENSIONS)),
    );
    let (title, (kind, filter)) = match purpose {
        Purpose::Open => ("Open", models),
        Purpose::Model(_) => ("Add a model", models),
        Purpose::Texture(_) => ("Choose a texture", pictures),
        Purpose::Save => {
            let mut dialog = dialog.title("Save as").default_file_name(&unused_name(live, &folder));
            dialog.save_file();
            return dialog;
        }
    };
    let mut dialog = dialog
        .title(title)
        .add_file_filter(kind, filter)
        .default_file_filter(kind);
    dialog.pick_file();
    dialog
}

/// Such as `wagon.ron`, or `wagon-2.ron` if that is taken.
fn unused_name(live: &LiveScene, folder: &Path) -> String {
    let stem = live
        .loaded()
        .and_then(Path::file_stem)
        .unwrap_or_default()
        .to_string_lossy();
    let name = |number: u32| match number {
        1 => format!("{stem}.ron"),
        _ => format!("{stem}-{number}.ron"),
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
