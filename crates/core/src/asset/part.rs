//! A mesh with its material.

use std::sync::Arc;

use glam::DAffine3;

use super::{Material, Mesh};

/// A mesh and how it looks.
#[derive(Clone, Debug)]
pub struct Part {
    /// The vertices and triangles, which many parts may share.
    pub mesh: Arc<Mesh>,
    /// How those triangles are coloured and lit.
    pub material: Arc<Material>,
    /// Where it sits in its entity's frame, if not at the origin.
    placement: Option<Arc<DAffine3>>,
}

impl Part {
    /// A part at its entity's origin.
    pub fn new(mesh: impl Into<Arc<Mesh>>, material: impl Into<Arc<Material>>) -> Self {
        Self {
            mesh: mesh.into(),
            material: material.into(),
            placement: None,
        }
    }

    /// The same part, moved within its entity's frame.
    pub fn moved(self, by: DAffine3) -> Self {
        let placement = Some(self.placed_in(by))
            .filter(|placement| *placement != DAffine3::IDENTITY)
            .map(Arc::new);
        Self { placement, ..self }
    }

    /// The mesh's own matrix, given its entity's.
    #[inline(always)]
    pub fn placed_in(&self, entity: DAffine3) -> DAffine3 {
        self.placement.as_ref().map_or(entity, |placement| entity * **placement)
    }
}
