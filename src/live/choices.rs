//! What a window asks of a live scene besides following it: other clips and variants, and collision shapes.

use std::path::Path;

use armillary_import::Record;

use super::LiveScene;

impl LiveScene {
    /// What the last good load came across.
    pub(crate) fn record(&self) -> &Record {
        &self.kept.written.record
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

    pub(crate) fn choose_variant(&mut self, variant: Option<String>) {
        self.options.variant = variant;
        self.load_again();
    }

    /// Has a glTF file play one clip, or `none`, or with `None` all that do not clash.
    pub(crate) fn choose_clip(&mut self, file: &Path, clip: Option<String>) {
        self.chosen_clips.insert(file.to_owned(), clip);
        self.load_again();
    }

    /// The scene that shows, and not one that has since failed to open.
    pub(crate) fn load_again(&mut self) {
        if let Some(loaded) = &self.loaded {
            self.scene.clone_from(loaded);
        }
        self.start();
    }
}
