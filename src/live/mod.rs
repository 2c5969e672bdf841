//! Live reloading: a scene that is loaded again, on another thread, whenever one of its files is saved.
//!
//! [`Viewer::live`](crate::viewer::Viewer::live) shows one in a window. A loop of your own can do this:
//!
//! ```no_run
//! use std::time::Duration;
//!
//! use armillary::Engine;
//! use armillary::live::LiveScene;
//!
//! let mut live = LiveScene::new("scene.ron");
//! let mut engine = Engine::new();
//! while let Some(outcome) = live.poll(Duration::MAX) {
//!     match outcome {
//!         Ok(mut loaded) => {
//!             if loaded.is_reload {
//!                 loaded.engine.carry_on_from(&engine);
//!             }
//!             engine = loaded.engine;
//!             engine.render().save("preview.png")?;
//!         }
//!         Err(error) => eprintln!("{error}"),
//!     }
//! }
//! # Ok::<(), armillary::Error>(())
//! ```

mod carry_over;
#[cfg(feature = "viewer")]
mod choices;
#[cfg(feature = "viewer")]
mod drafting;
mod loading;
mod saving;
mod watch;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock, mpsc};
use std::time::Duration;

use armillary_core::threads::HAS_THREADS;
use armillary_import::{FileSystem, Files, Source, identity};
pub use loading::Loaded;
use loading::{Kept, Load, Setup};
use watch::Watch;
use web_time::Instant;

use crate::engine::Engine;
use crate::error::{Result, printable};
use crate::scene::{LoadOptions, Models, Warning, Written, built_in};

/// An editor may write a file in several steps, so a load waits until this long after the last.
const SETTLING: Duration = Duration::from_millis(80);

/// What other threads tell a [`LiveScene`].
enum News {
    /// Something has happened to these files or folders.
    Changed(Vec<PathBuf>),
    /// The load with this number has ended.
    Ended(u64, Box<Result<(Loaded, Kept)>>),
}

/// Sends news, and then wakes whoever waits for it elsewhere.
#[derive(Clone)]
struct Messenger {
    sender: mpsc::Sender<News>,
    wake: Arc<OnceLock<Box<dyn Fn() + Send + Sync>>>,
}

impl Messenger {
    fn send(&self, news: News) {
        let _nobody_is_listening = self.sender.send(news);
        if let Some(wake) = self.wake.get() {
            wake();
        }
    }
}

/// The load that is under way.
struct Job {
    files: Arc<Files>,
    began: Instant,
}

/// A scene, and a watch on every file that it names. Nothing is read until the first [`poll`](Self::poll).
pub struct LiveScene {
    /// The last that was asked for, even if it failed.
    scene: PathBuf,
    /// The last that loaded.
    loaded: Option<PathBuf>,
    /// The folder that was current at the start, which relative paths are from.
    folder: PathBuf,
    /// Of the last load that succeeded.
    kept: Kept,
    /// The scene's text as it was on disk when that was last read or written.
    on_disk: Option<Written>,
    /// Whether that was written here, so that the news of it is no news.
    has_saved: bool,
    options: LoadOptions,
    /// What stands in for the disk.
    file_system: Option<Arc<dyn FileSystem>>,
    /// The scene that the options were given for.
    first: PathBuf,
    /// For some glTF files, the clip to play whatever the scene says.
    chosen_clips: BTreeMap<PathBuf, Option<String>>,
    setup: Option<Setup>,
    other_files: Vec<PathBuf>,
    watch: Watch,
    job: Option<Job>,
    jobs_started: u64,
    /// When to load next.
    due: Option<Instant>,
    messenger: Messenger,
    news: mpsc::Receiver<News>,
}

impl LiveScene {
    /// Follows a file, or a built-in scene by name.
    pub fn new(scene: impl Into<PathBuf>) -> Self {
        let (sender, news) = mpsc::channel();
        let messenger = Messenger {
            sender,
            wake: Arc::default(),
        };
        let on_change = messenger.clone();
        let scene = scene.into();
        Self {
            first: scene.clone(),
            scene,
            loaded: None,
            folder: std::env::current_dir().unwrap_or_default(),
            kept: Kept::default(),
            on_disk: None,
            has_saved: false,
            options: LoadOptions::default(),
            file_system: None,
            chosen_clips: BTreeMap::new(),
            setup: None,
            other_files: Vec::new(),
            watch: Watch::new(move |paths| on_change.send(News::Changed(paths))),
            job: None,
            jobs_started: 0,
            due: Some(Instant::now()),
            messenger,
            news,
        }
    }

    /// Loads it with these choices.
    pub fn with_options(self, options: LoadOptions) -> Self {
        Self { options, ..self }
    }

    /// Reads from these files in place of the disk. They are not watched: [`open`](Self::open) reads them again.
    pub fn with_files(self, files: Arc<dyn FileSystem>) -> Self {
        Self {
            file_system: Some(files),
            watch: Watch::default(),
            ..self
        }
    }

    /// Runs `setup` on each new engine, with the path of its scene: the place to add systems, and to set joints and
    /// cameras. It runs on the loading thread, and an error from it fails that load.
    pub fn with_setup(self, setup: impl Fn(&mut Engine, &Path) -> Result<()> + Send + Sync + 'static) -> Self {
        Self {
            setup: Some(Arc::new(setup)),
            ..self
        }
    }

    /// Also loads again when this file is saved, as it should if the setup reads it.
    pub fn also_watching(mut self, file: impl Into<PathBuf>) -> Self {
        self.other_files.push(file.into());
        self
    }

    /// The scene that was last asked for.
    pub fn scene(&self) -> &Path {
        &self.scene
    }

    /// Changes to another scene, in place of any load that is under way. The options' clip and variant were the first
    /// one's, and go.
    /// Their arguments are for the first one too, and hold again if it is opened again.
    pub fn open(&mut self, scene: impl Into<PathBuf>) {
        self.scene = scene.into();
        self.options.clip = None;
        self.options.variant = None;
        self.chosen_clips.clear();
        self.start_with(None);
    }

    /// The outcome of the next load, if one ends within `patience`. With none, it does not wait.
    ///
    /// After an error the files are still watched, so a later save can put it right. In WebAssembly, which has no other
    /// thread, a load runs within this call.
    pub fn poll(&mut self, patience: Duration) -> Option<Result<Loaded>> {
        let give_up = Instant::now().checked_add(patience);
        loop {
            if self.next_load().is_some_and(|due| due <= Instant::now()) {
                self.start();
            }
            let until = [give_up, self.next_load()].into_iter().flatten().min();
            let wait = until.map_or(Duration::MAX, |until| until.saturating_duration_since(Instant::now()));
            let news = if HAS_THREADS {
                self.news.recv_timeout(wait)
            } else {
                Ok(self.news.try_recv().ok()?)
            };
            match news {
                Ok(News::Changed(paths)) if self.is_own_save(&paths) => {}
                Ok(News::Changed(_)) => self.due = Some(Instant::now() + SETTLING),
                Ok(News::Ended(number, outcome)) if number == self.jobs_started => return Some(self.finish(*outcome)),
                Ok(News::Ended(..)) => {}
                Err(_) if give_up.is_some_and(|give_up| give_up <= Instant::now()) => return None,
                Err(_) => {}
            }
        }
    }

    /// A line about the load that is under way, if it has lasted long enough to notice.
    pub fn progress(&self) -> Option<String> {
        let job = self.job.as_ref().filter(|job| job.began.elapsed() > SETTLING)?;
        let name = printable(&self.scene.file_name().unwrap_or_default().to_string_lossy());
        let megabytes = job.files.bytes_read.load(Ordering::Relaxed) as f64 / 1e6;
        Some(format!(
            "Loading {name}: {megabytes:.1} MB read, {:.1} s",
            job.began.elapsed().as_secs_f64()
        ))
    }

    /// Whether a load is under way.
    pub fn is_loading(&self) -> bool {
        self.job.is_some()
    }

    /// When a poll will next start a load. One that is under way is left to end first.
    pub(crate) fn next_load(&self) -> Option<Instant> {
        if self.is_loading() { None } else { self.due }
    }

    /// `wake` is called from other threads when there is something to poll.
    #[cfg(feature = "window")]
    pub(crate) fn wake_with(&self, wake: impl Fn() + Send + Sync + 'static) {
        let _already_set = self.messenger.wake.set(Box::new(wake));
    }

    /// Loads it again. A draft stands in for the file, until someone else changes that.
    fn start(&mut self) {
        let has_draft = self.kept.written.is_draft && self.loaded.as_ref() == Some(&self.scene);
        let draft = (has_draft && self.is_unchanged_on_disk()).then(|| self.kept.written.clone());
        self.start_with(draft);
    }

    fn is_unchanged_on_disk(&self) -> bool {
        let is_on_disk = |known: &&Written| known.record.text.is_some() && self.file_system.is_none();
        let known = self.on_disk.as_ref().filter(is_on_disk);
        let Some((known, file)) = known.zip(self.scene_file()) else {
            return true;
        };
        // A file that has gone has nothing to put in the draft's place.
        std::fs::read(&file).map_or(true, |bytes| Source::decode(&file, bytes).text == known.text())
    }

    fn is_own_save(&self, paths: &[PathBuf]) -> bool {
        let Some(file) = self.scene_file().filter(|_| self.has_saved) else {
            return false;
        };
        paths.iter().all(|path| identity(path) == identity(&file)) && self.is_unchanged_on_disk()
    }

    /// The files of a new load.
    pub(crate) fn files(&self) -> Files {
        match &self.file_system {
            Some(system) => self.options.files().on(system.clone()),
            None => self.options.files(),
        }
    }

    /// All that a load of the scene needs.
    fn prepare(&self, files: Files, draft: Option<&Written>) -> Load {
        for (file, clip) in &self.chosen_clips {
            files.choose_clip(file, clip.clone());
        }
        // A process whose own folder was deleted stays in the dead one, even when another has taken its name.
        let has_lost_its_folder = std::env::current_dir().ok().as_ref() != Some(&self.folder);
        let file = self
            .scene_file()
            .filter(|_| has_lost_its_folder && self.file_system.is_none());
        let mut options = self.options.clone();
        if identity(&self.scene) != identity(&self.first) {
            options.arguments.clear();
        }
        Load {
            files: Arc::new(files),
            scene: self.scene.clone(),
            file: draft
                .map(|draft| draft.record.root.clone())
                .or(file)
                .unwrap_or(self.scene.clone()),
            draft: draft
                .filter(|draft| draft.record.text.is_some())
                .map(|draft| draft.text().to_owned()),
            options,
            setup: self.setup.clone(),
        }
    }

    fn start_with(&mut self, draft: Option<Written>) {
        let load = self.prepare(self.files(), draft.as_ref());
        self.watch.set(self.scene_file(), true);
        self.watch.renew();
        self.due = None;
        self.jobs_started += 1;
        self.job = Some(Job {
            files: load.files.clone(),
            began: Instant::now(),
        });

        let number = self.jobs_started;
        let messenger = self.messenger.clone();
        if !HAS_THREADS {
            return messenger.send(News::Ended(number, Box::new(load.run(Models::default()))));
        }
        let threads = rayon::current_num_threads();
        std::thread::spawn(move || messenger.send(News::Ended(number, Box::new(load.run_in_own_pool(threads)))));
    }

    /// The scene's absolute path, unless it is built in.
    pub(crate) fn scene_file(&self) -> Option<PathBuf> {
        (!built_in::is_built_in(&self.scene)).then(|| self.folder.join(&self.scene))
    }

    /// Watches the scene, and all that a load has touched.
    fn watch_files_of(&mut self, files: &Files, keeps_old_files: bool) {
        let touched = files.touched();
        let watched = touched
            .iter()
            .chain(&self.other_files)
            .map(|file| self.folder.join(file));
        let watched: Vec<PathBuf> = watched.chain(self.scene_file()).collect();
        self.watch.set(watched, keeps_old_files);
    }

    fn finish(&mut self, outcome: Result<(Loaded, Kept)>) -> Result<Loaded> {
        let files = self.job.take().map(|job| job.files).unwrap_or_default();
        let is_reload = self.loaded.as_ref() == Some(&self.scene);
        // A load that failed may have stopped before it came to files that the scene still needs.
        self.watch_files_of(&files, outcome.is_err() && is_reload);

        let (mut loaded, kept) = outcome?;
        if !kept.written.is_draft {
            self.on_disk = Some(kept.written.clone());
            self.has_saved = false;
        }
        self.kept = kept;
        loaded.is_reload = is_reload;
        loaded.warnings.extend(self.watch.take_failure().map(Warning::new));
        self.loaded = Some(self.scene.clone());
        Ok(loaded)
    }
}
