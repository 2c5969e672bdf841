//! Tests lookups against the triangles of one meshlet, sixteen lookups at a time.
//!
//! This is Olano and Greer's rasterization in homogeneous coordinates, which needs no clipping: the cross product of two
//! vertices is the function of the edge between them.

use armillary_core::asset::meshlet::MOST_TRIANGLES;
use glam::{DMat4, Vec3};

use super::casters::{Caster, Casters};
use super::lookups::{Extent, Lookups, Packet};
use crate::fixed_function::Shadow;
use crate::simd::shuffle::{Table, gather};
use crate::simd::*;
use crate::surface::interpolate::Corners;

/// Sixteen triangles as the light sees them.
#[derive(Clone, Copy, Default)]
struct Block {
    /// Their boxes: the least x and y, and the greatest x, y and depth. One that casts nothing has an empty box.
    low: [Lanes<f32>; 2],
    high: [Lanes<f32>; 3],
    /// Whether the rest has been worked out, which waits until a lookup is in a box.
    has_functions: bool,
    /// Each function is dotted with (x, y, 1). No edge's is negative inside.
    edges: [[Lanes<f32>; 3]; 3],
    depth: [Lanes<f32>; 3],
    bias: Lanes<f32>,
}

#[derive(Default)]
pub(super) struct Triangles {
    /// Each vertex's x, y and w, and its depth. If all are in front of the light, they are divided by w.
    vertices: Vec3Table,
    depths: Table,
    blocks: [Block; MOST_TRIANGLES / LANES],
}

impl Triangles {
    /// Sets the bit of each lookup that the meshlet shades.
    pub fn shade<S: Simd>(
        &mut self,
        simd: S,
        (casters, caster, meshlet): (&Casters, &Caster, u32),
        lookups: &Lookups,

        shadowed: &mut [i32],
    ) {
        let meshlets = &caster.draw.mesh.meshlets;
        let meshlet = &meshlets.list[meshlet as usize];
        let corners = meshlet.corners(&meshlets.layout);
        vectorized!(simd, {
            let mut projected_from = None;
            for number in 0..lookups.packets() {
                let (Packet { places, numbers }, in_use) = lookups.packet(simd, number);
                let own_bits = gather(shadowed, numbers >> LANES.ilog2()) >> (numbers & (LANES as i32 - 1));
                let open = (own_bits & 1).simd_eq(0) & in_use;
                if open.all_false() {
                    continue;
                }
                // Measuring from a lookup close by keeps the products small enough for f32.
                let origin = projected_from.unwrap_or(Vec3::new(places.x[0], places.y[0], places.z[0]));
                if projected_from.replace(origin).is_none() {
                    let is_in_front = self.project(simd, caster, meshlet.vertices(&meshlets.positions), origin);
                    self.find_boxes(simd, caster, corners, is_in_front);
                }
                let near_plane = 1.0 - casters.depth_shift - origin.z;
                let shaded = self.shaded(places - origin, open, corners, (&casters.shadow, caster), near_plane);
                let numbers = numbers.to_array();
                for lane in each_lane(shaded.to_bitmask()) {
                    shadowed[numbers[lane] as usize / LANES] |= 1 << (numbers[lane] as usize % LANES);
                }
            }
        });
    }

    /// Returns whether all the vertices are in front of the light.
    #[inline(always)]
    fn project<S: Simd>(&mut self, simd: S, caster: &Caster, positions: &[[Lanes<f32>; 3]], origin: Vec3) -> bool {
        let from_origin = DMat4::from_translation(-origin.as_dvec3()) * caster.map_from_model;
        let rows = from_origin.as_mat4().transpose();
        let mut is_in_front = true;
        for positions in positions {
            is_in_front &= affine(rows.w_axis, Vec3x16::load(simd, positions))
                .simd_gt(0.0)
                .all_true();
        }
        for (block, positions) in positions.iter().enumerate() {
            let positions = Vec3x16::load(simd, positions);
            let w = affine(rows.w_axis, positions);
            let (scale, w) = if is_in_front {
                (1.0 / w, floats(simd, 1.0))
            } else {
                (floats(simd, 1.0), w)
            };
            let x = affine(rows.x_axis, positions) * scale;
            let y = affine(rows.y_axis, positions) * scale;
            self.vertices.set(block, Vec3x16 { x, y, z: w });
            self.depths.set(block, affine(rows.z_axis, positions) * scale);
        }
        is_in_front
    }

    /// A meshlet that reaches behind the light has no outline, and gets boxes that hold everything.
    #[inline(always)]
    fn find_boxes<S: Simd>(&mut self, simd: S, caster: &Caster, corners: &[Lanes<i32>], is_in_front: bool) {
        for (block, packed) in self.blocks.iter_mut().zip(corners) {
            block.has_functions = false;
            if !is_in_front {
                block.low = [Lanes([f32::MIN; LANES]); 2];
                block.high = [Lanes([f32::MAX; LANES]); 3];
                continue;
            }
            let corners = Corners::AmongMany(ints(simd, packed.0));
            let [a, b, c] = corners.vec3s(&self.vertices);
            let [x, y, depth] = [[a.x, b.x, c.x], [a.y, b.y, c.y], corners.of(&self.depths)];
            let area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
            let shown = match caster.casting_sign {
                Some(sign) => area * sign,
                None => area.abs(),
            };
            let nearest = shown.simd_gt(0.0).select(greatest(depth), floats(simd, f32::MIN));
            block.low = [Lanes(least(x).to_array()), Lanes(least(y).to_array())];
            block.high = [
                Lanes(greatest(x).to_array()),
                Lanes(greatest(y).to_array()),
                Lanes(nearest.to_array()),
            ];
        }
    }

    /// Which of the `open` places any triangle shades. They lie close together, so few triangles' boxes meet theirs.
    #[inline(always)]
    fn shaded<S: Simd>(
        &mut self,
        places: Vec3x16<S>,
        open: Mask<S>,
        corners: &[Lanes<i32>],
        (shadow, caster): (&Shadow, &Caster),
        near_plane: f32,
    ) -> Mask<S> {
        let simd = places.x.simd;
        let extent = Extent::of(places, open);
        let mut shaded = Mask::splat(simd, false);
        for (block, packed) in self.blocks.iter_mut().zip(corners) {
            let high = Vec3x16::load(simd, &block.high);
            let meets_across = floats(simd, block.low[0].0).simd_le(extent.high.x) & high.x.simd_ge(extent.low.x);
            let meets_down = floats(simd, block.low[1].0).simd_le(extent.high.y) & high.y.simd_ge(extent.low.y);
            let near_ones = (meets_across & meets_down & high.z.simd_gt(extent.low.z)).to_bitmask();
            if near_ones != 0 && !block.has_functions {
                block.find_functions(
                    Corners::AmongMany(ints(simd, packed.0)),
                    &self.vertices,
                    &self.depths,
                    (shadow, caster),
                );
            }
            for lane in each_lane(near_ones) {
                let [a, b, c] = &block.edges;
                let inside = at(a, lane, places)
                    .at_most(at(b, lane, places))
                    .at_most(at(c, lane, places));
                let depth = at(&block.depth, lane, places);
                let is_nearer = (depth - block.bias.0[lane]).simd_gt(places.z) & depth.simd_le(near_plane);
                shaded |= inside.simd_ge(0.0) & is_nearer;
            }
        }
        shaded & open
    }
}

impl Block {
    #[inline(always)]
    fn find_functions<S: Simd>(
        &mut self,
        corners: Corners<S>,
        vertices: &Vec3Table,
        depths: &Table,
        (shadow, caster): (&Shadow, &Caster),
    ) {
        let [a, b, c] = corners.vec3s(vertices);
        let z = corners.of(depths);
        let edges = [b.cross(c), c.cross(a), a.cross(b)];
        // With no area, the depths are not numbers, and shade nothing.
        let determinant = a.dot(edges[0]);
        let facing = floats(determinant.simd, 1.0).copysign(determinant);
        for (stored, edge) in self.edges.iter_mut().zip(edges) {
            *stored = (edge * facing).to_lanes();
        }
        let depth = (edges[0] * z[0] + edges[1] * z[1] + edges[2] * z[2]) * (1.0 / determinant);
        self.depth = depth.to_lanes();
        let mut bias = depth.x.abs().at_least(depth.y.abs()) * shadow.slope_bias + shadow.depth_bias;
        // A meshlet that reaches behind the light has no boxes that could have left its fronts out.
        if let Some(sign) = caster.casting_sign.filter(|_| shadow.only_backs) {
            bias = (determinant * sign)
                .simd_gt(0.0)
                .select(bias, floats(determinant.simd, f32::MAX));
        }
        self.bias.0 = bias.to_array();
        self.has_functions = true;
    }
}

/// One triangle's function at sixteen places.
#[inline(always)]
fn at<S: Simd>([across, down, constant]: &[Lanes<f32>; 3], lane: usize, places: Vec3x16<S>) -> Floats<S> {
    places.x * across.0[lane] + places.y * down.0[lane] + constant.0[lane]
}

#[inline(always)]
fn least<S: Simd>([a, b, c]: [Floats<S>; 3]) -> Floats<S> {
    a.at_most(b).at_most(c)
}

#[inline(always)]
fn greatest<S: Simd>([a, b, c]: [Floats<S>; 3]) -> Floats<S> {
    a.at_least(b).at_least(c)
}
