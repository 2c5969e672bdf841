//! What shows where nothing is drawn: a plain colour, the sky, or a skybox.

use glam::{DMat3, Vec4};

use super::skybox::SkyboxView;
use super::tone_map::exposed;
use crate::geometry::perspective;
use crate::raster::frame::{Frame, ScreenView};
use crate::raster::job::Job;
use crate::raster::shading::environment::{levelled, sky};
use crate::raster::shading::fragments::Coverage;
use crate::raster::shading::interpolate::Pixels;
use crate::raster::simd::*;

/// A little blur takes the hard line out of the horizon.
const SKY_BLUR: f32 = 0.05;

/// The background of one tile.
pub(crate) struct Backdrop<'a> {
    frame: &'a Frame<'a>,
    /// Where the sky is visible: the rows of the matrix from a pixel of the tile to the direction that it sees.
    direction_from_pixel: Option<[Vec4; 3]>,
    /// For each block, once a skybox has been read.
    skybox: Option<&'a [[Lanes<f32>; 3]]>,
    /// The plain colour, as a pixel.
    pub plain: i32,
}

impl<'a> Backdrop<'a> {
    pub fn new(frame: &'a Frame, origin: [i32; 2]) -> Self {
        let lighting = frame.lighting;
        let shows_sky = lighting.skybox.is_some() || lighting.environment.is_some_and(|sky| sky.visible);
        Self {
            frame,
            direction_from_pixel: shows_sky.then(|| direction_from_pixel(frame.view, origin)),
            skybox: None,
            plain: i32::from_le_bytes(frame.lighting.background.to_srgb8()),
        }
    }

    /// Reads the frame's skybox, if it has one, wherever the tile leaves it uncovered.
    pub fn with_skybox<S: Simd>(mut self, simd: S, job: &Job, coverage: &[Coverage], view: &'a mut SkyboxView) -> Self {
        let lighting = self.frame.lighting;
        if let Some((skybox, rows)) = lighting.skybox.zip(self.direction_from_pixel.as_ref()) {
            view.read(simd, (skybox, lighting.up), rows, job.blocks(), coverage);
            self.skybox = Some(&view.colors);
        }
        self
    }

    pub fn is_plain(&self) -> bool {
        self.direction_from_pixel.is_none()
    }

    /// A block's colours, premultiplied, and their alpha.
    #[inline(always)]
    pub fn color<S: Simd>(&self, simd: S, block: usize) -> (Triple<S>, f32) {
        let lighting = self.frame.lighting;
        if let Some(colors) = self.skybox {
            return (Triple::load(simd, &colors[block]), 1.0);
        }
        let (Some(rows), Some(environment)) = (&self.direction_from_pixel, &lighting.environment) else {
            let alpha = lighting.background.alpha();
            return (Triple::splat(simd, lighting.background.rgb() * alpha), alpha);
        };
        let direction = Pixels::of_block(simd, block)
            .homogeneous()
            .transformed(rows)
            .normalized();
        let light = sky(environment, levelled(lighting.up, direction).y, floats(simd, SKY_BLUR));
        (exposed(lighting, light).saturated(), 1.0)
    }
}

fn direction_from_pixel(mut view: ScreenView, origin: [i32; 2]) -> [Vec4; 3] {
    if !view.is_perspective() {
        // Parallel rays would all see one point of the sky, so it is shown as through a wide lens.
        view.clip_from_view = perspective::symmetric(1.0, 1.0, 1.0, 2.0);
    }
    let [x, y, _, w] = [0, 1, 2, 3].map(|row| view.screen_from_scene().row(row).truncate());
    let x_in_tile = x - w * f64::from(origin[0]);
    let y_in_tile = y - w * f64::from(origin[1]);
    // These rows go in as columns, so the inverse's rows come out as columns too.
    let inverse = DMat3::from_cols(x_in_tile, y_in_tile, w).inverse();
    [inverse.x_axis, inverse.y_axis, inverse.z_axis].map(|row| row.as_vec3().extend(0.0))
}
