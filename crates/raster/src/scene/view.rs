//! A camera and its image.

use armillary_core::geometry::viewport::Viewport;
use armillary_core::geometry::volume::with_reversed_depth;
use glam::{DAffine3, DMat4, DVec2, DVec4};

use super::sector::Sector;
use crate::grid::Rect;
use crate::simd::SimdLevel;

/// How many points in each pixel are tested for coverage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Samples {
    /// One sample at the pixel's centre, which leaves edges jagged.
    One,
    /// Four, which smooths edges. This is multisample antialiasing (MSAA).
    #[default]
    Four,
}

impl Samples {
    pub(crate) fn count(self) -> usize {
        match self {
            Self::One => 1,
            Self::Four => 4,
        }
    }
}

/// A camera and its image, as the rasterizer needs them.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ScreenView {
    /// The view matrix.
    pub view_from_scene: DAffine3,
    /// The projection, with reversed depth: 1 at the near plane and 0 at the far one.
    pub(crate) clip_from_view: DMat4,
    /// The image's width and height.
    pub size: [u32; 2],
    /// How many samples a pixel has.
    pub samples: Samples,
    /// The instructions that may be used.
    pub simd: SimdLevel,
}

impl ScreenView {
    /// A view with one sample in each pixel. The projection is in OpenGL's convention, as `geometry` gives it.
    pub fn new(size: [u32; 2], view_from_scene: DAffine3, projection: DMat4) -> Self {
        Self {
            view_from_scene,
            clip_from_view: with_reversed_depth(projection),
            size,
            samples: Samples::One,
            simd: SimdLevel::Auto,
        }
    }

    /// The view of a sector alone.
    pub(crate) fn sector(&self, Sector { origin, size }: Sector) -> Self {
        let whole = Viewport::image(self.size[0], self.size[1]);
        Self {
            clip_from_view: whole.crop(origin, size) * self.clip_from_view,
            size,
            ..*self
        }
    }

    /// To homogeneous pixels and depth.
    pub fn screen_from_scene(&self) -> DMat4 {
        Viewport::image(self.size[0], self.size[1]).matrix() * self.clip_from_view * DMat4::from(self.view_from_scene)
    }

    /// In homogeneous pixels and facing inwards: near, the four sides this many pixels out, and far.
    pub(crate) fn planes(&self, margin: f64) -> [DVec4; 6] {
        let [right, bottom] = self.size.map(|side| DVec4::W * (f64::from(side) + margin));
        [
            DVec4::W - DVec4::Z,
            DVec4::X + DVec4::W * margin,
            right - DVec4::X,
            DVec4::Y + DVec4::W * margin,
            bottom - DVec4::Y,
            DVec4::Z,
        ]
    }

    /// The eye as a homogeneous point of scene space. Under a parallel projection it is the way to the viewer.
    pub(crate) fn viewer(&self) -> DVec4 {
        let scene_from_view = self.view_from_scene.inverse();
        if self.is_perspective() {
            return scene_from_view.translation.extend(1.0);
        }
        // An oblique projection looks along a slanting line, on which neither x nor y changes.
        let [x, y] = [0, 1].map(|row| self.clip_from_view.row(row).truncate());
        let line = x.cross(y);
        scene_from_view.transform_vector3(line * line.z.signum()).extend(0.0)
    }

    /// The view of a rectangle of its pixels alone.
    pub(crate) fn cropped(&self, Rect { min, max }: Rect) -> Self {
        let size = [0, 1].map(|axis| (max[axis] - min[axis] + 1) as u32);
        self.sector(Sector {
            origin: min.map(i32::cast_unsigned),
            size,
        })
    }

    /// The view of any rectangle, given by two corners in its pixels, with a number of pixels of its own.
    pub(crate) fn reframed(&self, low: DVec2, high: DVec2, size: [u32; 2]) -> Self {
        let own_size = DVec2::from(self.size.map(f64::from));
        let scale = own_size / (high - low);
        // Rows count downwards, and clip space's y upwards.
        let middle = ((low + high) / own_size - 1.0) * DVec2::new(1.0, -1.0);
        let zoom = DMat4::from_scale(scale.extend(1.0)) * DMat4::from_translation(-middle.extend(0.0));
        Self {
            clip_from_view: zoom * self.clip_from_view,
            size,
            ..*self
        }
    }

    /// The same view with another number of pixels.
    pub(crate) fn resized(&self, size: [u32; 2]) -> Self {
        Self { size, ..*self }
    }

    /// Half its size, or less if a side would then have more than so many pixels.
    pub(crate) fn half_size(&self, most_side: f64) -> [u32; 2] {
        let longer_side = self.size[0].max(self.size[1]);
        let scale = (most_side / f64::from(longer_side)).min(0.5);
        self.size.map(|side| (f64::from(side) * scale).ceil() as u32)
    }

    /// How many pixels a length across the view covers, one unit ahead of the eye or under a parallel projection.
    pub(crate) fn pixels_per_unit(&self) -> f64 {
        self.clip_from_view.y_axis.y.abs() * f64::from(self.size[1]) / 2.0
    }

    /// Whether parallel lines can meet in its picture.
    pub fn is_perspective(&self) -> bool {
        self.clip_from_view.z_axis.w != 0.0
    }
}
