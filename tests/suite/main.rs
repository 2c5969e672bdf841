//! The product, tested as its users meet it: through the library's public items and through the binary.

mod bad_scenes;
mod bevy_prelude;
mod command_line;
mod controls;
mod coverage;
mod editing;
mod effects;
mod files;
mod first_scenes;
mod frames;
mod geometry;
mod gltf;
mod hands;
mod hierarchy;
mod lander;
mod lenses;
mod lessons;
mod library;
mod meshes;
mod models;
mod motion;
mod navigation;
mod overlays;
mod poses;
mod rays;
mod scene_format;
mod sensors;
mod shading;
mod sky;
mod support;
mod ticks;
mod up;
mod urdf;
mod views;
#[cfg(all(feature = "window", target_os = "linux"))]
mod window;
