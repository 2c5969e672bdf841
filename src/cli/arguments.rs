//! The commands and the flags that they share.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::parsers::{self, JointSetting};
use crate::camera::LensPreset;
use crate::motion::Date;
use crate::render::{Samples, SimdLevel};

const EXAMPLES: &str = "\
Examples:
  armillary                                 Open the robot arm in a window
  armillary ur5.urdf --joint elbow_joint=60
  armillary solar-system-true --date 2024-04-08T18:17:00Z
  armillary new scene.ron                   Write a scene to start from
  armillary render model.glb -o model.png --size 1920x1080
  armillary render robot-arm --camera wrist-camera -o color.png --depth depth.npy
  armillary render robot-arm --frames 0..60 --fps 30 -o frame-%04d.png
  armillary inspect wagon --point ant:0,0,0
  armillary ik robot-arm --tip tool --target -0.3,0.4,0.4";

/// A small 3D engine that draws on the CPU.
///
/// With no command, it opens SCENE in a window. A scene is a .ron, .urdf, .gltf, .glb, .obj, .stl or .dae file, or the
/// name of a built-in scene.
#[derive(Parser)]
#[command(name = "armillary", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub window: super::window::Window,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Name the built-in scenes
    List,
    /// Draw pictures and sensor images, with no display, GPU or driver
    Render(Box<super::render::Render>),
    /// Print the hierarchy and the camera
    Inspect(super::inspect::Inspect),
    /// Load and validate scenes
    Check {
        /// Files, or names of built-in scenes
        #[arg(required = true, value_name = "SCENE")]
        scenes: Vec<PathBuf>,
        #[command(flatten)]
        loading: Loading,
    },
    /// Find the joint values that bring a node to a target
    Ik(super::ik::Ik),
    /// Time whole frames
    Bench(super::bench::Bench),
    /// Write a commented scene to start from; never overwrites
    New {
        /// Where to write it, such as scene.ron
        file: PathBuf,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Loading")]
pub(super) struct Loading {
    /// Where a ROS package is; may be repeated
    #[arg(long = "package", value_name = "NAME=DIR", value_parser = parsers::package)]
    pub packages: Vec<(String, PathBuf)>,
    /// Show a URDF's collision geometry in place of its visuals
    #[arg(long)]
    pub collision: bool,
    /// The glTF animation to play: a name, a number or `none`
    #[arg(long)]
    pub clip: Option<String>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Scene")]
pub(super) struct Shared {
    /// The picture's size [default: 1280x720, or an Intrinsics camera's own]
    #[arg(long, value_name = "WxH", value_parser = parsers::size)]
    pub size: Option<[u32; 2]>,
    /// The time to show
    #[arg(long, value_name = "SECONDS", default_value = "0", allow_hyphen_values = true, value_parser = parsers::finite)]
    pub time: f64,
    /// The date at time 0, as 2024-04-08T18:17:00Z or `now` [default: now in a window, and else J2000]
    #[arg(long, allow_hyphen_values = true)]
    pub date: Option<Date>,
    /// The camera to look through [default: the first]
    #[arg(long, value_name = "NAME")]
    pub camera: Option<String>,
    /// Frame the whole scene from this side, in degrees
    #[arg(long, value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true, value_parser = parsers::numbers::<2>, conflicts_with = "camera")]
    pub from: Option<[f64; 2]>,
    /// Replace the camera's projection with a classical one
    #[arg(long, value_enum)]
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
    #[arg(long, default_value = "4", value_parser = parsers::choice(&[("1", Samples::One), ("4", Samples::Four)]))]
    pub samples: Samples,
    /// The instructions to use; the picture is the same with each
    #[arg(long, default_value = "auto", value_parser = parsers::choice(&[("auto", SimdLevel::Auto), ("avx2", SimdLevel::Avx2), ("baseline", SimdLevel::Baseline)]))]
    pub simd: SimdLevel,
    #[command(flatten)]
    pub loading: Loading,
}
