//! What the pinhole that stands in for a patch sees.

use glam::{DVec2, UVec2, Vec2};

/// The pinhole has this many pixels across each of the lens's, so that reading between them blurs little.
const FINENESS: f64 = 1.5;
/// Its picture has at most this many pixels along a side, for each of the side of a square as large as the patch.
const MOST_STRETCH: f64 = 16.0;
/// Nor does it have more than this many.
const MOST_SIDE: f64 = 2048.0;
/// No pixel of it is narrower than this many radians, at which f64 could no longer tell its two sides apart.
const LEAST_PITCH: f64 = 1e-12;

/// What the pinhole sees. A *slope* is where a ray meets the plane one unit ahead, with x right and y up.
pub(super) struct Window {
    /// The slopes of its bottom left and top right corners.
    pub low: DVec2,
    pub high: DVec2,
    pub size: UVec2,
    /// How many of its pixels there are across one of the lens's.
    pub fineness: f32,
    /// Where each pixel of the patch reads its picture, with the pixels' centres at whole numbers.
    pub taps: Vec<Option<Vec2>>,
}

impl Window {
    /// The one that takes in these slopes, which lie about `gap` apart. `None` if there are none.
    pub fn around(slopes: &[Option<DVec2>], gap: DVec2) -> Option<Self> {
        let spans = slopes.iter().flatten().map(|slope| (*slope, *slope));
        let (least, most) = spans.reduce(|all, one| (all.0.min(one.0), all.1.max(one.1)))?;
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
