//! All that a person can change in the window, with no knowledge of the window itself.

use bevy_ecs::prelude::*;
use clap::ValueEnum;
use glam::{DAffine3, DVec2, DVec3};

use super::input::{Action, Intent};
use super::picking;
use super::pilot::Pilot;
use super::playback::Playback;
use super::puppeteer::{self, Reach};
use crate::camera::{self, LensPreset, Viewpoint};
use crate::engine::Engine;
use crate::error::printable;
use crate::hierarchy::{Name, NodeId};
use crate::motion::{self, Clock, Orbit, Rotation};
use crate::render::{Body, Deformation, Observer};

/// How fast keys and sticks move a target, in heights of the picture a second.
const TARGET_SPEED: f64 = 0.3;

pub(super) struct Session {
    pub engine: Engine,
    pub name: String,
    pub playback: Playback,
    pub pilot: Pilot,
    pub selected: Option<Entity>,
    /// A point of the selected node, in its own frame.
    pub point: Option<DVec3>,
    pub joint: Option<Entity>,
    pub reach: Option<Reach>,
    /// Shown beside the camera's own picture.
    pub observer: Option<Observer>,
    /// A frame whose axes the next picture shows.
    pub guide: Option<DAffine3>,
    /// How long the scene's keyframes and spins take.
    pub length: f64,
    /// Whether time changes the picture.
    pub is_animated: bool,
    /// Something to tell the person, once.
    pub notice: Option<String>,
    projection: Option<LensPreset>,
}

/// The item `step` places on from `current` in a ring. With no current one, the first or the last.
pub(super) fn cycled<T: Copy + PartialEq>(ring: &[T], current: Option<T>, step: isize) -> Option<T> {
    let place = ring.iter().position(|item| Some(*item) == current).map_or(step.min(0), |place| place as isize + step);
    ring.get(place.checked_rem_euclid(ring.len() as isize)? as usize).copied()
}

/// A node's name, or else its number.
pub(super) fn title(world: &World, node: Entity) -> String {
    let number = || world.get::<NodeId>(node).map_or(format!("entity {node}"), |id| format!("node {}", id.0));
    world.get::<Name>(node).map_or_else(number, |name| printable(&name.0))
}

impl Session {
    pub fn new(mut engine: Engine, name: String) -> Self {
        engine.update();
        let world = engine.world_mut();
        let length = motion::duration(world);
        let moves_otherwise = world
            .query_filtered::<(), Or<(With<Orbit>, With<Rotation>, With<Deformation>)>>()
            .iter(world)
            .next()
            .is_some();
        // A model with no camera of its own is something to look at from all sides.
        let pilot = Pilot { orbiting: matches!(world.resource(), Viewpoint::Free(_)), ..Pilot::default() };
        let (selected, point, joint, reach, observer, guide, notice, projection) = Default::default();
        let (playback, is_animated) = (Playback::default(), length > 0.0 || moves_otherwise);
        Self {
            engine,
            name,
            playback,
            pilot,
            selected,
            point,
            joint,
            reach,
            observer,
            guide,
            length,
            is_animated,
            notice,
            projection,
        }
    }

    pub fn animated(self) -> Self {
        Self { is_animated: true, ..self }
    }

    /// Whether the next frame would differ with no input.
    pub fn is_live(&self) -> bool {
        (self.is_animated && !self.playback.paused) || self.pilot.travel.is_some()
    }

    pub fn bodies(&mut self) -> Vec<Entity> {
        let world = self.engine.world_mut();
        let mut bodies: Vec<_> = world.query_filtered::<(&NodeId, Entity), With<Body>>().iter(world).collect();
        bodies.sort();
        bodies.into_iter().map(|(_, entity)| entity).collect()
    }

    pub fn select(&mut self, node: Option<Entity>) {
        (self.selected, self.point) = (node, None);
        self.joint = node.filter(|node| self.engine.world().get::<motion::Joint>(*node).is_some()).or(self.joint);
    }

    /// With the inspector open it selects the very node. Without, a click on a world flies there.
    pub fn click(&mut self, pixel: DVec2, inspecting: bool) {
        let (node, vertex) = picking::pick(&mut self.engine, pixel).unzip();
        let riding = if let Viewpoint::Free(free) = self.engine.world().resource() { free.anchor } else { None };
        match node.and_then(|node| picking::body_of(self.engine.world(), node)).filter(|_| !inspecting) {
            Some(body) if riding != Some(body) => self.visit(body),
            Some(_) => {}
            None => {
                self.select(node);
                self.point = vertex.flatten();
            }
        }
    }

    fn visit(&mut self, body: Entity) {
        self.select(Some(body));
        self.pilot.go_to(self.engine.world_mut(), body);
    }

    pub fn project(&mut self, preset: LensPreset) {
        self.pilot.project(self.engine.world_mut(), preset);
        self.projection = Some(preset);
        self.notice = preset.to_possible_value().map(|value| format!("Projection: {}", value.get_name()));
    }

    pub fn act(&mut self, action: Action) {
        let (pace, world) = (self.engine.calendar.map(|calendar| calendar.pace), self.engine.world_mut());
        match action {
            Action::Pause => self.playback.paused ^= true,
            Action::Reverse => self.playback.speed *= -1.0,
            Action::TimeSpeed(step) => self.playback.shift(step, pace),
            Action::Rewind => (world.resource_mut::<Clock>().seconds, self.playback.speed) = (0.0, 1.0),
            Action::FlyingSpeed(factor) => self.pilot.scale_speed(factor),
            Action::ToggleOrbit => self.pilot.orbiting ^= true,
            Action::FrameAll => self.pilot.frame_all(world),
            Action::Camera(step) => {
                let current = if let Viewpoint::Node(camera) = *world.resource() { Some(camera) } else { None };
                let next = cycled(&camera::cameras_in_order(world), current, step);
                world.insert_resource(next.map_or(Viewpoint::Automatic, Viewpoint::Node));
                (self.pilot.travel, self.projection) = (None, None);
            }
            Action::Projection(step) => {
                let next =
                    cycled(LensPreset::value_variants(), self.projection.or(Some(LensPreset::Perspective)), step);
                next.into_iter().for_each(|preset| self.project(preset));
            }
            Action::Joint(step) => self.joint = cycled(&puppeteer::joints_in_order(world), self.joint, step),
            Action::JointNumber(number) => {
                self.joint = puppeteer::joints_in_order(world).get(number).copied().or(self.joint)
            }
            Action::Body(step) => {
                let current = self.selected.and_then(|node| picking::body_of(world, node));
                cycled(&self.bodies(), current, step).into_iter().for_each(|body| self.visit(body));
            }
            Action::GoToSelection => {
                self.selected.or(self.joint).into_iter().for_each(|node| self.pilot.go_to(world, node))
            }
            Action::ToggleReach if self.reach.take().is_none() => match Reach::new(world, self.selected) {
                Ok(reach) => {
                    puppeteer::hold(world);
                    self.reach = Some(reach);
                }
                Err(why_not) => self.notice = Some(why_not.to_string()),
            },
            Action::ReleaseJoints => {
                puppeteer::release(world);
                (self.reach, self.joint) = (None, None);
            }
            _ => {}
        }
    }

    /// Leaves the innermost thing that can be left. Returns whether there was one.
    pub fn cancel(&mut self) -> bool {
        self.point = None;
        self.reach.take().is_some()
            || self.pilot.travel.take().is_some()
            || self.selected.take().or(self.joint.take()).is_some()
    }

    /// `seconds` have passed with these controls held.
    pub fn advance(&mut self, mut intent: Intent, seconds: f64) {
        let world = self.engine.world_mut();
        self.playback.advance(&mut world.resource_mut(), seconds);
        let hurry = if intent.hurry { 3.0 } else { 1.0 };
        if intent.drive != 0.0 {
            self.joint = self.joint.or_else(|| puppeteer::joints_in_order(world).first().copied());
            self.joint.into_iter().for_each(|joint| puppeteer::drive(world, joint, intent.drive * hurry * seconds));
        }
        if let Some(reach) = self.reach.as_mut().filter(|_| intent.travel != DVec3::ZERO) {
            reach.nudge(world, std::mem::take(&mut intent.travel) * TARGET_SPEED * hurry * seconds);
        }
        self.pilot.advance(world, &intent, seconds);
    }

    /// A drag with the first button, in heights of the picture: it moves the target if there is one.
    pub fn drag(&mut self, by: DVec2) {
        match &mut self.reach {
            Some(reach) => reach.nudge(self.engine.world_mut(), DVec3::new(by.x, -by.y, 0.0)),
            None => self.pilot.drag(self.engine.world_mut(), by, false),
        }
    }

    pub fn scroll(&mut self, notches: f64) {
        match &mut self.reach {
            Some(reach) => reach.nudge(self.engine.world_mut(), DVec3::NEG_Z * notches * 0.03),
            None => self.pilot.scroll(self.engine.world_mut(), notches),
        }
    }
}
