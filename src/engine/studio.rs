//! A studio for any model: a ground that is fitted to it, and a turntable.

use std::f64::consts::TAU;

use bevy_ecs::prelude::*;
use glam::{DAffine3, DQuat, DVec3};

use super::Engine;
use super::viewpoint::{at_each_moment, without_floors};
use crate::camera::{self, FreeCamera, ImageSize, Viewpoint, anchor_frame};
use crate::geometry::{Bounds, Up};
use crate::hierarchy::{GlobalTransform, nearest_with};
use crate::motion;
use crate::physics::is_simulated;
use crate::render::{AmbientOcclusion, Body, Look, StudioGround, Subject, for_each_visible_part, visual_bounds};

const STUDIO_ANISOTROPY: u32 = 8;
/// A turntable's framing holds at this many angles.
const TURNTABLE_ANGLES: u32 = 36;

/// A camera that goes round a vertical axis, so that the scene seems to turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Turntable {
    start: FreeCamera,
    /// A point of the axis, and the way up it, in the frame of the camera's anchor.
    pivot: DVec3,
    axis: DVec3,
}

impl Turntable {
    /// The camera once the scene has turned by this many radians, counter-clockwise from above.
    pub fn turned(&self, angle: f64) -> FreeCamera {
        let turn = DQuat::from_axis_angle(self.axis, -angle);
        FreeCamera {
            position: self.pivot + turn * (self.start.position - self.pivot),
            rotation: turn * self.start.rotation,
            ..self.start
        }
    }
}

impl Engine {
    /// Stands the scene, as it is posed now, on a [`StudioGround`], with ambient occlusion, anisotropic filtering and
    /// antialiased cut-outs. What the [`Look`] sets already stays.
    pub fn set_up_studio(&mut self) {
        let look = self.look_mut();
        look.ground.get_or_insert_with(StudioGround::default);
        look.ambient_occlusion.get_or_insert_with(AmbientOcclusion::default);
        look.anisotropy = look.anisotropy.max(STUDIO_ANISOTROPY);
        look.smooth_cutouts = true;
        look.subject = None;
        measure_subject(&mut self.world);
    }

    /// The seconds that the scene's longest keyframes, trajectory or spin take. It is 0 for a scene that stands still.
    pub fn animation_seconds(&mut self) -> f64 {
        /// Bodies have no end to their motion, so they are given this long.
        const PHYSICS_SECONDS: f64 = 10.0;
        let least = if is_simulated(&self.world) {
            PHYSICS_SECONDS
        } else {
            0.0
        };
        motion::duration(&mut self.world).max(least)
    }

    /// A turntable that starts from the side where the main camera is.
    ///
    /// A camera of the scene circles what it looks at, or the world that it is mounted on. A free one stands back
    /// until the whole scene fits at every angle.
    pub fn turntable(&mut self) -> Turntable {
        let mut start = self.free_camera();
        let world = &mut self.world;
        let mut axis = world.resource::<Up>().axis();
        let mut pivot = start.position + start.rotation * DVec3::NEG_Z * start.focus;
        match *world.resource() {
            Viewpoint::Node(node) => {
                if let Some(body) = nearest_with::<Body>(world, node) {
                    let pose = world.resource::<camera::View>().pose.rigid();
                    let local = pose.in_frame_of(&anchor_frame(world, Some(body))).unwrap_or_default();
                    start = FreeCamera::new(start.camera, local, local.translation.length());
                    start.anchor = Some(body);
                    pivot = DVec3::ZERO;
                    axis = DVec3::Y;
                }
            }
            _ if start.anchor.is_none() && start.camera.is_perspective() => {
                (start, pivot) = framed_all_round(world, &start).unwrap_or((start, pivot));
            }
            _ => {}
        }
        Turntable { start, pivot, axis }
    }
}

/// A camera that is turned as this one is, and the middle of the scene. `None` if there is nothing to see.
fn framed_all_round(world: &mut World, like: &FreeCamera) -> Option<(FreeCamera, DVec3)> {
    let up = *world.resource::<Up>();
    let mut boxes = Vec::new();
    at_each_moment(world, |world, _| {
        boxes.extend(visual_bounds(world, &GlobalTransform::IDENTITY))
    });
    let whole = without_floors(boxes, up).into_iter().reduce(Bounds::union);
    let whole = whole.filter(|whole| !whole.is_empty())?;
    let pivot = whole.centre();
    let mut corners = Vec::new();
    for step in 0..TURNTABLE_ANGLES {
        let turn = DQuat::from_axis_angle(up.axis(), TAU * f64::from(step) / f64::from(TURNTABLE_ANGLES));
        corners.extend(
            whole
                .corners()
                .map(|corner| Bounds::around([pivot + turn * (corner - pivot)])),
        );
    }
    let aspect = world.resource::<ImageSize>().aspect();
    Some((camera::framing(&corners, like.pose().matrix3, aspect), pivot))
}

/// The system that measures the scene, if its look needs that and it has not been done.
pub(super) fn measure_subject(world: &mut World) {
    if !world.resource::<Look>().lacks_a_subject() {
        return;
    }
    let level_from_world = DAffine3::from_mat3(world.resource::<Up>().level_from_world());
    let mut boxes = Vec::new();
    let mut lowest = f64::INFINITY;
    at_each_moment(world, |world, _| {
        for_each_visible_part(world, &GlobalTransform::IDENTITY, |part, placed| {
            let placed = level_from_world * placed;
            let bounds = part.mesh.bulk().transformed(&placed);
            if bounds.is_empty() || !bounds.radius().is_finite() {
                return;
            }
            boxes.push(bounds);
            // The box of a tilted part reaches lower than the part does, and it would seem to float.
            if bounds.min.y < lowest {
                let vertices = part.mesh.data().positions.iter();
                let own_lowest = vertices
                    .map(|vertex| placed.transform_point3(vertex.as_dvec3()).y)
                    .fold(lowest, f64::min);
                // A cloud's stray points are not in its box.
                let is_a_cloud = !part.mesh.data().points.is_empty();
                lowest = if is_a_cloud {
                    own_lowest.max(bounds.min.y)
                } else {
                    own_lowest
                };
            }
        });
    });
    let whole = without_floors(boxes, Up::Y).into_iter().reduce(Bounds::union);
    if let Some(whole) = whole.filter(|whole| whole.radius() > 0.0) {
        world.resource_mut::<Look>().subject = Some(Subject {
            foot: whole.centre().with_y(lowest),
            radius: whole.radius(),
        });
    }
}
