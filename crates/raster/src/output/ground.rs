//! A studio's ground, painted into the background: a pool of colour, a grid and soft shadows.
//!
//! A plane needs no triangles. Its picture is a homography, so one 3x3 matrix takes each pixel to its point.

use glam::{DMat4, Vec4};

use super::homography::from_pixel_of_tile;
use crate::frame::backdrop::{GroundPlane, GroundShadow, MAJOR_EVERY};
use crate::grid::Pixels;
use crate::scene::view::ScreenView;
use crate::simd::shuffle::interpolated_in_square;
use crate::simd::*;

/// The pool of colour has faded to a quarter this far out, and the grid has faded to nothing this far out.
const POOL_RADIUS: f32 = 3.2;
const GRID_RADIUS: f32 = 4.0;
const LINE_WIDTH: f32 = 0.004;
/// Every tenth line is this many times as wide.
const MAJOR_WIDTH: f32 = 2.5;
/// A shadow fades out over this share of its picture's side, at the edges of that.
const SHADOW_RIM: f32 = 0.1;

/// The ground as one tile sees it.
#[derive(Clone, Copy)]
pub(crate) struct GroundView<'a> {
    ground: &'a GroundPlane<'a>,
    /// The rows of the matrix from a pixel of the tile to its homogeneous x and z.
    ground_from_pixel: [Vec4; 3],
}

impl<'a> GroundView<'a> {
    /// `None` from below, where it does not show.
    pub fn new(ground: &'a GroundPlane, view: &ScreenView, origin: [i32; 2]) -> Option<Self> {
        let viewer = DMat4::from(ground.scene_from_ground.inverse()) * view.viewer();
        let matrix = view.screen_from_scene() * DMat4::from(ground.scene_from_ground);
        let screen_from_ground = [0, 1, 3]
            .map(|row| matrix.row(row))
            .map(|row| glam::dvec3(row.x, row.z, row.w));
        let rows = from_pixel_of_tile(screen_from_ground, origin);
        (viewer.y > 0.0 && rows.iter().all(|row| row.is_finite())).then_some(Self {
            ground,
            ground_from_pixel: rows,
        })
    }

    /// Paints over some blocks, whose colours are multiplied by their alpha.
    #[inline(never)]
    pub fn paint<S: Simd>(&self, simd: S, shows_surface: bool, blocks: &[usize], colors: &mut [[Lanes<f32>; 4]]) {
        /// Keeps the arithmetic finite at the horizon, where nothing shows.
        const FURTHEST: f32 = 1e4;
        let ground = self.ground;
        let rows = &self.ground_from_pixel;
        vectorized!(simd, {
            for block in blocks {
                let point = Pixels::of_block(simd, *block).homogeneous().transformed(rows);
                let is_ahead = point.z.simd_gt(0.0);
                if is_ahead.all_false() {
                    continue;
                }
                let furthest = floats(simd, FURTHEST);
                let distance = 1.0 / point.z.at_least(f32::MIN_POSITIVE);
                let x = is_ahead.select((point.x * distance).at_least(-furthest).at_most(furthest), furthest);
                let z = is_ahead.select((point.y * distance).at_least(-furthest).at_most(furthest), furthest);
                let squared = x * x + z * z;

                let mut color = Vec3x16::load(simd, &colors[*block]);
                if shows_surface {
                    let pool = 1.0 / (squared * (1.0 / (POOL_RADIUS * POOL_RADIUS)) + 1.0);
                    color = color.mix(
                        Vec3x16::splat(simd, ground.color.rgb()),
                        pool * pool * ground.color.alpha(),
                    );
                    let fade = saturate(1.0 - squared * (1.0 / (GRID_RADIUS * GRID_RADIUS)));
                    if any_positive(fade) {
                        let lines = self.lines(0, x, distance).at_least(self.lines(1, z, distance));
                        let share = lines * fade * fade * fade * ground.grid.alpha();
                        color = color.mix(Vec3x16::splat(simd, ground.grid.rgb()), share);
                    }
                }
                let mut lit = floats(simd, 1.0);
                for shadow in &ground.shadows {
                    lit *= 1.0 - shadow.at(x, z);
                }
                let alpha = 1.0 - (1.0 - floats(simd, colors[*block][3].0)) * lit;
                colors[*block] = (color * lit).with_alpha(alpha);
            }
        });
    }

    /// The share of each pixel that the lines across one axis cover.
    #[inline(always)]
    fn lines<S: Simd>(&self, axis: usize, place: Floats<S>, distance: Floats<S>) -> Floats<S> {
        // The quotient rule gives how far the place moves from one pixel to the next.
        let own = self.ground_from_pixel[axis];
        let w = self.ground_from_pixel[2];
        let along_x = (own.x - place * w.x) * distance;
        let along_y = (own.y - place * w.y) * distance;
        let pixel = (along_x.abs() + along_y.abs()).at_least(f32::MIN_POSITIVE).at_most(1.0);
        let place = place - self.ground.grid_origin[axis];
        let spacing = self.ground.spacing;
        let minor = covered(place, pixel, spacing, LINE_WIDTH);
        minor.at_least(covered(place, pixel, spacing * MAJOR_EVERY, LINE_WIDTH * MAJOR_WIDTH))
    }
}

/// A box filter over a row of lines, exactly: the difference of their summed widths up to its two ends.
#[inline(always)]
fn covered<S: Simd>(place: Floats<S>, pixel: Floats<S>, spacing: f32, width: f32) -> Floats<S> {
    let from_nearest = place - (place * (1.0 / spacing) + 0.5).floor() * spacing;
    let mut sums = [from_nearest - pixel * 0.5, from_nearest + pixel * 0.5];
    for sum in &mut sums {
        let nearest = (*sum * (1.0 / spacing) + 0.5).floor();
        *sum = nearest * width + (*sum - nearest * spacing).at_least(-width / 2.0).at_most(width / 2.0);
    }
    saturate((sums[1] - sums[0]) / pixel)
}

impl GroundShadow<'_> {
    #[inline(always)]
    fn at<S: Simd>(&self, x: Floats<S>, z: Floats<S>) -> Floats<S> {
        let u = (x - self.centre.x) * (1.0 / self.width) + 0.5;
        let v = (z - self.centre.y) * (1.0 / self.width) + 0.5;
        let within = saturate(u.at_most(1.0 - u).at_most(v.at_most(1.0 - v)) * (1.0 / SHADOW_RIM));
        if !any_positive(within) {
            return within;
        }
        let side = self.image.width as f32;
        let x = (u * side - 0.5).at_least(0.0).at_most(side - 2.0);
        let y = (v * side - 0.5).at_least(0.0).at_most(side - 2.0);
        saturate(interpolated_in_square(&self.image.values, self.image.width, x, y)) * within * self.darkness
    }
}
