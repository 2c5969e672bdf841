//! Writes text onto finished pixels.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont};
use armillary_raster::blit;
use glam::{I64Vec2, Vec2, vec2};

use crate::asset::Color;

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
            blit::blend(pixel, color, coverage);
        }
    }

    /// One line, from its top left corner.
    pub fn text(&mut self, corner: Vec2, text: &str, color: Color) {
        let font = FONT.as_scaled(TEXT_PIXELS * self.scale);
        let color = color.to_srgb8();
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
                // Most of a letter's box is empty.
                if coverage <= 0.0 {
                    return;
                }
                self.blend(
                    low.x as i64 + i64::from(x),
                    low.y as i64 + i64::from(y),
                    color,
                    coverage * EMBOLDENING,
                );
            });
        }
    }

    /// Blends a colour over a rectangle.
    pub fn shade(&mut self, corner: Vec2, size: Vec2, color: Color) {
        let color = color.to_srgb8();
        for (_, row) in self.rows_of(corner, size) {
            blit::blend_all(row, color);
        }
    }

    /// Blends over each pixel of a rectangle the colour that a function gives for it.
    pub fn fill(&mut self, corner: Vec2, size: Vec2, color_at: impl Fn(Vec2) -> [u8; 4]) {
        for (start, row) in self.rows_of(corner, size) {
            for (x, pixel) in (start.x..).zip(row) {
                blit::blend(pixel, color_at(vec2(x as f32, start.y as f32)), 1.0);
            }
        }
    }

    /// Each row of a rectangle, as far as the pixels hold it, and where in the picture that starts.
    fn rows_of(&mut self, corner: Vec2, size: Vec2) -> impl Iterator<Item = (I64Vec2, &mut [[u8; 4]])> {
        let origin = I64Vec2::from(self.origin);
        let end = origin + I64Vec2::new(self.width as i64, (self.pixels.len() / self.width) as i64);
        let low = corner.as_i64vec2().clamp(origin, end);
        let high = (corner + size).as_i64vec2().clamp(low, end);
        let columns = (low.x - origin.x) as usize..(high.x - origin.x) as usize;
        let rows = self.pixels.chunks_mut(self.width).skip((low.y - origin.y) as usize);
        (low.y..high.y)
            .zip(rows)
            .map(move |(y, row)| (low.with_y(y), &mut row[columns.clone()]))
    }

    /// Wrapped text on a dark plate. `anchor` is (0, 0) for the picture's top left corner and (1, 1) for the opposite.
    pub fn plate(&mut self, anchor: Vec2, text: &str, color: Color) {
        self.paragraph(anchor, text, color, plate_color());
    }

    /// [`plate`](Self::plate), with a plate of any colour.
    pub fn paragraph(&mut self, anchor: Vec2, text: &str, color: Color, background: Color) {
        let padding = PADDING * self.scale;
        let lines = self.wrapped(text);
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

    /// That of its [`plate`](Self::plate), with the margin that this keeps.
    pub(super) fn height_of(&self, text: &str) -> f32 {
        self.wrapped(text).len() as f32 * self.line_height() + 2.0 * PADDING * self.scale
    }

    fn wrapped(&self, text: &str) -> Vec<String> {
        let most = (self.picture.x - 4.0 * PADDING * self.scale).min(WIDEST_LINE * self.scale);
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

    /// A thin, smooth line from a label to its point.
    pub(super) fn leader(&mut self, from: Vec2, to: Vec2, color: Color) {
        let low = (from.min(to) - self.scale).as_i64vec2();
        let high = (from.max(to) + self.scale).as_i64vec2();
        let along = to - from;
        let color = color.to_srgb8();
        for y in low.y..=high.y {
            for x in low.x..=high.x {
                let centre = vec2(x as f32, y as f32) + 0.5;
                let share = ((centre - from).dot(along) / along.length_squared()).clamp(0.0, 1.0);
                let coverage = (self.scale + 1.0) / 2.0 - centre.distance(from + along * share);
                if coverage > 0.0 {
                    self.blend(x, y, color, coverage);
                }
            }
        }
    }
}
