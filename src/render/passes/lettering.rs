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
/// A caption takes no more than this share of the picture's height. It tries these sizes, and is then cut short.
const TALLEST_CAPTION: f32 = 0.25;
const CAPTION_SIZES: [f32; 3] = [1.0, 0.8, 0.65];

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
        write_caption(caption, painter);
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

fn write_caption(caption: &str, painter: &mut Painter) {
    let usual_scale = painter.scale;
    let fits = |painter: &Painter, text: &str| painter.height_of(text) <= TALLEST_CAPTION * painter.picture.y;
    for size in CAPTION_SIZES {
        painter.scale = usual_scale * size;
        if fits(painter, caption) {
            break;
        }
    }
    let word_ends: Vec<usize> = caption.match_indices(' ').map(|(end, _)| end).collect();
    let cut_at = |end: usize| format!("{}…", &caption[..end]);
    if fits(painter, caption) {
        painter.plate(BOTTOM_MIDDLE, caption, Color::WHITE);
    } else if let Some(end) = word_ends[..word_ends.partition_point(|end| fits(painter, &cut_at(*end)))].last() {
        painter.plate(BOTTOM_MIDDLE, &cut_at(*end), Color::WHITE);
    }
    painter.scale = usual_scale;
}

fn write_text(text: &ScreenText, painter: &mut Painter) {
    if text.text.is_empty() || !text.anchor.is_finite() || text.scale.is_nan() {
        return;
    }
    painter.scale *= text.scale.clamp(SMALLEST_TEXT, LARGEST_TEXT);
    let anchor = text.anchor.as_vec2().clamp(Vec2::ZERO, Vec2::ONE);
    painter.paragraph(anchor, &text.text, text.color, text.background);
}
