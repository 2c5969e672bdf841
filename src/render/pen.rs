//! Collects the lines, dots and labels of one draw, in scene space.

use armillary_raster::{Cloud, Stroke};
use glam::{DAffine3, DVec3, DVec4};

use crate::asset::Color;
use crate::geometry::Bounds;

/// For x, y and z.
pub(crate) const AXIS_COLORS: [Color; 3] = [
    Color::linear(0.9, 0.08, 0.08),
    Color::linear(0.12, 0.75, 0.12),
    Color::linear(0.1, 0.3, 1.0),
];

// The widths of strokes, in pixels.
pub(super) const THIN: f32 = 1.0;
pub(super) const PLAIN: f32 = 1.5;
pub(super) const BOLD: f32 = 2.5;
pub(super) const DOT: f32 = 9.0;

/// Text beside a point of the scene.
pub(super) struct Tag {
    pub at: DVec4,
    pub text: String,
    pub color: Color,
    /// Pixels to keep clear around the point.
    pub clearance: f32,
}

pub(super) struct Pen {
    pub strokes: Vec<Stroke>,
    pub clouds: Vec<Cloud>,
    pub tags: Vec<Tag>,
    /// Multiplies every width.
    pub scale: f32,
}

impl Pen {
    pub fn new(scale: f32) -> Self {
        Self {
            strokes: Vec::new(),
            clouds: Vec::new(),
            tags: Vec::new(),
            scale,
        }
    }

    /// A line between homogeneous points, or a dot if they are equal.
    pub fn stroke(&mut self, ends: [DVec4; 2], color: Color, width: f32, through_surfaces: bool) {
        self.strokes.push(Stroke {
            ends,
            color,
            width: width * self.scale,
            through_surfaces,
        });
    }

    /// A line that surfaces can hide.
    pub fn line(&mut self, ends: [DVec3; 2], color: Color, width: f32) {
        self.stroke(ends.map(|end| end.extend(1.0)), color, width, false);
    }

    /// The twelve edges between corners that are in the order of [`Bounds::corners`].
    pub fn cage(&mut self, corners: [DVec3; 8], color: Color) {
        for edge in Bounds::EDGES {
            self.line(edge.map(|corner| corners[corner]), color, PLAIN);
        }
    }

    pub fn axes(&mut self, frame: &DAffine3, length: f64, width: f32) {
        for (axis, color) in DVec3::AXES.into_iter().zip(AXIS_COLORS) {
            let ends = [DVec3::ZERO, axis * length].map(|end| frame.transform_point3(end).extend(1.0));
            self.stroke(ends, color, width, true);
        }
    }

    pub fn label(&mut self, at: DVec4, text: &str, color: Color, clearance: f32) {
        self.tags.push(Tag {
            at,
            text: text.to_owned(),
            color,
            clearance,
        });
    }
}
