//! What a window asks of a live scene besides following it: other clips, collision shapes, and a saved copy.

use std::path::Path;

use super::LiveScene;
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::export::{create_file, replace_file};
use crate::import::{Format, Record, identity};
use crate::scene::posed_text;

impl LiveScene {
    /// What the last good load came across.
    pub(crate) fn record(&self) -> &Record {
        &self.record
    }

    /// The last scene that loaded.
    pub(crate) fn loaded(&self) -> Option<&Path> {
        self.loaded.as_deref()
    }

    pub(crate) fn shows_collision(&self) -> bool {
        self.options.collision
    }

    pub(crate) fn show_collision(&mut self, shows_collision: bool) {
        self.options.collision = shows_collision;
        self.load_again();
    }

    /// Has a glTF file play one clip, or `none`, or with `None` all that do not clash.
    pub(crate) fn choose_clip(&mut self, file: &Path, clip: Option<String>) {
        self.chosen_clips.insert(file.to_owned(), clip);
        self.load_again();
    }

    /// The scene that shows, and not one that has since failed to open.
    fn load_again(&mut self) {
        if let Some(loaded) = &self.loaded {
            self.scene.clone_from(loaded);
        }
        self.start();
    }

    /// Writes a scene that opens as `engine` now stands.
    pub(crate) fn save_as(&self, engine: &Engine, path: &Path, may_replace: bool) -> Result<()> {
        ensure!(
            Format::of(path) == Ok(Format::Scene),
            "{} was not written: a scene's name ends in .ron",
            path.display()
        );
        let is_target = |file: &Path| identity(file) == identity(path);
        ensure!(
            is_target(&self.record.root) || !self.files_read.iter().any(|file| is_target(file)),
            "{} was not written: this scene is made from it",
            path.display()
        );
        let folder = self.folder.join(path).with_file_name("");
        let text = posed_text(engine.world(), &self.record, &folder);
        if may_replace {
            replace_file(path, |file| file.write_all(text.as_bytes()))
        } else {
            create_file(path, text.as_bytes())
        }
    }
}
