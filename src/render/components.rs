//! The components that show in a picture.

use std::sync::Arc;

use armillary_core::asset::Part;
use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec2, DVec3};

use super::Hidden;
use super::hiding::HiddenSet;
use crate::asset::{Color, Map, Material, Mesh};
use crate::geometry::Bounds;
use crate::hierarchy::{GlobalTransform, Transform};

/// What is drawn at an entity. Clones share their geometry.
#[derive(Component, Clone, Debug)]
#[require(Transform)]
pub struct Visual(pub(crate) Arc<[Part]>);

impl Visual {
    /// One mesh with one material.
    pub fn new(mesh: impl Into<Arc<Mesh>>, material: impl Into<Arc<Material>>) -> Self {
        Self(Arc::new([Part::new(mesh, material)]))
    }

    /// Its meshes and materials.
    pub fn parts(&self) -> &[Part] {
        &self.0
    }

    /// The box around it, in the entity's own frame.
    pub fn bounds(&self) -> Bounds {
        self.part_bounds(DAffine3::IDENTITY).fold(Bounds::EMPTY, Bounds::union)
    }

    /// The box that a view should take in, for an entity at this pose.
    pub(crate) fn bulk(&self, entity: DAffine3) -> Bounds {
        let boxes = self
            .0
            .iter()
            .map(|part| part.mesh.bulk().transformed(&part.placed_in(DAffine3::IDENTITY)));
        boxes.fold(Bounds::EMPTY, Bounds::union).transformed(&entity)
    }

    pub(crate) fn part_bounds(&self, entity: DAffine3) -> impl Iterator<Item = Bounds> {
        self.0
            .iter()
            .map(move |part| part.mesh.bounds().transformed(&part.placed_in(entity)))
    }

    /// How many triangles it has.
    pub fn triangles(&self) -> usize {
        self.0.iter().map(|part| part.mesh.data().triangles.len()).sum()
    }
}

impl FromIterator<Part> for Visual {
    fn from_iter<Parts: IntoIterator<Item = Part>>(parts: Parts) -> Self {
        Self(parts.into_iter().collect())
    }
}

/// The box around each visible part, in a world whose origin is at `origin`.
pub(crate) fn visual_bounds(world: &mut World, origin: &GlobalTransform) -> Vec<Bounds> {
    let mut boxes = Vec::new();
    for_each_visible_part(world, origin, |part, placed| {
        boxes.push(part.mesh.bulk().transformed(&placed))
    });
    boxes
}

/// Visits each with its matrix, in such a world.
pub(crate) fn for_each_visible_part(
    world: &mut World,
    origin: &GlobalTransform,
    mut visit: impl FnMut(&Part, DAffine3),
) {
    let hidden = HiddenSet::of(world);
    let mut visuals = world.query_filtered::<(Entity, &Visual, &GlobalTransform), Without<Hidden>>();
    for (entity, visual, pose) in visuals.iter(world) {
        if !hidden.contains(entity) {
            let frame = pose.centred_on(origin);
            for part in visual.parts() {
                visit(part, part.placed_in(frame));
            }
        }
    }
}

/// Shows the picture of this entity's [`Camera`](crate::Camera) in a rectangle of the main picture.
///
/// Two or more that fill the picture between them make a split screen. Only the colours are laid over: the main
/// picture's depths, ids and normals stay its own.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inset {
    /// Its top left corner, as shares of the main picture's width and height.
    pub corner: DVec2,
    /// Its width and height, as such shares too.
    pub size: DVec2,
    /// The colour of a thin frame around it.
    pub border: Option<Color>,
    /// Where two overlap, the one with the greater order is on top.
    pub order: i32,
}

impl Inset {
    /// An inset with no frame.
    pub fn new(corner: DVec2, size: DVec2) -> Self {
        Self {
            corner,
            size,
            border: None,
            order: 0,
        }
    }

    /// The same inset, with a thin frame.
    pub fn with_border(self, color: Color) -> Self {
        Self {
            border: Some(color),
            ..self
        }
    }
}

/// Text that is written beside an entity's origin.
#[derive(Component, Clone, Debug)]
#[require(Transform)]
pub struct Label(pub String);

/// A round world that can be flown to, and that shows as a dot when it is too small to see.
#[derive(Component, Clone, Copy, Debug)]
#[cfg_attr(
    not(feature = "viewer"),
    expect(dead_code, reason = "only the window's readouts use the real sizes")
)]
pub(crate) struct Body {
    pub radius: f64,
    pub color: Color,
    /// In a scene that is not to scale: its real radius, and the real semi-major axis of its orbit, in metres.
    pub true_radius: Option<f64>,
    pub true_orbit: Option<f64>,
    /// The colour of the light around a sun.
    pub glow: Option<Color>,
    pub atmosphere: Option<Atmosphere>,
}

/// On a body: the colours of its ground, if its globe's own map has clouds over them.
#[derive(Component, Clone, Debug)]
pub(crate) struct GroundMap(pub Map);

/// Draws the way that a node's steps take its origin, and writes their initials at this point of its own frame.
#[derive(Component, Clone, Copy, Debug)]
pub(crate) struct StepTrace {
    pub color: Color,
    pub label_at: DVec3,
}

/// Air that scatters a sun's light, which shows most as a rim.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Atmosphere {
    /// In metres.
    pub height: f64,
    /// Their product is the optical depth of each colour, straight up from the ground.
    pub color: Color,
    pub density: f32,
    /// The share of each colour that it bends into its world's shadow.
    pub umbra: Color,
}

/// Draws the path that an entity's origin has taken in the last `seconds`.
#[derive(Component, Clone, Copy, Debug)]
pub(crate) struct Trail {
    pub seconds: f64,
    pub color: Color,
}

/// The nodes that are drawn in red, as links that collide are. It is a part of the sketch.
#[derive(Resource, Debug, Default)]
pub(crate) struct Alarmed(pub EntityHashSet);

/// Marks a link of a robot.
#[derive(Component, Clone, Copy, Debug)]
pub(crate) struct Link;

/// A mesh that may be the ground, which a camera that is steered stays above.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ground {
    /// It is a floor if it is level and nothing lies under it.
    Plane,
    Terrain,
}
