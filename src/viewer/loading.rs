//! Loads scenes on another thread, and notices when their files change.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use notify::{EventKind, RecursiveMode, Watcher};

use super::session::Session;
use crate::engine::Engine;
use crate::error::{Error, Result, say};
use crate::import::Files;
use crate::scene::{LoadOptions, Scene};

/// An editor may write a file in several steps.
const SETTLING: Duration = Duration::from_millis(80);

type Prepare = Arc<dyn Fn(&mut Engine) -> Result<()> + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Request {
    pub scene: PathBuf,
    pub options: LoadOptions,
    /// Applies the command line's flags.
    pub prepare: Prepare,
    /// What `prepare` reads.
    pub other_files: Vec<PathBuf>,
}

impl Request {
    fn name(&self) -> String {
        crate::error::printable(&self.scene.file_name().unwrap_or_default().to_string_lossy())
    }

    /// The same for another scene, to which this one's joints and cameras do not apply.
    pub(super) fn for_another(&self, scene: PathBuf) -> Self {
        let prepare: Prepare = Arc::new(|engine| {
            engine.set_date(crate::motion::Date::now());
            Ok(())
        });
        Self { scene, options: LoadOptions { clip: None, ..self.options.clone() }, prepare, other_files: Vec::new() }
    }
}

struct Job {
    request: Request,
    files: Arc<Files>,
    began: Instant,
    result: mpsc::Receiver<Result<Session>>,
}

pub(super) struct Loader {
    /// The scene whose files are watched: the last that was asked for, even if it failed.
    pub request: Request,
    job: Option<Job>,
    wake: Arc<dyn Fn() + Send + Sync>,
    watcher: Option<notify::RecommendedWatcher>,
    watched: BTreeSet<PathBuf>,
    changes: mpsc::Receiver<PathBuf>,
    /// When to load again.
    pub due: Option<Instant>,
}

impl Loader {
    /// `wake` is called from other threads when there is something to [`poll`](Self::poll).
    pub fn new(request: Request, wake: impl Fn() + Send + Sync + 'static) -> Self {
        let (wake, (sender, changes)) = (Arc::new(wake), mpsc::channel());
        let on_change = wake.clone();
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            for path in event
                .into_iter()
                .filter(|event| !matches!(event.kind, EventKind::Access(_)))
                .flat_map(|event| event.paths)
            {
                let _window_has_closed = sender.send(path);
                on_change();
            }
        });
        let watcher =
            watcher.inspect_err(|cause| say("warning", format_args!("saves will not be followed: {cause}"))).ok();
        let mut loader =
            Self { request: request.clone(), job: None, wake, watcher, watched: BTreeSet::new(), changes, due: None };
        loader.start(request);
        loader
    }

    /// Takes the place of any load that is under way.
    pub fn start(&mut self, request: Request) {
        let (files, (sender, result)) = (Arc::new(Files::new(&request.options)), mpsc::channel());
        self.job = Some(Job { request: request.clone(), files: files.clone(), began: Instant::now(), result });
        let (wake, threads) = (self.wake.clone(), rayon::current_num_threads());
        std::thread::spawn(move || {
            // In a pool of its own, so that the window's frames never wait behind it.
            let pool =
                rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20).build().map_err(Error::new);
            let _superseded = sender.send(pool.and_then(|pool| pool.install(|| load(&files, &request))));
            wake();
        });
    }

    /// A line about the load that is under way, if it has lasted long enough to notice.
    pub fn progress(&self) -> Option<String> {
        let job = self.job.as_ref().filter(|job| job.began.elapsed() > SETTLING)?;
        let (megabytes, seconds) =
            (job.files.bytes_read.load(Ordering::Relaxed) as f64 / 1e6, job.began.elapsed().as_secs_f64());
        Some(format!("Loading {}: {megabytes:.1} MB read, {seconds:.1} s", job.request.name()))
    }

    /// The scene that was last asked for.
    pub fn latest(&self) -> &Path {
        &self.job.as_ref().map_or(&self.request, |job| &job.request).scene
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    /// The outcome of a load that ends within `patience`, with the path of its scene.
    pub fn poll(&mut self, patience: Duration) -> Option<(PathBuf, Result<Session>)> {
        if self.changes.try_iter().filter(|path| self.watched.contains(path) || self.is_busy_with(path)).count() > 0 {
            self.due = Some(Instant::now() + SETTLING);
        }
        if self.job.is_none() && self.due.take_if(|due| *due <= Instant::now()).is_some() {
            self.start(self.request.clone());
        }
        let outcome = match self.job.as_ref()?.result.recv_timeout(patience) {
            Err(mpsc::RecvTimeoutError::Timeout) => return None,
            Err(mpsc::RecvTimeoutError::Disconnected) => Err(Error::new("the load ended unexpectedly")),
            Ok(outcome) => outcome,
        };
        let job = self.job.take()?;
        let named = job.files.touched().into_iter().chain(job.request.other_files.iter().cloned());
        self.watch(
            named.flat_map(|path| spellings(&path)).collect(),
            outcome.is_err() && job.request.scene == self.request.scene,
        );
        self.request = job.request;
        Some((self.request.scene.clone(), outcome))
    }

    fn is_busy_with(&self, path: &Path) -> bool {
        self.job.as_ref().is_some_and(|job| spellings(&job.request.scene).any(|scene| scene == path))
    }

    /// Folders are watched, not files: a file that an editor saves by rename is a new file.
    fn watch(&mut self, mut files: BTreeSet<PathBuf>, keep_old: bool) {
        files.extend(self.watched.iter().filter(|_| keep_old).cloned());
        let folders = |files: &BTreeSet<PathBuf>| {
            files.iter().filter_map(|file| file.parent().map(Path::to_owned)).collect::<BTreeSet<_>>()
        };
        let (before, after) = (folders(&self.watched), folders(&files));
        if let Some(watcher) = &mut self.watcher {
            before.difference(&after).for_each(|folder| drop(watcher.unwatch(folder)));
            after.difference(&before).for_each(|folder| drop(watcher.watch(folder, RecursiveMode::NonRecursive)));
        }
        self.watched = files;
    }
}

/// The file in its real folder, and what it links to if it is a link.
fn spellings(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let in_real_folder = || Some(std::fs::canonicalize(path.parent()?.join(".")).ok()?.join(path.file_name()?));
    in_real_folder().into_iter().chain(std::fs::canonicalize(path).ok())
}

fn load(files: &Files, request: &Request) -> Result<Session> {
    let scene = Scene::load_through(files, &request.scene, &request.options)?;
    scene.warnings().iter().for_each(|warning| say("warning", warning));
    let mut engine = Engine::from_scene(&scene);
    (request.prepare)(&mut engine).map_err(|error| error.in_file(&request.scene))?;
    let mut session = Session::new(engine, request.name());
    session.notice = scene
        .warnings()
        .first()
        .and_then(|warning| warning.to_string().lines().next().map(|line| format!("Warning: {line}")));
    Ok(session)
}
