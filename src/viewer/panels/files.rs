//! The dialogs that open and save, and those that ask before anything is lost.

use std::path::{Path, PathBuf};

use armillary_import::Format;
use bevy_ecs::prelude::*;
use egui::{Context, Modal};

#[cfg(feature = "window")]
use super::file_chooser::{Choice, FileChooser};
use crate::error::printable;
use crate::live::LiveScene;
use crate::scene::edit::{Addition, Edit, Place};
use crate::scene::save::{folder_of, path_from};
use crate::scene::text::quoted;
use crate::viewer::Request;
pub(super) use crate::viewer::shown::Purpose;
use crate::viewer::shown::{NOT_A_FILE, PendingEdit, Shown};

const QUESTION_WIDTH: f32 = 360.0;

/// Another panel's wish for a dialog.
#[derive(Resource)]
pub(super) struct FileRequest(pub Purpose);

#[derive(Default)]
pub(super) struct FileDialogs {
    /// While one is wanted or open.
    purpose: Option<Purpose>,
    #[cfg(feature = "window")]
    chooser: FileChooser,
    /// What the host of an embedded viewer was last asked to choose a file for.
    awaited: Option<Purpose>,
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
        #[cfg(feature = "window")]
        self.chooser.close();
    }

    pub fn forget_entities(&mut self) {
        let names_an_entity =
            |purpose: &mut Purpose| matches!(purpose, Purpose::Model(Place::Under(_)) | Purpose::Texture(_));
        self.purpose.take_if(names_an_entity);
        self.awaited.take_if(names_an_entity);
    }

    /// Saves the scene in its own file, or else asks for one.
    pub fn save(&mut self, shown: &mut Shown) {
        let own_file = shown.live.as_ref().and_then(LiveScene::own_file);
        match own_file
            .filter(|_| !shown.window_state().is_embedded)
            .map(Path::to_owned)
        {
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

    #[cfg_attr(
        not(feature = "window"),
        expect(unused_variables, reason = "only a window has a dialog of its own")
    )]
    fn choose(&mut self, context: &Context, shown: &mut Shown, purpose: Purpose) {
        let Some(live) = &shown.live else {
            return shown.tell(NOT_A_FILE);
        };
        #[cfg(feature = "window")]
        if !shown.window_state().is_embedded {
            match self.chooser.show(context, purpose, live, shown.own_scene.as_deref()) {
                Choice::Pending => self.purpose = Some(purpose),
                Choice::Cancelled => {}
                Choice::Picked(path) => self.use_file_for(purpose, shown, path),
            }
            return;
        }
        let request = match purpose {
            Purpose::Open => Request::ChooseScene,
            Purpose::Save => Request::Save,
            Purpose::Model(_) => Request::ChooseModel,
            Purpose::Texture(_) => Request::ChooseTexture,
        };
        self.awaited = matches!(request, Request::ChooseModel | Request::ChooseTexture).then_some(purpose);
        shown.requests.push(request);
    }

    /// Takes the file that the host was asked to choose.
    pub fn use_file(&mut self, shown: &mut Shown, path: PathBuf) {
        match self.awaited.take() {
            Some(purpose) => self.use_file_for(purpose, shown, path),
            None => shown.tell("The scene has changed since this file was asked for, so choose it again"),
        }
    }

    fn use_file_for(&mut self, purpose: Purpose, shown: &mut Shown, path: PathBuf) {
        let Some(live) = &shown.live else { return };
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
