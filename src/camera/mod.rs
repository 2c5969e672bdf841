//! Cameras, and the system that builds the view and projection matrices.

mod flight;
mod framing;
mod lens_changes;
mod lens_preset;
mod projection;
mod view;

pub use flight::FreeCamera;
pub(crate) use flight::Steering;
pub(crate) use framing::framing;
pub use lens_preset::LensPreset;
pub use projection::{Camera, Projection, Sides};
pub use view::{ImageSize, PointTrace, View, Viewpoint};
pub(crate) use view::{aim, anchor_frame};
