//! Changing how a node looks.

use std::sync::Arc;

use bevy_ecs::prelude::*;

use super::Engine;
use crate::asset::Material;
use crate::render::{Deformation, Part, Visual};

impl Engine {
    /// Changes the material of each of a node's own meshes, and of no other node that shares it.
    ///
    /// Unlike a new [`Visual`], this lasts on a skinned mesh too, which is built anew in each tick.
    pub fn change_materials(&mut self, node: Entity, change: impl Fn(&mut Material)) {
        change_materials(&mut self.world, node, &change);
    }
}

pub(super) fn change_materials(world: &mut World, node: Entity, change: &impl Fn(&mut Material)) {
    let changed = |mut part: Part| {
        change(Arc::make_mut(&mut part.material));
        part
    };
    if let Some(mut visual) = world.get_mut::<Visual>(node) {
        *visual = visual.parts().iter().cloned().map(changed).collect();
    }
    if let Some(mut deformation) = world.get_mut::<Deformation>(node) {
        for deformable in Arc::make_mut(&mut deformation.parts) {
            change(Arc::make_mut(&mut deformable.part.material));
        }
    }
}
