//! The flags that the commands share, and the way from them to an engine that is ready to draw.

use std::path::{Path, PathBuf};

use armillary::asset::Panorama;
use armillary::camera::{ImageSize, LensPreset, Viewpoint};
use armillary::glam::DVec2;
use armillary::motion::{Calendar, Clock, Date, Joint};
use armillary::render::{Samples, SimdLevel};
use armillary::scene::LoadOptions;
use armillary::{AngleUnit, Camera, Engine, Error, Result, Scene, Up, limits};
use clap::Args;

use super::parsers::{self, JointSetting};
use super::report::{say, warn_of};

const SAMPLES: [(&str, Samples); 2] = [("1", Samples::One), ("4", Samples::Four)];
const UP_AXES: [(&str, Up); 2] = [("y", Up::Y), ("z", Up::Z)];
const SIMD_LEVELS: [(&str, SimdLevel); 3] = [
    ("auto", SimdLevel::Auto),
    ("avx2", SimdLevel::Avx2),
    ("baseline", SimdLevel::Baseline),
];

#[derive(Args, Clone)]
#[command(next_help_heading = "Loading")]
pub(super) struct Loading {
    /// Where a ROS package is; may be repeated
    #[arg(long = "package", value_name = "NAME=DIR", value_parser = parsers::package)]
    pub packages: Vec<(String, PathBuf)>,
    /// Show a robot's collision geometry in place of its visuals
    #[arg(long)]
    pub collision: bool,
    /// Take a URDF's glTF meshes as they are, for files made with +Z up
    #[arg(long)]
    pub gltf_z_up: bool,
    /// Turn a URDF's COLLADA meshes by their up_axis, which ROS ignores
    #[arg(long)]
    pub collada_up_axis: bool,
    /// The glTF animation to play, or the MJCF keyframe to stand in: a name, a number or `none`
    #[arg(long, visible_alias = "keyframe")]
    pub clip: Option<String>,
    /// The groups of an MJCF file's geoms to show [default: 0,1,2]
    #[arg(long, value_name = "N,N", value_delimiter = ',')]
    pub groups: Option<Vec<u8>>,
    /// The set of materials to show, for a glTF file that has several
    #[arg(long, value_name = "NAME")]
    pub variant: Option<String>,
    /// The axis that points up; with z, all that goes in and comes out is in a URDF's own axes [default: y, or the scene's own]
    #[arg(long, value_name = "AXIS",  value_parser = parsers::choice(UP_AXES))]
    pub up: Option<Up>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Scene")]
pub(super) struct Shared {
    /// Arguments for a xacro file, as in ur_type:=ur5e
    #[arg(value_name = "NAME:=VALUE", value_parser = parsers::argument, help_heading = None)]
    pub arguments: Vec<(String, String)>,
    /// The picture's size [default: 1280x720, or a calibrated camera's own]
    #[arg(long, value_name = "WxH", value_parser = parsers::size)]
    pub size: Option<[u32; 2]>,
    /// The time to show [default: 0, or that of the scene's pose]
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = parsers::finite)]
    pub time: Option<f64>,
    /// The date at time 0, as 2024-04-08T18:17:00Z or `now` [default: now in a window, and else J2000]
    #[arg(long, allow_hyphen_values = true)]
    pub date: Option<Date>,
    /// The camera to look through [default: the first]
    #[arg(long, value_name = "NAME")]
    pub camera: Option<String>,
    /// Frame the whole scene from this side, in degrees
    #[arg(long, value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true, value_parser = parsers::numbers::<2>, conflicts_with = "camera")]
    pub from: Option<[f64; 2]>,
    /// Show one of the scene's moments, such as an eclipse: its camera, on its date
    #[arg(long, value_name = "NAME", conflicts_with_all = ["camera", "from", "date"])]
    pub moment: Option<String>,
    /// Stand the scene on a ground with a soft shadow and a grid, as the window does for a model
    #[arg(long)]
    pub studio: bool,
    /// Light the scene with an equirectangular .hdr or .exr picture, and show that behind it
    #[arg(long, value_name = "FILE")]
    pub panorama: Option<PathBuf>,
    /// Replace the camera's projection with a classical one
    #[arg(long, value_parser = parsers::choice(LensPreset::ALL.iter().map(|preset| (preset.name(), *preset))))]
    pub projection: Option<LensPreset>,
    /// Set a joint, in degrees or metres, or with the suffix `si` in radians or metres; may be repeated
    #[arg(long = "joint", value_name = "NAME=VALUE", allow_hyphen_values = true, value_parser = parsers::joint)]
    pub joints: Vec<JointSetting>,
    /// Play joint values from a table with a time column
    #[arg(long, value_name = "FILE.csv")]
    pub trajectory: Option<PathBuf>,
    /// Read the trajectory's angles as radians, where a heading states no unit
    #[arg(long, requires = "trajectory")]
    pub radians: bool,
    /// Samples in each pixel
    #[arg(long, default_value = "4", value_parser = parsers::choice(SAMPLES))]
    pub samples: Samples,
    /// The instructions to use; the picture is the same with each
    #[arg(long, default_value = "auto", value_parser = parsers::choice(SIMD_LEVELS))]
    pub simd: SimdLevel,
    #[command(flatten)]
    pub loading: Loading,
}

impl Loading {
    pub fn start_threads(&self) -> Result<()> {
        super::threads::start(self.threads.map_or(0, usize::from))
    }

    pub fn options(&self, arguments: &[(String, String)]) -> LoadOptions {
        let mut options = LoadOptions::default();
        options.arguments.extend(arguments.iter().cloned());
        options.gltf_z_up = self.gltf_z_up;
        options.collada_up_axis = self.collada_up_axis;
        options.packages.clone_from(&self.packages);
        options.collision = self.collision;
        options.clip.clone_from(&self.clip);
        options.groups.clone_from(&self.groups);
        options.variant.clone_from(&self.variant);
        options.up = self.up;
        options
    }

    pub fn load(&self, path: &Path, arguments: &[(String, String)]) -> Result<Scene> {
        let scene = Scene::load_with(path, &self.options(arguments))?;
        warn_of(scene.warnings());
        Ok(scene)
    }
}

impl Shared {
    /// Starts the threads, and then makes an engine that is [`ready`](Self::ready).
    pub fn start(&self, path: &Path, largest_side: u32) -> Result<Engine> {
        self.loading.start_threads()?;
        let scene = self.load_to_fit(path, largest_side)?;
        self.ready(Engine::from_scene(&scene), path, largest_side)
    }

    /// Loads a scene, unless the size that was asked for is beyond `largest_side`.
    pub fn load_to_fit(&self, path: &Path, largest_side: u32) -> Result<Scene> {
        if let Some([width, height]) = self.size {
            limits::check_image(width, height, largest_side)?;
        }
        self.loading.load(path, &self.arguments)
    }

    /// Gets an engine ready to be drawn. `largest_side` limits its picture.
    pub fn ready(&self, mut engine: Engine, path: &Path, largest_side: u32) -> Result<Engine> {
        self.apply(&mut engine).map_err(|error| error.in_file(path))?;
        let ImageSize { width, height } = *engine.world().resource();
        limits::check_image(width, height, largest_side).map_err(|error| error.in_file(path))?;
        Ok(engine)
    }

    pub fn apply(&self, engine: &mut Engine) -> Result<()> {
        if let Some(time) = self.time {
            engine.set_time(time);
        }
        engine.check_time(time_of(engine))?;
        if let Some(date) = self.date {
            engine.set_date(date);
        }
        if let Some(moment) = &self.moment {
            engine.set_moment(moment)?;
        }
        warn_of_date(engine);
        engine.settings_mut().samples = self.samples;
        engine.settings_mut().simd = self.simd;
        if self.simd != SimdLevel::Auto && !SimdLevel::can_be_chosen() {
            let used = self.simd.instructions();
            say(
                "note",
                format_args!(
                    "this build has only the kernels for {used}, so it uses those; `cargo build --release` has every level"
                ),
            );
        }
        self.set_joints(engine)?;
        self.set_surroundings(engine)?;
        self.set_camera(engine)?;
        engine.update();
        if engine.view().view_from_world().is_none() {
            return Err(Error::new(
                "the camera's world matrix is singular or not finite, so it has no view",
            ));
        }
        Ok(())
    }

    /// Says so if the picture is taken through a camera that nobody chose, on the arm of a model.
    pub fn note_mounted_camera(&self, engine: &Engine) {
        if let Some(camera) = engine.mounted_default_camera().filter(|_| self.camera.is_none()) {
            let name = engine.describe(camera);
            say(
                "note",
                format_args!(
                    "the scene has no camera of its own, so this is the view from `{name}`; \
                     to see it from outside, add a camera or give `--from 30,20`"
                ),
            );
        }
    }

    fn set_joints(&self, engine: &mut Engine) -> Result<()> {
        if let Some(path) = &self.trajectory {
            let angles = if self.radians {
                AngleUnit::Radians
            } else {
                AngleUnit::Degrees
            };
            warn_of(&engine.play_trajectory(path, angles)?);
        }
        for setting in &self.joints {
            let entity = engine.joint(&setting.name)?;
            let mut joint = engine
                .world_mut()
                .get_mut::<Joint>(entity)
                .expect("it was found by its joint");
            let unit = if setting.is_si { 1.0 } else { joint.kind().unit_size() };
            if let Some(warning) = joint.limit_warning(setting.value * unit) {
                say("warning", warning);
            }
            joint.set(setting.value * unit);
        }
        Ok(())
    }

    fn set_surroundings(&self, engine: &mut Engine) -> Result<()> {
        if let Some(path) = &self.panorama {
            let look = engine.look_mut();
            look.panorama = Some(Panorama::load(path)?);
            look.environment = None;
            look.skybox = None;
        }
        if self.studio {
            engine.set_up_studio();
        }
        Ok(())
    }

    fn set_camera(&self, engine: &mut Engine) -> Result<()> {
        if let Some(name) = &self.camera {
            engine.set_camera(name)?;
        }
        if let Some([width, height]) = self.size.or_else(|| calibrated_size(engine)) {
            // Not `set_size`, since a poster may be larger than that allows.
            engine.world_mut().insert_resource(ImageSize { width, height });
        }
        if let Some([azimuth, elevation]) = self.from {
            let camera = engine.frame_all(azimuth.to_radians(), elevation.to_radians())?;
            engine.set_viewpoint(camera);
        }
        if let Some(preset) = self.projection {
            // Taken at time 0, so that it does not depend on where a sequence starts.
            let time = time_of(engine);
            engine.set_time(0.0);
            engine.set_projection(preset);
            engine.set_time(time);
        }
        Ok(())
    }
}

pub(super) fn time_of(engine: &Engine) -> f64 {
    engine.world().resource::<Clock>().seconds
}

/// Says so if the scene's orbits are not accurate at its present date. Returns whether it had to.
pub(super) fn warn_of_date(engine: &Engine) -> bool {
    let date = engine.world().resource::<Clock>().date();
    let warning = engine
        .world()
        .get_resource::<Calendar>()
        .and_then(|calendar| calendar.warning(date));
    if let Some(warning) = &warning {
        say("warning", warning);
    }
    warning.is_some()
}

/// The size of the image for which the main camera was calibrated, if it was.
fn calibrated_size(engine: &Engine) -> Option<[u32; 2]> {
    let Viewpoint::Node(camera) = *engine.world().resource() else {
        return None;
    };
    let size = engine.world().get::<Camera>(camera)?.calibration()?.size;
    Some(size.round().max(DVec2::ONE).as_uvec2().into())
}
