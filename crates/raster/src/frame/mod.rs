//! What the rasterizer is asked to draw, and into what.

pub(crate) mod backdrop;
pub(crate) mod buffers;
pub(crate) mod exposure;
pub(crate) mod outputs;
pub(crate) mod spares;
pub(crate) mod target;

use armillary_core::geometry::{Calibration, Up};
use backdrop::Backdrop;
use exposure::Exposure;
use glam::{DVec3, Vec3};
use spares::Spares;
use target::Effect;

use crate::lighting::eclipse::Occluder;
use crate::lighting::environment::Environment;
use crate::lighting::fog::Fog;
use crate::lighting::lamp::Lamp;
use crate::lighting::panorama::PlacedPanorama;
use crate::lighting::ssao::Ssao;
use crate::scene::draw::Draw;
use crate::scene::marks::{Cloud, Stroke};
use crate::scene::sector::Sector;
use crate::scene::view::ScreenView;

/// All the light of a frame. Depths, ids and normals need none of it.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Lighting<'a> {
    /// Where the zenith is.
    pub up: Up,
    /// Light that reaches every surface alike.
    pub ambient: Vec3,
    /// Light from a sky.
    pub environment: Option<Environment>,
    /// Light from a picture of the surroundings.
    pub panorama: Option<PlacedPanorama<'a>>,
    /// Dims those three in creases.
    pub ssao: Option<Ssao>,
    /// Directional, point and spot lights, as [`Shadows::cast`](crate::Shadows::cast) gives them.
    pub lamps: &'a [Lamp<'a>],
    #[doc(hidden)]
    pub occluders: &'a [Occluder],
    /// What surfaces fade to with distance.
    pub fog: Option<Fog>,
}

/// How textures are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sampling {
    /// Whether the edges that a material's alpha cuts are antialiased, with four samples.
    pub smooth_cutouts: bool,
    /// The most times that a texture is read along a pixel's footprint. Below 2, filtering is trilinear.
    pub anisotropy: u32,
}

/// A lens that bends straight lines, which no projection matrix can do.
#[derive(Clone, Copy, Debug)]
pub struct RealLens {
    /// It is stretched to the size of the view.
    pub calibration: Calibration,
    /// Nothing nearer is drawn.
    pub near: f64,
    /// Nothing further is drawn.
    pub far: f64,
}

/// All that one picture shows. Start from [`Frame::new`], and set the fields that differ.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Frame<'a> {
    /// The camera and the image.
    pub view: ScreenView,
    /// Draws only this part of the picture, and the images are then of its size.
    pub sector: Option<Sector>,
    /// It takes the place of the view's projection.
    pub lens: Option<RealLens>,
    /// The picture of which `view` may be only a part. What one pixel takes from others is worked out over all of this.
    pub(crate) whole: ScreenView,
    /// The meshes.
    pub draws: &'a [Draw<'a>],
    /// Lines and dots. Where they cross, the later one is on top.
    pub strokes: &'a [Stroke],
    #[doc(hidden)]
    pub clouds: &'a [Cloud],
    /// Multiplies the width of each stroke and point.
    pub(crate) stroke_scale: f32,
    /// The lights.
    pub lighting: Lighting<'a>,
    /// What shows behind the meshes.
    pub backdrop: Backdrop<'a>,
    /// How textures are read.
    pub sampling: Sampling,
    /// How light becomes colour.
    pub exposure: Exposure,
    /// Post effects, in their order.
    pub effects: &'a [&'a dyn Effect],
    /// The seconds that shaders are told.
    pub time: f64,
    /// Where the origin of scene space is in the world, for the positions that shaders are told.
    pub world_origin: DVec3,
    /// The renderer lends these while it draws.
    pub(crate) spares: Option<&'a Spares>,
}

impl<'a> Frame<'a> {
    /// Some meshes on black, with no light.
    pub fn new(view: ScreenView, draws: &'a [Draw<'a>]) -> Self {
        Self {
            view,
            sector: None,
            lens: None,
            whole: view,
            draws,
            strokes: &[],
            clouds: &[],
            stroke_scale: 1.0,
            lighting: Lighting::default(),
            backdrop: Backdrop::default(),
            sampling: Sampling::default(),
            exposure: Exposure::default(),
            effects: &[],
            time: 0.0,
            world_origin: DVec3::ZERO,
            spares: None,
        }
    }
}
