//! The text that belongs to the picture as a whole.

use glam::{Vec2, vec2};

use super::observer::Morph;
use super::overlays;
use crate::asset::Color;
use crate::render::context::Context;
use crate::render::sketch::OnScreen;
use crate::render::text::Painter;
use crate::render::{ScreenText, Sketch};

const TOP_RIGHT: Vec2 = Vec2::X;
const BOTTOM_MIDDLE: Vec2 = vec2(0.5, 1.0);
/// Screen text stays within these multiples of the usual size.
const SMALLEST_TEXT: f32 = 0.25;
const LARGEST_TEXT: f32 = 16.0;

/// Names the space that the observer shows, or else the kind of perspective if its vanishing points are drawn.
pub(in crate::render) fn write_title(context: &Context, morph: Option<&Morph>, painter: &mut Painter) {
    if let Some(morph) = morph {
        painter.plate(TOP_RIGHT, &morph.title, Color::WHITE);
    } else if context.overlays().vanishing_points {
        painter.plate(TOP_RIGHT, overlays::perspective_name(context), Color::WHITE);
    }
}

/// Writes the scene's caption, and what systems have put on the screen.
pub(in crate::render) fn write_hud(context: &Context, painter: &mut Painter) {
    if context.request.settings.annotations
        && context.request.settings.caption
        && let Some(caption) = &context.look.caption
    {
        painter.plate(BOTTOM_MIDDLE, caption, Color::WHITE);
    }
    let usual_scale = painter.scale;
    for mark in context.world.resource::<Sketch>().on_screen() {
        painter.scale = usual_scale;
        match mark {
            OnScreen::Text(text) => write_text(text, painter),
            OnScreen::Rectangle(rectangle) => rectangle.paint(painter),
        }
    }
}

fn write_text(text: &ScreenText, painter: &mut Painter) {
    if text.text.is_empty() || !text.anchor.is_finite() || text.scale.is_nan() {
        return;
    }
    painter.scale *= text.scale.clamp(SMALLEST_TEXT, LARGEST_TEXT);
    let anchor = text.anchor.as_vec2().clamp(Vec2::ZERO, Vec2::ONE);
    painter.paragraph(anchor, &text.text, text.color, text.background);
}
