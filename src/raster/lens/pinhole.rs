//! A patch's colours, read from the picture of a pinhole that stands in for the lens.

use std::ops::Range;

use armillary_core::asset::Color;
use armillary_core::geometry::perspective;
use armillary_core::geometry::volume::with_reversed_depth;
use glam::{DAffine3, DVec2, UVec2, Vec2, Vec4};

use super::patch::Patch;
use crate::raster::{self, Buffers, Frame, Samples, ScreenView};

/// The pinhole has this many pixels across each of the lens's, so that reading between them blurs little.
const FINENESS: f64 = 1.5;
/// Its picture has at most this many pixels along a side, for each of the side of a square as large as the patch.
const MOST_STRETCH: f64 = 16.0;
/// Nor does it have more than this many.
const MOST_SIDE: f64 = 2048.0;
/// No pixel of it is narrower than this many radians, at which f64 could no longer tell its two sides apart.
const LEAST_PITCH: f64 = 1e-12;

/// Glass and ambient occlusion see this many pixels beyond it, so that they agree from patch to patch.
const SURROUNDINGS: u32 = 128;

/// What the pinhole sees. A *slope* is where a ray meets the plane one unit ahead, with x right and y up.
pub(super) struct Window {
    /// The slopes of its bottom left and top right corners.
    low: DVec2,
    high: DVec2,
    size: UVec2,
    /// How many of its pixels there are across one of the lens's.
    fineness: f32,
    /// Where each pixel of the patch reads its picture, with the pixels' centres at whole numbers.
    taps: Vec<Option<Vec2>>,
}

impl Window {
    /// The one that takes in these slopes, which lie about `gap` apart. `None` if there are none.
    pub fn around(slopes: &[Option<DVec2>], gap: DVec2) -> Option<Self> {
        let least = slopes.iter().flatten().copied().reduce(DVec2::min)?;
        let most = slopes.iter().flatten().copied().reduce(DVec2::max)?;
        let longest_side = ((slopes.len() as f64).sqrt() * MOST_STRETCH).min(MOST_SIDE);
        let least_pitch = ((most - least) / longest_side).max(DVec2::splat(LEAST_PITCH));
        let pitch = (gap / FINENESS).max(least_pitch);

        // One pixel more on each side gives every tap its four neighbours.
        let size = ((most - least) / pitch).ceil() + 2.0;
        let low = least - pitch;
        let high = low + size * pitch;
        let tap = |slope: DVec2| (DVec2::new(slope.x - low.x, high.y - slope.y) / pitch - 0.5).as_vec2();
        Some(Self {
            low,
            high,
            size: size.as_uvec2(),
            fineness: (gap / pitch).element_product().sqrt() as f32,
            taps: slopes.iter().map(|slope| slope.map(tap)).collect(),
        })
    }
}

/// The patch's colours, row by row. A pixel with no ray is black.
pub(super) fn draw(patch: &Patch, frame: &Frame, depths: &Range<f64>) -> Vec<[u8; 4]> {
    let unlit = Color::BLACK.with_alpha(frame.lighting.background.alpha()).to_srgb8();
    let Some(window) = &patch.window else {
        return vec![unlit; patch.rays.len()];
    };
    let low = window.low * depths.start;
    let high = window.high * depths.start;
    let frustum = perspective::frustum(low.x, high.x, low.y, high.y, depths.start, depths.end);
    let view = ScreenView {
        view_from_scene: DAffine3::from_mat3(patch.pinhole_from_view) * frame.view.view_from_scene,
        clip_from_view: with_reversed_depth(frustum),
        size: window.size.into(),
        ..frame.view
    };
    let size = window.size.as_dvec2();
    let margin = f64::from(SURROUNDINGS);
    let through_pinhole = Frame {
        view,
        whole: view.reframed(
            DVec2::splat(-margin),
            size + margin,
            (window.size + 2 * SURROUNDINGS).into(),
        ),
        stroke_scale: frame.stroke_scale * window.fineness,
        ..*frame
    };
    let mut picture = Picture {
        pixels: vec![[0; 4]; window.size.element_product() as usize],
        size: window.size,
    };
    raster::draw(&through_pinhole, Buffers::new().with_color(&mut picture.pixels));

    let read = |tap: &Option<Vec2>| match *tap {
        None => unlit,
        // With one sample, edges are meant to stay hard.
        Some(tap) if frame.view.samples == Samples::One => picture.at((tap + 0.5).as_uvec2()),
        Some(tap) => picture.bilinear(tap),
    };
    window.taps.iter().map(read).collect()
}

struct Picture {
    pixels: Vec<[u8; 4]>,
    size: UVec2,
}

impl Picture {
    fn at(&self, pixel: UVec2) -> [u8; 4] {
        let pixel = pixel.min(self.size - 1);
        self.pixels[(pixel.y * self.size.x + pixel.x) as usize]
    }

    /// Mixes the four pixels around a point, in linear light and weighted by their alpha.
    fn bilinear(&self, point: Vec2) -> [u8; 4] {
        let first = point.as_uvec2();
        let four = [
            self.at(first),
            self.at(first + UVec2::X),
            self.at(first + UVec2::Y),
            self.at(first + 1),
        ];
        if four == [four[0]; 4] {
            return four[0];
        }
        let [top_left, top_right, bottom_left, bottom_right] = four.map(|bytes| -> Vec4 {
            let color = Color::from_srgb8(bytes);
            color.with_alpha(1.0).0 * color.alpha()
        });
        let share = point - first.as_vec2();
        let top = top_left.lerp(top_right, share.x);
        let bottom = bottom_left.lerp(bottom_right, share.x);
        let mixed = top.lerp(bottom, share.y);
        Color((mixed / mixed.w.max(f32::MIN_POSITIVE)).with_w(mixed.w)).to_srgb8()
    }
}
