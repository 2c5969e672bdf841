//! A mesh whose vertices a program moves, as those of a cloth or a body model.

use glam::{Vec3, Vec3A};

use super::lookup::IndexedMap;
use super::normals::smoothing_groups;
use super::{Mesh, MeshData};
use crate::error::{Result, bail, ensure};

/// Triangles that are laid out once, and then take any positions for a small share of what [`Mesh::new`] costs.
///
/// [`Mesh::new`] may split and merge vertices. Here they keep the numbers that they were given with, and the normals
/// follow by themselves. An edge that was sharp at first stays sharp, and any other stays smooth.
#[derive(Debug)]
pub struct PliableMesh {
    /// It has a vertex for each given one in each of its smoothing groups.
    rest: Mesh,
    /// For each of those, the given vertex and the group.
    sources: Vec<u32>,
    groups: Vec<u32>,
    vertex_count: usize,
    /// Lines and points have one more group, which holds no face.
    group_count: usize,
}

impl PliableMesh {
    /// Checks the data. Its normals and tangents are not used.
    pub fn new(mut data: MeshData) -> Result<Self> {
        data.validate()?;
        let vertex_count = data.positions.len();
        let _room = MeshData::room_for(data.triangles.len(), vertex_count)?;
        let (group_count, corner_groups) = smoothing_groups(&data);

        let mut sources = Vec::with_capacity(vertex_count);
        let mut groups = Vec::with_capacity(vertex_count);
        let mut made = IndexedMap::with_capacity(vertex_count);
        let mut vertex_for = |source: u32, group: u32| {
            made.get_or_insert_with(source, group, || {
                sources.push(source);
                groups.push(group);
                sources.len() as u32 - 1
            })
        };
        for (corner, group) in data.triangles.as_flattened_mut().iter_mut().zip(corner_groups) {
            *corner = vertex_for(*corner, group);
        }
        for vertex in data.lines.as_flattened_mut().iter_mut().chain(&mut data.points) {
            *vertex = vertex_for(*vertex, group_count as u32);
        }
        data.tangents.clear();
        data.select_vertices(&sources);
        data.normals = vec![Vec3::Y; sources.len()];
        Ok(Self {
            rest: Mesh::bendable(data),
            sources,
            groups,
            vertex_count,
            group_count,
        })
    }

    /// How many vertices it was given.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// The mesh with a position for each given vertex. Without a normal for each, those are worked out.
    pub fn shaped(&self, positions: &[Vec3], normals: Option<&[Vec3]>) -> Result<Mesh> {
        for (name, values) in [("position", Some(positions)), ("normal", normals)] {
            let Some(values) = values else { continue };
            ensure!(
                values.len() == self.vertex_count,
                "{} {name}s do not match the mesh's {} vertices",
                values.len(),
                self.vertex_count
            );
            if let Some(vertex) = values.iter().position(|value| !value.is_finite()) {
                bail!("the {name} of vertex {vertex} is not a finite number");
            }
        }
        let sources = self.sources.iter().map(|source| *source as usize);
        let mut data = MeshData {
            positions: sources.clone().map(|source| positions[source]).collect(),
            ..self.rest.data().clone()
        };
        data.normals = match normals {
            Some(normals) => sources.map(|source| normals[source].normalize_or(Vec3::Y)).collect(),
            None => self.normals_of(&data),
        };
        Ok(self.rest.deformed(data))
    }

    /// Each face has the weight that [`Mesh::new`] gives it: the root of its area.
    fn normals_of(&self, data: &MeshData) -> Vec<Vec3> {
        let places: Vec<Vec3A> = data.positions.iter().copied().map(Vec3A::from).collect();
        let face_of = |&[a, b, c]: &[u32; 3]| {
            let first = places[a as usize];
            (places[b as usize] - first).cross(places[c as usize] - first)
        };
        let faces: Vec<Vec3A> = data.triangles.iter().map(face_of).collect();
        // In a loop of their own, the roots are taken several at a time.
        let mut weights: Vec<f32> = faces.iter().map(|face| face.length_squared()).collect();
        for weight in &mut weights {
            *weight = weight.max(f32::MIN_POSITIVE).sqrt().sqrt().recip();
        }
        let mut sums = vec![Vec3A::ZERO; self.group_count + 1];
        for ((triangle, face), weight) in data.triangles.iter().zip(faces).zip(weights) {
            for vertex in triangle {
                sums[self.groups[*vertex as usize] as usize] += face * weight;
            }
        }
        let normal_of = |group: &u32| sums[*group as usize].normalize_or(Vec3A::Y).into();
        self.groups.iter().map(normal_of).collect()
    }
}
