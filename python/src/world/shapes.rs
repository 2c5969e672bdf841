//! Reading meshes back, moving their vertices, and letting things fall.

use std::collections::hash_map::Entry;

use armillary::asset::PliableMesh;
use armillary::glam::{DAffine3, DVec3, Vec3};
use armillary::motion::Rest;
use armillary::{Transform, Visual};
use numpy::PyArray1;
use pyo3::prelude::*;

use super::World;
use crate::arrays::{Input, Rows, groups, rows_of};
use crate::contents::Surface;
use crate::errors::{OrRaise, refuse};
use crate::pool;

/// The numbers of the vertices, and those of the faces, each in one row.
type Triangles<'py> = (Bound<'py, PyArray1<f64>>, Bound<'py, PyArray1<u32>>);

const NO_MESH: &str = "neither this node nor any under it has a mesh";

#[pymethods]
impl World {
    /// The least and the greatest corner of the box around a node and all under it.
    fn bounds(&mut self, py: Python, id: u32) -> PyResult<[[f64; 3]; 2]> {
        let node = self.stage.entity(id)?;
        let bounds = pool::run(py, || self.stage.settled_under(node).bounds(node).or_raise("name"))?;
        if bounds.is_empty() {
            return refuse("name", NO_MESH);
        }
        Ok([bounds.min.into(), bounds.max.into()])
    }

    /// The meshes at and under a node, in its own frame.
    fn triangles<'py>(&mut self, py: Python<'py>, id: u32) -> PyResult<Triangles<'py>> {
        let node = self.stage.entity(id)?;
        let turn = self.stage.turn_of(node);
        let found = pool::run(py, || self.stage.settled_under(node).triangles(node).or_raise("name"))?;
        if found.vertices.is_empty() {
            return refuse("name", NO_MESH);
        }
        let vertices = found
            .vertices
            .iter()
            .flat_map(|vertex| turn.transform_point3(*vertex).to_array());
        Ok((
            PyArray1::from_iter(py, vertices),
            PyArray1::from_vec(py, found.faces.into_flattened()),
        ))
    }

    /// From the axes of the file that a node places to the world.
    fn file_pose(&mut self, py: Python, id: u32) -> PyResult<Rows> {
        let node = self.stage.entity(id)?;
        let pose = pool::run(py, || self.stage.settled_at(node).file_pose(node).or_raise("name"))?;
        Ok(rows_of(pose * self.stage.turn_of(node)))
    }

    /// Moves the vertices of a mesh that was added as `surface`.
    fn set_vertices(
        &mut self,
        py: Python,
        id: u32,
        surface: Surface,
        vertices: Input<f64>,
        normals: Option<Input<f32>>,
    ) -> PyResult<()> {
        let node = self.stage.entity(id)?;
        let Some([part]) = self.stage.engine().world().get::<Visual>(node).map(Visual::parts) else {
            return refuse("name", "this node is not one mesh");
        };
        let mut part = part.clone();
        let origin = part.placed_in(DAffine3::IDENTITY).translation;
        let in_mesh = |vertices: &[[f64; 3]]| -> Vec<Vec3> {
            vertices
                .iter()
                .map(|vertex| (DVec3::from(*vertex) - origin).as_vec3())
                .collect()
        };
        let pliable = match self.pliable.entry(id) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let mut data = surface.attributes()?;
                data.positions = in_mesh(groups(&surface.vertices)?);
                place.insert(pool::run(py, || PliableMesh::new(data).or_raise("vertices"))?)
            }
        };
        let positions = in_mesh(groups(&vertices)?);
        let normals = normals.as_ref().map(groups).transpose()?;
        let normals: Option<Vec<Vec3>> = normals.map(|normals| normals.iter().copied().map(Vec3::from).collect());
        let shape = || pliable.shaped(&positions, normals.as_deref()).or_raise("vertices");
        /// More vertices than this are worth sharing among the threads.
        const FEW_VERTICES: usize = 30_000;
        let mesh = if positions.len() <= FEW_VERTICES {
            pool::run_briefly(py, shape)
        } else {
            pool::run(py, shape)
        };
        part.mesh = mesh?.into();
        self.stage
            .engine_mut()
            .world_mut()
            .entity_mut(node)
            .insert(Visual::from_iter([part]));
        Ok(())
    }

    /// Lets nodes fall. Returns what `set_rest` takes to put each there again, and the ids of those still moving.
    fn let_fall(&mut self, py: Python, ids: Vec<u32>, seconds: f64) -> PyResult<(Vec<Rows>, Vec<u32>)> {
        let nodes = self.stage.entities_of(&ids)?;
        let moving = pool::run(py, || {
            self.stage.engine_mut().let_fall(&nodes, seconds).or_raise("names")
        })?;
        let world = self.engine().world();
        let rest_of = |node| {
            let local = world.get::<Transform>(node).copied().unwrap_or_default();
            rows_of(world.get::<Rest>(node).map_or(local.0, |rest| rest.0))
        };
        Ok((nodes.into_iter().map(rest_of).collect(), self.ids_of(moving)))
    }
}
