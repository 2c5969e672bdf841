use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec3, DVec4};

use crate::asset::Color;
use crate::geometry::Bounds;
use crate::hierarchy::GlobalTransform;
use crate::raster::Stroke;

pub(crate) const AXIS_COLORS: [Color; 3] =
    [Color::linear(0.9, 0.08, 0.08), Color::linear(0.12, 0.75, 0.12), Color::linear(0.1, 0.3, 1.0)];

/// Lines, dots and text that systems add for one frame. Points are given in a node's frame; for the world's, pass
/// [`GlobalTransform::IDENTITY`].
#[derive(Resource, Debug, Default)]
pub struct Sketch {
    marks: Vec<(GlobalTransform, Mark)>,
}

#[derive(Debug)]
enum Mark {
    Line([DVec3; 2], Color),
    Dot(DVec3, Color),
    Axes(f64),
    Text(DVec3, String),
}

impl Sketch {
    /// A line that surfaces can hide.
    pub fn line(&mut self, frame: &GlobalTransform, from: DVec3, to: DVec3, color: Color) {
        self.marks.push((*frame, Mark::Line([from, to], color)));
    }

    /// A dot that shows through surfaces.
    pub fn dot(&mut self, frame: &GlobalTransform, at: DVec3, color: Color) {
        self.marks.push((*frame, Mark::Dot(at, color)));
    }

    /// A frame's three axes, which show through surfaces.
    pub fn axes(&mut self, frame: &GlobalTransform, length: f64) {
        self.marks.push((*frame, Mark::Axes(length)));
    }

    /// Text beside a point.
    pub fn text(&mut self, frame: &GlobalTransform, at: DVec3, text: impl Into<String>) {
        self.marks.push((*frame, Mark::Text(at, text.into())));
    }

    pub(crate) fn clear(&mut self) {
        self.marks.clear();
    }

    pub(super) fn draw(&self, eye: &GlobalTransform, pen: &mut Pen) {
        for (frame, mark) in &self.marks {
            let frame = frame.centred_on(eye);
            match mark {
                Mark::Line(ends, color) => pen.line(ends.map(|end| frame.transform_point3(end)), *color, 1.5),
                Mark::Dot(at, color) => pen.stroke([frame.transform_point3(*at).extend(1.0); 2], *color, 9.0, true),
                Mark::Axes(length) => pen.axes(&frame, *length, 2.5),
                Mark::Text(at, text) => pen.label(frame.transform_point3(*at).extend(1.0), text, Color::WHITE, 0.0),
            }
        }
    }
}

/// Text beside a point of the scene.
pub(super) struct Tag {
    pub at: DVec4,
    pub text: String,
    pub color: Color,
    /// Pixels to keep clear around the point.
    pub clearance: f32,
}

/// Collects a frame's strokes and tags, in scene space.
#[derive(Default)]
pub(super) struct Pen {
    pub strokes: Vec<Stroke>,
    pub tags: Vec<Tag>,
    pub scale: f32,
}

impl Pen {
    pub fn stroke(&mut self, ends: [DVec4; 2], color: Color, width: f32, through_surfaces: bool) {
        self.strokes.push(Stroke { ends, color, width: width * self.scale, through_surfaces });
    }

    pub fn line(&mut self, ends: [DVec3; 2], color: Color, width: f32) {
        self.stroke(ends.map(|end| end.extend(1.0)), color, width, false);
    }

    /// The twelve edges between corners that are in the order of [`Bounds::corners`].
    pub fn cage(&mut self, corners: [DVec3; 8], color: Color) {
        Bounds::EDGES.into_iter().for_each(|edge| self.line(edge.map(|corner| corners[corner]), color, 1.5));
    }

    pub fn axes(&mut self, frame: &DAffine3, length: f64, width: f32) {
        for (axis, color) in DVec3::AXES.into_iter().zip(AXIS_COLORS) {
            self.stroke(
                [DVec3::ZERO, axis * length].map(|end| frame.transform_point3(end).extend(1.0)),
                color,
                width,
                true,
            );
        }
    }

    pub fn label(&mut self, at: DVec4, text: &str, color: Color, clearance: f32) {
        self.tags.push(Tag { at, text: text.to_owned(), color, clearance });
    }
}
