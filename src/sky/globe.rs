//! Finds a body's globe: the mesh at or under it that is centred on it, and about as large.

use armillary_raster::Ball;
use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec3};

use crate::hierarchy::{Children, GlobalTransform, NodeId};
use crate::render::{Body, Part, Visual};

/// A globe is centred on its body, and reaches that one's radius along each axis, to within this share.
const GLOBE_TOLERANCE: f64 = 0.2;

/// A mesh that is centred on a body, in a space with the world's axes and an origin of the caller's choice.
pub(crate) struct Piece<'a> {
    pub node: Entity,
    pub part: &'a Part,
    scene_from_model: DAffine3,
    id: u32,
}

/// Those at and under a body, but not under another.
pub(crate) fn pieces_of<'a>(world: &'a World, body: Entity, origin: &GlobalTransform) -> Vec<Piece<'a>> {
    let Some((Body { radius, .. }, pose)) = world.get(body).zip(world.get::<GlobalTransform>(body)) else {
        return Vec::new();
    };
    let mut pieces = Vec::new();
    let mut pending = vec![body];
    while let Some(node) = pending.pop() {
        let children = world
            .get::<Children>(node)
            .into_iter()
            .flat_map(|children| &children[..]);
        pending.extend(children.filter(|child| world.get::<Body>(**child).is_none()));
        let Some((visual, pose)) = world.get::<Visual>(node).zip(world.get::<GlobalTransform>(node)) else {
            continue;
        };
        pieces.extend(visual.parts().iter().map(|part| Piece {
            node,
            part,
            scene_from_model: part.placed_in(pose.centred_on(origin)),
            id: NodeId::in_images(world.get(node), node),
        }));
    }
    let centre = pose.centred_on(origin).translation;
    pieces.retain(|piece| piece.centre().distance(centre) <= radius * GLOBE_TOLERANCE);
    pieces
}

impl Piece<'_> {
    fn centre(&self) -> DVec3 {
        self.scene_from_model.transform_point3(self.part.mesh.bounds().centre())
    }

    /// The ellipsoid with these half axes in the mesh's own space.
    pub fn ball(&self, half_axes: DVec3) -> Ball {
        let middle = self.part.mesh.bounds().centre();
        let model_from_unit = DAffine3::from_translation(middle) * DAffine3::from_scale(half_axes);
        Ball::new(self.scene_from_model * model_from_unit, self.id)
    }

    /// `None` unless it has about this radius along each axis.
    pub fn as_globe(&self, radius: f64) -> Option<Ball> {
        let ball = self.ball(self.part.mesh.bounds().size() / 2.0);
        let fits =
            |axis: usize| (ball.scene_from_unit.matrix3.col(axis).length() / radius - 1.0).abs() <= GLOBE_TOLERANCE;
        (0..3).all(fits).then_some(ball)
    }
}
