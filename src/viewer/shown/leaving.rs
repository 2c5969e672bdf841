//! Saving a scene, and leaving it without losing anything.

use std::path::{Path, PathBuf};

use super::{NOT_A_FILE, Shown, file_name};
use crate::controls::History;
#[cfg(feature = "window")]
use crate::engine::Quit;
use crate::error::{Result, printable};
use crate::scene::built_in;
use crate::viewer::Request;

/// A way out of the present scene, which would lose its edits.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::viewer) enum Leaving {
    New,
    Open(PathBuf),
    Quit,
}

impl Shown {
    /// Whether anything has been changed that could be saved.
    pub fn has_unsaved_edits(&self) -> bool {
        self.live.is_some() && History::has_unsaved_changes(self.engine.world())
    }

    /// Leaves, unless there are edits to ask about first. Asking twice for the same is an answer.
    pub fn ask_to_leave(&mut self, leaving: Leaving) {
        if self.has_unsaved_edits() && self.leaving.as_ref() != Some(&leaving) {
            self.leaving = Some(leaving);
        } else {
            self.leave(leaving);
        }
    }

    pub fn leave(&mut self, leaving: Leaving) {
        self.leaving = None;
        self.next_notice = None;
        let is_embedded = self.window_state().is_embedded;
        match (leaving, &mut self.live) {
            (Leaving::Quit, _) => self.may_quit = true,
            (Leaving::Open(scene), Some(_)) if is_embedded => self.requests.push(Request::Open(scene)),
            (Leaving::New, Some(_)) if is_embedded => self.requests.push(Request::Open(built_in::UNTITLED.into())),
            (Leaving::Open(scene), Some(live)) => live.open(scene),
            (Leaving::New, Some(live)) => {
                live.forget_scene();
                live.open(built_in::UNTITLED);
            }
            (_, None) => self.tell(NOT_A_FILE),
        }
    }

    pub fn open(&mut self, scene: PathBuf) {
        // The same scene is only loaded again, and keeps its edits.
        match &mut self.live {
            Some(live) if live.loaded() == Some(&scene) => live.load_again(),
            _ => self.ask_to_leave(Leaving::Open(scene)),
        }
    }

    /// Whether the window is to close.
    #[cfg(feature = "window")]
    pub fn has_ended(&mut self) -> bool {
        if self.engine.wants_to_quit() && !self.may_quit {
            self.ask_to_leave(Leaving::Quit);
            if !self.may_quit {
                self.engine.world_mut().resource_mut::<Quit>().cancel();
            }
        }
        self.may_quit
    }

    /// Saves the scene, which is then that file's. It also leaves, if that is what was waiting.
    pub fn save(&mut self, path: &Path, may_replace: bool) -> Result<()> {
        let Some(live) = &mut self.live else { return Ok(()) };
        live.save(&mut self.engine, path, self.saves_view, may_replace)?;
        self.recent.add(&live.scene_file().unwrap_or_else(|| path.to_owned()));
        self.name = Some(file_name(path));
        self.own_scene = Some(path.to_owned());
        self.take_stock();
        self.tell(format!("Saved {}", printable(&path.to_string_lossy())));
        if let Some(leaving) = self.leaving.take() {
            self.leave(leaving);
        }
        Ok(())
    }
}
