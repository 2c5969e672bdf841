//! The walks over the depth image, which find each pixel's horizons.

use std::f32::consts::TAU;

use glam::{Vec2, Vec4};
use rayon::prelude::*;

use super::NOTHING;
use crate::frame::Frame;
use crate::frame::outputs::Buffers;
use crate::lighting::ssao::Ssao;
use crate::passes::tiles::draw_tiles;
use crate::placement::Placement;
use crate::scene::draw::Draw;
use crate::scene::view::ScreenView;
use crate::shading::prepasses::Prepasses;
use crate::simd::shuffle::gather;
use crate::simd::*;

const WALKS: usize = 4;
const STEPS: usize = 4;
/// A walk goes no further than this share of the image's height.
const LONGEST_WALK: f32 = 0.2;
/// Each pixel of a 4x4 square turns its walks by another share, in Bayer's order. The blur then takes in one of each.
const TURNS: [[usize; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
/// A horizon whose sine is below this may be no more than a facet of a smooth surface.
const LEAST_SINE: f32 = 0.15;

/// The depths and normals of a view, and what it takes to walk over them.
pub(super) struct HorizonSearch {
    view: ScreenView,
    pub depths: Vec<f32>,
    normals: Vec<[f32; 3]>,
    radius: f32,
    /// Pixel p at depth d lies at `(p * slope[0] + slope[1]) * d + p * offset[0] + offset[1]` in view space.
    slope: [Vec2; 2],
    offset: [Vec2; 2],
    /// The x and y of each walk's heading, for sixteen pixels of each row of [`TURNS`].
    headings: [[[[f32; LANES]; 2]; WALKS]; 4],
}

impl HorizonSearch {
    pub fn new(frame: &Frame, view: ScreenView, ssao: Ssao) -> Self {
        let solids: Vec<Draw> = frame
            .draws
            .iter()
            .filter(|draw| draw.material.blocks_light())
            .copied()
            .collect();
        let area = view.size[0] as usize * view.size[1] as usize;
        let mut depths = vec![0.0; area];
        let mut normals = vec![[0.0; 3]; area];
        let buffers = Buffers::new().with_depths(&mut depths).with_normals(&mut normals);
        draw_tiles(
            &Prepasses::default(),
            &Frame::new(view, &solids),
            &Placement::new(&view, &solids),
            buffers,
        );
        for (depth, normal) in depths.iter_mut().zip(&normals) {
            *depth = if *normal == [0.0; 3] { NOTHING } else { *depth };
        }

        // The projection, solved for x and y.
        let matrix = view.clip_from_view.as_mat4();
        let scale = Vec2::new(matrix.x_axis.x, matrix.y_axis.y);
        let first_ndc = Vec2::new(-1.0, 1.0);
        let ndc_step = first_ndc * -2.0 / Vec2::from(view.size.map(|side| side as f32));
        let solved = |column: Vec4| {
            [
                ndc_step * column.w,
                first_ndc * column.w - Vec2::new(column.x, column.y),
            ]
        };
        let heading = |row: usize, walk: usize, lane: usize| {
            let turn = TURNS[row][lane % 4] as f32 / LANES as f32;
            Vec2::from_angle((walk as f32 + turn) / WALKS as f32 * TAU)
        };
        Self {
            view,
            depths,
            normals,
            radius: ssao.radius,
            slope: solved(-matrix.z_axis).map(|term| term / scale),
            offset: solved(matrix.w_axis).map(|term| term / scale),
            headings: std::array::from_fn(|row| {
                std::array::from_fn(|walk| {
                    [0, 1].map(|axis| std::array::from_fn(|lane| heading(row, walk, lane)[axis]))
                })
            }),
        }
    }

    /// The share of the light that is hidden from each pixel.
    pub fn all_hidden(&self) -> Vec<f32> {
        let mut hidden = vec![0.0; self.depths.len()];
        let rows = hidden.par_chunks_mut(self.view.size[0] as usize).enumerate();
        rows.for_each(|(y, row)| self.view.simd.dispatch(HorizonRow { search: self, y, row }));
        hidden
    }

    /// The point in view space that each of some pixels sees. Their columns and rows are whole, and in the image.
    #[inline(always)]
    fn point<S: Simd>(&self, column: Floats<S>, row: Floats<S>) -> Vec3x16<S> {
        let index = to_ints(row) * self.view.size[0] as i32 + to_ints(column);
        let depth: Floats<S> = gather(bytemuck::cast_slice(&self.depths), index).bitcast();
        let Self { slope, offset, .. } = self;
        let x = column + 0.5;
        let y = row + 0.5;
        Vec3x16 {
            x: (x * slope[0].x + slope[1].x) * depth + (x * offset[0].x + offset[1].x),
            y: (y * slope[0].y + slope[1].y) * depth + (y * offset[0].y + offset[1].y),
            z: -depth,
        }
    }

    /// The share of the light that is hidden from up to sixteen pixels of a row.
    #[inline(always)]
    fn hidden<S: Simd>(&self, simd: S, first: usize, y: usize, normals: &[[f32; 3]]) -> Floats<S> {
        let [width, height] = self.view.size.map(|side| side as f32);
        let mut components = [Lanes::default(); 3];
        let mut starts = [0.0; LANES];
        for (lane, normal) in normals.iter().enumerate() {
            for (component, value) in components.iter_mut().zip(normal) {
                component.0[lane] = *value;
            }
            // Turned about, so that how far a walk's steps go does not follow which way it heads.
            starts[lane] = (TURNS[lane % 4][(y + 1) % 4] as f32 + 0.5) / LANES as f32;
        }
        let normal = Vec3x16::load(simd, &components);
        let column = (to_floats(ints(simd, NUMBERS)) + first as f32).at_most(width - 1.0);
        let row = floats(simd, y as f32);
        let own = self.point(column, row);
        let pixel_size = (own.z * -self.slope[0].y + self.offset[0].y).abs();
        let length = (self.radius / pixel_size).at_most(height * LONGEST_WALK);

        let mut sum = floats(simd, 0.0);
        for [across, down] in &self.headings[y % 4] {
            let mut highest = floats(simd, 0.0);
            for step in 0..STEPS {
                // The steps crowd near the start, where creases are.
                let share = (floats(simd, starts) + step as f32) * (1.0 / STEPS as f32);
                let distance = share * share * length + 1.0;
                let other_column = (column + floats(simd, *across) * distance + 0.5).floor();
                let other_row = (row + floats(simd, *down) * distance + 0.5).floor();
                let other = self.point(
                    other_column.at_least(0.0).at_most(width - 1.0),
                    other_row.at_least(0.0).at_most(height - 1.0),
                );
                let offset = other - own;
                let squared = offset.dot(offset).at_least(f32::MIN_POSITIVE);
                let sine = saturate((offset.dot(normal) / squared.sqrt() - LEAST_SINE) * (1.0 / (1.0 - LEAST_SINE)));
                let nearness = saturate(2.0 - squared * (2.0 / (self.radius * self.radius)));
                highest = highest.at_least(sine * sine * nearness);
            }
            sum += highest;
        }
        sum * (1.0 / WALKS as f32)
    }
}

struct HorizonRow<'a> {
    search: &'a HorizonSearch,
    y: usize,
    row: &'a mut [f32],
}

impl Kernel for HorizonRow<'_> {
    fn run<S: Simd>(self, simd: S) {
        let normals = self.search.normals[self.y * self.row.len()..][..self.row.len()].chunks(LANES);
        vectorized!(simd, {
            for (number, (hidden, normals)) in self.row.chunks_mut(LANES).zip(normals).enumerate() {
                if normals.iter().any(|normal| *normal != [0.0; 3]) {
                    let found = self.search.hidden(simd, number * LANES, self.y, normals).to_array();
                    hidden.copy_from_slice(&found[..hidden.len()]);
                }
            }
        });
    }
}
