//! A scene's files as one value, which can be sent to a process that does not have them.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use armillary_import::{Files, Transcript, text_of};
use serde::{Deserialize, Serialize};

use super::{LoadOptions, Scene, locate};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Up;
use crate::shader::Shaders;

/// Its bytes are this line, a line of JSON that is its [`Header`], and then each file.
const SIGNATURE: &[u8] = b"Armillary archive 1\n";

/// Every file that a scene was loaded from. It opens the same scene again without looking at the disk.
///
/// ```
/// use armillary::scene::{Archive, LoadOptions};
///
/// let (archive, scene) = Archive::load("robot-arm", &LoadOptions::default())?;
/// let sent = archive.to_bytes();
/// assert_eq!(Archive::from_bytes(&sent)?.open()?.triangle_count(), scene.triangle_count());
/// # Ok::<(), armillary::Error>(())
/// ```
#[derive(Clone)]
pub struct Archive {
    /// The outermost file.
    root: String,
    options: LoadOptions,
    transcript: Arc<Transcript>,
}

#[derive(Serialize, Deserialize)]
struct Header {
    root: String,
    #[serde(default)]
    arguments: BTreeMap<String, String>,
    collision: bool,
    #[serde(default)]
    gltf_z_up: bool,
    #[serde(default)]
    collada_up_axis: bool,
    clip: Option<String>,
    #[serde(default)]
    groups: Option<Vec<u8>>,
    #[serde(default)]
    variant: Option<String>,
    up: Option<Up>,
    found: BTreeMap<String, BTreeMap<String, String>>,
    #[serde(default)]
    answers: BTreeMap<String, BTreeMap<String, String>>,
    /// Each file's path and length.
    files: Vec<(String, usize)>,
}

impl Archive {
    /// Loads a scene as [`Scene::load_with`] does, and keeps all that was read for it.
    pub fn load(scene: impl AsRef<Path>, options: &LoadOptions) -> Result<(Self, Scene)> {
        let files = options.files();
        let root = locate(&files, scene.as_ref())?;
        Self::record(files, &root, options)
    }

    /// The same, for [`Scene::from_bytes`].
    pub fn load_bytes(
        name: impl AsRef<Path>,
        bytes: impl Into<Vec<u8>>,
        options: &LoadOptions,
    ) -> Result<(Self, Scene)> {
        let mut files = options.files();
        files.hold_in_memory(name.as_ref(), bytes.into());
        Self::record(files, name.as_ref(), options)
    }

    fn record(mut files: Files, root: &Path, options: &LoadOptions) -> Result<(Self, Scene)> {
        files.begin_transcript();
        let scene = Scene::read(&files, root, options)?;
        let archive = Self {
            root: text_of(root),
            options: options.clone(),
            transcript: Arc::new(files.into_transcript()),
        };
        Ok((archive, scene))
    }

    /// The same archive, for a scene that names shaders. They are code, so its bytes do not hold them.
    pub fn with_shaders(mut self, shaders: Shaders) -> Self {
        self.options.shaders = shaders;
        self
    }

    /// Loads the scene again.
    pub fn open(&self) -> Result<Scene> {
        let files = self.options.files().replaying(self.transcript.clone());
        Scene::read(&files, Path::new(&self.root), &self.options)
    }

    /// What [`from_bytes`](Self::from_bytes) reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        let Transcript {
            found,
            contents,
            answers,
        } = &*self.transcript;
        let header = Header {
            root: self.root.clone(),
            arguments: self.options.arguments.clone(),
            collision: self.options.collision,
            gltf_z_up: self.options.gltf_z_up,
            collada_up_axis: self.options.collada_up_axis,
            answers: answers.clone(),
            clip: self.options.clip.clone(),
            groups: self.options.groups.clone(),
            variant: self.options.variant.clone(),
            up: self.options.up,
            found: found.clone(),
            files: contents
                .iter()
                .map(|(path, bytes)| (path.clone(), bytes.len()))
                .collect(),
        };
        let mut bytes = SIGNATURE.to_vec();
        serde_json::to_writer(&mut bytes, &header).expect("it holds only text and numbers");
        bytes.push(b'\n');
        for file in contents.values() {
            bytes.extend_from_slice(file);
        }
        bytes
    }

    /// Reads what [`to_bytes`](Self::to_bytes) gave.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let broken = || Error::new("these bytes are not a whole scene archive").with_kind(ErrorKind::Malformed);
        Self::parse(bytes).ok_or_else(broken)
    }

    fn parse(bytes: &[u8]) -> Option<Self> {
        let mut parts = bytes.strip_prefix(SIGNATURE)?.splitn(2, |byte| *byte == b'\n');
        let header: Header = serde_json::from_slice(parts.next()?).ok()?;
        let mut rest = parts.next()?;
        let mut contents = BTreeMap::new();
        for (path, length) in header.files {
            contents.insert(path, rest.split_off(..length)?.to_vec());
        }
        let options = LoadOptions {
            arguments: header.arguments,
            collision: header.collision,
            gltf_z_up: header.gltf_z_up,
            collada_up_axis: header.collada_up_axis,
            clip: header.clip,
            groups: header.groups,
            variant: header.variant,
            up: header.up,
            // Every reference has been followed already.
            packages: Vec::new(),
            shaders: Shaders::default(),
        };
        Some(Self {
            root: header.root,
            options,
            transcript: Arc::new(Transcript {
                found: header.found,
                answers: header.answers,
                contents,
            }),
        })
    }
}

impl std::fmt::Debug for Archive {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            out,
            "Archive({:?}, {} files)",
            self.root,
            self.transcript.contents.len()
        )
    }
}
