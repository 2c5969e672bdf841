//! What all of Armillary shares: errors, limits, geometry, meshes, textures and materials. It knows no ECS.
//!
//! Items that these pages hide are for Armillary's other crates, and may change in any release.

#![forbid(unsafe_code)]

pub mod asset;
#[doc(hidden)]
pub mod error;
pub mod geometry;

pub mod light;
pub mod limits;
#[doc(hidden)]
pub mod locking;
#[doc(hidden)]
pub mod memory;
#[doc(hidden)]
pub mod threads;
#[doc(hidden)]
pub mod track;

#[doc(inline)]
pub use error::{Error, ErrorKind, Result};
pub use glam;
