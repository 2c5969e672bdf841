//! A small 3D engine that draws on the CPU: fast, with poses in f64, and the same bytes on every run.
//!
//! An [`Engine`] holds a bevy_ecs world. Entities carry a [`Transform`] and a [`Parent`]; in each tick, systems move
//! them, propagate their world matrices, build the camera's matrices and rasterize a [`Framebuffer`].
//!
//! ```
//! use armillary::asset::{Color, Material, Mesh, Shading, shapes};
//! use armillary::glam::{DVec3, dvec3};
//! use armillary::{Camera, Engine, Transform, Visual};
//!
//! let mut engine = Engine::new();
//! let ball = Visual::new(Mesh::new(shapes::sphere(1.0, 64))?, Material::new(Shading::Unlit, Color::srgb(0xff8000)));
//! engine.world_mut().spawn(ball);
//! engine.world_mut().spawn((Camera::perspective(0.9), Transform::looking_at(dvec3(0.0, 0.0, 5.0), DVec3::ZERO)));
//! engine.set_size(101, 101)?;
//! engine.settings_mut().sensors = true;
//!
//! let frame = engine.render();
//! let middle = 50 * 101 + 50;
//! assert_eq!(frame.pixels()[middle], [0xff, 0x80, 0x00, 0xff]);
//! assert!((frame.depths()[middle] - 4.0).abs() < 0.001);
//! # Ok::<(), armillary::Error>(())
//! ```
//!
//! | To | See |
//! | --- | --- |
//! | Read keys, mouse and pads, and the time step | [`input`], [`motion::Time`], [`Engine::add_fixed_systems`] |
//! | Draw any camera, into your own memory or as an inset | [`render`] |
//! | Import what most programs need | [`prelude`] |
//! | Spawn models, change materials and play clips from a system | [`EngineCommands`], [`NodeCommands`] |
//! | Write a shader or a post effect | [`shader`], [`render::Effect`] |
//! | Cast rays, pick pixels and scan with a lidar | [`raycast`] |
//! | Label pictures with masks, boxes, poses and optical flow | [`labels`] |
//! | Find contacts and distances, and plan a robot's path | [`contact`] |
//! | Let things fall, and have an arm pick them up | [`physics`], [`manipulation`] |
//! | Keep some of the engine's own controls | [`controls`] |
//! | Load files, bytes or text, once or at each save | [`scene`], [`live`] |
//! | Give the pictures of OpenGL's fixed-function pipeline | [`classic`] |
//! | Move joints and keyframes, and solve for a target | [`motion`] |
//!
//! Space is right-handed with +Y up, unless [`Up`] says +Z, and cameras and lights face their own -Z. The library takes
//! metres, seconds and radians; scene files and the command line take degrees.

pub mod asset;
pub mod camera;
pub mod classic;
#[cfg(not(target_family = "wasm"))]
mod cli;
pub mod contact;
pub mod controls;
mod engine;

pub mod export;
pub mod geometry;
pub mod hierarchy;

pub mod input;

pub mod labels;
pub mod live;

pub mod manipulation;
pub mod motion;
pub mod notation;

pub mod physics;
pub mod prelude;
pub mod raycast;
pub mod render;
pub mod scene;
pub mod shader;
mod sky;
#[cfg(feature = "viewer")]
pub mod viewer;

// The command names the library as any other program would, so that it can use only what is public.
extern crate self as armillary;

/// Holds the guide's code to the library.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Guide;

pub use armillary_core::limits;
use armillary_core::{error, locking};
pub use bevy_ecs;
pub use camera::Camera;
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use cli::{main as run_command_line, main_with as run_command_line_with};
#[cfg(feature = "viewer")]
pub use egui;
pub use engine::{
    AngleUnit, Engine, EngineCommands, NodeCommands, Quit, RecordedTick, Recording, Stage, Triangles, Turntable,
};
pub use error::{Error, ErrorKind, Result};
pub use geometry::Up;
pub use glam;
pub use hierarchy::{Children, GlobalTransform, Name, NodeId, Parent, Transform};
pub use render::{Framebuffer, Light, Visual};
pub use scene::Scene;
