//! What lies under the pointer.

use bevy_ecs::prelude::*;
use glam::{DVec2, DVec3};

use crate::engine::Engine;
use crate::hierarchy::{GlobalTransform, NodeId, ancestry};
use crate::render::{Body, Sector, Visual};

/// A body's marker can be hit from this many pixels away.
const MARKER_REACH: f64 = 14.0;

/// The node at a pixel, and its vertex that is nearest to the point hit, in the node's own frame.
pub(super) fn pick(engine: &mut Engine, pixel: DVec2) -> Option<(Entity, Option<DVec3>)> {
    let settings = engine.settings_mut().clone();
    let probe = engine.settings_mut();
    (probe.sensors, probe.observer, probe.sector) =
        (true, None, Some(Sector { origin: pixel.as_uvec2().into(), size: [1, 1] }));
    let reading = engine.render().readings[0];
    *engine.settings_mut() = settings;

    let (view, world) = (*engine.view(), engine.world_mut());
    let mut visuals = world.query::<(Entity, Option<&NodeId>, &Visual, &GlobalTransform)>();
    let hit = visuals.iter(world).find(|(entity, id, ..)| NodeId::in_images(*id, *entity) == reading.id);
    let Some((entity, _, visual, pose)) = hit else {
        let off = |pose: &GlobalTransform| {
            let trace = view.trace(pose, DVec3::ZERO);
            trace
                .window
                .filter(|_| trace.clip.w > 0.0)
                .map(|centre| centre.truncate().distance(pixel))
                .filter(|off| *off < MARKER_REACH)
        };
        let mut bodies = world.query::<(Entity, &Body, &GlobalTransform)>();
        let near = bodies
            .iter(world)
            .filter_map(|(entity, body, pose)| Some((entity, (off(pose)? / 4.0).floor(), body.radius)));
        return near.min_by(|a, b| a.1.total_cmp(&b.1).then(b.2.total_cmp(&a.2))).map(|(entity, ..)| (entity, None));
    };
    let target = view.point_at(pixel.floor() + 0.5, reading.distance.into());
    let view_from_node = view.view_from_scene() * pose.centred_on(&view.pose);
    let vertices = visual.parts().iter().flat_map(|part| {
        let placement = part.placed_in(glam::DAffine3::IDENTITY);
        part.mesh.data().positions.iter().map(move |position| placement.transform_point3(position.as_dvec3()))
    });
    let off = |vertex: &DVec3| view_from_node.transform_point3(*vertex).distance_squared(target);
    Some((entity, vertices.min_by(|a, b| off(a).total_cmp(&off(b)))))
}

/// The body that a node belongs to, if any.
pub(super) fn body_of(world: &World, node: Entity) -> Option<Entity> {
    ancestry(world, node).into_iter().find(|above| world.get::<Body>(*above).is_some())
}
