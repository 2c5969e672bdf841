//! What a node collides with, and what it may touch.

use std::sync::Arc;

use armillary_core::asset::{CollisionShape, Solid};
use bevy_ecs::prelude::*;
use glam::DAffine3;

use crate::error::Error;
use crate::hierarchy::Transform;
use crate::render::Visual;

/// What a node collides with, and how its surface behaves. Without one, a node collides as its [`Visual`] is drawn.
///
/// Hiding a node makes no difference. [`Collider::nothing`] takes it out of all contacts.
#[derive(Component, Clone, Debug)]
#[require(Transform)]
pub struct Collider {
    shapes: Shapes,
    /// The coefficient of friction. That of two surfaces is the mean of theirs.
    pub friction: f64,
    /// The share of its speed that a body keeps in a bounce. That of two surfaces is the greater of theirs.
    pub restitution: f64,
}

#[derive(Clone, Debug)]
enum Shapes {
    Drawn,
    HullOfDrawn,
    Listed(Arc<[Solid]>),
}

impl Default for Collider {
    /// It collides as the node is drawn.
    fn default() -> Self {
        Self {
            shapes: Shapes::Drawn,
            friction: 0.7,
            restitution: 0.0,
        }
    }
}

impl Collider {
    /// One shape, at the node's origin.
    pub fn new(shape: CollisionShape) -> Self {
        Self::compound([Solid::new(shape)])
    }

    /// Any number of shapes, each in its place.
    pub fn compound(solids: impl Into<Arc<[Solid]>>) -> Self {
        Self {
            shapes: Shapes::Listed(solids.into()),
            ..Self::default()
        }
    }

    /// The convex hull of each mesh that is drawn.
    pub fn hull() -> Self {
        Self {
            shapes: Shapes::HullOfDrawn,
            ..Self::default()
        }
    }

    /// No shape at all, for what is only to be seen.
    pub fn nothing() -> Self {
        Self::compound([])
    }

    /// The same, with this coefficient of friction.
    pub fn with_friction(self, friction: f64) -> Self {
        Self { friction, ..self }
    }

    /// The same, with this restitution.
    pub fn with_restitution(self, restitution: f64) -> Self {
        Self { restitution, ..self }
    }
}

/// Visits each solid of a node.
pub(crate) fn for_each_solid(collider: Option<&Collider>, visual: Option<&Visual>, mut visit: impl FnMut(&Solid)) {
    let shapes = collider.map_or(&Shapes::Drawn, |collider| &collider.shapes);
    if let Shapes::Listed(solids) = shapes {
        return solids.iter().for_each(visit);
    }
    for mut solid in visual
        .iter()
        .flat_map(|visual| visual.parts())
        .filter_map(Solid::of_part)
    {
        if let (Shapes::HullOfDrawn, CollisionShape::Mesh(mesh)) = (shapes, &solid.shape) {
            solid.shape = CollisionShape::Hull(mesh.clone());
        }
        visit(&solid);
    }
}

/// The nodes that this one may touch without that being a collision. It need not be said on both sides.
///
/// It is for queries and planning. The physics keeps bodies apart all the same.
#[derive(Component, Clone, Debug, Default)]
pub struct Excused(pub Vec<Entity>);

/// Marks a node that moves freely, whatever it hangs under.
#[derive(Component, Clone, Copy, Debug, Default)]
pub(crate) struct Loose;

/// Marks a link that stands for the world, to which a model's bodies are not fixed.
#[derive(Component, Clone, Copy, Debug)]
pub(crate) struct WorldLink;

/// On a body while a [`Gripper`](crate::manipulation::Gripper) holds it. It then counts as a part of that robot.
#[derive(Component, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Held {
    /// The entity of the gripper.
    pub by: Entity,
    /// The joints of the two jaws that touch it.
    pub(crate) jaws: [Entity; 2],
    /// The body's matrix in the gripper's frame.
    pub(crate) grip: DAffine3,
}

/// What was wrong with a node's collision shapes in its file. It is told when they are first used.
#[derive(Component, Clone, Debug)]
pub(crate) struct Flawed(pub Arc<[Error]>);
