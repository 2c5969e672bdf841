//! What is drawn over the surfaces, and is not lit.

use std::sync::Arc;

use armillary_core::asset::{Color, Mesh};
use glam::{DAffine3, DVec4};

/// The points of a mesh that has too many to draw each as a [`Stroke`]. They are opaque, and hide one another.
#[derive(Clone)]
#[doc(hidden)]
pub struct Cloud {
    pub mesh: Arc<Mesh>,
    pub scene_from_model: DAffine3,
    /// Multiplies the mesh's own colours.
    pub color: Color,
    /// Of each point, in pixels.
    pub width: f32,
    /// Planes in scene space that cut it down further than the view does.
    pub within: Option<[DVec4; 6]>,
}

/// An antialiased line, or a dot if its ends are equal. An end with w = 0 is infinitely far away.
#[derive(Clone, Copy, Debug)]
pub struct Stroke {
    /// Homogeneous points of scene space.
    pub ends: [DVec4; 2],
    /// No light affects it.
    pub color: Color,
    /// In pixels.
    pub width: f32,
    /// Whether it shows even where a surface is in front of it.
    pub through_surfaces: bool,
}
