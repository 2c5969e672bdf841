//! What systems draw for one tick: lines, dots, labels, and text and rectangles on the screen.

use std::sync::Arc;

use armillary_raster::Cloud;
use bevy_ecs::prelude::*;
use glam::{DVec2, DVec3, dvec2};

use super::pen::{BOLD, DOT, PLAIN, Pen};
use super::rectangle::ScreenRectangle;
use super::text::plate_color;
use crate::asset::{Color, Mesh};
use crate::hierarchy::GlobalTransform;

/// Lines, dots and text that systems add for one frame. Points are given in a node's frame; for the world's, pass
/// [`GlobalTransform::IDENTITY`].
///
/// What a tick adds shows in every view that is drawn until the next tick starts.
#[derive(Resource, Debug, Default)]
pub struct Sketch {
    marks: Vec<(GlobalTransform, Mark)>,
    /// How many marks there were when the last tick ended. Any after them were added for the next.
    finished: usize,
}

/// Text at a fixed place of the main picture, for [`Sketch::write`]. It may have several lines, and wraps.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ScreenText {
    /// What it says.
    pub text: String,
    /// From (0, 0) for the picture's top left corner to (1, 1) for the opposite one. The text always stays inside.
    pub anchor: DVec2,
    /// The colour of the letters.
    pub color: Color,
    /// The colour of the plate behind them, which may be transparent.
    pub background: Color,
    /// Multiplies the usual size.
    pub scale: f32,
}

impl ScreenText {
    /// The anchor for the top left corner.
    pub const TOP_LEFT: DVec2 = dvec2(0.0, 0.0);
    /// The anchor for the top right corner.
    pub const TOP_RIGHT: DVec2 = dvec2(1.0, 0.0);
    /// The anchor for the middle of the picture.
    pub const CENTRE: DVec2 = dvec2(0.5, 0.5);
    /// The anchor for the bottom left corner.
    pub const BOTTOM_LEFT: DVec2 = dvec2(0.0, 1.0);
    /// The anchor for the bottom right corner.
    pub const BOTTOM_RIGHT: DVec2 = dvec2(1.0, 1.0);

    /// White text on a dark plate.
    pub fn new(anchor: DVec2, text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            anchor,
            color: Color::WHITE,
            background: plate_color(),
            scale: 1.0,
        }
    }

    /// The same text in another colour.
    pub fn with_color(self, color: Color) -> Self {
        Self { color, ..self }
    }

    /// The same text at a multiple of the usual size.
    pub fn with_scale(self, scale: f32) -> Self {
        Self { scale, ..self }
    }
}

#[derive(Debug)]
enum Mark {
    Line([DVec3; 2], Color),
    Dot(DVec3, Color),
    Axes(f64),
    /// It shows through surfaces, and has this width.
    Handle([DVec3; 2], Color, f32),
    Text(DVec3, String),
    /// The points of a mesh, each so many pixels wide.
    Cloud(Arc<Mesh>, f32),
    Screen(OnScreen),
}

/// What lies at a fixed place of the screen.
#[derive(Debug)]
pub(super) enum OnScreen {
    Text(ScreenText),
    Rectangle(ScreenRectangle),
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

    /// A part of a handle: a line of any width that shows through surfaces, or a dot if its ends are the same.
    pub(crate) fn handle(&mut self, frame: &GlobalTransform, ends: [DVec3; 2], color: Color, pixels: f32) {
        self.marks.push((*frame, Mark::Handle(ends, color, pixels)));
    }

    /// The points of a mesh, in its own colours. Surfaces can hide them.
    pub(crate) fn cloud(&mut self, frame: &GlobalTransform, mesh: Mesh, pixels: f32) {
        self.marks.push((*frame, Mark::Cloud(Arc::new(mesh), pixels)));
    }

    /// Text beside a point.
    pub fn text(&mut self, frame: &GlobalTransform, at: DVec3, text: impl Into<String>) {
        self.marks.push((*frame, Mark::Text(at, text.into())));
    }

    /// Text at a fixed place of the screen.
    pub fn write(&mut self, text: ScreenText) {
        self.marks
            .push((GlobalTransform::IDENTITY, Mark::Screen(OnScreen::Text(text))));
    }

    /// A rectangle or a picture at a fixed place of the screen. Of these and the text, what is added later lies on top.
    pub fn show(&mut self, rectangle: ScreenRectangle) {
        self.marks
            .push((GlobalTransform::IDENTITY, Mark::Screen(OnScreen::Rectangle(rectangle))));
    }

    /// Takes away the marks of the last tick.
    pub(crate) fn begin_tick(&mut self) {
        self.marks.drain(..self.finished);
        self.finished = 0;
    }

    pub(crate) fn end_tick(&mut self) {
        self.finished = self.marks.len();
    }

    pub(super) fn on_screen(&self) -> impl Iterator<Item = &OnScreen> {
        self.marks.iter().filter_map(|(_, mark)| match mark {
            Mark::Screen(mark) => Some(mark),
            _ => None,
        })
    }

    /// Handles are sized for the picture that has the HUD, and can be grabbed only there.
    pub(super) fn draw(&self, eye: &GlobalTransform, has_hud: bool, pen: &mut Pen) {
        for (frame, mark) in &self.marks {
            let frame = frame.centred_on(eye);
            match mark {
                Mark::Line(ends, color) => pen.line(ends.map(|end| frame.transform_point3(end)), *color, PLAIN),
                Mark::Dot(at, color) => pen.stroke([frame.transform_point3(*at).extend(1.0); 2], *color, DOT, true),
                Mark::Axes(length) => pen.axes(&frame, *length, BOLD),
                Mark::Handle(..) if !has_hud => {}
                Mark::Handle(ends, color, pixels) => {
                    pen.stroke(
                        ends.map(|end| frame.transform_point3(end).extend(1.0)),
                        *color,
                        *pixels,
                        true,
                    );
                }
                Mark::Cloud(mesh, pixels) => pen.clouds.push(Cloud {
                    mesh: mesh.clone(),
                    scene_from_model: frame,
                    color: Color::WHITE,
                    width: pixels * pen.scale,
                    within: None,
                }),
                Mark::Screen(_) => {}
                Mark::Text(at, text) => pen.label(frame.transform_point3(*at).extend(1.0), text, Color::WHITE, 0.0),
            }
        }
    }
}
