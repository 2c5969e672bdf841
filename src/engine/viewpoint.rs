//! Chooses where the main picture is taken from, and frames a scene that has no camera.

use std::f64::consts::TAU;

use bevy_ecs::prelude::*;
use glam::{DMat3, DVec3};

use super::{Engine, posing};
use crate::camera::{self, Camera, FreeCamera, ImageSize, LensPreset, View, Viewpoint};
use crate::error::{Error, Result, ensure};
use crate::geometry::{Bounds, Up, viewing};
use crate::hierarchy::{GlobalTransform, Parent, in_order, nearest_with, select};
use crate::motion::{self, Clock, Date, Joint, Moment, Orbit, Rest};
use crate::render::{Inset, visual_bounds};
use crate::scene::BorrowedCamera;

/// A scene with no camera is seen from this far to the right and above, in degrees.
const USUAL_AZIMUTH: f64 = 32.0;
const USUAL_ELEVATION: f64 = 18.0;
/// An automatic framing is fitted again when the picture's aspect has changed by this share.
const ASPECT_TOLERANCE: f64 = 0.01;
/// How many moments of an animation the framing takes in.
const MOMENTS: u32 = 12;
/// More boxes than this in one moment are joined into one.
const MOST_BOXES: usize = 10_000;
/// A box is flat if its height is below this share of its radius, and a floor if it is this many times wider than the rest.
const FLAT: f64 = 1e-6;
const FLOOR_RATIO: f64 = 3.0;
/// With nothing ahead, a camera's point of interest is this many times as far as its near plane, taken as at least this.
const FOCUS_IN_NEARS: f64 = 100.0;
const LEAST_NEAR: f64 = 0.01;

impl Engine {
    /// Takes the main picture through a named camera.
    pub fn set_camera(&mut self, name: &str) -> Result<()> {
        let camera = self.camera(name)?;
        self.set_viewpoint(camera);
        Ok(())
    }

    /// Takes the main picture through a camera that has a `moment`, such as an eclipse, and shows that date at time 0.
    pub fn set_moment(&mut self, name: &str) -> Result<()> {
        let camera = self.camera(name).ok();
        let Some((camera, moment)) = camera.and_then(|camera| Some((camera, self.world.get::<Moment>(camera)?))) else {
            let moments = in_order::<Moment>(&self.world);
            let names: Vec<String> = moments.iter().map(|camera| self.describe(*camera)).collect();
            return Err(Error::unknown("moment", name, names.iter().map(String::as_str)));
        };
        self.set_date(moment.date);
        self.set_viewpoint(camera);
        Ok(())
    }

    /// Takes the main picture from an entity that has a [`Camera`], or from a [`FreeCamera`].
    pub fn set_viewpoint(&mut self, viewpoint: impl Into<Viewpoint>) {
        self.world.insert_resource(viewpoint.into());
    }

    /// The main camera, if it is the default only for want of the scene's own, and rides on a joint of a model.
    ///
    /// An author who has only placed an arm does not expect to look through its wrist.
    pub fn mounted_default_camera(&self) -> Option<Entity> {
        let Viewpoint::Node(camera) = *self.world.resource() else {
            return None;
        };
        self.world.get::<BorrowedCamera>(camera)?;
        nearest_with::<Joint>(&self.world, camera)?;
        Some(camera)
    }

    /// Takes the main picture from outside, as for a scene that has no camera.
    pub fn frame_from_outside(&mut self) {
        self.world.resource_mut::<AutomaticFraming>().is_preferred = true;
        frame_automatically(&mut self.world);
    }

    /// Sets up what a person expects of a scene that they have just opened: today's sky, unless its pose has a date,
    /// and a view from outside, if its camera rides on an arm.
    pub fn welcome(&mut self) {
        if self.world.resource::<Clock>().start == Date::J2000 {
            self.set_date(Date::now());
        }
        if self.mounted_default_camera().is_some() {
            self.frame_from_outside();
        }
    }

    /// A camera that sees the whole scene through its whole animation, in a picture of the main one's shape.
    ///
    /// It stands `azimuth` radians from the front towards +X, and `elevation` radians above the horizon. The front is
    /// +Z, or -Y if Z is up.
    pub fn frame_all(&mut self, azimuth: f64, elevation: f64) -> Result<FreeCamera> {
        ensure!(
            azimuth.is_finite() && elevation.is_finite(),
            "the azimuth and the elevation must be finite numbers"
        );
        Ok(frame_all(&mut self.world, rotation_from(azimuth, elevation)))
    }

    /// A free camera that stands where the main one does, with its point of interest in the middle of the scene.
    pub fn free_camera(&mut self) -> FreeCamera {
        self.settle();
        free_camera(&mut self.world)
    }

    /// Takes the main picture through a classical projection, in which its subject stays the same size.
    pub fn set_projection(&mut self, preset: LensPreset) {
        let aspect = self.world.resource::<ImageSize>().aspect();
        let camera = preset.applied_with_up(self.up(), self.free_camera(), aspect);
        self.set_viewpoint(camera);
    }
}

/// In the level frame.
fn rotation_from(azimuth: f64, elevation: f64) -> DMat3 {
    viewing::polar_pose(0.0, -azimuth, elevation, 0.0).matrix3
}

/// The camera that [`choose`] last made up.
#[derive(Resource, Default)]
pub(super) struct AutomaticFraming {
    /// With the aspect that it was fitted for.
    camera: Option<(FreeCamera, f64)>,
    /// Whether it was asked for in place of the scene's own cameras, and not for want of one.
    is_preferred: bool,
}

/// The system that finds a viewpoint where there is none. A framing of its own follows the picture's shape, until
/// someone moves it.
pub(super) fn choose(world: &mut World) {
    let aspect = world.resource::<ImageSize>().aspect();
    let needs_choosing = match *world.resource::<Viewpoint>() {
        Viewpoint::Automatic => true,
        Viewpoint::Node(entity) => world.get::<Camera>(entity).is_none(),
        Viewpoint::Free(free) => match world.resource::<AutomaticFraming>().camera {
            Some((framed, fitted)) => framed == free && (fitted / aspect - 1.0).abs() >= ASPECT_TOLERANCE,
            None => false,
        },
    };
    if !needs_choosing {
        return;
    }
    let is_refit = matches!(world.resource(), Viewpoint::Free(_));
    let stays_outside = is_refit && world.resource::<AutomaticFraming>().is_preferred;
    let first_camera = in_order::<Camera>(world)
        .into_iter()
        .filter(|camera| world.get::<Camera>(*camera).is_some_and(|camera| !camera.is_on_request))
        .find(|camera| world.get::<Inset>(*camera).is_none());
    if let Some(camera) = first_camera.filter(|_| !stays_outside) {
        world.insert_resource(Viewpoint::Node(camera));
    } else if !visual_bounds(world, &GlobalTransform::IDENTITY).is_empty() {
        frame_automatically(world);
    }
}

fn frame_automatically(world: &mut World) {
    let aspect = world.resource::<ImageSize>().aspect();
    let rotation = rotation_from(USUAL_AZIMUTH.to_radians(), USUAL_ELEVATION.to_radians());
    let free = frame_all(world, rotation);
    world.resource_mut::<AutomaticFraming>().camera = Some((free, aspect));
    world.insert_resource(Viewpoint::Free(free));
}

/// A camera that sees the whole scene through its whole animation. It does not depend on the present time, so a frame
/// is the same whichever range it is drawn in. Its rotation is given in the level frame.
pub(crate) fn frame_all(world: &mut World, rotation: DMat3) -> FreeCamera {
    let up = *world.resource::<Up>();
    let rotation = up.world_from_level() * rotation;
    let mut boxes = Vec::new();
    let mut orbits = Vec::new();
    at_each_moment(world, |world, moment| {
        if moment == 0 {
            orbits = points_of_orbits(world);
        }
        let found = visual_bounds(world, &GlobalTransform::IDENTITY);
        if found.len() > MOST_BOXES {
            boxes.push(found.into_iter().fold(Bounds::EMPTY, Bounds::union));
        } else {
            boxes.extend(found);
        }
    });
    let mut boxes = without_floors(boxes, up);
    boxes.extend(orbits.into_iter().map(|point| Bounds::around([point])));
    camera::framing(&boxes, rotation, world.resource::<ImageSize>().aspect())
}

/// Poses the world at moments all through its animation, and then as it was. `look` also gets each one's number.
pub(super) fn at_each_moment(world: &mut World, mut look: impl FnMut(&mut World, u32)) {
    let now = *world.resource::<Clock>();
    let length = motion::duration(world);
    let moments = if length > 0.0 { MOMENTS } else { 1 };
    for moment in 0..moments {
        world.resource_mut::<Clock>().seconds = length * f64::from(moment) / f64::from(MOMENTS - 1);
        posing::pose(world);
        look(world, moment);
    }
    world.insert_resource(now);
    posing::pose(world);
}

/// Points all round each orbit. A planet may be anywhere on it by the next date, and its line shows.
fn points_of_orbits(world: &World) -> Vec<DVec3> {
    const POINTS_OF_AN_ORBIT: u32 = 48;
    let date = world.resource::<Clock>().date();
    let mut points = Vec::new();
    for (orbit, rest, parent) in select::<(&Orbit, &Rest, Option<&Parent>)>(world) {
        let parent_pose = parent.and_then(|parent| world.get::<GlobalTransform>(parent.0));
        let frame = parent_pose.copied().unwrap_or_default().affine() * rest.0;
        let path = orbit.path(date);
        for step in 0..POINTS_OF_AN_ORBIT {
            points.push(frame.transform_point3(path(TAU * f64::from(step) / f64::from(POINTS_OF_AN_ORBIT))));
        }
    }
    points
}

/// A floor far wider than what stands on it would leave that as a speck.
pub(crate) fn without_floors(mut boxes: Vec<Bounds>, up: Up) -> Vec<Bounds> {
    let is_flat = |bounds: &Bounds| bounds.size()[up.axis().max_position()] <= FLAT * bounds.radius();
    let solids = boxes
        .iter()
        .copied()
        .filter(|bounds| !is_flat(bounds))
        .fold(Bounds::EMPTY, Bounds::union);
    if !solids.is_empty() {
        boxes.retain(|bounds| !is_flat(bounds) || bounds.radius() < FLOOR_RATIO * solids.radius());
    }
    boxes
}

/// A free camera that stands where the present one does, with its pivot at the scene's middle.
pub(crate) fn free_camera(world: &mut World) -> FreeCamera {
    if let Viewpoint::Free(free) = *world.resource::<Viewpoint>() {
        return free;
    }
    let View { camera, pose, .. } = *world.resource::<View>();
    let rigid_pose = pose.rigid().affine();
    let scene = without_floors(visual_bounds(world, &pose), *world.resource())
        .into_iter()
        .fold(Bounds::EMPTY, Bounds::union);
    let ahead = scene.centre().dot(rigid_pose.matrix3 * DVec3::NEG_Z);
    let focus = if ahead > camera.near.max(0.0) {
        ahead
    } else {
        camera.near.abs().max(LEAST_NEAR) * FOCUS_IN_NEARS
    };
    FreeCamera::new(camera, rigid_pose, focus)
}
