//! What shows behind the surfaces.

use std::sync::Arc;

use armillary_core::asset::{Color, FloatImage, Map, Texture};
use armillary_core::error::{Result, ensure};
use glam::{DAffine3, Vec2, Vec3};

use crate::scene::draw::Ball;

/// What shows behind the surfaces.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Backdrop<'a> {
    /// The plain background. It may be transparent.
    pub color: Color,
    /// Whether a visible sky or panorama, or the skybox, takes its place. A diagram has only the plain colour.
    pub shows_sky: bool,
    /// It comes before a sky or a panorama.
    pub skybox: Option<&'a Skybox>,
    #[doc(hidden)]
    pub ground: Option<GroundPlane<'a>>,
    /// From back to front.
    #[doc(hidden)]
    pub halos: &'a [Halo],
}

impl Default for Backdrop<'_> {
    fn default() -> Self {
        Self {
            color: Color::BLACK,
            shows_sky: true,
            skybox: None,
            ground: None,
            halos: &[],
        }
    }
}

/// Six pictures all around the scene. They give no light.
#[derive(Clone, Debug)]
pub struct Skybox {
    pub(crate) map: Map,
    pub(crate) is_soft: bool,
}

impl Skybox {
    /// From a [`Texture::cube`], whose faces are then the right, the left, the top, the bottom, the front and the back.
    ///
    /// With +Y up, the front is towards -Z; with +Z up, towards +Y.
    pub fn new(cube: impl Into<Arc<Texture>>) -> Result<Self> {
        let map = Map::new(cube);
        ensure!(
            map.texture.is_cube(),
            "a skybox needs a cube map, and not a flat picture"
        );
        Ok(Self { map, is_soft: false })
    }

    /// The same, read only once for each block of 4x4 pixels. That is far cheaper, and does not show in a faint glow.
    #[doc(hidden)]
    pub fn softened(self) -> Self {
        Self { is_soft: true, ..self }
    }

    /// Its cube map.
    pub fn texture(&self) -> &Arc<Texture> {
        &self.map.texture
    }
}

impl PartialEq for Skybox {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(self.texture(), other.texture())
    }
}

#[doc(hidden)]
pub const MAJOR_EVERY: f32 = 10.0;
/// Its own frame has y up, and lengths in radii of what stands on it.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct GroundPlane<'a> {
    pub scene_from_ground: DAffine3,
    pub color: Color,
    pub grid: Color,
    /// How far apart the lines are, and the x and z at which two of the wider ones cross.
    pub spacing: f32,
    pub grid_origin: Vec2,
    pub shadows: [GroundShadow<'a>; 2],
}

/// A square picture of how much light is hidden, whose columns run along x and whose rows along z.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct GroundShadow<'a> {
    pub image: &'a FloatImage<f32>,
    pub centre: Vec2,
    pub width: f32,
    pub darkness: f32,
}

#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Halo {
    pub ball: Ball,
    pub kind: HaloKind,
}

#[derive(Clone, Copy)]
#[doc(hidden)]
pub enum HaloKind {
    /// It spreads as if the ball were `spread` times as wide.
    Glow { color: Vec3, spread: f32 },
    /// The streamers that show around a sun once its disc is covered, from a `strength` of 0 to 1.
    Corona { strength: f32 },
    /// `height` is in radii, and `optical_depth` is that of each colour straight up from the ground. `immersion` goes
    /// from 0 for an eye outside it to 1 for one on the ground, which sees it as a bright sky.
    Atmosphere {
        height: f32,
        optical_depth: Vec3,
        immersion: f32,
    },
}
