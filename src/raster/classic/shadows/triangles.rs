//! Tests lookups against the triangles of one cluster, sixteen triangles at a time.
//!
//! This is Olano and Greer's rasterization in homogeneous coordinates, which needs no clipping: the cross product of two
//! vertices is the function of the edge between them.

use std::ops::Range;

use glam::{Vec3, Vec3A};

use super::casters::{Caster, Casters};
use super::lookups::{Lookup, Lookups};
use crate::asset::cluster::{CORNER_SHIFTS, MOST_TRIANGLES};
use crate::raster::classic::Shadow;
use crate::raster::simd::shuffle::Table;
use crate::raster::simd::*;

/// The least and the greatest x, y and depth.
type Extent = [Vec3A; 2];

const EVERYWHERE: Extent = [Vec3A::MIN, Vec3A::MAX];

/// Sixteen triangles, as functions of a texel. Each function is dotted with (x, y, 1).
struct Functions<S: Simd> {
    /// None is negative inside.
    edges: [Triple<S>; 3],
    depth: Triple<S>,
    bias: Floats<S>,
}

pub(super) struct Triangles {
    /// Each vertex's x, y, depth and w. If all are in front of the light, they are divided by w.
    vertices: [Table; 4],
    /// The lookups that the cluster may shade.
    open: Vec<Lookup>,
    /// The packed triangles that may shade them, and then padding.
    kept: [i32; MOST_TRIANGLES + LANES],
}

impl Default for Triangles {
    fn default() -> Self {
        Self {
            vertices: Default::default(),
            open: Vec::new(),
            kept: [0; _],
        }
    }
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
        let clusters = &caster.draw.mesh.clusters;
        let cluster = &clusters.list[cluster as usize];
        self.open.clear();
        self.open.extend(lookups.of(list));
        self.keep_open(|lookup| shadowed[lookup.run()] & lookup.bit() == 0);
        // Measuring from a lookup close by keeps the products small enough for f32.
        let Some(origin) = self.open.first().map(|lookup| lookup.place) else {
            return;
        };
        vectorized!(simd, {
            let extent = self.project(simd, caster, cluster.vertices(&clusters.positions), origin);
            let [low, high] = extent.unwrap_or(EVERYWHERE);
            let mut wanted = [Vec3A::MAX, Vec3A::MIN];
            self.keep_open(|lookup| {
                lookup.place -= origin;
                let place = Vec3A::from(lookup.place);
                (place.cmpge(low) & place.cmple(high)).all()
            });
            for lookup in &self.open {
                wanted = [wanted[0].min(lookup.place.into()), wanted[1].max(lookup.place.into())];
            }
            if self.open.is_empty() {
                return;
            }
            let count = self.choose(simd, caster, cluster.corners(&clusters.layout), extent.map(|_| wanted));

            let near_plane = 1.0 - casters.depth_shift - origin.z;
            let near_plane = (high.z > near_plane).then_some(near_plane);
            for packed in self.kept[..count.next_multiple_of(LANES)].as_chunks::<LANES>().0 {
                let functions = self.functions(ints(simd, *packed), &casters.shadow);
                for lookup in &self.open {
                    shadowed[lookup.run()] |= lookup.bit() * u16::from(functions.shade(lookup.place, near_plane));
                }
            }
        });
    }

    /// As `retain_mut`, but with no branch: which ones stay cannot be foreseen.
    #[inline(always)]
    fn keep_open(&mut self, mut stays: impl FnMut(&mut Lookup) -> bool) {
        let mut count = 0;
        for index in 0..self.open.len() {
            let mut lookup = self.open[index];
            let does_stay = stays(&mut lookup);
            self.open[count] = lookup;
            count += usize::from(does_stay);
        }
        self.open.truncate(count);
    }

    /// Returns the extent of all that they could shade, if all are in front of the light.
    #[inline(always)]
    fn project<S: Simd>(
        &mut self,
        simd: S,
        caster: &Caster,
        positions: &[[Lanes<f32>; 3]],
        origin: Vec3,
    ) -> Option<Extent> {
        let rows = (glam::DMat4::from_translation(-origin.as_dvec3()) * caster.map_from_model)
            .as_mat4()
            .transpose();
        let mut is_in_front = Mask::splat(simd, true);
        for (block, positions) in positions.iter().enumerate() {
            let positions = Triple::load(simd, positions);
            for (row, table) in self.vertices.iter_mut().enumerate() {
                table.set(block, affine(rows.col(row), positions));
            }
            is_in_front &= self.vertices[3].get(simd, block).simd_gt(0.0);
        }
        if !is_in_front.all_true() {
            return None;
        }
        let mut low = [floats(simd, f32::MAX); 3];
        let mut high = [floats(simd, f32::MIN); 3];
        for block in 0..positions.len() {
            let inverse = 1.0 / self.vertices[3].get(simd, block);
            self.vertices[3].set(block, floats(simd, 1.0));
            for axis in 0..3 {
                let divided = self.vertices[axis].get(simd, block) * inverse;
                self.vertices[axis].set(block, divided);
                low[axis] = low[axis].min(divided);
                high[axis] = high[axis].max(divided);
            }
        }
        Some([
            Vec3A::new(low[0].reduce_min(), low[1].reduce_min(), f32::MIN),
            Vec3A::new(high[0].reduce_max(), high[1].reduce_max(), high[2].reduce_max()),
        ])
    }

    /// Fills `kept` with the triangles that could shade something within an extent, or with all. Returns their count.
    #[inline(always)]
    fn choose<S: Simd>(&mut self, simd: S, caster: &Caster, corners: &[Lanes<i32>], wanted: Option<Extent>) -> usize {
        let mut count = 0;
        for packed in corners {
            let packed = ints(simd, packed.0);
            let mut is_kept = Mask::splat(simd, true);
            if let Some([low, high]) = wanted {
                let x = at_corners(&self.vertices[0], packed);
                let y = at_corners(&self.vertices[1], packed);
                let z = at_corners(&self.vertices[2], packed);
                is_kept = least(x).simd_le(high.x) & greatest(x).simd_ge(low.x) & greatest(z).simd_gt(low.z);
                is_kept &= least(y).simd_le(high.y) & greatest(y).simd_ge(low.y);
                // With y down, a counter-clockwise triangle has a negative area.
                let area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
                let shown = match (caster.is_solid, caster.placed.mirrored) {
                    (false, _) => area.abs(),
                    (true, true) => area,
                    (true, false) => -area,
                };
                is_kept &= shown.simd_gt(0.0);
            }
            packed
                .compress(is_kept)
                .store_slice(&mut self.kept[count..count + LANES]);
            count += is_kept.to_bitmask().count_ones() as usize;
        }
        self.kept[count..count + LANES].fill(0);
        count
    }

    #[inline(always)]
    fn functions<S: Simd>(&self, packed: Ints<S>, shadow: &Shadow) -> Functions<S> {
        let x = at_corners(&self.vertices[0], packed);
        let y = at_corners(&self.vertices[1], packed);
        let z = at_corners(&self.vertices[2], packed);
        let w = at_corners(&self.vertices[3], packed);
        let mut corners = [Triple::all(x[0]); 3];
        for (number, corner) in corners.iter_mut().enumerate() {
            *corner = Triple {
                x: x[number],
                y: y[number],
                z: w[number],
            };
        }
        let [a, b, c] = corners;
        let edges = [b.cross(c), c.cross(a), a.cross(b)];
        // With no area, the depths are not numbers, and shade nothing.
        let determinant = a.dot(edges[0]);
        let facing = floats(packed.simd, 1.0).copysign(determinant);
        let depth = (edges[0] * z[0] + edges[1] * z[1] + edges[2] * z[2]) * (1.0 / determinant);
        Functions {
            edges: [edges[0] * facing, edges[1] * facing, edges[2] * facing],
            depth,
            bias: depth.x.abs().max(depth.y.abs()) * shadow.slope_bias + shadow.depth_bias,
        }
    }
}

impl<S: Simd> Functions<S> {
    /// Whether any of the triangles shades a place. The near plane is given only if the cluster reaches it.
    #[inline(always)]
    fn shade(&self, place: Vec3, near_plane: Option<f32>) -> bool {
        let [a, b, c] = self.edges;
        let inside = at(a, place).min(at(b, place)).min(at(c, place)).simd_ge(0.0);
        let depth = at(self.depth, place);
        let mut shades = inside & (depth - self.bias).simd_gt(place.z);
        if let Some(near_plane) = near_plane {
            shades &= depth.simd_le(near_plane);
        }
        shades.any_true()
    }
}

#[inline(always)]
fn at<S: Simd>(function: Triple<S>, place: Vec3) -> Floats<S> {
    function.x * place.x + function.y * place.y + function.z
}

#[inline(always)]
fn at_corners<S: Simd>(table: &Table, packed: Ints<S>) -> [Floats<S>; 3] {
    let [_, second, third] = CORNER_SHIFTS;
    [
        table.pick_floats(packed),
        table.pick_floats(packed >> second),
        table.pick_floats(packed >> third),
    ]
}

#[inline(always)]
fn least<S: Simd>([a, b, c]: [Floats<S>; 3]) -> Floats<S> {
    a.min(b).min(c)
}

#[inline(always)]
fn greatest<S: Simd>([a, b, c]: [Floats<S>; 3]) -> Floats<S> {
    a.max(b).max(c)
}
