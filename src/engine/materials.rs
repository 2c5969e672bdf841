//! Changing how a node looks.

use std::sync::Arc;

use bevy_ecs::prelude::*;

use super::Engine;
use crate::asset::{Alpha, Color, Material, Wallpaper};
use crate::hierarchy::{Children, subtree};
use crate::labels::Instance;
use crate::motion::Joint;
use crate::render::{Deformation, Link, Part, Visual};

impl Engine {
    /// Changes the material of each of a node's own meshes, and of no other node that shares it.
    ///
    /// Unlike a new [`Visual`], this lasts on a skinned mesh too, which is built anew in each tick.
    pub fn change_materials(&mut self, node: Entity, change: impl Fn(&mut Material)) {
        change_materials(&mut self.world, node, &change);
    }

    /// Gives a node's own meshes a colour, times a picture, in place of the colour and the texture that they have.
    /// They blend if either is transparent.
    pub fn paint(&mut self, node: Entity, color: Color, picture: Option<&Wallpaper>) {
        change_parts(&mut self.world, node, &|part| {
            let map = picture.map(|picture| picture.on(&part.mesh));
            let is_clear = color.alpha() < 1.0 || map.as_ref().is_some_and(|map| map.texture.alpha.is_some());
            let material = Arc::make_mut(&mut part.material);
            material.color = color;
            material.texture = map;
            material.alpha = if is_clear { Alpha::Blend } else { Alpha::Opaque };
        });
    }

    /// The nodes whose meshes a person means by this one: a link's own, or all those of a model.
    ///
    /// That is all at and under it, but for other [`Instance`]s and, under a link or a joint, other links and joints.
    /// If it leaves no mesh, they count too.
    pub fn meshes_of(&self, node: Entity) -> Vec<Entity> {
        let world = &self.world;
        let is_link = |node: Entity| world.get::<Link>(node).is_some() || world.get::<Joint>(node).is_some();
        let is_own = |other: Entity| {
            other != node && world.get::<Instance>(other).is_none() && !(is_link(node) && is_link(other))
        };
        let mut own = Vec::new();
        let mut pending = vec![node];
        while let Some(next) = pending.pop() {
            own.push(next);
            let children = world
                .get::<Children>(next)
                .into_iter()
                .flat_map(|children| children.to_vec());
            pending.extend(children.filter(|child| is_own(*child)));
        }
        let has_mesh = |node: &Entity| world.get::<Visual>(*node).is_some();
        let mut nodes = if own.iter().any(has_mesh) {
            own
        } else {
            subtree(world, node)
        };
        nodes.retain(has_mesh);
        nodes
    }
}

pub(super) fn change_materials(world: &mut World, node: Entity, change: &impl Fn(&mut Material)) {
    change_parts(world, node, &|part| change(Arc::make_mut(&mut part.material)));
}

fn change_parts(world: &mut World, node: Entity, change: &dyn Fn(&mut Part)) {
    if let Some(mut visual) = world.get_mut::<Visual>(node) {
        let mut parts = visual.parts().to_vec();
        parts.iter_mut().for_each(change);
        *visual = parts.into_iter().collect();
    }
    if let Some(mut deformation) = world.get_mut::<Deformation>(node) {
        for deformable in Arc::make_mut(&mut deformation.parts) {
            change(&mut deformable.part);
        }
    }
}
