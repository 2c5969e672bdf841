//! The world and the frame's schedule: the library's front door.

mod joints;
mod posing;
mod schedule;
mod viewpoint;

use std::path::Path;

use bevy_ecs::prelude::*;
use bevy_ecs::system::ScheduleSystem;

pub use joints::AngleUnit;
pub use schedule::Stage;
pub(crate) use viewpoint::{frame_all, free_camera};

use crate::camera::{Camera, ImageSize, View, Viewpoint};
use crate::error::Result;
use crate::hierarchy::{Cycles, Name, find_by_name};
use crate::limits;
use crate::motion::{Clock, Date};
use crate::render::{Framebuffer, Look, RenderSettings, Sketch};
use crate::scene::{Calendar, Scene};
use schedule::Progress;

/// A bevy_ecs world, and the schedule that turns it into a picture.
///
/// The work runs on rayon's current pool. To choose the threads, call it inside `ThreadPool::install`.
pub struct Engine {
    world: World,
    schedule: Schedule,
    pub(crate) calendar: Option<Calendar>,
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
        crate::hierarchy::mirror_bevy_components(&mut world);
        world.init_resource::<Clock>();
        world.init_resource::<Cycles>();
        world.init_resource::<ImageSize>();
        world.init_resource::<Viewpoint>();
        world.init_resource::<View>();
        world.init_resource::<Look>();
        world.init_resource::<RenderSettings>();
        world.init_resource::<Sketch>();
        world.init_resource::<Framebuffer>();
        world.init_resource::<Progress>();
        Self { world, schedule: schedule::frame(), calendar: None }
    }

    /// Loads a file or a built-in scene. To see its warnings, use [`Scene::load`] and [`from_scene`](Self::from_scene).
    pub fn open(scene: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::from_scene(&Scene::load(scene)?))
    }

    /// A world that holds a scene, with its look and its default camera.
    pub fn from_scene(scene: &Scene) -> Self {
        let mut engine = Self { calendar: scene.calendar, ..Self::new() };
        let (_, camera) = scene.spawn(&mut engine.world);
        engine.world.insert_resource(camera.map_or(Viewpoint::Automatic, Viewpoint::Node));
        engine.world.insert_resource(scene.look.clone());
        engine.world.resource_mut::<Clock>().pace = scene.calendar.map_or(1.0, |calendar| calendar.pace);
        engine
    }

    /// Adds a scene's nodes to those that are there, and returns their roots.
    pub fn spawn(&mut self, scene: &Scene) -> Vec<Entity> {
        scene.spawn(&mut self.world).0
    }

    /// The entities and resources.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The entities and resources, to change.
    pub fn world_mut(&mut self) -> &mut World {
        &mut self.world
    }

    /// Runs systems in every frame, after the engine's own systems of that stage.
    pub fn add_systems<Marker>(
        &mut self,
        stage: Stage,
        systems: impl IntoScheduleConfigs<ScheduleSystem, Marker>,
    ) -> &mut Self {
        self.schedule.add_systems(systems.in_set(stage));
        self
    }

    /// The entity with this [`Name`], or the only one whose name ends in `/name`.
    pub fn node(&self, name: &str) -> Result<Entity> {
        self.find::<Name>("node", name, |entity| Some(&entity.get::<Name>()?.0))
    }

    fn find<Has: Component>(
        &self,
        kind: &str,
        wanted: &str,
        name: fn(EntityRef<'_>) -> Option<&String>,
    ) -> Result<Entity> {
        let query = self.world.try_query_filtered::<EntityRef, With<Has>>();
        let mut entities: Vec<EntityRef> = query.map_or(Vec::new(), |mut query| query.iter(&self.world).collect());
        entities.sort_by_key(|entity| entity.id().index_u32());
        find_by_name(
            kind,
            wanted,
            entities.into_iter().filter_map(|entity| Some((name(entity)?.as_str(), entity.id()))),
        )
    }

    /// Looks through a named camera.
    pub fn set_camera(&mut self, name: &str) -> Result<()> {
        let camera = self.find::<Camera>("camera", name, |entity| Some(&entity.get::<Name>()?.0))?;
        self.world.insert_resource(Viewpoint::Node(camera));
        Ok(())
    }

    /// Sets the picture's size, from 1 to [`limits::IMAGE_SIDE`] pixels a side.
    pub fn set_size(&mut self, width: u32, height: u32) -> Result<()> {
        limits::check_image(width, height, limits::IMAGE_SIDE)?;
        self.world.insert_resource(ImageSize { width, height });
        Ok(())
    }

    /// Sets the time that the next frame shows.
    pub fn set_time(&mut self, seconds: f64) {
        self.world.resource_mut::<Clock>().seconds = seconds;
    }

    /// Sets the date at time 0.
    pub fn set_date(&mut self, date: Date) {
        self.world.resource_mut::<Clock>().start = date;
    }

    /// How the picture is made.
    pub fn settings_mut(&mut self) -> &mut RenderSettings {
        self.world.resource_mut::<RenderSettings>().into_inner()
    }

    /// The background, the ambient light, and all else that belongs to the scene as a whole.
    pub fn look_mut(&mut self) -> &mut Look {
        self.world.resource_mut::<Look>().into_inner()
    }

    /// Runs a frame but for its last stage: everything moves, and nothing is drawn.
    pub fn update(&mut self) {
        self.run(false);
    }

    /// Runs a whole frame.
    pub fn render(&mut self) -> &Framebuffer {
        self.run(true);
        self.world.resource()
    }

    fn run(&mut self, draws: bool) {
        self.world.resource_mut::<Progress>().begin(draws);
        self.schedule.run(&mut self.world);
        self.world.resource_mut::<Sketch>().clear();
        self.world.clear_trackers();
    }

    /// The last frame's camera and its matrices.
    pub fn view(&self) -> &View {
        self.world.resource()
    }

    /// How long a stage took in the last frame.
    pub fn time_in(&self, stage: Stage) -> std::time::Duration {
        self.world.resource::<Progress>().spent[stage as usize]
    }
}
