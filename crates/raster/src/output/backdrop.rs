//! What shows where nothing is drawn: a plain colour, the sky, a panorama or a skybox, and any ground over that.

use armillary_core::geometry::perspective;
use glam::{Vec3, Vec4};

use super::excess::Excess;
use super::ground::GroundView;
use super::homography::from_pixel_of_tile;
use super::skybox::{SkyboxView, Tints};
use crate::frame::exposure::exposed;
use crate::frame::{Frame, Lighting};
use crate::grid::{BLOCKS, Pixels};
use crate::lighting::environment::{Environment, levelled, sky};
use crate::lighting::panorama::PlacedPanorama;
use crate::placement::job::Job;
use crate::scene::view::ScreenView;
use crate::simd::*;
use crate::visibility::buffer::Visibility;
use crate::visibility::fragments::Coverage;

/// A little blur takes the hard line out of the horizon.
const SKY_BLUR: f32 = 0.05;

/// The memory for a tile's background, where that takes too long to work out twice.
#[derive(Default)]
pub(crate) struct Painting {
    colors: Vec<[Lanes<f32>; 4]>,
    /// The blocks that are not wholly covered.
    open_blocks: Vec<usize>,
    skybox: SkyboxView,
    tints: Tints,
}

/// The background of one tile.
pub(crate) struct BackdropView<'a> {
    frame: &'a Frame<'a>,
    /// Where the sky is visible: the rows of the matrix from a pixel of the tile to the direction that it sees.
    direction_from_pixel: Option<[Vec4; 3]>,
    ground: Option<GroundView<'a>>,
    /// For each block, once it has been painted: colours that are multiplied by their alpha, and that alpha.
    painted: Option<&'a [[Lanes<f32>; 4]]>,
    /// In their place, for a soft skybox.
    tints: Option<&'a Tints>,
    /// The plain colour, as a pixel.
    plain: i32,
}

impl<'a> BackdropView<'a> {
    pub fn new(frame: &'a Frame, origin: [i32; 2]) -> Self {
        let Frame { lighting, backdrop, .. } = frame;
        let has_sky = lighting.environment.is_some_and(|sky| sky.visible);
        let has_picture = backdrop.skybox.is_some() || visible_panorama(lighting).is_some();
        let ground = backdrop.ground.as_ref();
        let shows_sky = backdrop.shows_sky && (has_sky || has_picture);
        Self {
            frame,
            direction_from_pixel: shows_sky.then(|| direction_from_pixel(frame.view, origin)),
            ground: ground.and_then(|ground| GroundView::new(ground, &frame.view, origin)),
            painted: None,
            tints: None,
            plain: i32::from_le_bytes(frame.backdrop.color.to_srgb8()),
        }
    }

    /// Paints the frame's skybox, panorama or ground, if it has any, wherever the tile leaves it uncovered.
    #[inline(never)]
    pub fn painted<S: Simd>(mut self, simd: S, job: &Job, coverage: &[Coverage], painting: &'a mut Painting) -> Self {
        let Frame { lighting, backdrop, .. } = self.frame;
        let panorama = visible_panorama(lighting);
        let has_picture = backdrop.skybox.is_some() || panorama.is_some();
        if !(backdrop.shows_sky && has_picture) && self.ground.is_none() {
            return self;
        }
        let Painting {
            colors,
            open_blocks,
            skybox: skybox_view,
            tints,
        } = painting;
        if let (Some(rows), Some(skybox), None) = (&self.direction_from_pixel, backdrop.skybox, &self.ground)
            && skybox.is_soft
        {
            skybox_view.read_softly(simd, (skybox, lighting.up), rows, tints);
            self.tints = Some(tints);
            return self;
        }
        colors.resize(BLOCKS, Default::default());
        open_blocks.clear();
        open_blocks.extend(job.blocks().iter().filter(|block| coverage[*block] != Coverage::Whole));
        match (&self.direction_from_pixel, backdrop.skybox, panorama) {
            (Some(rows), Some(skybox), _) => skybox_view.read(simd, (skybox, lighting.up), rows, open_blocks, colors),
            (Some(rows), None, Some(panorama)) => self.paint_panorama(simd, &panorama, rows, open_blocks, colors),
            _ => vectorized!(simd, {
                for block in open_blocks.iter() {
                    let (color, alpha) = self.color(simd, *block);
                    colors[*block] = color.with_alpha(alpha);
                }
            }),
        }
        if let Some(ground) = &self.ground {
            let is_over_plain_color = self.direction_from_pixel.is_none() && self.is_opaque();
            ground.paint(simd, is_over_plain_color, open_blocks, colors);
        }
        self.painted = Some(colors);
        self
    }

    fn paint_panorama<S: Simd>(
        &self,
        simd: S,
        panorama: &PlacedPanorama,
        rows: &[Vec4; 3],
        blocks: &[usize],
        colors: &mut [[Lanes<f32>; 4]],
    ) {
        let level = background_level(panorama, rows);
        vectorized!(simd, {
            for block in blocks {
                let direction = Pixels::of_block(simd, *block).homogeneous().transformed(rows);
                let light = panorama.radiance(direction, floats(simd, level));
                colors[*block] = exposed(&self.frame.exposure, light)
                    .saturated()
                    .with_alpha(floats(simd, 1.0));
            }
        });
    }

    /// Adds the excess of a sky or a panorama, as far as the opaque surfaces leave it uncovered.
    #[inline(never)]
    pub fn add_excess<S: Simd>(&self, simd: S, job: &Job, opaque: &Visibility, excess: &mut Excess) {
        let (Some(rows), None) = (&self.direction_from_pixel, self.frame.backdrop.skybox) else {
            return;
        };
        let Frame { lighting, exposure, .. } = self.frame;
        let panorama = visible_panorama(lighting).map(|panorama| (panorama, background_level(&panorama, rows)));
        vectorized!(simd, {
            for block in job.blocks().iter() {
                let mut open = floats(simd, 0.0);
                for cell in &opaque.cells[block * opaque.samples..][..opaque.samples] {
                    open = ints(simd, cell.ids)
                        .simd_eq(0)
                        .select(open + 1.0 / opaque.samples as f32, open);
                }
                let light = match (&panorama, &lighting.environment) {
                    _ if !any_positive(open) => continue,
                    (Some((panorama, level)), _) => {
                        let direction = Pixels::of_block(simd, block).homogeneous().transformed(rows);
                        panorama.radiance(direction, floats(simd, *level))
                    }
                    (None, Some(environment)) => self.sky_light(simd, environment, rows, block),
                    (None, None) => continue,
                };
                excess.add_to_block(block, exposure.excess(light, exposed(exposure, light)) * open);
            }
        });
    }

    #[inline(always)]
    fn sky_light<S: Simd>(&self, simd: S, environment: &Environment, rows: &[Vec4; 3], block: usize) -> Vec3x16<S> {
        let direction = Pixels::of_block(simd, block)
            .homogeneous()
            .transformed(rows)
            .normalized();
        sky(
            environment,
            levelled(self.frame.lighting.up, direction).y,
            floats(simd, SKY_BLUR),
        )
    }

    pub fn is_plain(&self) -> bool {
        self.direction_from_pixel.is_none() && self.ground.is_none()
    }

    /// The pixel that fills a block, if one does.
    #[inline(always)]
    pub fn only_pixel(&self, block: usize) -> Option<i32> {
        match self.tints {
            Some(tints) => Some(tints.pixel(block)),
            None => self.is_plain().then_some(self.plain),
        }
    }

    /// Whether every pixel's alpha is 1.
    pub fn is_opaque(&self) -> bool {
        self.direction_from_pixel.is_some() || self.frame.backdrop.color.alpha() >= 1.0
    }

    /// A block's colours, premultiplied, and their alpha.
    #[inline(always)]
    pub fn color<S: Simd>(&self, simd: S, block: usize) -> (Vec3x16<S>, Floats<S>) {
        let Frame { lighting, backdrop, .. } = self.frame;
        if let Some(tints) = self.tints {
            return (Vec3x16::splat(simd, tints.color(block)), floats(simd, 1.0));
        }
        if let Some(colors) = self.painted {
            return (Vec3x16::load(simd, &colors[block]), floats(simd, colors[block][3].0));
        }
        let (Some(rows), Some(environment)) = (&self.direction_from_pixel, &lighting.environment) else {
            let alpha = backdrop.color.alpha();
            return (Vec3x16::splat(simd, backdrop.color.rgb() * alpha), floats(simd, alpha));
        };
        let light = self.sky_light(simd, environment, rows, block);
        (exposed(&self.frame.exposure, light).saturated(), floats(simd, 1.0))
    }
}

fn background_level(panorama: &PlacedPanorama, rows: &[Vec4; 3]) -> f32 {
    // The rows give directions that end one unit ahead, so a step of one pixel is its angle.
    panorama.background_level(Vec3::from(rows.map(|row| row.y)).length())
}

fn visible_panorama<'a>(lighting: &Lighting<'a>) -> Option<PlacedPanorama<'a>> {
    lighting.panorama.filter(|placed| placed.visible)
}

fn direction_from_pixel(mut view: ScreenView, origin: [i32; 2]) -> [Vec4; 3] {
    if !view.is_perspective() {
        // Parallel rays would all see one point of the sky, so it is shown as through a wide lens.
        view.clip_from_view = perspective::symmetric(1.0, 1.0, 1.0, 2.0);
    }
    let [x, y, _, w] = [0, 1, 2, 3].map(|row| view.screen_from_scene().row(row).truncate());
    from_pixel_of_tile([x, y, w], origin)
}
