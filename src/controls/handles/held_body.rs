//! Dragging a rigid body across what it lies on.

use armillary_collision::rigid_part;
use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec2, DVec3};

use super::{Drag, Held};
use crate::camera::View;
use crate::contact;
use crate::controls::handling::stop_stacking;
use crate::geometry::Up;
use crate::hierarchy::{GlobalTransform, nearest_with};
use crate::motion::Playback;
use crate::physics::{Pulled, RigidBody, is_simulated};
use crate::raycast::WorldRays;

/// It is lifted by this share of its distance from the eye, so that it does not scrape.
const LIFT_SHARE: f64 = 0.003;

/// All is as it was when it was grabbed.
pub(super) struct HeldBody {
    body: Entity,
    pose: DAffine3,
    /// From the eye to the point that was grabbed.
    from_eye: DVec3,
    view: View,
}

pub(super) fn grab_body(world: &World, pixel: DVec2) -> Option<Drag> {
    let view = *world.resource::<View>();
    let hit = is_simulated(world).then(|| WorldRays(world).pick(&view, pixel))??;
    let body = nearest_with::<RigidBody>(world, hit.entity)?;
    let held = HeldBody {
        body,
        pose: world.get::<GlobalTransform>(body)?.affine(),
        from_eye: hit.point - view.pose.translation(),
        view,
    };
    Some(Drag::new(Held::Body(Box::new(held)), pixel))
}

impl HeldBody {
    /// It follows the pointer in the level plane of the point that was grabbed.
    pub fn follow(&self, world: &mut World, pointer: DVec2) {
        let up = world.resource::<Up>().axis();
        let at_depth = |depth: f64| {
            self.view
                .pose
                .affine()
                .transform_vector3(self.view.point_at(pointer, depth))
        };
        let (start, onwards) = (at_depth(0.0), at_depth(1.0) - at_depth(0.0));
        let depth = (self.from_eye - start).dot(up) / onwards.dot(up);
        if depth > 0.0 && depth.is_finite() {
            let shift = start + onwards * depth - self.from_eye + up * LIFT_SHARE * self.from_eye.length();
            pull(world, self.body, DAffine3::from_translation(shift) * self.pose);
            world.resource_mut::<Playback>().paused = false;
        }
    }
}

/// Has the physics draw a body towards a world matrix, unless a gripper has it.
pub(super) fn pull(world: &mut World, body: Entity, pose: DAffine3) {
    stop_stacking(world);
    if let Some(mut body) = world
        .get_entity_mut(body)
        .ok()
        .filter(|body| !body.contains::<contact::Held>())
    {
        body.insert(Pulled(rigid_part(&pose).0));
    }
}

pub(super) fn let_go_of_bodies(world: &mut World) {
    let pulled: Vec<Entity> = world.query_filtered::<Entity, With<Pulled>>().iter(world).collect();
    for body in pulled {
        world.entity_mut(body).remove::<Pulled>();
    }
}
