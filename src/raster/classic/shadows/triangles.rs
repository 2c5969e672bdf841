//! Tests lookups against the triangles of one cluster, sixteen triangles at a time.
//!
//! This is Olano and Greer's rasterization in homogeneous coordinates, which needs no clipping: the cross product of two
//! vertices is the function of the edge between them.

use std::ops::Range;

use glam::Vec3;

use super::casters::{Caster, Casters};
use super::lookups::Lookups;
use crate::asset::cluster::{CORNER_SHIFTS, MOST_TRIANGLES};
use crate::raster::simd::shuffle::Table;
use crate::raster::simd::*;

/// Sixteen triangles, as functions of a texel. Each function is dotted with (x, y, 1).
#[derive(Clone, Copy, Default)]
struct Functions {
    /// None is negative inside.
    edges: [[Lanes<f32>; 3]; 3],
    depth: [Lanes<f32>; 3],
    bias: Lanes<f32>,
}

#[derive(Default)]
pub(super) struct Triangles {
    /// Each vertex's x, y, depth and w.
    vertices: [Table; 4],
    blocks: [Functions; MOST_TRIANGLES / LANES],
}

impl Triangles {
    /// Sets the bit of each lookup of a list that the cluster shades.
    pub fn shade<S: Simd>(
        &mut self,
        simd: S,
        (casters, caster, cluster): (&Casters, &Caster, u32),
        lookups: &Lookups,
        list: Range<usize>,
        shadowed: &mut [u16],
    ) {
        vectorized!(simd, {
            let mut prepared = None;
            for index in list {
                let (place, run, bit) = lookups.get(index);
                if shadowed[run] & bit != 0 {
                    continue;
                }
                // Measuring from a lookup close by keeps the products small enough for f32.
                let (origin, blocks) = match prepared {
                    Some(prepared) => prepared,
                    None => *prepared.insert((place, self.prepare(simd, casters, caster, cluster, place))),
                };
                let near_plane = 1.0 - casters.depth_shift - origin.z;
                if self.cover(simd, blocks, place - origin, near_plane) {
                    shadowed[run] |= bit;
                }
            }
        });
    }

    /// Returns how many blocks the triangles fill.
    #[inline(always)]
    fn prepare<S: Simd>(&mut self, simd: S, casters: &Casters, caster: &Caster, cluster: u32, origin: Vec3) -> usize {
        let clusters = &caster.draw.mesh.clusters;
        let cluster = &clusters.list[cluster as usize];
        let matrix = &caster.map_from_model;
        for (row, table) in self.vertices.iter_mut().enumerate() {
            let from_origin = (matrix.row(row) - matrix.row(3) * f64::from(origin.extend(0.0)[row])).as_vec4();
            for (block, positions) in cluster.vertices(&clusters.positions).iter().enumerate() {
                table.set(block, affine(from_origin, Triple::load(simd, positions)));
            }
        }

        let corners = cluster.corners(&clusters.layout);
        let [x, y, depth, w] = &self.vertices;
        for (packed, functions) in corners.iter().zip(&mut self.blocks) {
            let mut vertices = [Triple::all(floats(simd, 0.0)); 3];
            let mut depths = [floats(simd, 0.0); 3];
            for (corner, shift) in CORNER_SHIFTS.into_iter().enumerate() {
                let vertex = ints(simd, packed.0) >> shift;
                vertices[corner] = Triple {
                    x: x.pick_floats(vertex),
                    y: y.pick_floats(vertex),
                    z: w.pick_floats(vertex),
                };
                depths[corner] = depth.pick_floats(vertex);
            }
            let [a, b, c] = vertices;
            let edges = [b.cross(c), c.cross(a), a.cross(b)];
            // With no area, the depths are not numbers, and shade nothing.
            let determinant = a.dot(edges[0]);
            let facing = floats(simd, 1.0).copysign(determinant);
            for (stored, edge) in functions.edges.iter_mut().zip(edges) {
                *stored = (edge * facing).to_lanes();
            }
            let depth = (edges[0] * depths[0] + edges[1] * depths[1] + edges[2] * depths[2]) * (1.0 / determinant);
            let slope = depth.x.abs().max(depth.y.abs());
            functions.depth = depth.to_lanes();
            functions.bias.0 = (slope * casters.shadow.slope_bias + casters.shadow.depth_bias).to_array();
        }
        corners.len()
    }

    #[inline(always)]
    fn cover<S: Simd>(&self, simd: S, blocks: usize, place: Vec3, near_plane: f32) -> bool {
        let mut is_covered = Mask::splat(simd, false);
        for functions in &self.blocks[..blocks] {
            let [a, b, c] = &functions.edges;
            let inside = at(simd, a, place)
                .min(at(simd, b, place))
                .min(at(simd, c, place))
                .simd_ge(0.0);
            let depth = at(simd, &functions.depth, place);
            is_covered |=
                inside & (depth - floats(simd, functions.bias.0)).simd_gt(place.z) & depth.simd_le(near_plane);
        }
        is_covered.any_true()
    }
}

#[inline(always)]
fn at<S: Simd>(simd: S, function: &[Lanes<f32>; 3], place: Vec3) -> Floats<S> {
    let function = Triple::load(simd, function);
    function.x * place.x + function.y * place.y + function.z
}
