//! One reader for each foreign format. What they share lies in the folder above.

pub mod calibration;
pub(super) mod collada;
pub(super) mod gltf;
pub(crate) mod meshes;
pub(super) mod mjcf;
pub(super) mod obj;
#[cfg(feature = "hdr")]
pub mod panorama;
pub(super) mod ply;
#[doc(hidden)]
pub mod srdf;
pub(super) mod stl;
#[doc(hidden)]
pub mod trajectory;
pub(super) mod urdf;
#[doc(hidden)]
pub mod xacro;
