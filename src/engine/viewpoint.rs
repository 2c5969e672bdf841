//! Finds a viewpoint for a scene that has not chosen one.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DMat3, DVec3};

use crate::camera::{self, Camera, FreeCamera, ImageSize, View, Viewpoint};
use crate::geometry::{Bounds, viewing};
use crate::hierarchy::GlobalTransform;
use crate::motion::{self, Clock};
use crate::render::visual_bounds;

/// How many moments of an animation the framing takes in.
const MOMENTS: u32 = 12;

/// `framed` holds the last framing and its aspect. It is fitted again for another aspect, until someone moves it.
pub(super) fn choose(world: &mut World, mut framed: Local<Option<(FreeCamera, f64)>>) {
    let aspect = world.resource::<ImageSize>().aspect();
    match *world.resource::<Viewpoint>() {
        Viewpoint::Free(free)
            if framed.is_none_or(|(own, fitted)| own != free || (fitted / aspect - 1.0).abs() < 0.01) =>
        {
            return;
        }
        Viewpoint::Node(entity) if world.get::<Camera>(entity).is_some() => return,
        _ => {}
    }
    if let Some(first) = camera::cameras_in_order(world).first() {
        world.insert_resource(Viewpoint::Node(*first));
    } else if !visual_bounds(world, &GlobalTransform::IDENTITY).is_empty() {
        let free = frame_all(world, viewing::polar_pose(0.0, -32f64.to_radians(), 18f64.to_radians(), 0.0).matrix3);
        *framed = Some((free, aspect));
        world.insert_resource(Viewpoint::Free(free));
    }
}

/// A camera that sees the whole scene through its whole animation. It does not depend on the present time, so a frame
/// is the same whichever range it is drawn in.
pub(crate) fn frame_all(world: &mut World, rotation: DMat3) -> FreeCamera {
    let (now, length, mut posing) = (*world.resource::<Clock>(), motion::duration(world), super::posing::schedule());
    let mut boxes = Vec::new();
    for moment in 0..if length > 0.0 { MOMENTS } else { 1 } {
        world.resource_mut::<Clock>().seconds = length * f64::from(moment) / f64::from(MOMENTS - 1);
        posing.run(world);
        let found = visual_bounds(world, &GlobalTransform::IDENTITY);
        boxes.extend(if found.len() > 10_000 {
            vec![found.into_iter().fold(Bounds::EMPTY, Bounds::union)]
        } else {
            found
        });
    }
    world.insert_resource(now);
    posing.run(world);
    camera::framing(&without_floors(boxes), rotation, world.resource::<ImageSize>().aspect())
}

/// A floor far wider than what stands on it would leave that as a speck.
fn without_floors(mut boxes: Vec<Bounds>) -> Vec<Bounds> {
    let is_flat = |bounds: &Bounds| bounds.size().y <= 1e-6 * bounds.radius();
    let solids = boxes.iter().copied().filter(|bounds| !is_flat(bounds)).fold(Bounds::EMPTY, Bounds::union);
    boxes.retain(|bounds| solids.is_empty() || !is_flat(bounds) || bounds.radius() < 3.0 * solids.radius());
    boxes
}

/// A free camera that stands where the present one does, with its pivot at the scene's middle.
pub(crate) fn free_camera(world: &mut World) -> FreeCamera {
    if let Viewpoint::Free(free) = *world.resource::<Viewpoint>() {
        return free;
    }
    let view = *world.resource::<View>();
    let pose: DAffine3 = view.pose.rigid().affine();
    let scene = without_floors(visual_bounds(world, &view.pose)).into_iter().fold(Bounds::EMPTY, Bounds::union);
    let focus =
        Some(scene.centre().dot(pose.matrix3 * DVec3::NEG_Z)).filter(|ahead| *ahead > view.camera.near.max(0.0));
    FreeCamera::new(view.camera, pose, focus.unwrap_or(view.camera.near.abs().max(0.01) * 100.0))
}
