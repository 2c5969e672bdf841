//! Which of a mesh's vertices and triangles each lane of each meshlet holds, and the filling of those lanes.

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::split::Leaf;
use super::{
    CORNER_SHIFTS, LANES, Lanes, MOST_TRIANGLES, MOST_VERTICES, Meshlet, NO_CONE, NUMBER_SHIFT, SECOND_CORNER, Stream,
    THIRD_CORNER, VERTEX_MASK,
};
use crate::asset::mesh_data::MeshData;

/// Normals that spread further from their mean than this cosine give no useful cone.
const LEAST_CONE_COSINE: f32 = 0.1;
/// Widens a cone, to cover the rounding of its normals.
const CONE_ALLOWANCE: f32 = 0.01;
/// A sheet whose normals stay within this cosine of their mean counts as smooth.
const LEAST_SMOOTH_COSINE: f32 = 0.6;

/// What stays the same when vertices move.
#[derive(Default)]
pub struct Layout {
    /// The mesh's vertex behind each lane.
    pub(super) sources: Vec<[u32; LANES]>,
    /// Each triangle's three vertices within its meshlet, a byte each. Padding is zero, which has no area.
    pub corners: Vec<Lanes<i32>>,
    /// Only if the mesh is [welded](super::weld): the mesh's triangle whose normal each lane holds.
    pub(super) faces: Vec<[u32; LANES]>,
}

impl Layout {
    pub(super) fn is_welded(&self) -> bool {
        !self.faces.is_empty()
    }

    pub(super) fn add(&mut self, leaf: Leaf, is_welded: bool) {
        let Leaf {
            mut vertices,
            mut faces,
            mut corners,
        } = leaf;
        if is_welded {
            for (number, packed) in (0..).zip(&mut corners) {
                *packed |= number << NUMBER_SHIFT;
            }
            // One range of blocks serves every stream.
            let lanes = vertices.len().max(faces.len());
            vertices.resize(lanes, vertices[0]);
            faces.resize(lanes, faces[0]);
            self.faces
                .extend(faces.chunks(LANES).map(|block| padded(block, faces[0])));
        }
        self.sources
            .extend(vertices.chunks(LANES).map(|block| padded(block, vertices[0])));
        self.corners
            .extend(corners.chunks(LANES).map(|block| Lanes(padded(block, 0))));
    }

    pub(super) fn stream<const N: usize, T: Copy + Sync + Into<[f32; N]>>(&self, values: &[T]) -> Stream<N> {
        if values.is_empty() {
            return Vec::new();
        }
        stream_of(&self.sources, |vertex| values[vertex].into())
    }

    pub(super) fn normal_stream(&self, mesh: &MeshData) -> Stream<3> {
        if !self.is_welded() {
            return self.stream(&mesh.normals);
        }
        stream_of(&self.faces, |face| {
            mesh.normals[mesh.triangles[face][0] as usize].into()
        })
    }

    /// The meshlet with its cone and smoothness, and the box around it.
    pub(super) fn fit(&self, meshlet: &Meshlet, mesh: &MeshData) -> (Meshlet, [Vec3; 2]) {
        let sources = meshlet.vertices(&self.sources).as_flattened();
        let mut positions = [Vec3A::ZERO; MOST_VERTICES];
        for (position, source) in positions.iter_mut().zip(sources) {
            *position = mesh.positions[*source as usize].into();
        }
        let in_use = || positions[..sources.len()].iter().copied();
        let bounds = [
            in_use().fold(positions[0], Vec3A::min).into(),
            in_use().fold(positions[0], Vec3A::max).into(),
        ];

        let mut faces = [Vec3A::ZERO; MOST_TRIANGLES];
        let mut count = 0;
        for packed in meshlet.corners(self).iter().flat_map(|block| &block.0) {
            let corner = |shift: u32| positions[(packed >> shift & VERTEX_MASK) as usize];
            let (a, b, c) = (corner(0), corner(SECOND_CORNER), corner(THIRD_CORNER));
            if a != b && b != c && c != a {
                faces[count] = (b - a).cross(c - a).normalize_or_zero();
                count += 1;
            }
        }
        let faces = &faces[..count];
        let axis = faces.iter().sum::<Vec3A>().normalize_or_zero();
        let cosine = faces.iter().map(|face| face.dot(axis)).fold(1.0, f32::min);
        let cone_sine = if cosine > LEAST_CONE_COSINE {
            (1.0 - cosine * cosine).max(0.0).sqrt() + CONE_ALLOWANCE
        } else {
            NO_CONE
        };
        let smooth = meshlet.is_one_sheet && cosine > LEAST_SMOOTH_COSINE;
        let normal = |vertex: i32| mesh.normals[sources[(vertex & VERTEX_MASK) as usize] as usize];
        let mut triangles = meshlet.corners(self).iter().flat_map(|block| block.0);
        let faceted = self.is_welded()
            || triangles.all(|packed| {
                normal(packed) == normal(packed >> SECOND_CORNER) && normal(packed) == normal(packed >> THIRD_CORNER)
            });
        (
            Meshlet {
                smooth,
                faceted,
                cone_axis: axis.into(),
                cone_sine,
                ..meshlet.clone()
            },
            bounds,
        )
    }
}

fn stream_of<const N: usize>(sources: &[[u32; LANES]], value_of: impl Fn(usize) -> [f32; N] + Sync) -> Stream<N> {
    let block = |sources: &[u32; LANES]| {
        let mut block = [Lanes::default(); N];
        for (lane, source) in sources.iter().enumerate() {
            for (component, value) in block.iter_mut().zip(value_of(*source as usize)) {
                component.0[lane] = value;
            }
        }
        block
    };
    sources.par_iter().with_min_len(128).map(block).collect()
}

/// Whether shared vertices join all the triangles. A crease, a seam or a separate piece has vertices of its own.
pub(super) fn is_one_sheet(corners: &[Lanes<i32>]) -> bool {
    let triangles = || corners.iter().flat_map(|block| block.0).filter(|packed| *packed != 0);
    // A set of vertices is one bit for each.
    let vertex_set = |packed: i32| {
        let [a, b, c] = CORNER_SHIFTS.map(|shift| 1u64 << (packed >> shift & VERTEX_MASK));
        a | b | c
    };
    let mut reached = 1;
    loop {
        let mut grown = reached;
        for vertices in triangles().map(vertex_set) {
            if grown & vertices != 0 {
                grown |= vertices;
            }
        }
        if grown == reached {
            return triangles().all(|packed| vertex_set(packed) & reached != 0);
        }
        reached = grown;
    }
}

fn padded<T: Copy>(block: &[T], filler: T) -> [T; LANES] {
    std::array::from_fn(|lane| block.get(lane).copied().unwrap_or(filler))
}
