//! The commands.

use std::path::PathBuf;

use clap::{Parser, Subcommand};

use super::shared::Loading;

const EXAMPLES: &str = "\
Examples:
  armillary                                 Open the workbench in a window
  armillary ur5.urdf --joint elbow_joint=60
  armillary ur.urdf.xacro name:=ur ur_type:=ur5e
  armillary solar-system-true --date 2024-04-08T18:17:00Z
  armillary new scene.ron                   Write a scene to start from
  armillary render model.glb -o model.png --size 1920x1080
  armillary render robot.urdf --studio --turntable -o robot.gif --size 640x480
  armillary render robot-arm --camera wrist-camera -o color.png --depth depth.npy
  armillary render robot-arm --frames 0..60 --fps 30 -o frame-%04d.png
  armillary inspect wagon --point ant:0,0,0
  armillary ik robot-arm --tip tool --target -0.3,0.4,0.4";

/// A small 3D engine that draws on the CPU.
///
/// With no command, it opens SCENE in a window. A scene is a .ron, .urdf, .xacro, .gltf, .glb, .obj, .stl, .ply or .dae
/// file, an MJCF file, or the name of a built-in scene.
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
        /// Files, or names of built-in scenes; a word such as ur_type:=ur5e is an argument for each xacro
        #[arg(required = true, value_name = "SCENE")]
        scenes: Vec<PathBuf>,
        #[command(flatten)]
        loading: Loading,
    },
    /// Print the URDF that a xacro file stands for
    Expand(super::expand::Expand),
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
