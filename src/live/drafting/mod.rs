//! Editing a live scene. Its text becomes a draft, from which a new engine is built after each edit, undo and save.

#[cfg(test)]
mod tests;

use std::path::Path;

use armillary_import::Format;
use bevy_ecs::prelude::*;

use super::LiveScene;
use super::loading::{Kept, Loaded};
use crate::controls::{History, Selection};
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::scene::edit::{self, Edit};
use crate::scene::save::{Saving, folder_of, text_of};
use crate::scene::{Warning, Written, built_in};

impl LiveScene {
    /// Makes an edit, as one step to undo. If the scene would not load with it, nothing changes.
    pub(crate) fn edit(&mut self, engine: &mut Engine, edit: &Edit) -> Result<Vec<Warning>> {
        let written = &self.kept.written;
        let mut root = written.record.root.clone();
        let folder = &folder_of(&root);
        let saving = Saving {
            folder,
            keeps_view: false,
            packages: &[],
        };
        let mut text = text_of(engine.world(), written, &saving);
        let selected = edit::apply(&mut text, engine.world(), folder, edit)?;
        if written.record.text.is_none() {
            root.add_extension("ron");
        }
        let built = self.build(&root, Some(text.0))?;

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
