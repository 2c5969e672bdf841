//! Vertices and triangles, as a program gives them.

use glam::{Vec2, Vec3, Vec4};

use crate::error::{Result, bail, ensure};
use crate::limits;
use crate::memory::{Room, room_for};

/// Vertices, and the triangles, lines and points made of them. Each attribute is empty or as long as `positions`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MeshData {
    /// In the mesh's own space.
    pub positions: Vec<Vec3>,
    /// Computed when empty, keeping sharp edges sharp.
    pub normals: Vec<Vec3>,
    /// Texture coordinates; v runs down the picture.
    pub uvs: Vec<Vec2>,
    /// A second set of texture coordinates.
    pub second_uvs: Vec<Vec2>,
    /// Linear RGBA that multiplies the base colour.
    pub colors: Vec<Vec4>,
    /// As in glTF. Without them a normal map follows each triangle's own texture coordinates.
    pub tangents: Vec<Vec4>,
    /// Counter-clockwise from the front.
    pub triangles: Vec<[u32; 3]>,
    /// Pairs of vertices that are joined by an unlit line.
    pub lines: Vec<[u32; 2]>,
    /// Vertices that are each drawn as an unlit dot.
    pub points: Vec<u32>,
}

impl MeshData {
    /// A mesh of triangles with no normals, texture coordinates or colours.
    pub fn new(positions: Vec<Vec3>, triangles: Vec<[u32; 3]>) -> Self {
        Self {
            positions,
            triangles,
            ..Self::default()
        }
    }

    /// The memory that a mesh takes while it is built. Vertices that no triangle can use cost nothing more.
    #[doc(hidden)]
    pub fn room_for(triangles: usize, vertices: usize) -> Result<Room> {
        // Roughly, with the tables that find equal vertices.
        const BYTES_FOR_A_TRIANGLE: usize = 48;
        const BYTES_FOR_A_VERTEX: usize = 96;
        let used_vertices = vertices.min(triangles.saturating_mul(3));
        let for_vertices = used_vertices.saturating_mul(BYTES_FOR_A_VERTEX);
        room_for(
            triangles
                .saturating_mul(BYTES_FOR_A_TRIANGLE)
                .saturating_add(for_vertices),
            format_args!("a mesh of {triangles} triangles"),
        )
    }

    /// Replaces the vertices by copies of those that `sources` lists.
    #[doc(hidden)]
    pub fn select_vertices(&mut self, sources: &[u32]) {
        fn select<T: Copy>(values: &mut Vec<T>, sources: &[u32]) {
            if !values.is_empty() {
                *values = sources.iter().map(|source| values[*source as usize]).collect();
            }
        }
        select(&mut self.positions, sources);
        select(&mut self.normals, sources);
        select(&mut self.uvs, sources);
        select(&mut self.second_uvs, sources);
        select(&mut self.colors, sources);
        select(&mut self.tangents, sources);
    }

    #[doc(hidden)]
    pub fn corners(&self, triangle: [u32; 3]) -> [Vec3; 3] {
        triangle.map(|vertex| self.positions[vertex as usize])
    }

    #[doc(hidden)]
    pub fn validate(&self) -> Result<()> {
        fn check<T>(name: &str, values: &[T], count: usize, is_finite: fn(&T) -> bool) -> Result<()> {
            ensure!(
                values.is_empty() || values.len() == count,
                "{} {name}s do not match {count} positions",
                values.len()
            );
            match values.iter().position(|value| !is_finite(value)) {
                Some(vertex) => bail!("the {name} of vertex {vertex} is not a finite number"),
                None => Ok(()),
            }
        }
        let count = self.positions.len();
        limits::check_triangles(self.triangles.len())?;
        check("position", &self.positions, count, |value| value.is_finite())?;
        check("normal", &self.normals, count, |_| true)?;
        check("texture coordinate", &self.uvs, count, |value| value.is_finite())?;
        check("second texture coordinate", &self.second_uvs, count, |value| {
            value.is_finite()
        })?;
        check("colour", &self.colors, count, |value| value.is_finite())?;
        check("tangent", &self.tangents, count, |_| true)?;
        let indices = self
            .triangles
            .as_flattened()
            .iter()
            .chain(self.lines.as_flattened())
            .chain(&self.points);
        match indices.max().filter(|index| **index as usize >= count) {
            Some(index) => bail!("index {index} is out of range: there are {count} vertices"),
            None => Ok(()),
        }
    }
}
