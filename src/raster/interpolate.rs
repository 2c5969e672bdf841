//! Perspective-correct interpolation, worked out at each pixel from the unclipped homogeneous vertices.

use glam::{DMat3, DVec3, Vec4};

use super::lanes::*;
use super::shuffle::Table;
use super::tile::Job;
use super::visibility::{BLOCKS_ACROSS, Slot};
use crate::asset::Shading;
use crate::geometry::normal_matrix;

/// The centres of sixteen pixels, from the tile's corner.
#[derive(Clone, Copy)]
pub(super) struct Pixels<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
}

impl<S: Simd> Pixels<S> {
    #[inline(always)]
    pub fn of_block(simd: S, block: usize) -> Self {
        let (left, top) = ((block % BLOCKS_ACROSS * 4) as f32, (block / BLOCKS_ACROSS * 4) as f32);
        Self { x: to_floats(ints(simd, COLUMNS)) + 0.5 + left, y: to_floats(ints(simd, ROWS)) + 0.5 + top }
    }

    /// From a block number above a lane number.
    #[inline(always)]
    pub fn at(places: Ints<S>) -> Self {
        let blocks = places >> 4;
        let x = (blocks & (BLOCKS_ACROSS as i32 - 1)) << 2 | places & 3;
        let y = blocks >> BLOCKS_ACROSS.ilog2() << 2 | places >> 2 & 3;
        Self { x: to_floats(x) + 0.5, y: to_floats(y) + 0.5 }
    }
}

/// The attributes of one cluster's vertices. Directions and positions are in scene space.
#[derive(Default)]
pub(super) struct Vertices {
    /// Homogeneous x, y and w, from the tile's corner.
    screen: [Table; 3],
    pub positions: [Table; 3],
    pub normals: [Table; 3],
    pub uvs: [[Table; 2]; 2],
    pub colors: [Table; 4],
    pub tangents: [Table; 4],
    pub has_colors: bool,
    pub has_tangents: bool,
    pub mirrored: bool,
}

/// The rows of a matrix beside a translation.
fn rows(linear: DMat3, translation: DVec3) -> [Vec4; 3] {
    [0, 1, 2].map(|row| linear.row(row).extend(translation[row]).as_vec4())
}

/// Scaled so that its largest entry is 1, for directions whose length does not matter.
fn direction_rows(linear: DMat3) -> [Vec4; 3] {
    let largest = linear.x_axis.abs().max(linear.y_axis.abs()).max(linear.z_axis.abs()).max_element();
    rows(linear * (1.0 / largest.max(f64::MIN_POSITIVE)), DVec3::ZERO)
}

impl Vertices {
    pub fn prepare<S: Simd>(&mut self, simd: S, job: &Job, slot: Slot) {
        let (draw, placed) = (&job.draws[slot.draw as usize], &job.placed[slot.draw as usize]);
        let (clusters, linear) = (&draw.mesh.clusters, draw.scene_from_model.matrix3);
        let cluster = &clusters.list[slot.cluster as usize];
        let screen = placed.screen_from_model.transpose();
        let [left, top] = job.origin.map(|pixel| screen.w_axis * pixel as f32);
        let screen = [screen.x_axis - left, screen.y_axis - top, screen.w_axis];
        self.mirrored = placed.mirrored;
        self.has_colors = !clusters.colors.is_empty();
        self.has_tangents = !clusters.tangents.is_empty() && draw.material.normal_map.is_some();
        vectorized!(simd, {
            let positions = cluster.vertices(&clusters.positions);
            transform(simd, positions, &screen, &mut self.screen);
            transform(simd, positions, &rows(linear, draw.scene_from_model.translation), &mut self.positions);
            transform(
                simd,
                cluster.vertices(&clusters.normals),
                &direction_rows(normal_matrix(&linear)),
                &mut self.normals,
            );
            if draw.material.maps().next().is_some() {
                for (stream, tables) in clusters.uvs.iter().zip(&mut self.uvs) {
                    if stream.is_empty() {
                        *tables = Default::default();
                    }
                    copy(simd, cluster.vertices(stream), tables);
                }
            }
            copy(simd, cluster.vertices(&clusters.colors), &mut self.colors);
            if self.has_tangents && draw.material.shading != Shading::Unlit {
                let tangents = cluster.vertices(&clusters.tangents);
                transform(simd, tangents, &direction_rows(linear), &mut self.tangents);
                for (block, tangent) in tangents.iter().enumerate() {
                    self.tangents[3].set(block, floats(simd, tangent[3].0) * linear.determinant().signum() as f32);
                }
            }
        });
    }

    /// The points that pixels see on triangles whose vertices are packed into bytes.
    #[inline(always)]
    pub fn points<S: Simd>(&self, pixels: Pixels<S>, packed: Ints<S>) -> Points<'_, S> {
        let first = packed.to_array()[0];
        let corners = match packed.simd_eq(first).all_true() {
            true => Corners::Shared(packed.simd, [first, first >> 8, first >> 16]),
            false => Corners::Separate([packed, packed >> 8, packed >> 16]),
        };
        let (x, y, w) = (corners.of(&self.screen[0]), corners.of(&self.screen[1]), corners.of(&self.screen[2]));
        // Seen from the pixel, each corner weighs as much as the area that the other two span.
        let x = [x[0] - pixels.x * w[0], x[1] - pixels.x * w[1], x[2] - pixels.x * w[2]];
        let y = [y[0] - pixels.y * w[0], y[1] - pixels.y * w[1], y[2] - pixels.y * w[2]];
        let areas = [x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2], x[0] * y[1] - x[1] * y[0]];
        let per_area = 1.0 / (areas[0] + areas[1] + areas[2]);
        // With multisampling, a pixel's centre can lie far outside a sliver.
        let weights = [(areas[1] * per_area).max(-1.0).min(2.0), (areas[2] * per_area).max(-1.0).min(2.0)];
        Points { vertices: self, corners, weights, per_area, x, y, w }
    }
}

#[inline(always)]
fn transform<S: Simd, const N: usize>(simd: S, blocks: &[[Lanes<f32>; N]], rows: &[Vec4; 3], tables: &mut [Table]) {
    for (block, values) in blocks.iter().enumerate() {
        let moved = Triple::load(simd, values).transformed(rows);
        tables[0].set(block, moved.x);
        tables[1].set(block, moved.y);
        tables[2].set(block, moved.z);
    }
}

#[inline(always)]
fn copy<S: Simd, const N: usize>(simd: S, blocks: &[[Lanes<f32>; N]], tables: &mut [Table; N]) {
    for (block, values) in blocks.iter().enumerate() {
        for (table, values) in tables.iter_mut().zip(values) {
            table.set(block, floats(simd, values.0));
        }
    }
}

#[derive(Clone, Copy)]
enum Corners<S: Simd> {
    /// All lanes lie on one triangle.
    Shared(S, [i32; 3]),
    Separate([Ints<S>; 3]),
}

impl<S: Simd> Corners<S> {
    #[inline(always)]
    fn of(&self, table: &Table) -> [Floats<S>; 3] {
        match *self {
            Self::Shared(simd, [a, b, c]) => {
                [floats(simd, table.float(a)), floats(simd, table.float(b)), floats(simd, table.float(c))]
            }
            Self::Separate([a, b, c]) => [table.pick_floats(a), table.pick_floats(b), table.pick_floats(c)],
        }
    }
}

/// Sixteen points on a cluster's triangles.
pub(super) struct Points<'a, S: Simd> {
    pub vertices: &'a Vertices,
    corners: Corners<S>,
    /// Of the second and third corners.
    weights: [Floats<S>; 2],
    per_area: Floats<S>,
    x: [Floats<S>; 3],
    y: [Floats<S>; 3],
    w: [Floats<S>; 3],
}

impl<S: Simd> Points<'_, S> {
    #[inline(always)]
    pub fn simd(&self) -> S {
        self.per_area.simd
    }

    /// An attribute at the first corner, and its steps to the other two.
    #[inline(always)]
    pub fn steps(&self, table: &Table) -> [Floats<S>; 3] {
        let [a, b, c] = self.corners.of(table);
        [a, b - a, c - a]
    }

    #[inline(always)]
    pub fn along(&self, [first, to_second, to_third]: [Floats<S>; 3]) -> Floats<S> {
        first + to_second * self.weights[0] + to_third * self.weights[1]
    }

    #[inline(always)]
    pub fn value(&self, table: &Table) -> Floats<S> {
        self.along(self.steps(table))
    }

    #[inline(always)]
    pub fn triple(&self, tables: &[Table]) -> Triple<S> {
        Triple { x: self.value(&tables[0]), y: self.value(&tables[1]), z: self.value(&tables[2]) }
    }

    /// How the two weights change from one pixel to the next, along x and along y, up to sign.
    #[inline(always)]
    pub fn weight_slopes(&self) -> [[Floats<S>; 2]; 2] {
        [self.slope(&self.y), self.slope(&self.x)]
    }

    #[inline(always)]
    fn slope(&self, other: &[Floats<S>; 3]) -> [Floats<S>; 2] {
        let w = &self.w;
        let areas =
            [w[2] * other[1] - w[1] * other[2], w[0] * other[2] - w[2] * other[0], w[1] * other[0] - w[0] * other[1]];
        let total = areas[0] + areas[1] + areas[2];
        [(areas[1] - self.weights[0] * total) * self.per_area, (areas[2] - self.weights[1] * total) * self.per_area]
    }

    /// 1 on a front face, and -1 on a back face.
    #[inline(always)]
    pub fn side(&self) -> Floats<S> {
        floats(self.simd(), 1.0).copysign(if self.vertices.mirrored { self.per_area } else { -self.per_area })
    }
}
