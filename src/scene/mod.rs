//! Scenes: read from RON or from a model file, checked whole, and only then spawned.
//!
//! ```
//! use armillary::{Engine, Scene};
//!
//! let scene = Scene::from_ron(r#"Scene(
//!     meshes: { "ball": Sphere(radius: 1) },
//!     nodes: [(name: "ball", mesh: "ball")],
//! )"#)?;
//! let mut engine = Engine::from_scene(&scene);
//! engine.set_size(64, 64)?;
//! assert_eq!(engine.render().pixels().len(), 64 * 64);
//! # Ok::<(), armillary::Error>(())
//! ```

mod archive;
pub(crate) mod built_in;
mod clips;
mod compile;
mod describe;
mod doubts;
#[cfg(feature = "viewer")]
pub(crate) mod edit;
mod expand;
mod explain;
mod format;
mod model;
mod options;
mod parse;
mod pose;
mod rounding;
pub(crate) mod save;
mod spawn;
mod steps;
pub(crate) mod stillness;
mod template;
pub(crate) mod text;
mod upright;
mod visuals;
mod written;
mod xacro;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use archive::Archive;
pub use armillary_import::{CalibrationOptions, Disk, Entry, FileSystem, Warning, tidied};
use armillary_import::{Files, Source};
pub(crate) use clips::{Animated, clip_names, play_clip};
use compile::Loader;
pub(crate) use compile::Models;
pub(crate) use describe::{Title, describe};
pub use options::LoadOptions;
pub(crate) use pose::PosedJoint;
pub(crate) use rounding::{round_length, rounded, rounded_to_digits};
pub(crate) use spawn::{BorrowedCamera, LastId};
pub(crate) use steps::{Edited, Steps, set_steps, steps_of};
use template::{Prefabs, Template};
use upright::Turn;
pub(crate) use written::Written;
pub use xacro::{Expansion, expand_xacro};

use crate::asset::{Panorama, Photograph, Picture};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Up;
use crate::motion::Calendar;
use crate::render::Look;
use crate::scene::model::Model;

/// The newest version of the scene format that this release reads.
pub const FORMAT_VERSION: u32 = 2;

/// A loaded and checked scene, ready to be spawned any number of times.
#[derive(Clone, Debug)]
pub struct Scene {
    model: Model,
    /// `None` for a bare mesh, which is taken as it is in any world.
    up: Option<Up>,
    /// The axis that was up in its file.
    file_up: Option<Up>,
    pub(crate) look: Look,
    pub(crate) calendar: Option<Calendar>,
    pub(crate) gravity: Option<f64>,
    /// The node of the default camera.
    camera: Option<usize>,
    /// Whether that is in something that the scene places.
    is_camera_borrowed: bool,
    opening: pose::Opening,
    prefabs: Prefabs,
    warnings: Vec<Warning>,
}

impl Scene {
    /// The text of a small commented scene, for a person to start from.
    pub const STARTER: &str = built_in::STARTER;
    /// Reads a `.ron`, `.urdf`, `.xacro`, `.gltf`, `.glb`, `.obj`, `.stl`, `.ply` or `.dae` file, an MJCF file, or a
    /// built-in scene by name.
    pub fn load(scene: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(scene, &LoadOptions::default())
    }

    /// [`load`](Self::load), with choices.
    pub fn load_with(scene: impl AsRef<Path>, options: &LoadOptions) -> Result<Self> {
        Self::load_through(&options.files(), scene.as_ref(), options)
    }

    /// [`load_with`](Self::load_with), with files of your own in place of the disk.
    pub fn load_from(files: Arc<dyn FileSystem>, scene: impl AsRef<Path>, options: &LoadOptions) -> Result<Self> {
        Self::load_through(&options.files().on(files), scene.as_ref(), options)
    }

    fn load_through(files: &Files, scene: &Path, options: &LoadOptions) -> Result<Self> {
        Self::read(files, &locate(files, scene)?, options)
    }

    fn read(files: &Files, file: &Path, options: &LoadOptions) -> Result<Self> {
        Self::read_again(files, &mut Models::default(), file, None, options)
    }

    /// Reads a file, or a `draft` of its text. Those of `models` that it places are not read again.
    pub(crate) fn read_again(
        files: &Files,
        models: &mut Models,
        file: &Path,
        draft: Option<&str>,
        options: &LoadOptions,
    ) -> Result<Self> {
        let template = Loader::new(files, models).root(file, draft, options)?;
        for unused in options.arguments.keys().filter_map(|name| files.unused_argument(name)) {
            files.warn(unused.in_file(file));
        }
        Self::from_template(files, &template, options)
    }

    /// Reads a scene from text. Paths in it are relative to the current folder.
    pub fn from_ron(text: &str) -> Result<Self> {
        Self::from_ron_with(text, &LoadOptions::default())
    }

    /// [`from_ron`](Self::from_ron), with choices.
    pub fn from_ron_with(text: &str, options: &LoadOptions) -> Result<Self> {
        let files = options.files();
        let template = Loader::new(&files, &mut Models::default())
            .text(Source::decode(Path::new("scene.ron"), text.into()), options)?;
        Self::from_template(&files, &template, options)
    }

    /// Reads a URDF or a xacro from text. Its meshes are looked for from the current folder, and in the options' packages.
    pub fn from_urdf(text: &str, options: &LoadOptions) -> Result<Self> {
        Self::from_bytes("robot.urdf", text, options)
    }

    /// Reads a file of any format from memory.
    ///
    /// `name` need not exist. Its extension gives the format, errors name it, and paths in the file are relative to it.
    pub fn from_bytes(name: impl AsRef<Path>, bytes: impl Into<Vec<u8>>, options: &LoadOptions) -> Result<Self> {
        Self::from_files(&name, [(&name, bytes)], options)
    }

    /// Reads the file `name` from among several in memory, such as an OBJ with its materials and textures.
    ///
    /// A file that it refers to is looked for among these first, by its relative path or just as the reference is
    /// written, and then on disk.
    pub fn from_files(
        name: impl AsRef<Path>,
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl Into<Vec<u8>>)>,
        options: &LoadOptions,
    ) -> Result<Self> {
        let mut all = options.files();
        for (path, bytes) in files {
            all.hold_in_memory(path.as_ref(), bytes.into());
        }
        Self::read(&all, name.as_ref(), options)
    }

    fn from_template(files: &Files, template: &Template, options: &LoadOptions) -> Result<Self> {
        files.check_memory()?;
        let expanded = expand::expand(files, template)?;
        let scene = Self {
            model: expanded.model,
            up: template.up,
            file_up: template.file_up,
            look: template.look.clone(),
            calendar: template.calendar,
            gravity: template.gravity,
            camera: expanded.camera,
            is_camera_borrowed: expanded.is_camera_borrowed,
            opening: expanded.opening,
            prefabs: template.prefabs.clone(),
            warnings: files.warnings(),
        };
        Ok(match options.up {
            Some(up) => scene.with_up(up),
            None => scene,
        })
    }

    /// The axis that is up in it.
    pub fn up(&self) -> Up {
        self.up.unwrap_or_default()
    }

    /// The same scene, standing upright in a world in which this axis is up. With [`Up::Z`], a URDF's axes are the
    /// world's. STL, OBJ and PLY files do not say which way is up, and keep their coordinates.
    pub fn with_up(mut self, up: Up) -> Self {
        if let Some(turn) = self.up.and_then(|own| Turn::between(own, up)) {
            turn.nodes(&mut self.model.nodes, None);
            self.opening.turn(turn);
        }
        self.up = Some(up);
        self
    }

    /// Each built-in scene's name, and a line about it.
    pub fn built_in() -> impl Iterator<Item = (&'static str, &'static str)> {
        built_in::scenes()
    }

    /// One of the `prefabs` of a RON scene, as a scene of its own that can be spawned. Keep it, to spawn it often.
    pub fn prefab(&self, name: &str) -> Result<Self> {
        let options = LoadOptions::default();
        Self::from_template(&options.files(), self.prefabs.get(name)?, &options)
    }

    /// The names of the glTF animations in it, for [`NodeCommands::play_clip`](crate::NodeCommands::play_clip).
    pub fn clips(&self) -> Vec<&str> {
        clip_names(
            self.model
                .nodes
                .iter()
                .filter_map(|node| node.extras.as_ref()?.animated.as_deref()),
        )
    }

    /// Its background, panorama and effects. An engine that opens it takes them, and one that only spawns it does not.
    pub fn look(&self) -> &Look {
        &self.look
    }

    /// What was worked around while it loaded.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// How many nodes it has, after prefabs and models expand.
    pub fn node_count(&self) -> usize {
        self.model.nodes.len()
    }

    /// How many triangles it has, counting every instance.
    pub fn triangle_count(&self) -> usize {
        self.model
            .nodes
            .iter()
            .filter_map(|node| node.visual.as_ref())
            .map(|visual| visual.triangles())
            .sum()
    }
}

impl Panorama {
    /// Reads a file that [`decode`](Self::decode) takes.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        LoadOptions::default().files().panorama(path.as_ref()).map(Self::of)
    }
}

impl Photograph {
    /// Reads a file that [`Picture::decode_upright`] takes.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let picture = Picture::decode_upright(&LoadOptions::default().files().bytes(path)?);
        picture.map(Self::new).map_err(|error| error.in_contents_of(path))
    }
}

/// The path of a file, or of a built-in scene by name.
pub(crate) fn locate(files: &Files, scene: &Path) -> Result<PathBuf> {
    let name = scene.to_string_lossy();
    match built_in::scene(&name) {
        Some(path) => Ok(path),
        None if files.exists(scene) => Ok(scene.to_owned()),
        None if !name.contains(['.', '/', '\\']) => Err(Error::unknown(
            "built-in scene",
            &name,
            built_in::scenes().map(|(name, _)| name),
        )),
        None => files.find(&name, Path::new("")).map_err(|_| {
            Error::new("cannot find this file")
                .with_kind(ErrorKind::FileNotFound)
                .in_file(scene)
        }),
    }
}
