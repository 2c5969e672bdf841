//! The triangles of several meshes, with one vertex for each place.

use armillary_core::asset::MeshData;
use armillary_core::asset::lookup::first_with_same_key;
use glam::{DVec3, Vec3};

/// Vertices count as one if they round to the same point of a grid, which has this many steps from the origin to the
/// furthest of them. The two sides of a seam often differ in their last digits.
const GRID_STEPS: f32 = (1 << 18) as f32;

/// Corner `3 * t + k` is the `k`th of triangle `t`.
pub(super) struct Welded {
    pub positions: Vec<Vec3>,
    /// Those of each mesh in turn.
    pub triangles: Vec<[u32; 3]>,
    /// The corners at each vertex in turn, and where those of each vertex start.
    corners: Vec<u32>,
    starts: Vec<u32>,
}

impl Welded {
    pub fn new(meshes: &[MeshData]) -> Self {
        let meshes = || meshes.iter().filter(|mesh| !mesh.triangles.is_empty());
        let all: Vec<Vec3> = meshes().flat_map(|mesh| mesh.positions.iter().copied()).collect();
        let furthest = all
            .iter()
            .map(|position| position.abs().max_element())
            .fold(f32::MIN_POSITIVE, f32::max);
        // Shifted to be positive, a coordinate is rounded by cutting off its fraction.
        let on_grid = |vertex: usize| {
            (all[vertex] / furthest * GRID_STEPS + (GRID_STEPS + 0.5))
                .as_uvec3()
                .to_array()
        };
        let mut numbers = first_with_same_key(all.len(), on_grid);
        let mut positions = Vec::new();
        for (vertex, position) in all.into_iter().enumerate() {
            let first = numbers[vertex] as usize;
            if first == vertex {
                numbers[vertex] = positions.len() as u32;
                positions.push(position);
            } else {
                numbers[vertex] = numbers[first];
            }
        }
        let mut triangles = Vec::with_capacity(meshes().map(|mesh| mesh.triangles.len()).sum());
        let mut own = &numbers[..];
        for mesh in meshes() {
            triangles.extend(
                mesh.triangles
                    .iter()
                    .map(|triangle| triangle.map(|vertex| own[vertex as usize])),
            );
            own = &own[mesh.positions.len()..];
        }

        // A counting sort of the corners, by their vertices.
        let vertices = triangles.as_flattened();
        let mut starts = vec![0; positions.len() + 1];
        for vertex in vertices {
            starts[*vertex as usize] += 1;
        }
        for vertex in 1..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        let mut corners = vec![0; vertices.len()];
        for (corner, vertex) in vertices.iter().enumerate().rev() {
            starts[*vertex as usize] -= 1;
            corners[starts[*vertex as usize] as usize] = corner as u32;
        }
        Self {
            positions,
            triangles,
            corners,
            starts,
        }
    }

    pub fn corners_at(&self, vertex: u32) -> &[u32] {
        &self.corners[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// The vertices of a corner's triangle, starting with its own.
    pub fn seen_from(&self, corner: u32) -> [u32; 3] {
        let triangle = self.triangles[corner as usize / 3];
        [0, 1, 2].map(|step| triangle[(corner as usize + step) % 3])
    }

    pub fn places(&self, vertices: [u32; 3]) -> [DVec3; 3] {
        vertices.map(|vertex| self.positions[vertex as usize].as_dvec3())
    }
}
