//! One load of a live scene.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use armillary_import::Files;
use bevy_ecs::prelude::*;

use crate::engine::Engine;
use crate::error::{Error, ErrorKind, Result};
use crate::hierarchy::select;
use crate::motion::Joint;
use crate::scene::{LoadOptions, Models, Scene, Warning, Written, locate};

/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

pub(super) type Setup = Arc<dyn Fn(&mut Engine, &Path) -> Result<()> + Send + Sync>;

/// A scene that has been loaded, or loaded again.
#[non_exhaustive]
pub struct Loaded {
    /// A new engine that holds it, which has been through the setup.
    pub engine: Engine,
    /// The file, or the name of the built-in scene.
    pub scene: PathBuf,
    /// What was worked around while it loaded.
    pub warnings: Vec<Warning>,
    /// Whether the last scene that loaded was this same one.
    pub is_reload: bool,
}

/// What a load leaves behind, with which the scene can be saved, or built again without reading its models.
#[derive(Default)]
pub(super) struct Kept {
    pub written: Written,
    pub files: Arc<Files>,
    #[cfg_attr(not(feature = "viewer"), expect(dead_code, reason = "only the window edits"))]
    pub models: Models,
}

pub(super) struct Load {
    pub files: Arc<Files>,
    /// The scene as it was asked for, and where to read it.
    pub scene: PathBuf,
    pub file: PathBuf,
    /// The text to read in place of that file's.
    pub draft: Option<String>,
    pub options: LoadOptions,
    pub setup: Option<Setup>,
}

impl Load {
    /// So that frames never wait behind it.
    pub fn run_in_own_pool(self, threads: usize) -> Result<(Loaded, Kept)> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_BYTES)
            .build();
        let pool = pool.map_err(|cause| Error::new(cause).with_kind(ErrorKind::Io))?;
        // A setup that panics must not leave `poll` waiting for ever.
        let work = || pool.install(|| self.run(Models::default()));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
        outcome.unwrap_or_else(|_| Err(Error::new("the load ended unexpectedly")))
    }

    /// `models` have been read already.
    pub fn run(mut self, mut models: Models) -> Result<(Loaded, Kept)> {
        let files = self.files;
        let is_draft = self.draft.is_some();
        if is_draft {
            // They were those of a model that was opened alone, and the draft which places it has them.
            self.options.clip = None;
            self.options.variant = None;
        } else {
            self.file = locate(&files, &self.file)?;
        }
        let scene = Scene::read_again(&files, &mut models, &self.file, self.draft.as_deref(), &self.options)?;
        let written = Written::new(files.record().clone(), is_draft);
        let mut engine = Engine::from_scene(&scene);
        engine.world_mut().insert_resource(written.clone());

        let mut warnings = scene.warnings().to_vec();
        match self.setup {
            Some(setup) if is_draft => warnings.extend(set_up_draft(&mut engine, &setup, &self.scene)),
            Some(setup) => setup(&mut engine, &self.scene).map_err(|error| error.in_file(&self.scene))?,
            None => {}
        }
        let loaded = Loaded {
            engine,
            scene: self.scene,
            warnings,
            is_reload: false,
        };
        Ok((loaded, Kept { written, files, models }))
    }
}

/// A setup was written for the file. So it cannot refuse an edit, as by a name that it no longer finds, and nor can it
/// set the joints, which the draft has as the person left them.
fn set_up_draft(engine: &mut Engine, setup: &Setup, scene: &Path) -> Option<Warning> {
    let joints = select::<(Entity, &Joint)>(engine.world()).into_iter();
    let as_written: Vec<(Entity, Option<f64>)> = joints.map(|(node, joint)| (node, joint.driven())).collect();
    let outcome = setup(engine, scene);
    for (node, driven) in as_written {
        if let Some(mut joint) = engine.world_mut().get_mut::<Joint>(node) {
            joint.hold_at(driven);
        }
    }
    outcome.err().map(Warning::new)
}
