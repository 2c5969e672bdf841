//! What to draw: from where, and how large.

use bevy_ecs::prelude::*;

use super::{RenderSettings, Sector};
use crate::asset::Color;
use crate::camera::{ImageSize, Viewpoint};
use crate::error::{Result, ensure};

/// One view of the world, to be drawn by [`Engine::draw`](crate::Engine::draw).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DrawRequest {
    /// The camera. [`Viewpoint::Automatic`] is whichever the main picture was last taken from.
    pub viewpoint: Viewpoint,
    /// The size of the whole picture.
    pub size: ImageSize,
    /// Samples, overlays and the like. Its `sensors` is not read: a draw gives the images that it is asked for.
    pub settings: RenderSettings,
    /// Draws only this part of the picture, and the images are then of its size.
    pub sector: Option<Sector>,
    /// Whether the lines, dots and labels of the [`Sketch`](super::Sketch) are drawn.
    pub sketch: bool,
    /// Whether what belongs to the screen is drawn: the caption, [`ScreenText`](super::ScreenText) and
    /// [`Inset`](super::Inset)s.
    pub hud: bool,
    /// Shows this plain colour in place of all that the [`Look`](super::Look) has behind the scene. With an alpha of 0,
    /// the picture can be laid over another.
    pub background: Option<Color>,
    /// For an inset, the size of the picture that holds it. The two share their shadow maps, which grow with a picture.
    pub(crate) host_size: Option<ImageSize>,
}

impl DrawRequest {
    /// A camera's own picture, with the default settings and no HUD. The camera is an entity or a
    /// [`FreeCamera`](crate::camera::FreeCamera).
    pub fn new(camera: impl Into<Viewpoint>, width: u32, height: u32) -> Self {
        Self {
            viewpoint: camera.into(),
            size: ImageSize { width, height },
            settings: RenderSettings::default(),
            sector: None,
            sketch: true,
            hud: false,
            background: None,
            host_size: None,
        }
    }

    /// The main picture of an engine's world, just as the render system draws it.
    pub fn main(world: &World) -> Self {
        Self {
            viewpoint: Viewpoint::Automatic,
            size: world.get_resource().copied().unwrap_or_default(),
            settings: world.get_resource().cloned().unwrap_or_default(),
            sector: None,
            sketch: true,
            hud: true,
            background: None,
            host_size: None,
        }
    }

    /// Makes each pixel stand for a square of `coarseness` a side, with one sample. Text and lines keep their size on screen.
    pub(crate) fn coarsen(&mut self, coarseness: u32) {
        if coarseness > 1 {
            self.size.width = self.size.width.div_ceil(coarseness);
            self.size.height = self.size.height.div_ceil(coarseness);
            self.settings.samples = super::Samples::One;
            self.settings.pixel_scale /= coarseness as f32;
        }
    }

    /// The part of the picture that is drawn, which is all of it unless a sector is given.
    pub(crate) fn drawn_part(&self) -> Sector {
        self.sector.unwrap_or(self.whole_picture())
    }

    pub(crate) fn whole_picture(&self) -> Sector {
        Sector {
            origin: [0; 2],
            size: [self.size.width, self.size.height],
        }
    }

    /// [`check`](Self::check), for what is worked out only for a whole picture.
    pub(crate) fn check_whole(&self) -> Result<()> {
        ensure!(self.drawn_part() == self.whole_picture(), Unsupported: "labels are of a whole picture, and not of a sector");
        self.check()
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.drawn_part().check(self.whole_picture().size)
    }
}
