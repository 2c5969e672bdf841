//! A place on a globe, and a direction in its sky. Angles are radians.

use std::f64::consts::TAU;

use bevy_ecs::prelude::*;
use glam::{DAffine3, DMat3, DVec3, dvec3};

use super::globe::pieces_of;
use crate::camera::anchor_frame;
use crate::geometry::Ray;
use crate::hierarchy::{GlobalTransform, Parent, Transform, select};
use crate::render::Body;

/// The eye is this share of a world's radius above its ground: 6 m on the Earth, and 1.7 m on the Moon.
pub(crate) const EYE_HEIGHT: f64 = 1e-6;

/// Puts a camera on the ground, with a level horizon.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub(crate) struct Standpoint {
    pub body: Entity,
    /// As on a map: the angle between the vertical and the equator, which on a flattened world is not that at its centre.
    pub latitude: f64,
    /// East of the prime meridian.
    pub longitude: f64,
    /// Where it looks: from north through east, and above the horizon.
    pub azimuth: f64,
    pub altitude: f64,
    /// It looks at this node instead.
    pub tracks: Option<Entity>,
}

/// The frame of an eye on the ground: +X is east, +Y is up and -Z is north.
#[derive(Clone, Copy)]
pub(crate) struct Horizon {
    /// The globe's own node, which turns with the ground, and the frame within that one's.
    pub globe: Entity,
    pub local: DAffine3,
    pub in_world: GlobalTransform,
    /// How high the eye is.
    pub height: f64,
}

/// A body's globe as an ellipsoid, whose +Y is its north pole and whose +X is its prime meridian.
struct Ellipsoid {
    node: Entity,
    /// From its axes to the frame of that node, without scale.
    frame: DAffine3,
    radii: DVec3,
}

impl Ellipsoid {
    fn of(world: &World, body: Entity) -> Option<Self> {
        let radius = world.get::<Body>(body)?.radius;
        let centre = world.get::<GlobalTransform>(body)?;
        let pieces = pieces_of(world, body, centre);
        let (node, ball) = pieces
            .iter()
            .find_map(|piece| Some((piece.node, piece.as_globe(radius)?)))?;
        let from_unit = anchor_frame(world, Some(node)).centred_on(centre).inverse() * ball.scene_from_unit;
        let radii = DVec3::from([0, 1, 2].map(|axis| from_unit.matrix3.col(axis).length()));
        Some(Self {
            node,
            frame: from_unit * DAffine3::from_scale(radii.recip()),
            radii,
        })
    }
}

impl Standpoint {
    /// The latitude and the longitude at which a ray first meets a body's globe. The ray is given in a frame.
    pub fn place_seen(world: &World, body: Entity, frame: &GlobalTransform, ray: [DVec3; 2]) -> Option<[f64; 2]> {
        let Ellipsoid {
            node,
            frame: axes,
            radii,
        } = Ellipsoid::of(world, body)?;
        let axes_from_frame = axes.inverse() * frame.in_frame_of(&anchor_frame(world, Some(node)))?;
        let ray = Ray {
            origin: axes_from_frame.transform_point3(ray[0]) / radii,
            direction: axes_from_frame.transform_vector3(ray[1]) / radii,
        };
        let on_unit_sphere = ray.origin + ray.direction * ray.hit_sphere(DVec3::ZERO, 1.0)?;
        let vertical = (on_unit_sphere / radii).normalize();
        Some([libm::asin(vertical.y), libm::atan2(-vertical.z, vertical.x)])
    }

    /// `None` if the body has no globe.
    pub fn horizon(&self, world: &World) -> Option<Horizon> {
        let Ellipsoid { node, frame, radii } = Ellipsoid::of(world, self.body)?;
        let (sin_latitude, cos_latitude) = libm::sincos(self.latitude);
        let (sin_longitude, cos_longitude) = libm::sincos(self.longitude);
        let up = dvec3(
            cos_latitude * cos_longitude,
            sin_latitude,
            -cos_latitude * sin_longitude,
        );
        let east = dvec3(-sin_longitude, 0.0, -cos_longitude);
        let ground = radii * (radii * up).normalize();
        let height = EYE_HEIGHT * radii.x;

        let axes = DMat3::from_cols(east, up, east.cross(up));
        let local = frame * DAffine3::from_mat3_translation(axes, ground + up * height);
        Some(Horizon {
            globe: node,
            local,
            in_world: anchor_frame(world, Some(node)).then(&local),
            height,
        })
    }

    /// Turns to the node that it tracks, if any. Returns the camera's pose within the horizon's frame.
    pub fn aim(&mut self, world: &World, horizon: &Horizon) -> DAffine3 {
        if let Some(direction) = self.tracks.and_then(|node| horizon.direction_of(world, node)) {
            [self.azimuth, self.altitude] = direction;
        }
        DAffine3::from_rotation_y(-self.azimuth) * DAffine3::from_rotation_x(self.altitude)
    }
}

impl Horizon {
    /// A node's azimuth and altitude.
    pub fn direction_of(&self, world: &World, node: Entity) -> Option<[f64; 2]> {
        let pose = world.get::<GlobalTransform>(node)?.in_frame_of(&self.in_world)?;
        let towards = pose.translation.try_normalize()?;
        let azimuth = libm::atan2(towards.x, -towards.z).rem_euclid(TAU);
        Some([azimuth, libm::asin(towards.y)])
    }
}

/// The system that places the cameras with a standpoint. It follows propagation, so they can have no children.
pub(crate) fn stand(world: &mut World) {
    let cameras = select::<(Entity, &Standpoint, &Parent)>(world).into_iter();
    let place = |(camera, standpoint, parent): (Entity, &Standpoint, &Parent)| {
        let horizon = standpoint.horizon(world)?;
        let pose = horizon.in_world.then(&{ *standpoint }.aim(world, &horizon));
        let parent = world.get::<GlobalTransform>(parent.0)?;
        let local = pose.in_frame_of(parent)?;
        Some((camera, (Transform(local), parent.then(&local))))
    };
    for (camera, placed) in cameras.filter_map(place).collect::<Vec<_>>() {
        world.entity_mut(camera).insert(placed);
    }
}
