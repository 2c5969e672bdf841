//! Reading back the shape of what is drawn.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec3};

use super::Engine;
use crate::error::Result;
use crate::geometry::Bounds;
use crate::hierarchy::{Children, GlobalTransform, Transform, subtree};
use crate::labels::node_from_file;
use crate::render::{Part, Visual};

/// Any number of meshes as one.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Triangles {
    /// Those of each mesh in turn. A place has several where normals or texture coordinates differ.
    pub vertices: Vec<DVec3>,
    /// Counter-clockwise from the front.
    pub faces: Vec<[u32; 3]>,
}

impl Triangles {
    fn add(&mut self, part: &Part, node: DAffine3) {
        let first = self.vertices.len() as u32;
        let is_mirrored = part.placed_in(node).matrix3.determinant() < 0.0;
        let face = |&[a, b, c]: &[u32; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] }.map(|vertex| first + vertex);
        self.faces.extend(part.mesh.data().triangles.iter().map(face));
        self.vertices.extend(vertices_of(part, node));
    }
}

fn vertices_of(part: &Part, node: DAffine3) -> impl Iterator<Item = DVec3> {
    let placement = part.placed_in(node);
    let positions = part.mesh.data().positions.iter();
    positions.map(move |position| placement.transform_point3(position.as_dvec3()))
}

/// These see the world as the last tick, or [`settle`](Self::settle), left it. What is hidden counts too.
impl Engine {
    /// The least box along the world's axes around every vertex at and under a node. It is empty if there are none.
    pub fn bounds(&self, root: Entity) -> Result<Bounds> {
        self.check_node(root)?;
        let mut bounds = Bounds::EMPTY;
        for node in subtree(&self.world, root) {
            let pose = self.world.get(node).map_or(DAffine3::IDENTITY, GlobalTransform::affine);
            for part in self.parts_of(node) {
                bounds = bounds.union(Bounds::around(vertices_of(part, pose)));
            }
        }
        Ok(bounds)
    }

    /// The meshes at and under a node, in its own frame, so that its [`pose`](Self::pose) takes them to what is drawn.
    pub fn triangles(&self, root: Entity) -> Result<Triangles> {
        self.check_node(root)?;
        let mut triangles = Triangles::default();
        let mut pending = vec![(root, DAffine3::IDENTITY)];
        while let Some((node, root_from_node)) = pending.pop() {
            for part in self.parts_of(node) {
                triangles.add(part, root_from_node);
            }
            let children: &[Entity] = self.world.get::<Children>(node).map_or(&[], |children| children);
            for &child in children.iter().rev() {
                if let Some(Transform(local)) = self.world.get(child).filter(|_| child != root) {
                    pending.push((child, root_from_node * *local));
                }
            }
        }
        Ok(triangles)
    }

    /// From the axes of the file that a node places to the world: the pose for that file's own vertices.
    ///
    /// A file is stood upright under its node. So this is a quarter turn from the node's [`pose`](Self::pose) for a glTF
    /// with Z up, or a URDF with Y up. For any other node it is that pose.
    pub fn file_pose(&self, node: Entity) -> Result<DAffine3> {
        Ok(self.pose(node)? * node_from_file(&self.world, node))
    }

    fn parts_of(&self, node: Entity) -> &[Part] {
        self.world.get::<Visual>(node).map_or(&[], Visual::parts)
    }
}
