//! Saving a live scene.

use std::path::{Path, PathBuf};

use armillary_import::{Format, identity};

use super::LiveScene;
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::export::{create_file, replace_file};
use crate::scene::save::{Saving, text_of};

const BYTE_ORDER_MARK: &str = "\u{feff}";

impl LiveScene {
    /// Writes a scene that opens as `engine` now stands: with its moved nodes, its joints, its time and its camera.
    ///
    /// `engine` is that of the last load that succeeded. A RON scene keeps its comments and its layout, and any other
    /// file is placed by a small scene. Unless `may_replace`, a file that is there already is left, and that is an error.
    pub fn save_as(&self, engine: &Engine, path: &Path, may_replace: bool) -> Result<()> {
        let text = self.text_for(engine, path, true)?;
        self.write(path, text, may_replace)
    }

    /// The text of a file at `path`. It fails if there can be none.
    pub(super) fn text_for(&self, engine: &Engine, path: &Path, keeps_view: bool) -> Result<String> {
        ensure!(
            self.loaded.is_some(),
            "no scene has loaded yet, so there is none to save"
        );
        ensure!(
            Format::of(path) == Ok(Format::Scene),
            "{} was not written: a scene's name ends in .ron",
            path.display()
        );
        let files_read = self.kept.files.touched();
        let is_target = |file: &Path| identity(file) == identity(path);
        let is_own_file = is_target(&self.kept.written.record.root) || self.loaded.as_deref().is_some_and(is_target);
        ensure!(
            is_own_file || !files_read.iter().any(|file| is_target(file)),
            "{} was not written: this scene is made from it",
            path.display()
        );

        let is_used = |folder: &Path| {
            files_read
                .iter()
                .any(|file| identity(file).starts_with(identity(folder)))
        };
        let packages = self.options.packages.iter().filter(|(_, folder)| is_used(folder));
        let saving = Saving {
            folder: &self.folder.join(path).with_file_name(""),
            keeps_view,
            packages: &packages.cloned().collect::<Vec<(String, PathBuf)>>(),
        };
        Ok(text_of(engine.world(), &self.kept.written, &saving).0)
    }

    /// With the line ends and the byte order mark that the scene's own file has.
    pub(super) fn write(&self, path: &Path, mut text: String, may_replace: bool) -> Result<()> {
        let is_a_scene = |file: &PathBuf| Format::of(file) == Ok(Format::Scene);
        let own_file = self
            .loaded
            .as_ref()
            .map(|scene| self.folder.join(scene))
            .filter(is_a_scene);
        let original = own_file.and_then(|file| std::fs::read(file).ok()).unwrap_or_default();
        if original.array_windows().any(|pair| pair == b"\r\n") {
            text = text.replace('\n', "\r\n");
        }
        if original.starts_with(BYTE_ORDER_MARK.as_bytes()) {
            text.insert_str(0, BYTE_ORDER_MARK);
        }
        if may_replace {
            replace_file(path, |file| file.write_all(text.as_bytes()))
        } else {
            create_file(path, text.as_bytes())
        }
    }
}
