//! Pictures, animations, sensor images and point clouds as files. A file is replaced whole or not at all.
//!
//! Most of this is methods: [`Framebuffer::save`](crate::Framebuffer::save) and its kin, and
//! [`Engine::save_poster`](crate::Engine::save_poster).

mod animation;
mod labels;
mod picture;
mod poster;
mod recording;
mod sensors;
mod sweep;
mod whole_file;

use std::path::Path;

pub use animation::{AnimationFormat, save_animation};
#[cfg(feature = "viewer")]
pub(crate) use picture::write_picture;
pub use picture::{PictureFormat, unused_picture_name};
pub use sensors::ArrayFormat;
pub(crate) use whole_file::replace_file;
pub use whole_file::{abandon_unfinished_files, create_file};

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
