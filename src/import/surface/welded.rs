//! The triangles of several meshes, with one vertex for each place.

use foldhash::HashMap;
use glam::{DVec3, Vec3};

use crate::asset::MeshData;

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
        let mut positions = Vec::new();
        let mut triangles = Vec::new();
        let mut numbers = HashMap::default();
        for mesh in meshes.iter().filter(|mesh| !mesh.triangles.is_empty()) {
            let number_of = |position: &Vec3| {
                // Adding zero turns -0 into 0, so that the two have the same bits.
                let place = (*position + 0.0).to_array().map(f32::to_bits);
                *numbers.entry(place).or_insert_with(|| {
                    positions.push(*position);
                    positions.len() as u32 - 1
                })
            };
            let welded: Vec<u32> = mesh.positions.iter().map(number_of).collect();
            triangles.extend(
                mesh.triangles
                    .iter()
                    .map(|triangle| triangle.map(|vertex| welded[vertex as usize])),
            );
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
