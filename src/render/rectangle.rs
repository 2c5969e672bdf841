//! Plain rectangles and pictures at fixed places of the screen.

use std::sync::Arc;

use glam::{DVec2, Vec2, Vec4, dvec2};

use super::text::Painter;
use crate::asset::{Color, Picture};

/// A picture is read at no more than this many points along each side of a pixel, however much it is shrunk.
const MOST_TAPS: f32 = 4.0;

/// A coloured rectangle or a picture at a fixed place of the main picture, for [`Sketch::show`](super::Sketch::show).
///
/// Its lengths are in pixels, and grow with text on a dense screen.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ScreenRectangle {
    /// As that of a [`ScreenText`](super::ScreenText): at (0, 0) it lies in the top left corner, and at (1, 1) in the
    /// opposite one.
    pub anchor: DVec2,
    /// Moves it from there, to the right and down.
    pub offset: DVec2,
    /// Its width and its height. Nothing shows unless both are above 0.
    pub size: DVec2,
    /// Its colour, which may be transparent. It multiplies the picture's, and is blended in sRGB, as text is.
    pub color: Color,
    /// A picture that is stretched over it.
    pub picture: Option<Arc<Picture>>,
}

impl ScreenRectangle {
    /// A rectangle of one colour.
    pub fn new(anchor: DVec2, size: DVec2, color: Color) -> Self {
        Self {
            anchor,
            offset: DVec2::ZERO,
            size,
            color,
            picture: None,
        }
    }

    /// A picture at its own size.
    pub fn picture(anchor: DVec2, picture: Arc<Picture>) -> Self {
        let size = dvec2(picture.width.into(), picture.height.into());
        Self {
            picture: Some(picture),
            ..Self::new(anchor, size, Color::WHITE)
        }
    }

    /// The same, moved to the right and down.
    pub fn with_offset(self, offset: DVec2) -> Self {
        Self { offset, ..self }
    }

    /// The same at another size.
    pub fn with_size(self, size: DVec2) -> Self {
        Self { size, ..self }
    }

    /// The same in another colour.
    pub fn with_color(self, color: Color) -> Self {
        Self { color, ..self }
    }

    pub(super) fn paint(&self, painter: &mut Painter) {
        let size = self.size.as_vec2() * painter.scale;
        let start = (painter.picture - size) * self.anchor.as_vec2() + self.offset.as_vec2() * painter.scale;
        // Each edge is rounded by itself, so that rectangles which meet leave no gap.
        let corner = start.round();
        let size = (start + size).round() - corner;
        if !size.is_finite() || size.min_element() <= 0.0 {
            return;
        }
        let Some(picture) = &self.picture else {
            return painter.shade(corner, size, self.color);
        };
        let texels_in_a_pixel = Vec2::new(picture.width as f32, picture.height as f32) / size;
        let tint = bytes_as_floats(self.color.to_srgb8()) / 255.0;
        painter.fill(corner, size, |pixel| {
            let color = mean_over(picture, (pixel - corner) * texels_in_a_pixel, texels_in_a_pixel) * tint;
            color.to_array().map(|level| (level + 0.5) as u8)
        });
    }
}

/// The mean of a rectangle of texels, weighted by their alpha.
fn mean_over(picture: &Picture, corner: Vec2, size: Vec2) -> Vec4 {
    // Two taps smooth the edges of enlarged texels.
    let taps = if size == Vec2::ONE {
        1.0
    } else {
        size.max_element().ceil().clamp(2.0, MOST_TAPS)
    };
    let mut sum = Vec4::ZERO;
    for row in 0..taps as u32 {
        for column in 0..taps as u32 {
            let place = (corner + (Vec2::new(column as f32, row as f32) + 0.5) / taps * size).as_uvec2();
            let index =
                place.y as usize * picture.width as usize + place.x.min(picture.width.saturating_sub(1)) as usize;
            let texel = bytes_as_floats(picture.pixels.get(index).copied().unwrap_or_default());
            sum += texel.with_w(1.0) * texel.w;
        }
    }
    (sum / sum.w.max(1.0)).with_w(sum.w / (taps * taps))
}

fn bytes_as_floats(bytes: [u8; 4]) -> Vec4 {
    bytes.map(f32::from).into()
}
