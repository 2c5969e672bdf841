//! The world and its schedule: the library's front door.

mod commands;
mod drawing;
#[cfg(feature = "physics")]
mod dropping;
mod duplicate;
mod fixed_step;
mod labelling;
mod lookup;
mod materials;
mod measuring;
mod placing;
mod planning;
mod posing;
mod recording;
mod schedule;
mod settling;
mod simulating;
mod studio;
mod tick;
mod trajectory;
mod viewpoint;

use std::path::Path;

use bevy_ecs::prelude::*;
use bevy_ecs::system::ScheduleSystem;
pub use commands::{EngineCommands, NodeCommands};
pub use measuring::Triangles;
pub use recording::{RecordedTick, Recording};
pub(crate) use schedule::ControlSlot;
pub use schedule::Stage;
pub(crate) use settling::settle;
pub use studio::Turntable;
pub use tick::Quit;
pub use trajectory::AngleUnit;
pub(crate) use viewpoint::{frame_all, free_camera, without_floors};

use crate::camera::{ImageSize, View, Viewpoint};
use crate::contact;
use crate::error::Result;
use crate::geometry::Up;
use crate::hierarchy::{self, Cycles, NodeId};
use crate::input::{Cursor, Input};
use crate::limits;
use crate::motion::{Clock, Date, Playback, Time};
use crate::physics::{ContactEvent, Gravity};
use crate::raycast::RayCache;
use crate::render::{self, Look, RenderSettings};
use crate::scene::{LastId, Scene};

/// A bevy_ecs world, and the schedule that turns it into a picture.
///
/// A *tick* runs the schedule once. Drawing only reads the world, so any number of views can be drawn between ticks.
///
/// The work runs on rayon's current pool. To choose the threads, call it inside `ThreadPool::install`.
pub struct Engine {
    world: World,
    schedule: Schedule,
    /// Whether a program has added systems, which may move anything at any time.
    has_added_systems: bool,
}

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}

impl Engine {
    /// An empty world, to be drawn at 1280x720.
    pub fn new() -> Self {
        let mut world = World::new();
        hierarchy::mirror_bevy_components(&mut world);
        render::prepare_world(&mut world);
        contact::prepare_world(&mut world);
        world.init_resource::<Messages<ContactEvent>>();
        world.init_resource::<Clock>();
        world.init_resource::<Time>();
        world.init_resource::<Playback>();
        world.init_resource::<Input>();
        world.init_resource::<Quit>();
        world.init_resource::<Cursor>();
        world.init_resource::<Cycles>();
        world.init_resource::<ImageSize>();
        world.init_resource::<Viewpoint>();
        world.init_resource::<View>();
        world.init_resource::<RayCache>();
        world.init_resource::<viewpoint::AutomaticFraming>();
        world.init_resource::<fixed_step::FixedStep>();
        world.init_resource::<posing::Posing>();
        world.init_resource::<schedule::Progress>();
        Self {
            world,
            schedule: schedule::tick(),
            has_added_systems: false,
        }
    }

    /// An empty world in which this axis points up.
    pub fn with_up(up: Up) -> Self {
        let mut engine = Self::new();
        engine.world.insert_resource(up);
        engine
    }

    /// The axis that points up. A system can ask for it as a resource.
    pub fn up(&self) -> Up {
        *self.world.resource()
    }

    /// Loads a file or a built-in scene. To see its warnings, use [`Scene::load`] and [`from_scene`](Self::from_scene).
    pub fn open(scene: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::from_scene(&Scene::load(scene)?))
    }

    /// A world that holds a scene, with its look and its default camera.
    pub fn from_scene(scene: &Scene) -> Self {
        let mut engine = Self::with_up(scene.up());
        scene.open_in(&mut engine.world);
        engine.world.insert_resource(scene.look.clone());
        if let Some(gravity) = scene.gravity {
            engine.world.insert_resource(Gravity(-scene.up().axis() * gravity));
        }
        if let Some(calendar) = scene.calendar {
            engine.world.insert_resource(calendar);
            engine.world.resource_mut::<Clock>().pace = calendar.pace;
        }
        // Now, so that where the ground lies does not depend on what is posed before the first picture.
        studio::measure_subject(&mut engine.world);
        engine
    }

    /// Adds a scene's nodes to those that are there, standing upright, and returns their roots.
    pub fn spawn(&mut self, scene: &Scene) -> Vec<Entity> {
        LastId::forget(&mut self.world);
        scene.spawn(self.world_mut())
    }

    /// Adds a scene's nodes under a node, as a scene file's `model` does, and returns all of them in file order.
    ///
    /// If that node has a name, theirs and those of their joints start with it: `left/wrist`.
    pub fn spawn_under(&mut self, scene: &Scene, host: Entity) -> Result<Vec<Entity>> {
        self.check_node(host)?;
        LastId::forget(&mut self.world);
        Ok(scene.spawn_under(self.world_mut(), host))
    }

    /// [`spawn_under`](Self::spawn_under), with ids from `first` on, which no node may have yet. That one looks through
    /// the whole world for the greatest id, and this does not.
    pub fn spawn_numbered(&mut self, scene: &Scene, host: Entity, first: NodeId) -> Result<Vec<Entity>> {
        self.check_node(host)?;
        LastId::go_on_from(&mut self.world, first);
        let nodes = scene.spawn_under(self.world_mut(), host);
        LastId::forget(&mut self.world);
        Ok(nodes)
    }

    /// The entities and resources.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The entities and resources, to change.
    pub fn world_mut(&mut self) -> &mut World {
        // What rays and contacts have kept of the world holds only for one value of this.
        self.world.increment_change_tick();
        &mut self.world
    }

    /// Runs systems once in every tick, after the engine's own systems of that stage.
    pub fn add_systems<Marker>(
        &mut self,
        stage: Stage,
        systems: impl IntoScheduleConfigs<ScheduleSystem, Marker>,
    ) -> &mut Self {
        self.schedule.add_systems(systems.in_set(stage));
        self.has_added_systems = true;
        self
    }

    pub(crate) fn add_control_systems<Marker>(
        &mut self,
        slot: ControlSlot,
        systems: impl IntoScheduleConfigs<ScheduleSystem, Marker>,
    ) {
        self.schedule.add_systems(systems.in_set(slot));
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn has_added_systems(&self) -> bool {
        self.has_added_systems
    }

    /// Sets the main picture's size, from 1 to [`limits::IMAGE_SIDE`] pixels a side.
    pub fn set_size(&mut self, width: u32, height: u32) -> Result<()> {
        limits::check_image(width, height, limits::IMAGE_SIDE)?;
        self.world.insert_resource(ImageSize { width, height });
        Ok(())
    }

    /// Sets the time that the next frame shows. Any bodies are then stepped up to it.
    pub fn set_time(&mut self, seconds: f64) {
        self.world.resource_mut::<Clock>().seconds = seconds;
    }

    /// Sets the date at time 0.
    pub fn set_date(&mut self, date: Date) {
        self.world.resource_mut::<Clock>().start = date;
    }

    /// How the main picture is made.
    pub fn settings_mut(&mut self) -> &mut RenderSettings {
        self.world.resource_mut::<RenderSettings>().into_inner()
    }

    /// The background, the ambient light, and all else that belongs to the scene as a whole.
    pub fn look_mut(&mut self) -> &mut Look {
        self.world.resource_mut::<Look>().into_inner()
    }

    /// The main picture's camera and its matrices, as of the last tick.
    pub fn view(&self) -> &View {
        self.world.resource()
    }
}
