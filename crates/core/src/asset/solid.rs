//! A collision shape in its place, with the groups that it meets.

use glam::DAffine3;

use super::Part;
use super::mesh::CollisionShape;

/// A shape in a node's frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solid {
    /// What it is.
    pub shape: CollisionShape,
    /// From the shape's frame to the node's. It may scale, shear and mirror.
    pub placement: DAffine3,
    /// A bit for each group that it is in. Two solids collide if either is in a group that the other meets, as with
    /// MJCF's `contype` and `conaffinity`.
    pub groups: u32,
    /// A bit for each group that it meets.
    pub meets: u32,
}

impl Solid {
    /// A shape at its node's origin, which meets everything.
    pub fn new(shape: CollisionShape) -> Self {
        Self {
            shape,
            placement: DAffine3::IDENTITY,
            groups: u32::MAX,
            meets: u32::MAX,
        }
    }

    /// The shape of something that is drawn. `None` if it has no triangles.
    pub fn of_part(part: &Part) -> Option<Self> {
        let mesh = &part.mesh;
        let own = || (!mesh.data().triangles.is_empty()).then(|| CollisionShape::Mesh(mesh.clone()));
        let shape = mesh.stands_for.clone().or_else(own)?;
        Some(Self::new(shape).moved(part.placed_in(DAffine3::IDENTITY)))
    }

    /// The same, moved within its node's frame.
    pub fn moved(self, by: DAffine3) -> Self {
        Self {
            placement: by * self.placement,
            ..self
        }
    }
}

impl From<CollisionShape> for Solid {
    fn from(shape: CollisionShape) -> Self {
        Self::new(shape)
    }
}
