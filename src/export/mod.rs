//! Pictures, sensor images and point clouds as files. A file is replaced whole or not at all.

mod picture;
mod poster;
mod sensors;
mod whole_file;

pub(crate) use picture::{PictureFormat, unused_picture_name, write_picture};
pub(crate) use poster::write_poster;
pub(crate) use sensors::ArrayFormat;
pub(crate) use whole_file::{abandon_unfinished_files, create_file, replace_file};

use std::path::Path;

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
