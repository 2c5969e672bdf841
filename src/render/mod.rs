//! Drawing: a function of the world and a [`DrawRequest`], which changes nothing in the world.
//!
//! The render system draws the main picture once in each frame. Any other view, at any size, is one more call, and
//! runs no system:
//!
//! ```
//! use armillary::Engine;
//! use armillary::render::{Buffers, DrawRequest};
//!
//! let mut engine = Engine::open("robot-arm")?;
//! engine.update();
//!
//! let request = DrawRequest::new(engine.camera("wrist-camera")?, 64, 48);
//! let mut depths = vec![0.0; 64 * 48];
//! engine.draw_into(&request, Buffers::new().with_depths(&mut depths))?;
//! assert!(depths.iter().any(|metres| *metres > 0.0));
//! # Ok::<(), armillary::Error>(())
//! ```
//!
//! Everything is first taken into *scene space*, which has the world's axes and the eye at its origin. That is done in
//! f64, so the f32 that the rasterizer works in is finest where the camera looks closest.

mod cache;
mod components;
mod context;
mod deform;
mod draw;
mod effects;
mod framebuffer;
mod hiding;
mod inertial;
mod light;
mod passes;
mod pen;
mod points;
mod rectangle;
mod request;

mod settings;
mod silhouettes;
mod sketch;
mod system;
mod tags;
mod text;

pub use armillary_core::asset::Part;
pub use armillary_core::light::LightKind;
pub use armillary_raster::effects::*;
pub use armillary_raster::{
    Buffers, Effect, Environment, Fog, Images, Output, OutputImages, Samples, Sector, SimdLevel, Skybox, Target,
    ToneMap,
};
pub(crate) use cache::DrawCaches;
pub(crate) use components::{
    Alarmed, Atmosphere, Body, Ground, GroundMap, Link, StepTrace, Trail, for_each_visible_part, visual_bounds,
};
pub use components::{Inset, Label, Visual};
pub(crate) use deform::{Deformation, Skin, deform};
pub use draw::draw;
pub(crate) use draw::{draw_view, real_lens, screen_view, view_for};
pub(crate) use effects::Subject;
pub use effects::{AmbientOcclusion, Effects, StudioGround};
pub use framebuffer::Framebuffer;
#[cfg(feature = "physics")]
pub(crate) use hiding::HiddenSet;
pub use hiding::{Hidden, HiddenSubtree};
pub(crate) use inertial::Inertial;
pub use light::Light;
pub(crate) use passes::overlays::SELECTION_COLOR;
pub(crate) use pen::AXIS_COLORS;
pub(crate) use points::unproject;
pub use rectangle::ScreenRectangle;
pub use request::DrawRequest;
pub use settings::{Channel, Look, Observer, Overlays, RenderSettings};
pub(crate) use silhouettes::draw_apart;
pub use sketch::{ScreenText, Sketch};
#[cfg(feature = "viewer")]
pub(crate) use system::Coarseness;
pub(crate) use system::{prepare_world, render};
#[cfg(feature = "viewer")]
pub(crate) use {tags::TagMemory, text::Painter};
