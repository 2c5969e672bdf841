//! Armillary's readers: URDF, xacro, MJCF, glTF, OBJ, STL, PLY and COLLADA, each to one list of nodes. It knows no ECS.
//!
//! ```no_run
//! use armillary_import::{Files, ImportOptions, read_model};
//!
//! let files = Files::default();
//! let model = read_model(&files, "robot.urdf".as_ref(), &ImportOptions::default())?;
//! println!("{} meshes, {} warnings", model.parts_at_rest().len(), files.warnings().len());
//! # Ok::<(), armillary_core::Error>(())
//! ```
//!
//! Items that these pages hide are for Armillary's other crates, and may change in any release.

#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod clips;
mod code_pages;
mod file_system;
mod files;
mod flaws;
mod format;
mod formats;
mod materials;
mod model;
mod options;
mod paths;
mod polygon;
mod read;
#[doc(hidden)]
pub mod record;
mod shape;
#[doc(hidden)]
pub mod step;
mod surface;
mod surroundings;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod transcript;
#[doc(hidden)]
pub mod values;
mod xml;
mod yaml;

pub use file_system::{Disk, Entry, FileSystem, tidied};
pub use files::{BuiltIn, Files, Warning};
pub use format::Format;
pub use formats::calibration;
pub use formats::calibration::CalibrationOptions;
pub use formats::meshes::read_shape;
#[cfg(feature = "hdr")]
pub use formats::panorama;
pub use model::{Camera, Extras, Follows, Inertial, Joint, Model, Node, Projection, check_limits, find_cycle};
pub use options::ImportOptions;
pub use read::read_model;
pub use shape::{Shape, ShapePart};
#[doc(hidden)]
pub use {
    file_system::identity,
    formats::{srdf, trajectory, xacro},
    record::{Clips, Record, Reference},
    step::Step,
    text::{Source, offset_in},
    transcript::{Transcript, text_of},
};
