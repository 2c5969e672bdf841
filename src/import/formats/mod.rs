//! One reader for each foreign format. What they share lies in the folder above.

pub(crate) mod calibration;
pub(super) mod collada;
pub(super) mod gltf;
pub(super) mod obj;
pub(crate) mod panorama;
pub(super) mod ply;
pub(super) mod stl;
pub(crate) mod trajectory;
pub(super) mod urdf;
pub(crate) mod xacro;
