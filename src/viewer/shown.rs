//! The engine that the window shows, and its changing for another when a scene loads.

use std::path::PathBuf;
use std::time::Duration;

use bevy_ecs::prelude::*;

use super::Message;
use crate::controls::{Actions, Control, Controls, Intent, Notices, Pilot, WindowState, cycled};
use crate::engine::Engine;
use crate::error::{Result, printable};
use crate::live::{LiveScene, Loaded};
use crate::motion::{self, Orbit, Playback, Rotation};
use crate::render::Deformation;
use crate::scene::Scene;

pub(super) struct Shown {
    pub engine: Engine,
    pub live: Option<LiveScene>,
    /// What the scene is called. `None` until a live one has loaded, and for a program's own engine.
    pub name: Option<String>,
    /// How long the scene's keyframes and spins take.
    pub length: f64,
    /// Whether the clock changes the picture.
    pub is_animated: bool,
}

impl Shown {
    pub fn new(engine: Engine, live: Option<LiveScene>) -> Self {
        let mut shown = Self {
            engine,
            live,
            name: None,
            length: 0.0,
            is_animated: false,
        };
        shown.take_stock();
        shown
    }

    /// Gets a new engine ready for its first frame.
    fn take_stock(&mut self) {
        if !self.engine.world().contains_resource::<Controls>() {
            self.engine.set_controls(Control::ALL);
        }
        self.engine.settle();
        let world = self.engine.world_mut();
        self.length = motion::duration(world);
        let mut other_movers = world.query_filtered::<(), Or<(With<Orbit>, With<Rotation>, With<Deformation>)>>();
        self.is_animated = self.length > 0.0 || other_movers.iter(world).next().is_some();
    }

    pub fn window_state(&self) -> &WindowState {
        self.engine.world().resource()
    }

    pub fn window_state_mut(&mut self) -> &mut WindowState {
        self.engine.world_mut().resource_mut::<WindowState>().into_inner()
    }

    pub fn tell(&mut self, notice: impl Into<String>) {
        self.engine.world_mut().resource_mut::<Notices>().tell(notice);
    }

    /// Whether another tick could change anything, even with no new input.
    pub fn is_live(&self) -> bool {
        let world = self.engine.world();
        let plays = self.is_animated && !world.resource::<Playback>().paused;
        let is_steered = !world.resource::<Intent>().is_idle() || world.resource::<Pilot>().is_travelling();
        self.engine.has_added_systems() || plays || is_steered || !world.resource::<Actions>().is_empty()
    }

    pub fn open(&mut self, scene: PathBuf) {
        match &mut self.live {
            Some(live) => live.open(scene),
            None => self.tell("This window shows a program's own scene"),
        }
    }

    /// Goes on to another built-in scene, if the last tick has asked for one.
    pub fn step_scenes(&mut self) {
        let steps = std::mem::take(&mut self.window_state_mut().scene_steps);
        if steps == 0 {
            return;
        }
        let names: Vec<&str> = Scene::built_in().map(|(name, _)| name).collect();
        let current = self.live.as_ref().and_then(|live| live.scene().to_str());
        if let Some(next) = cycled(&names, current, steps) {
            self.open(next.into());
        }
    }

    /// Takes in a load that ends within `patience`. It fails only if the very first scene does.
    pub fn follow_files(&mut self, patience: Duration, report: &mut dyn FnMut(Message)) -> Result<Change> {
        match self.live.as_mut().and_then(|live| live.poll(patience)) {
            None => Ok(Change::None),
            Some(Ok(loaded)) => Ok(self.change_to(loaded, report)),
            Some(Err(error)) if self.name.is_none() => Err(error),
            Some(Err(error)) => {
                self.window_state_mut().error = Some(error.to_string());
                report(Message::Error(error));
                Ok(Change::Failure)
            }
        }
    }

    fn change_to(&mut self, loaded: Loaded, report: &mut dyn FnMut(Message)) -> Change {
        let Loaded {
            mut engine,
            scene,
            warnings,
            is_reload,
        } = loaded;
        if is_reload {
            engine.carry_on_from(&self.engine);
        } else {
            engine.take_hands_from(&self.engine);
        }
        if !is_reload && self.name.is_some() {
            // These were chosen for the machine, and not for the scene.
            engine.settings_mut().samples = self.engine.settings_mut().samples;
            engine.settings_mut().simd = self.engine.settings_mut().simd;
        }
        self.engine = engine;
        self.name = Some(printable(&scene.file_name().unwrap_or_default().to_string_lossy()));
        self.take_stock();
        self.window_state_mut().error = None;

        if let Some(warning) = warnings.first() {
            self.tell(format!(
                "Warning: {}",
                warning.to_string().lines().next().unwrap_or_default()
            ));
        } else if is_reload {
            self.tell("Reloaded");
        }
        for warning in warnings {
            report(Message::Warning(warning.problem().clone()));
        }
        if is_reload { Change::Reload } else { Change::OtherScene }
    }
}

/// What following the files has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    None,
    Failure,
    Reload,
    OtherScene,
}
