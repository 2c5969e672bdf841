//! Keeps a free camera outside the worlds and above the ground.

use std::cell::OnceCell;

use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec3};

use super::bodies::{Globe, body_of, globes_seen_from, is_site};
use crate::camera::{FreeCamera, anchor_frame};
use crate::geometry::Up;
use crate::hierarchy::{GlobalTransform, select};
use crate::raycast::distance_to;
use crate::render::{Ground, Hidden, Visual};

/// The eye stays above a world by this share of its radius, and by this many times its near plane.
const GLOBE_MARGIN: f64 = 2e-5;
const NEAR_PLANES: f64 = 2.0;
/// It stays above the ground by this share of the distance to its point of interest, but by no more than this.
const HEADROOM_SHARE: f64 = 0.03;
const MOST_HEADROOM: f64 = 0.15;
/// A plane is level if its normal is at least this near to straight up.
const LEVEL: f64 = 0.999;

/// The frame in which a ground faces +Y, given that of its node.
fn shape_frame(ground: &Visual, node: DAffine3) -> DAffine3 {
    ground.parts().first().map_or(node, |part| part.placed_in(node))
}

/// What is in the way of one camera, in the frame of its anchor.
pub(super) struct Obstacles<'a> {
    world: &'a World,
    /// The frame in which a floor is level: the world's, or that of the anchor's body. The anchor itself may be tilted.
    level_frame: GlobalTransform,
    level_from_anchor: DAffine3,
    /// Each with the margin in its radius.
    globes: Vec<Globe>,
    terrains: Vec<(&'a Visual, DAffine3)>,
    /// The least height that the lowest level plane allows, if the camera starts above that plane.
    lowest: Option<f64>,
    /// Whether that plane is the floor. Finding out takes a look at every mesh, so it waits until it matters.
    is_floor: OnceCell<bool>,
    headroom: f64,
}

impl<'a> Obstacles<'a> {
    /// For a camera that is about to move from where `start` is.
    pub fn around(world: &'a World, start: &FreeCamera) -> Self {
        let frame = anchor_frame(world, start.anchor);
        let mut globes = globes_seen_from(world, start.anchor);
        globes.retain(|globe| globe.radius > 0.0 && !is_site(world, globe.entity));
        for globe in &mut globes {
            let near = start.camera.near.clamp(0.0, globe.radius);
            globe.radius += (globe.radius * GLOBE_MARGIN).max(NEAR_PLANES * near);
        }

        let level_frame = match start.anchor.and_then(|anchor| body_of(world, anchor)) {
            Some(body) => anchor_frame(world, Some(body)),
            None => DAffine3::from_mat3(world.resource::<Up>().world_from_level()).into(),
        };
        let level_from_anchor = frame.in_frame_of(&level_frame).unwrap_or_default();
        let mut terrains = Vec::new();
        let mut floor: Option<f64> = None;
        for (entity, ground, visual, pose) in select::<(Entity, &Ground, &Visual, &GlobalTransform)>(world) {
            let Some(placed) = pose
                .in_frame_of(&frame)
                .filter(|_| world.get::<Hidden>(entity).is_none())
            else {
                continue;
            };
            let plane = level_from_anchor * shape_frame(visual, placed);
            let height = plane.translation.y;
            match ground {
                Ground::Terrain => terrains.push((visual, placed)),
                Ground::Plane if plane.matrix3.y_axis.normalize_or_zero().y > LEVEL => {
                    floor = Some(floor.map_or(height, |other| other.min(height)));
                }
                Ground::Plane => {}
            }
        }
        let headroom = (start.focus * HEADROOM_SHARE).min(MOST_HEADROOM);
        // A camera that is lower already is not thrown up.
        let start_height = level_from_anchor.transform_point3(start.position).y;
        let lowest = floor.filter(|floor| start_height > *floor);
        Self {
            world,
            level_frame,
            level_from_anchor,
            globes,
            terrains,
            lowest: lowest.map(|floor| (floor + headroom).min(start_height)),
            is_floor: OnceCell::new(),
            headroom,
        }
    }

    /// The nearest place that is clear.
    pub fn clear(&self, position: DVec3) -> DVec3 {
        let mut position = self.outside_globes(position);
        for (visual, placed) in &self.terrains {
            position = self.above_terrain(position, visual, placed);
        }
        let height = self.level_from_anchor.transform_point3(position).y;
        match self.lowest {
            Some(lowest) if height < lowest && *self.is_floor.get_or_init(|| self.is_nothing_under(lowest)) => {
                position + self.level_from_anchor.matrix3.row(1) * (lowest - height)
            }
            _ => position,
        }
    }

    pub fn outside_globes(&self, mut position: DVec3) -> DVec3 {
        for globe in &self.globes {
            if position.distance(globe.centre) < globe.radius {
                position = globe.centre + (position - globe.centre).normalize_or(DVec3::Y) * globe.radius;
            }
        }
        position
    }

    fn above_terrain(&self, position: DVec3, visual: &Visual, placed: &DAffine3) -> DVec3 {
        let bounds = visual.bounds().transformed(placed);
        let reach = bounds.radius();
        // Further off than this it is on another side of the world.
        if position.distance(bounds.centre()) > 2.0 * reach {
            return position;
        }
        let up = shape_frame(visual, *placed).matrix3.y_axis.normalize_or(DVec3::Y);
        let overhead = position + up * 3.0 * reach;
        let Some(drop) = distance_to(visual, DAffine3::from_translation(-overhead) * *placed, -up) else {
            return position;
        };
        let height = drop - 3.0 * reach;
        position + up * (self.headroom - height).max(0.0)
    }

    /// A plane with something under it is a shelf or a ceiling, and not the floor.
    fn is_nothing_under(&self, lowest: f64) -> bool {
        let mut meshes = select::<(&Visual, &GlobalTransform)>(self.world).into_iter();
        meshes.all(|(visual, pose)| {
            let placed = pose.in_frame_of(&self.level_frame).unwrap_or_default();
            let bounds = visual.bounds().transformed(&placed);
            bounds.is_empty() || bounds.max.y >= lowest - 2.0 * self.headroom
        })
    }
}
