//! Saving a live scene in its present pose.

use std::path::Path;

use armillary_import::{Format, identity};

use super::LiveScene;
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::export::{create_file, replace_file};
use crate::scene::posed_text;

impl LiveScene {
    /// Writes a scene that opens as `engine` now stands: with its moved nodes, its joints, its time and its camera.
    ///
    /// `engine` is that of the last load that succeeded. A RON scene is copied with a new `pose`, and any other file is
    /// placed by a small scene. Unless `may_replace`, a file that is there already is left, and that is an error.
    pub fn save_as(&self, engine: &Engine, path: &Path, may_replace: bool) -> Result<()> {
        ensure!(
            self.loaded.is_some(),
            "no scene has loaded yet, so there is none to save"
        );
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
