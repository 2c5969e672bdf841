//! Writes text onto finished pixels.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont};
use glam::{DMat4, Vec2, vec2};

use super::pen::Tag;
use crate::asset::Color;
use crate::geometry::homogeneous;

static FONT: LazyLock<FontRef> =
    LazyLock::new(|| FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).expect("the built-in font is valid"));

/// The height of text, and of a line of it, before scaling.
const TEXT_PIXELS: f32 = 17.0;
const LINE_PIXELS: f32 = 22.0;
const PADDING: f32 = 9.0;
/// A longer line would be hard to read.
const WIDEST_LINE: f32 = 980.0;
/// The font is a light one, and this gives it the weight to stand out from a picture.
const EMBOLDENING: f32 = 1.35;
const MOST_TAGS: usize = 500;
/// A tag sits on the diagonal from its point, so along each axis it needs only this share of the clearance.
const DIAGONAL: f32 = 0.72;
const TAG_GAP_PIXELS: f32 = 5.0;

/// The dark, slightly transparent colour behind text.
pub(super) fn plate_color() -> Color {
    Color::srgb(0x08_0a_10).with_alpha(0.72)
}

/// Positions are in the whole picture, of which the pixels may be a part, or more: `origin` is where they start.
pub(crate) struct Painter<'a> {
    pub pixels: &'a mut [[u8; 4]],
    pub width: usize,
    pub origin: [i64; 2],
    pub picture: Vec2,
    pub scale: f32,
}

impl Painter<'_> {
    /// The width of one line, in pixels.
    pub fn measure(&self, text: &str) -> f32 {
        let font = FONT.as_scaled(TEXT_PIXELS * self.scale);
        text.chars().map(|letter| font.h_advance(font.glyph_id(letter))).sum()
    }

    pub fn line_height(&self) -> f32 {
        (LINE_PIXELS * self.scale).round()
    }

    /// Text blends in sRGB, where thin strokes keep the weight that fonts are drawn for.
    fn blend(&mut self, x: i64, y: i64, color: [u8; 4], coverage: f32) {
        let x = x - self.origin[0];
        let y = y - self.origin[1];
        if (0..self.width as i64).contains(&x)
            && y >= 0
            && let Some(pixel) = self.pixels.get_mut(y as usize * self.width + x as usize)
        {
            let share = (coverage.min(1.0) * f32::from(color[3])) as u32;
            let mix = |under: u8, over: u8| ((u32::from(under) * (255 - share) + u32::from(over) * share) / 255) as u8;
            *pixel = [
                mix(pixel[0], color[0]),
                mix(pixel[1], color[1]),
                mix(pixel[2], color[2]),
                mix(pixel[3], 255),
            ];
        }
    }

    /// One line, from its top left corner.
    pub fn text(&mut self, corner: Vec2, text: &str, color: Color) {
        let font = FONT.as_scaled(TEXT_PIXELS * self.scale);
        let mut pen = corner.x.round();
        let baseline = (corner.y + (self.line_height() + font.ascent() + font.descent()) / 2.0).round();
        for letter in text.chars().filter(|letter| !letter.is_control()) {
            let mut glyph = font.scaled_glyph(letter);
            glyph.position = ab_glyph::point(pen, baseline);
            pen += font.h_advance(glyph.id);
            if pen >= self.picture.x + self.line_height() {
                return;
            }
            let Some(outline) = font.outline_glyph(glyph) else {
                continue;
            };
            let low = outline.px_bounds().min;
            outline.draw(|x, y, coverage| {
                self.blend(
                    low.x as i64 + i64::from(x),
                    low.y as i64 + i64::from(y),
                    color.to_srgb8(),
                    coverage * EMBOLDENING,
                );
            });
        }
    }

    /// Blends a colour over a rectangle.
    pub fn shade(&mut self, corner: Vec2, size: Vec2, color: Color) {
        let sector = vec2(self.origin[0] as f32, self.origin[1] as f32);
        let end = sector + vec2(self.width as f32, (self.pixels.len() / self.width) as f32);
        let low = corner.max(sector).as_i64vec2();
        let high = (corner + size).min(end).as_i64vec2();
        let color = color.to_srgb8();
        for y in low.y..high.y {
            for x in low.x..high.x {
                self.blend(x, y, color, 1.0);
            }
        }
    }

    /// Wrapped text on a dark plate. `anchor` is (0, 0) for the picture's top left corner and (1, 1) for the opposite.
    pub fn plate(&mut self, anchor: Vec2, text: &str, color: Color) {
        self.paragraph(anchor, text, color, plate_color());
    }

    /// [`plate`](Self::plate), with a plate of any colour.
    pub fn paragraph(&mut self, anchor: Vec2, text: &str, color: Color, background: Color) {
        let padding = PADDING * self.scale;
        let lines = self.wrapped(text, (self.picture.x - 4.0 * padding).min(WIDEST_LINE * self.scale));
        let widest = lines.iter().map(|line| self.measure(line)).fold(0.0, f32::max);
        let size = vec2(
            widest + 2.0 * padding,
            lines.len() as f32 * self.line_height() + padding,
        );
        let corner = (padding + (self.picture - size - 2.0 * padding) * anchor).round();
        self.shade(corner, size, background);
        for (row, line) in lines.iter().enumerate() {
            self.text(
                corner + vec2(padding, padding / 2.0 + row as f32 * self.line_height()),
                line,
                color,
            );
        }
    }

    fn wrapped(&self, text: &str, most: f32) -> Vec<String> {
        let mut lines = Vec::new();
        for paragraph in text.lines() {
            let mut line = String::new();
            for word in paragraph.split_inclusive(' ') {
                if !line.is_empty() && self.measure(&line) + self.measure(word.trim_end()) > most {
                    lines.push(std::mem::take(&mut line));
                }
                line.push_str(word);
            }
            lines.push(line);
        }
        lines.truncate((self.picture.y / self.line_height()) as usize + 1);
        lines
    }

    /// A tag takes the first corner of its point that is free of earlier tags, or is left out.
    pub(super) fn tags(&mut self, tags: &[Tag], screen_from_scene: &DMat4) {
        let mut taken: Vec<[Vec2; 2]> = Vec::new();
        for tag in tags {
            let projected = Some(*screen_from_scene * tag.at)
                .filter(|point| point.w > 0.0)
                .and_then(homogeneous::divide);
            let Some(point) = projected.map(|point| point.truncate().as_vec2()) else {
                continue;
            };
            let size = vec2(self.measure(&tag.text), self.line_height());
            let gap = vec2(
                tag.clearance * DIAGONAL + TAG_GAP_PIXELS * self.scale,
                tag.clearance * DIAGONAL,
            );
            let corners = [
                vec2(gap.x, -gap.y - size.y),
                gap,
                -gap - size,
                vec2(-gap.x - size.x, gap.y),
            ];
            let is_free = |low: &Vec2| {
                !taken
                    .iter()
                    .any(|[from, to]| low.cmplt(*to).all() && (*low + size).cmpgt(*from).all())
            };
            let in_picture = point.cmpge(Vec2::ZERO).all() && point.cmplt(self.picture).all();
            if in_picture
                && taken.len() < MOST_TAGS
                && let Some(low) = corners.map(|corner| point + corner).into_iter().find(is_free)
            {
                taken.push([low, low + size]);
                // A dark copy just below keeps it legible against anything.
                self.text(
                    low + self.scale.round().max(1.0),
                    &tag.text,
                    Color::BLACK.with_alpha(0.8),
                );
                self.text(low, &tag.text, tag.color);
            }
        }
    }
}
