//! What the rasterizer is asked to draw.
//!
//! "Scene" space has the world's axes and the eye at its origin, so f32 is finest where the camera looks closest.

use std::sync::Arc;

use armillary_core::asset::{Color, Material, Mesh, Sides};
use armillary_core::geometry::Up;
use armillary_core::geometry::viewport::Viewport;
use armillary_core::light::Emitter;
use glam::{DAffine3, DMat4, DVec2, DVec3, DVec4, Vec3};
use serde::Deserialize;

use super::visibility::buffer::Rect;
use super::{Ball, Fog, GroundPlane, Halo, Occluder, PlacedPanorama, ShadowMap, SimdLevel, Skybox, Ssao};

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

/// What becomes of light brighter than white.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub enum ToneMap {
    /// Each channel stops at 1.
    #[default]
    Clamp,
    /// Khronos's PBR Neutral curve: highlights roll off to white, and base colours stay true.
    Neutral,
}

/// Light from all around: a graded sky over a plain ground.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Environment {
    /// The colour of the sky straight overhead.
    pub zenith: Color,
    /// Level with the eye.
    pub horizon: Color,
    /// The colour of what lies below the horizon.
    pub ground: Color,
    /// Multiplies the light that it gives.
    pub intensity: f32,
    /// Whether it is drawn in place of the background.
    pub visible: bool,
}

impl Default for Environment {
    fn default() -> Self {
        let zenith = Color::linear(0.5, 0.6, 0.8);
        let horizon = Color::linear(0.95, 0.93, 0.9);
        Self {
            zenith,
            horizon,
            ground: Color::linear(0.2, 0.18, 0.16),
            intensity: 1.0,
            visible: false,
        }
    }
}

/// One instance of a mesh. Of two surfaces at the same depth, the one with the lower id shows.
#[derive(Clone, Copy)]
pub(crate) struct Draw<'a> {
    pub mesh: &'a Mesh,
    pub material: &'a Material,
    pub scene_from_model: DAffine3,
    pub id: u32,
}

impl Draw<'_> {
    /// A sphere that holds it.
    pub fn bounding_ball(&self) -> Ball {
        let bounds = self.mesh.bounds().transformed(&self.scene_from_model);
        let scene_from_unit =
            DAffine3::from_translation(bounds.centre()) * DAffine3::from_scale(DVec3::splat(bounds.radius()));
        Ball::new(scene_from_unit, self.id)
    }

    /// How many of the scene's units one of the mesh's comes to.
    pub fn mean_scale(&self) -> f64 {
        let linear = self.scene_from_model.matrix3;
        (linear.x_axis.length() + linear.y_axis.length() + linear.z_axis.length()) / 3.0
    }

    pub fn has_two_sides(&self) -> bool {
        let is_culled_solid = matches!(self.mesh.sides, Sides::Solid(_)) && self.material.culls_insides;
        self.material.double_sided || (self.mesh.shows_backs() && !is_culled_solid)
    }
}

/// The points of a mesh that has too many to draw each as a [`Stroke`]. They are opaque, and hide one another.
#[derive(Clone)]
pub(crate) struct Cloud {
    pub mesh: Arc<Mesh>,
    pub scene_from_model: DAffine3,
    /// Multiplies the mesh's own colours.
    pub color: Color,
    /// Of each point, in pixels.
    pub width: f32,
    /// Planes in scene space that cut it down further than the view does.
    pub within: Option<[DVec4; 6]>,
}

/// An antialiased line, or a dot if its ends are equal. An end with w = 0 is infinitely far away.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stroke {
    pub ends: [DVec4; 2],
    pub color: Color,
    pub width: f32,
    pub through_surfaces: bool,
}

/// A camera and its image, as the rasterizer needs them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScreenView {
    pub view_from_scene: DAffine3,
    /// The projection, with reversed depth: 1 at the near plane and 0 at the far one.
    pub clip_from_view: DMat4,
    pub size: [u32; 2],
    pub samples: Samples,
    pub simd: SimdLevel,
}

impl ScreenView {
    /// To homogeneous pixels and depth.
    pub fn screen_from_scene(&self) -> DMat4 {
        Viewport::image(self.size[0], self.size[1]).matrix() * self.clip_from_view * DMat4::from(self.view_from_scene)
    }

    /// In homogeneous pixels and facing inwards: near, the four sides this many pixels out, and far.
    pub fn planes(&self, margin: f64) -> [DVec4; 6] {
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
    pub fn viewer(&self) -> DVec4 {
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
    pub fn cropped(&self, Rect { min, max }: Rect) -> Self {
        let size = [0, 1].map(|axis| (max[axis] - min[axis] + 1) as u32);
        let whole = Viewport::image(self.size[0], self.size[1]);
        Self {
            clip_from_view: whole.crop(min.map(i32::cast_unsigned), size) * self.clip_from_view,
            size,
            ..*self
        }
    }

    /// The view of any rectangle, given by two corners in its pixels, with a number of pixels of its own.
    pub fn reframed(&self, low: DVec2, high: DVec2, size: [u32; 2]) -> Self {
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
    pub fn resized(&self, size: [u32; 2]) -> Self {
        Self { size, ..*self }
    }

    /// Half its size, or less if a side would then have more than so many pixels.
    pub fn half_size(&self, most_side: f64) -> [u32; 2] {
        let longer_side = self.size[0].max(self.size[1]);
        let scale = (most_side / f64::from(longer_side)).min(0.5);
        self.size.map(|side| (f64::from(side) * scale).ceil() as u32)
    }

    /// How many pixels a length across the view covers, one unit ahead of the eye or under a parallel projection.
    pub fn pixels_per_unit(&self) -> f64 {
        self.clip_from_view.y_axis.y.abs() * f64::from(self.size[1]) / 2.0
    }

    pub fn is_perspective(&self) -> bool {
        self.clip_from_view.z_axis.w != 0.0
    }
}

#[derive(Clone)]
pub(crate) struct Lamp<'a> {
    pub emitter: Emitter,
    pub color: Vec3,
    /// The first map that holds a point decides its shadow.
    pub shadows: &'a [ShadowMap],
    /// Only a lamp that has one is eclipsed by [`Lighting::occluders`].
    pub radius: Option<f64>,
}

/// All the light of a frame. Depths, ids and normals need none of it.
#[derive(Clone)]
pub(crate) struct Lighting<'a> {
    /// Where the zenith is.
    pub up: Up,
    pub background: Color,
    pub ambient: Vec3,
    pub environment: Option<Environment>,
    pub panorama: Option<PlacedPanorama<'a>>,
    pub skybox: Option<&'a Skybox>,
    /// Whether a visible sky, panorama or skybox is drawn. A diagram has only the plain background.
    pub shows_backdrop: bool,
    pub ground: Option<GroundPlane<'a>>,
    pub ssao: Option<Ssao>,
    pub fog: Option<Fog>,
    pub exposure: f32,
    /// Multiplies unlit surfaces. It is 1, but in the dark picture that bloom is found from.
    pub unlit_exposure: f32,
    pub tone_map: ToneMap,
    pub smooth_cutouts: bool,
    /// The most times that a texture is read along a pixel's footprint.
    pub anisotropy: u32,
    pub lamps: Vec<Lamp<'a>>,
    pub occluders: Vec<Occluder>,
    /// From back to front.
    pub halos: Vec<Halo>,
}

impl Lighting<'_> {
    /// Whether it has neither an exposure nor a tone map.
    #[inline(always)]
    pub fn leaves_light_as_it_is(&self) -> bool {
        self.exposure == 1.0 && self.tone_map == ToneMap::Clamp
    }
    /// For a frame with no colour image.
    pub const NONE: Self = Self {
        up: Up::Y,
        background: Color::BLACK,
        ambient: Vec3::ZERO,
        environment: None,
        panorama: None,
        skybox: None,
        shows_backdrop: false,
        fog: None,
        ground: None,
        ssao: None,
        exposure: 1.0,
        unlit_exposure: 1.0,
        tone_map: ToneMap::Clamp,
        smooth_cutouts: false,
        anisotropy: 1,
        lamps: Vec::new(),
        occluders: Vec::new(),
        halos: Vec::new(),
    };
}

pub(crate) struct Frame<'a> {
    pub view: ScreenView,
    /// The picture of which `view` may be only a part. What one pixel takes from others is worked out over all of this.
    pub whole: ScreenView,
    pub draws: &'a [Draw<'a>],
    pub strokes: &'a [Stroke],
    pub clouds: &'a [Cloud],
    /// Multiplies the width of each stroke and point.
    pub stroke_scale: f32,
    pub lighting: &'a Lighting<'a>,
}
