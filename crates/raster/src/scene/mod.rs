//! What is drawn, and from where.
//!
//! "Scene" space has the world's axes and the eye at its origin, so f32 is finest where the camera looks closest.

pub(crate) mod draw;
pub(crate) mod marks;
pub(crate) mod mirrored_view;
pub(crate) mod sector;
pub(crate) mod view;
