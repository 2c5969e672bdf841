//! The light on a face, worked out at the corners of its blocks and interpolated between them.
//!
//! Neighbours share their corners, so there is one point for sixteen pixels. A block is lit in this way only if:
//!
//! - no shadow's edge can cross it,
//! - it is too small, as each lamp sees it, to hide a spot of light between its corners, and
//! - the light at each corner lies nearly on a line with that at the corners beside it.

use armillary_core::light::Emitter;
use glam::Vec3;

use super::Tools;
use super::blocks::{Candidates, retain, within_blocks};
use super::planes::{Face, Plane};
use crate::grid::{BLOCK_SIDE, BLOCKS, BLOCKS_ACROSS, Pixels};
use crate::lighting::lamp::Lamp;
use crate::lighting::shadow;
use crate::shader::LANES;
use crate::simd::rows::RUNS;
use crate::simd::shuffle::gather_pairs;
use crate::simd::*;

/// The most that the light's second differences may be, as a share of it. Where it curves smoothly, interpolation errs
/// by an eighth of them, and at a kink by no more than they are. This share is half a level at white, and less below.
const MOST_BEND: f32 = 0.004;
/// The same in the dark, where it is a sixth of a level.
const MOST_BEND_IN_THE_DARK: f32 = 0.000_05;
/// In radians, the widest that a lamp may see a block.
const WIDEST_BLOCK: f32 = 0.25;
/// With more points than this for each block, or with fewer blocks, the lattice would save nothing.
const MOST_POINTS_FOR_A_BLOCK: usize = 6;
const LEAST_LIT_BLOCKS: usize = 12;
/// Unused values before and after the points, so that those at the edges can look at their neighbours too.
const MARGIN: usize = BLOCKS_ACROSS + 1 + LANES;

#[derive(Default)]
pub(super) struct Lattice {
    /// The first point's block, by column and row, and how many points there are across and down.
    first: [usize; 2],
    size: [usize; 2],
    /// Red, green and blue at each point, row by row after the margin.
    channels: [Vec<f32>; 3],
    /// For each point, -1 where the light is nearly straight, and else 0.
    is_straight: Vec<i32>,
}

impl Lattice {
    /// Lights a face, keeps the blocks that it suits, and returns true. Or it finds that they are too few.
    ///
    /// The light has the material's colour in it, but not its texture.
    pub fn light<S: Simd>(&mut self, simd: S, face: &Face, blocks: &mut Candidates, tools: &mut Tools) -> bool {
        if blocks.own.len() < LEAST_LIT_BLOCKS {
            return false;
        }
        keep_evenly_reached(simd, face, blocks, tools);
        if blocks.own.len() < LEAST_LIT_BLOCKS {
            return false;
        }
        self.fit(blocks.own);
        if self.count() > blocks.own.len() * MOST_POINTS_FOR_A_BLOCK {
            return false;
        }
        self.light_points(simd, face, tools);
        self.keep_straight(simd, blocks, MOST_BEND_IN_THE_DARK / tools.context.exposure.factor);
        true
    }

    /// The light at a block's pixels.
    #[inline(always)]
    pub fn over<S: Simd>(&self, simd: S, block: u16) -> Vec3x16<S> {
        let column = usize::from(block) % BLOCKS_ACROSS - self.first[0];
        let row = usize::from(block) / BLOCKS_ACROSS - self.first[1];
        let upper = MARGIN + row * self.size[0] + column;
        let lower = upper + self.size[0];
        let Pixels { x, y } = Pixels::of_block(simd, 0);
        let right = x * (1.0 / BLOCK_SIDE as f32);
        let down = y * (1.0 / BLOCK_SIDE as f32);
        let (left, up) = (1.0 - right, 1.0 - down);
        let mut light = [x; 3];
        for (index, channel) in self.channels.iter().enumerate() {
            let above = left * up * channel[upper] + right * up * channel[upper + 1];
            let below = left * down * channel[lower] + right * down * channel[lower + 1];
            light[index] = above + below;
        }
        let [x, y, z] = light;
        Vec3x16 { x, y, z }
    }

    /// Lays the points over the rectangle around some blocks, which are in order.
    fn fit(&mut self, blocks: &[u16]) {
        let columns = blocks.iter().map(|block| block % BLOCKS_ACROSS as u16);
        let left = usize::from(columns.clone().min().unwrap_or_default());
        let right = usize::from(columns.max().unwrap_or_default());
        let [top, bottom] = [blocks[0], blocks[blocks.len() - 1]].map(|block| usize::from(block) / BLOCKS_ACROSS);
        self.first = [left, top];
        // A second difference takes three points.
        self.size = [right - left, bottom - top].map(|more_blocks| (more_blocks + 2).max(3));
        let length = self.count() + 2 * MARGIN;
        if self.is_straight.len() < length {
            self.channels.iter_mut().for_each(|channel| channel.resize(length, 0.0));
            self.is_straight.resize(length, 0);
        }
    }

    fn count(&self) -> usize {
        self.size[0] * self.size[1]
    }

    /// The column and the row of sixteen points, from this one on.
    #[inline(always)]
    fn places<S: Simd>(&self, simd: S, start: usize) -> [Ints<S>; 2] {
        let numbers = ints(simd, NUMBERS) + start as i32;
        let rows = to_ints((to_floats(numbers) + 0.5) * (1.0 / self.size[0] as f32));
        [numbers - rows * self.size[0] as i32, rows]
    }

    fn light_points<S: Simd>(&mut self, simd: S, face: &Face, tools: &mut Tools) {
        let Tools {
            context,
            draw,
            surface,
            illumination,
            ..
        } = tools;
        // Some points lie beyond the triangle, on its plane.
        surface.points.extrapolates = true;
        vectorized!(simd, {
            for batch in (0..self.count()).step_by(RUNS * LANES) {
                let starts = (batch..self.count()).step_by(LANES).take(RUNS);
                surface.points.clear();
                for (run, start) in starts.clone().enumerate() {
                    let pixels = within_blocks(self.places(simd, start), [self.first[0] as f32, self.first[1] as f32]);
                    surface.points.push(pixels, ints(simd, face.corners), true);
                    surface.base.set(run, Vec3x16::splat(simd, draw.material.color.rgb()));
                }
                surface.points.find_barycentrics(simd);
                illumination.reflect(simd, context, draw, surface);
                for (run, start) in starts.enumerate() {
                    for (index, channel) in self.channels.iter_mut().enumerate() {
                        channel[MARGIN + start..][..LANES].copy_from_slice(&illumination.light.component(run, index).0);
                    }
                }
            }
        });
        surface.points.extrapolates = false;
    }

    fn keep_straight<S: Simd>(&mut self, simd: S, blocks: &mut Candidates, in_the_dark: f32) {
        let [width, height] = self.size;
        vectorized!(simd, {
            for start in (0..self.count()).step_by(LANES) {
                let [column, row] = self.places(simd, start);
                let is_inner_column = column.simd_gt(0) & column.simd_lt(width as i32 - 1);
                let is_inner_row = row.simd_gt(0) & row.simd_lt(height as i32 - 1);
                let at = MARGIN + start;
                let zero = floats(simd, 0.0);
                let mut is_straight = Mask::splat(simd, true);
                for channel in &self.channels {
                    let here = sixteen(simd, channel, at);
                    let across = sixteen(simd, channel, at - 1) + sixteen(simd, channel, at + 1) - (here + here);
                    let down = sixteen(simd, channel, at - width) + sixteen(simd, channel, at + width) - (here + here);
                    let bend = is_inner_column.select(across.abs(), zero) + is_inner_row.select(down.abs(), zero);
                    is_straight &= bend.simd_le(here * MOST_BEND + in_the_dark);
                }
                let flags = is_straight.select(ints(simd, -1), ints(simd, 0));
                flags.store_slice(&mut self.is_straight[start..][..LANES]);
            }
            retain!(simd, blocks, |places| {
                let [columns, rows] = places;
                let upper = (rows - self.first[1] as i32) * width as i32 + (columns - self.first[0] as i32);
                let (a, b) = gather_pairs(&self.is_straight, upper);
                let (c, d) = gather_pairs(&self.is_straight, upper + width as i32);
                (a & b & c & d).simd_lt(0)
            });
        });
    }
}

#[inline(always)]
fn sixteen<S: Simd>(simd: S, values: &[f32], first: usize) -> Floats<S> {
    Floats::from_slice(simd, &values[first..][..LANES])
}

/// Keeps the blocks on which no lamp can draw anything that their corners would miss.
fn keep_evenly_reached<S: Simd>(
    simd: S,
    face: &Face,
    blocks: &mut Candidates,
    Tools { context, surface, .. }: &mut Tools,
) {
    if !context.light_needs_positions() {
        return;
    }
    let planes = surface.points.vertices.positions.columns().each_ref();
    let planes = planes.map(|table| face.plane_of(table));
    let per_w = face.per_w();
    vectorized!(simd, {
        surface.points.clear();
        let pixels = Pixels::of_block(simd, blocks.own[0].into());
        surface.points.push(pixels, ints(simd, face.corners), true);
        surface.points.find_barycentrics(simd);
        surface.find_normal(simd);
        let normal = surface.normal.get(simd, 0).first();

        let reach = Reach {
            lamps: context.lighting.lamps,
            positions: planes,
            per_w,
            normal,
        };
        // Far from any shadow, one test of the whole tile does for all its blocks.
        let origin = [ints(simd, 0); 2];
        if !reach
            .is_even(origin, [BLOCKS_ACROSS as f32, (BLOCKS / BLOCKS_ACROSS) as f32])
            .all_true()
        {
            retain!(simd, blocks, |places| reach.is_even(places, [1.0, 1.0]));
        }
    });
}

/// How the lamps reach a face.
struct Reach<'a> {
    lamps: &'a [Lamp<'a>],
    /// The planes of x, y and z over w.
    positions: [Plane; 3],
    per_w: Plane,
    normal: Vec3,
}

impl Reach<'_> {
    /// Tests sixteen rectangles, which start at some blocks and are so many blocks wide and high.
    #[inline(always)]
    fn is_even<S: Simd>(&self, places: [Ints<S>; 2], [width, height]: [f32; 2]) -> Mask<S> {
        let simd = places[0].simd;
        let mut corners = [Vec3x16::splat(simd, Vec3::ZERO); 4];
        let mut is_even = Mask::splat(simd, true);
        for (corner, offset) in corners
            .iter_mut()
            .zip([[0.0, 0.0], [width, 0.0], [0.0, height], [width, height]])
        {
            let pixels = within_blocks(places, offset);
            let w = 1.0 / self.per_w.at(pixels);
            *corner = position(self.positions, pixels) * w;
            // Beyond the horizon it is negative.
            is_even &= w.simd_gt(0.0);
        }
        for lamp in self.lamps {
            is_even &= looks_small(lamp, &corners);
            if !lamp.shadows.is_empty() {
                is_even &= shadow::is_even_within(lamp.shadows, &corners, self.normal);
            }
        }
        is_even
    }
}

#[inline(always)]
fn position<S: Simd>([x, y, z]: [Plane; 3], pixels: Pixels<S>) -> Vec3x16<S> {
    Vec3x16 {
        x: x.at(pixels),
        y: y.at(pixels),
        z: z.at(pixels),
    }
}

/// Whether blocks are narrow as a lamp sees them, also beside its beam.
#[inline(always)]
fn looks_small<S: Simd>(lamp: &Lamp, corners: &[Vec3x16<S>; 4]) -> Mask<S> {
    let (position, cone) = match lamp.emitter {
        Emitter::Positional { position, cone, .. } => (position, cone),
        Emitter::Directional { .. } => return Mask::splat(corners[0].x.simd, true),
    };
    let beam_squared = cone.map_or(1.0, |cone| cone.half_angle_squared().min(1.0));
    let diagonal = corners[3] - corners[0];
    let other_diagonal = corners[2] - corners[1];
    let to_lamp = corners[0] - position;
    let width_squared = diagonal.dot(diagonal).at_least(other_diagonal.dot(other_diagonal));
    width_squared.simd_le(to_lamp.dot(to_lamp) * (WIDEST_BLOCK * WIDEST_BLOCK * beam_squared))
}
