//! Reads the files of one load, and keeps its warnings and its running totals.

use std::collections::BTreeSet;
use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use armillary_core::asset::{CollisionShape, Encoding, Map, Mesh, MeshData, Picture, Texture};
use armillary_core::error::{Error, ErrorKind, Result, bail, ensure};
use armillary_core::limits;
use armillary_core::locking::locked;
use armillary_core::memory::{Room, room_for};
use foldhash::HashMap;

use super::file_system::{Disk, Entry, FileSystem, tidied};
use super::paths::{self, Search};
use super::values::Word;
use super::{Record, Reference, Source, Transcript};

/// Something that was worked around while loading.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    problem: Error,
    is_loss: bool,
}

impl Warning {
    #[doc(hidden)]
    pub fn new(problem: Error) -> Self {
        Self {
            problem,
            is_loss: false,
        }
    }

    /// What is wrong, with its kind and its place.
    pub fn problem(&self) -> &Error {
        &self.problem
    }

    /// Whether something that should show is missing or flawed, such as a mesh or a joint.
    pub fn is_loss(&self) -> bool {
        self.is_loss
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.problem.fmt(out)
    }
}

/// Files that are compiled into a program. They come before any others.
#[derive(Clone, Copy)]
pub struct BuiltIn {
    /// The one that a reference means, when the file at some path names it.
    pub find: fn(&str, &Path) -> Option<PathBuf>,
    /// The contents of one.
    pub file: fn(&Path) -> Option<&'static [u8]>,
}

type Decoded = Arc<OnceLock<Result<Arc<Texture>>>>;

/// All that the readers of one load share.
#[derive(Default)]
pub struct Files {
    /// `None` is the disk.
    system: Option<Arc<dyn FileSystem>>,
    /// Those that the user has named, and then those that scenes have.
    packages: Mutex<Arc<[(String, PathBuf)]>>,
    built_in: Option<BuiltIn>,
    /// Files that a program gave as bytes, by their tidied paths.
    in_memory: HashMap<PathBuf, Vec<u8>>,
    /// What is found and read is noted here, if an archive is being made.
    transcript: Option<Mutex<Transcript>>,
    /// An archive that answers in place of the disk.
    replay: Option<Arc<Transcript>>,
    touched: Mutex<BTreeSet<PathBuf>>,
    warnings: Mutex<Vec<Warning>>,
    textures: Mutex<HashMap<(PathBuf, Encoding), Decoded>>,
    triangles: AtomicUsize,
    pixels: AtomicU64,
    record: Mutex<Record>,
    /// For some glTF files, the clip to play whatever a scene says. `None` plays all that do not clash.
    chosen_clips: Mutex<HashMap<PathBuf, Option<String>>>,
    /// The names of the arguments that any xacro has declared or used.
    arguments: Mutex<BTreeSet<String>>,
    /// For a progress display.
    pub bytes_read: AtomicUsize,
}

fn check_length(bytes: u64) -> Result<()> {
    ensure!(bytes <= limits::FILE_BYTES, LimitExceeded: "its {bytes} bytes are more than the limit of 1 GiB");
    Ok(())
}

impl Files {
    /// Reads from the disk. These ROS packages, given by name, are searched before any other place.
    pub fn new(packages: &[(String, PathBuf)]) -> Self {
        Self {
            packages: Mutex::new(packages.into()),
            ..Self::default()
        }
    }

    /// The same, with these files in place of the disk.
    pub fn on(self, system: Arc<dyn FileSystem>) -> Self {
        Self {
            system: Some(system),
            ..self
        }
    }

    /// The same, with some files that are compiled into the program.
    pub fn with_built_in(self, built_in: BuiltIn) -> Self {
        Self {
            built_in: Some(built_in),
            ..self
        }
    }

    /// The same, for a load that takes over the models and the textures of an earlier one, and does not read them again.
    #[doc(hidden)]
    pub fn following(self, earlier: &Self) -> Self {
        locked(&self.textures).clone_from(&locked(&earlier.textures));
        // A picture that was missing or broken may have been put right.
        locked(&self.textures).retain(|_, slot| slot.get().is_some_and(Result::is_ok));
        locked(&self.touched).clone_from(&locked(&earlier.touched));
        locked(&self.arguments).clone_from(&locked(&earlier.arguments));
        self.record().clips.clone_from(&earlier.record().clips);
        self.record().has_collision_shapes = earlier.record().has_collision_shapes;
        self
    }

    /// Adds a package that a scene names, whose folder is relative to that scene.
    #[doc(hidden)]
    pub fn add_package_named_in(&self, source: &Source, name: &str, folder: &Word) {
        let file = source.path.with_file_name("").join(&folder.text);
        self.note_reference(source, folder, &file);
        let mut packages = locked(&self.packages);
        *packages = packages.iter().cloned().chain([(name.to_owned(), file)]).collect();
    }

    /// Gives the answers that an earlier load got.
    #[doc(hidden)]
    pub fn replaying(self, transcript: Arc<Transcript>) -> Self {
        Self {
            replay: Some(transcript),
            ..self
        }
    }

    #[doc(hidden)]
    pub fn begin_transcript(&mut self) {
        self.transcript = Some(Mutex::default());
    }

    #[doc(hidden)]
    pub fn into_transcript(self) -> Transcript {
        let take = |transcript: Mutex<Transcript>| std::mem::take(&mut *locked(&transcript));
        self.transcript.map(take).unwrap_or_default()
    }

    /// From now on, this path means these bytes and not what is on disk.
    pub fn hold_in_memory(&mut self, path: &Path, bytes: Vec<u8>) {
        self.in_memory.insert(tidied(path), bytes);
    }

    /// The file that `reference` means when the file `from` names it.
    pub fn find(&self, reference: &str, from: &Path) -> Result<PathBuf> {
        if let Some(replay) = &self.replay {
            return replay.find(reference, from);
        }
        let file = self.search(reference, from)?;
        if let Some(transcript) = &self.transcript {
            locked(transcript).note_found(reference, from, &file);
        }
        Ok(file)
    }

    /// Works out the answer to a question about a path, or takes it from the archive.
    pub(super) fn ask(
        &self,
        question: &str,
        about: &Path,
        work_out: impl FnOnce() -> Option<String>,
    ) -> Option<String> {
        if let Some(replay) = &self.replay {
            return replay.answer(question, about);
        }
        let answer = work_out()?;
        if let Some(transcript) = &self.transcript {
            locked(transcript).note_answer(question, about, &answer);
        }
        Some(answer)
    }

    pub(super) fn system(&self) -> &(dyn FileSystem + 'static) {
        self.system.as_deref().unwrap_or(&Disk)
    }

    pub(super) fn searching(&self) -> Search<'_> {
        Search {
            system: self.system(),
            packages: locked(&self.packages).clone(),
        }
    }

    /// Whether there is anything at a path, just as it is written.
    pub fn exists(&self, path: &Path) -> bool {
        self.system().exists(path)
    }

    /// The same path for a file, however it was reached.
    pub fn canonical(&self, path: &Path) -> PathBuf {
        self.system().canonical(path).unwrap_or_else(|| path.to_owned())
    }

    pub(crate) fn note_argument(&self, name: &str) {
        locked(&self.arguments).insert(name.to_owned());
    }

    /// The complaint about an argument that was given, if no xacro has asked for it.
    #[doc(hidden)]
    pub fn unused_argument(&self, name: &str) -> Option<Error> {
        let known = locked(&self.arguments);
        (!known.contains(name)).then(|| Error::unknown("xacro argument", name, known.iter().map(String::as_str)))
    }

    fn search(&self, reference: &str, from: &Path) -> Result<PathBuf> {
        if let Some(held) = paths::find_among(reference, from, |path| self.in_memory.contains_key(path)) {
            return Ok(held);
        }
        if let Some(found) = self.built_in.and_then(|built_in| (built_in.find)(reference, from)) {
            return Ok(found);
        }
        self.searching().find(reference, from).inspect_err(|_| {
            // A live view reloads when the missing file appears.
            locked(&self.touched).insert(from.with_file_name(reference));
        })
    }

    /// [`find`](Self::find), for a path in a scene. It is noted, so that a copy in another folder can have it rewritten.
    #[doc(hidden)]
    pub fn find_named_in(&self, source: &Source, path: &Word) -> Result<PathBuf> {
        let file = self.find(&path.text, &source.path)?;
        self.note_reference(source, path, &file);
        Ok(file)
    }

    fn note_reference(&self, source: &Source, path: &Word, file: &Path) {
        let mut record = self.record();
        if record.root == source.path {
            for span in source.spans_of(path) {
                let file = file.to_owned();
                record.references.push(Reference { span, file });
            }
        }
    }

    #[doc(hidden)]
    pub fn record(&self) -> MutexGuard<'_, Record> {
        locked(&self.record)
    }

    /// The first choice for a file holds.
    #[doc(hidden)]
    pub fn choose_clip(&self, file: &Path, clip: Option<String>) {
        locked(&self.chosen_clips).entry(self.canonical(file)).or_insert(clip);
    }

    #[doc(hidden)]
    pub fn chosen_clip(&self, file: &Path) -> Option<Option<String>> {
        locked(&self.chosen_clips).get(&self.canonical(file)).cloned()
    }

    /// The contents of a file, within the limit on its size.
    pub fn bytes(&self, path: &Path) -> Result<Vec<u8>> {
        if let Some(bytes) = self.built_in.and_then(|built_in| (built_in.file)(path)) {
            return Ok(bytes.to_vec());
        }
        if let Some(replay) = &self.replay {
            return replay.bytes(path);
        }
        let bytes = self.read(path)?;
        if let Some(transcript) = &self.transcript {
            locked(transcript).note_contents(path, &bytes);
        }
        Ok(bytes)
    }

    /// Up to so many bytes from the start of a file.
    pub(super) fn start_of(&self, path: &Path, most: u64) -> Option<Vec<u8>> {
        match self.in_memory.get(&tidied(path)) {
            Some(bytes) => Some(bytes.iter().copied().take(most as usize).collect()),
            None => self.system().start_of(path, most),
        }
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        if let Some(bytes) = self.in_memory.get(&tidied(path)) {
            check_length(bytes.len() as u64).map_err(|error| error.in_file(path))?;
            return Ok(bytes.clone());
        }
        locked(&self.touched).insert(path.to_owned());
        let read = || {
            let unreadable = |cause: std::io::Error| {
                let is_missing = cause.kind() == std::io::ErrorKind::NotFound;
                let kind = if is_missing {
                    ErrorKind::FileNotFound
                } else {
                    ErrorKind::Io
                };
                Error::new(format_args!("cannot read it: {cause}")).with_kind(kind)
            };
            let Entry::File(length) = self.system().entry(path).map_err(unreadable)? else {
                bail!(Io: "it is not a regular file")
            };
            check_length(length)?;
            // An archive keeps a copy.
            let copies = 1 + usize::from(self.transcript.is_some());
            let _room = room_for(copies * length as usize, "its bytes")?;
            let mut bytes = Vec::with_capacity(length as usize);
            let file = self.system().open(path).map_err(unreadable)?;
            file.take(length).read_to_end(&mut bytes).map_err(unreadable)?;
            ensure!(
                !bytes.starts_with(b"version https://git-lfs"),
                "it is a Git LFS pointer; run `git lfs pull`"
            );
            self.bytes_read.fetch_add(bytes.len(), Ordering::Relaxed);
            Ok(bytes)
        };
        read().map_err(|error| error.in_contents_of(path))
    }

    #[doc(hidden)]
    pub fn text(&self, path: &Path) -> Result<Source> {
        /// Roughly, for the numbers of an OBJ in lists that grow.
        const PARSED_BYTES_FOR_A_BYTE: usize = 3;
        let bytes = self.bytes(path)?;
        let room = room_for(PARSED_BYTES_FOR_A_BYTE * bytes.len(), "what it holds");
        let _room = room.map_err(|error| error.in_file(path))?;
        let source = Source::decode(path, bytes);
        if let Some(doubt) = source.doubt() {
            self.warn(doubt);
        }
        Ok(source)
    }

    /// Decoded once, however many materials name it.
    pub fn texture(&self, path: &Path, encoding: Encoding) -> Result<Arc<Texture>> {
        let slot = locked(&self.textures)
            .entry((path.to_owned(), encoding))
            .or_default()
            .clone();
        // Waiting for another thread here could deadlock the pool, so at worst two threads both decode.
        if slot.get().is_none() {
            let decoded = self.bytes(path).and_then(|bytes| {
                self.count_pixels_of(&bytes)?;
                Texture::decode(&bytes, encoding)
            });
            let _already_there = slot.set(decoded.map(Arc::new).map_err(|error| error.in_contents_of(path)));
        }
        slot.wait().clone()
    }

    /// A colour map that a model names. A model is still worth seeing without it, so a failure is only a warning.
    pub(crate) fn optional_map(&self, reference: &str, from: &Path, place: impl Fn(Error) -> Error) -> Option<Map> {
        let texture = self
            .find(reference, from)
            .and_then(|path| self.texture(&path, Encoding::Srgb));
        texture
            .map(Map::new)
            .map_err(|problem| self.warn_of_loss(place(problem)))
            .ok()
    }

    /// The same, for a picture that is to be merged with others.
    pub(crate) fn optional_picture(
        &self,
        reference: &str,
        from: &Path,
        place: impl Fn(Error) -> Error,
    ) -> Option<Picture> {
        let decode = |path: PathBuf| {
            self.picture_of(&self.bytes(&path)?)
                .map_err(|error| error.in_contents_of(&path))
        };
        let picture = self.find(reference, from).and_then(decode);
        picture.map_err(|problem| self.warn_of_loss(place(problem))).ok()
    }

    /// Decodes a picture, which counts towards the limit on all of them.
    pub(crate) fn picture_of(&self, bytes: &[u8]) -> Result<Picture> {
        self.count_pixels_of(bytes)?;
        Picture::decode(bytes)
    }

    fn count_pixels_of(&self, bytes: &[u8]) -> Result<()> {
        let (width, height) = Picture::measure(bytes)?;
        self.count_pixels(u64::from(width) * u64::from(height))
    }

    /// Counts pixels that are about to be stored.
    pub(crate) fn count_pixels(&self, count: u64) -> Result<()> {
        limits::check_pixels(self.pixels.fetch_add(count, Ordering::Relaxed) + count)
    }

    /// Whether so many more triangles would be within the limit, and in memory. They are not counted yet.
    #[doc(hidden)]
    pub fn room_for_triangles(&self, count: usize) -> Result<Room> {
        limits::check_triangles(self.triangles.load(Ordering::Relaxed).saturating_add(count))?;
        // A smooth mesh has half as many vertices.
        MeshData::room_for(count, count / 2)
    }

    /// Counts triangles that are about to be stored.
    pub(crate) fn reserve_triangles(&self, count: usize) -> Result<()> {
        limits::check_triangles(count)?;
        limits::check_triangles(self.triangles.fetch_add(count, Ordering::Relaxed) + count)
    }

    #[doc(hidden)]
    pub fn mesh(&self, data: MeshData) -> Result<Arc<Mesh>> {
        self.mesh_standing_for(data, None)
    }

    #[doc(hidden)]
    pub fn mesh_standing_for(&self, data: MeshData, shape: Option<CollisionShape>) -> Result<Arc<Mesh>> {
        self.reserve_triangles(data.triangles.len())?;
        let mesh = Mesh::new(data)?;
        Ok(Arc::new(match shape {
            Some(shape) => mesh.standing_for(shape),
            None => mesh,
        }))
    }

    #[doc(hidden)]
    pub fn warn(&self, problem: Error) {
        locked(&self.warnings).push(Warning::new(problem));
    }

    pub(crate) fn warn_of_loss(&self, problem: Error) {
        locked(&self.warnings).push(Warning { problem, is_loss: true });
    }

    /// Returns the warnings of some work, in place of keeping them. No other work may be going on.
    pub(crate) fn holding_warnings<T>(&self, work: impl FnOnce() -> T) -> (T, Vec<Error>) {
        let before = locked(&self.warnings).len();
        let outcome = work();
        let held = locked(&self.warnings).split_off(before);
        (outcome, held.into_iter().map(|warning| warning.problem).collect())
    }

    /// What had to be left out for want of memory. That must fail a load, or a picture would depend on the machine.
    #[doc(hidden)]
    pub fn check_memory(&self) -> Result<()> {
        let mut problems = self.warnings().into_iter().map(|warning| warning.problem);
        problems
            .find(|problem| problem.kind() == ErrorKind::OutOfMemory)
            .map_or(Ok(()), Err)
    }

    /// In an order that does not depend on the threads.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = locked(&self.warnings).clone();
        warnings.sort_by_cached_key(|warning| {
            (
                warning.problem.file().map(Path::to_owned),
                warning.problem.position(),
                warning.to_string(),
            )
        });
        warnings.dedup();
        warnings
    }

    /// Every file that was read or looked for.
    pub fn touched(&self) -> BTreeSet<PathBuf> {
        locked(&self.touched).clone()
    }
}
