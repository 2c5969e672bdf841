//! The render system: it gathers what the camera sees, relative to the camera, and has it rasterized.

mod components;
mod deform;
mod focus;
mod framebuffer;
mod gather;
mod lamps;
mod observer;
mod overlays;
mod settings;
mod shadows;
mod sketch;
mod space;
mod system;
mod text;

pub(crate) use components::{Body, visual_bounds};
pub use components::{Hidden, Label, Light, LightKind, Part, Visual};
pub(crate) use deform::{DeformablePart, Deformation, MorphTarget, Skin, deform};
pub use framebuffer::Framebuffer;
pub(crate) use framebuffer::normal_bytes;
pub(crate) use settings::Sector;
pub use settings::{Channel, Focus, Look, Observer, Overlays, RenderSettings};
pub use sketch::Sketch;
pub(crate) use system::render;
#[cfg(feature = "window")]
pub(crate) use text::Painter;

pub use crate::raster::{Environment, Samples, SimdLevel, ToneMap};
