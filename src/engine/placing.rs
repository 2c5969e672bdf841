//! Reading and setting where a node is.

use bevy_ecs::prelude::*;
use glam::DAffine3;

use super::Engine;
use crate::error::{Error, Result, ensure};
use crate::geometry::passive;
use crate::hierarchy::{GlobalTransform, Parent, Transform};
use crate::motion::{self, Carried, Rest};

impl Engine {
    /// `world_from_node`, as the last tick or [`settle`](Self::settle) left it.
    pub fn pose(&self, node: Entity) -> Result<DAffine3> {
        let pose = self.world.get::<GlobalTransform>(node).ok_or_else(|| no_node(node))?;
        Ok(pose.affine())
    }

    /// Moves a node to `world_from_node`, given its parent's [`pose`](Self::pose) and its own joint and animation as
    /// they stand. Returns the matrix that it has given to [`set_rest`](Self::set_rest) for that.
    pub fn set_pose(&mut self, node: Entity, world_from_node: DAffine3) -> Result<DAffine3> {
        let mut rest = world_from_node;
        let parent = self.world.get::<Parent>(node);
        if let Some(parent_pose) = parent.and_then(|parent| self.world.get::<GlobalTransform>(parent.0)) {
            rest = GlobalTransform::from(world_from_node)
                .in_frame_of(parent_pose)
                .ok_or_else(|| Error::new("the node's parent is flattened, so no matrix can put it there"))?;
        }
        if let Some(motion) = motion::own_motion(&self.world, node) {
            let undone = passive::try_inverse(&motion);
            rest *= undone.ok_or_else(|| Error::new("the node's animation has flattened it"))?;
        }
        self.set_rest(node, rest)?;
        Ok(rest)
    }

    /// Sets a node's matrix in its parent's frame, before its own joint and animation. Whatever was to pick it up and
    /// carry it no longer does.
    pub fn set_rest(&mut self, node: Entity, parent_from_node: DAffine3) -> Result<()> {
        ensure!(parent_from_node.is_finite(), "a node's matrix must be finite");
        let mut entity = self.world.get_entity_mut(node).map_err(|_| no_node(node))?;
        entity.get_mut::<Transform>().ok_or_else(|| no_node(node))?.0 = parent_from_node;
        if let Some(mut rest) = entity.get_mut::<Rest>() {
            rest.0 = parent_from_node;
            entity.remove::<Carried>();
        }
        Ok(())
    }

    pub(super) fn check_node(&self, node: Entity) -> Result<()> {
        self.world.get::<Transform>(node).map(drop).ok_or_else(|| no_node(node))
    }
}

pub(super) fn no_node(entity: Entity) -> Error {
    Error::new(format_args!("entity {entity} has no `Transform`, or is gone"))
}
