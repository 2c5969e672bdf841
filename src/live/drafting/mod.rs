//! Editing a live scene. Its text becomes a draft, from which a new engine is built after each edit, undo and save.

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::time::Duration;

use armillary_import::Format;
use bevy_ecs::prelude::*;

use super::LiveScene;
use super::loading::{Kept, Loaded};
use crate::controls::{History, Selection};
use crate::engine::Engine;
use crate::error::{Error, Result, ensure};
use crate::scene::edit::{self, Edit};
use crate::scene::save::{Saving, folder_of, text_of};
use crate::scene::text::Text;
use crate::scene::{Warning, Written, built_in};

impl LiveScene {
    /// Makes an edit, as one step to undo. If the scene would not load with it, nothing changes.
    pub(crate) fn edit(&mut self, engine: &mut Engine, edit: &Edit) -> Result<Vec<Warning>> {
        let folder = &folder_of(&self.kept.written.record.root);
        let mut text = self.text_in(folder, engine);
        let selected = edit::apply(&mut text, engine.world(), folder, edit)?;
        let built = self.build(&self.draft_file(), Some(text.0))?;

        // Only a number that is dragged makes many edits in one change.
        let is_dragged = matches!(edit, Edit::Set(..));
        engine.world_mut().resource_mut::<History>().is_changing &= is_dragged;
        History::begin_change(engine.world_mut());
        engine.world_mut().resource_mut::<History>().is_changing = is_dragged;

        let warnings = self.adopt(engine, built);
        let place = selected.map(|entry| self.kept.written.record.places[entry]);
        let node: Option<Entity> = place.and_then(|place| engine.entity_of(place as u32 + 1));
        engine.world_mut().insert_resource(Selection::default());
        Selection::select(engine.world_mut(), node);
        engine.settle();
        Ok(warnings)
    }

    /// The scene's text as `engine` now stands. That of a built-in scene names its parts in full, so it opens anywhere.
    pub(crate) fn text(&self, engine: &Engine) -> String {
        let root = &self.kept.written.record.root;
        let folder = if built_in::has_file(root) {
            PathBuf::from(".")
        } else {
            folder_of(root)
        };
        self.text_in(&folder, engine).0
    }

    /// Puts another text in the place of the scene's, as one step to undo. If it does not load, nothing changes.
    pub(crate) fn rewrite(&mut self, engine: &mut Engine, text: &str) -> Result<Vec<Warning>> {
        ensure!(
            self.loaded.is_some(),
            "no scene has loaded yet, so there is none to rewrite"
        );
        let (loaded, kept) = self.build(&self.draft_file(), Some(text.to_owned()))?;
        History::begin_change(engine.world_mut());
        engine.world_mut().resource_mut::<History>().is_changing = false;
        let viewpoint = loaded.engine.viewpoint_after(engine);
        let warnings = self.adopt(engine, (loaded, kept));
        engine.world_mut().insert_resource(viewpoint);
        engine.settle();
        Ok(warnings)
    }

    fn text_in(&self, folder: &Path, engine: &Engine) -> Text {
        let saving = Saving {
            folder,
            keeps_view: false,
            packages: &[],
        };
        text_of(engine.world(), &self.kept.written, &saving)
    }

    /// The file that a draft stands in for. A model that was opened alone gets a scene beside it.
    fn draft_file(&self) -> PathBuf {
        let record = &self.kept.written.record;
        match record.text {
            Some(_) => record.root.clone(),
            None => record.root.with_added_extension("ron"),
        }
    }

    /// Builds the scene anew if an undo or a redo has gone to another text. Returns whether it has.
    pub(crate) fn follow_history(&mut self, engine: &mut Engine) -> Result<bool> {
        if engine.world().resource::<History>().awaited.is_none() {
            return Ok(false);
        }
        let Some(snapshot) = engine.world_mut().resource_mut::<History>().awaited.take() else {
            return Ok(false);
        };
        let record = &snapshot.written.record;
        let built = self.build(&record.root, record.text.as_ref().map(|source| source.text.clone()))?;
        self.adopt(engine, built);
        snapshot.restore(engine.world_mut());
        engine.settle();
        Ok(true)
    }

    /// The file that a save goes to without asking: the scene's own, if that is RON and not built in.
    pub(crate) fn own_file(&self) -> Option<&Path> {
        self.loaded()
            .filter(|scene| !built_in::is_built_in(scene) && Format::of(scene) == Ok(Format::Scene))
    }

    /// Saves the scene, which is then that file's. What can be undone still can.
    pub(crate) fn save(&mut self, engine: &mut Engine, path: &Path, keeps_view: bool, may_replace: bool) -> Result<()> {
        let text = self.text_for(engine, path, keeps_view)?;
        let is_own_file = self.own_file() == Some(path) && self.scene == path;
        ensure!(
            !is_own_file || self.is_unchanged_on_disk(),
            "{} was not written: another program has changed it since it last loaded. Use \"Save as\"",
            path.display()
        );
        // First, so that no file is written which would not open.
        let (loaded, mut kept) = self.build(&self.folder.join(path), Some(text.clone()))?;
        self.write(path, text, may_replace)?;

        kept.written.is_draft = false;
        self.on_disk = Some(kept.written.clone());
        self.has_saved = true;
        self.scene = path.to_owned();
        self.loaded = Some(path.to_owned());
        self.options.clip = None;
        self.options.variant = None;
        self.adopt(engine, (loaded, kept));
        engine.world_mut().resource_mut::<History>().mark_as_saved();
        engine.settle();
        Ok(())
    }

    /// Has the next load count as one of another scene, even if it is of this one.
    pub(crate) fn forget_scene(&mut self) {
        self.loaded = None;
    }

    /// Opens a scene afresh, and waits for it. If that fails, the last one stays.
    pub(crate) fn open_now(&mut self, scene: &Path) -> Result<Loaded> {
        let last = self.loaded.take();
        self.open(scene);
        let outcome = self
            .poll(Duration::MAX)
            .unwrap_or_else(|| Err(Error::new("the load ended unexpectedly")));
        if let (Err(_), Some(last)) = (&outcome, last) {
            self.scene.clone_from(&last);
            self.loaded = Some(last);
        }
        outcome
    }

    /// On this thread, since the models and the textures are at hand. With no `text`, it is that of the file.
    fn build(&self, root: &Path, text: Option<String>) -> Result<(Loaded, Kept)> {
        let mut load = self.prepare(self.files().following(&self.kept.files), None);
        load.scene = self.loaded.clone().unwrap_or(load.scene);
        load.file = root.to_owned();
        load.draft = text;
        load.run(self.kept.models.clone())
    }

    /// Puts a new engine in the place of the old.
    fn adopt(&mut self, engine: &mut Engine, (mut loaded, kept): (Loaded, Kept)) -> Vec<Warning> {
        loaded
            .engine
            .world_mut()
            .insert_resource::<Written>(kept.written.clone());
        loaded.engine.carry_on_editing(engine);
        *engine = loaded.engine;
        engine.give_controls();
        self.watch_files_of(&kept.files, true);
        self.kept = kept;
        // A load that is under way would bring back the old text.
        if self.is_loading() && self.loaded.as_ref() == Some(&self.scene) {
            self.start();
        }
        loaded.warnings
    }
}
