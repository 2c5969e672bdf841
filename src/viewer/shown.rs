//! The engine that the window shows, and its changing for another when a scene loads.

use std::path::{Path, PathBuf};
use std::time::Duration;

use bevy_ecs::prelude::*;

use super::Message;
use super::recent::RecentFiles;
use crate::controls::{
    Action, Actions, Control, Controls, Intent, Notices, Pilot, Reach, WindowState, cycled, release_joints,
};
use crate::engine::{Engine, Quit};
use crate::error::{Result, printable};
use crate::hierarchy::has_any;
use crate::live::{LiveScene, Loaded};
use crate::motion::{self, Orbit, Playback, Rotation};
use crate::physics::is_simulated;
use crate::render::{Deformation, Visual};
use crate::scene::{Edited, Scene};

/// A way out of the present scene, which would lose its edits.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Leaving {
    Open(PathBuf),
    Quit,
}

pub(super) struct Shown {
    pub engine: Engine,
    pub live: Option<LiveScene>,
    /// What the scene is called. `None` until a live one has loaded, and for a program's own engine.
    pub name: Option<String>,
    /// How long the scene's keyframes and spins take.
    pub length: f64,
    /// Whether the clock changes the picture.
    pub is_animated: bool,
    /// The last scene that loaded from a file, as it was asked for.
    pub own_scene: Option<PathBuf>,
    pub recent: RecentFiles,
    /// What waits for the person to say whether their edits may go.
    pub leaving: Option<Leaving>,
    /// Whether they have said so, and the window is to close.
    may_quit: bool,
    /// What to say when the load that is under way has ended, in place of the usual.
    next_notice: Option<String>,
}

impl Shown {
    pub fn new(engine: Engine, live: Option<LiveScene>, recent: RecentFiles) -> Self {
        let mut shown = Self {
            engine,
            live,
            name: None,
            length: 0.0,
            is_animated: false,
            own_scene: None,
            recent,
            leaving: None,
            may_quit: false,
            next_notice: None,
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
        self.window_state_mut().shows_a_file = self.live.is_some();
        let world = self.engine.world_mut();
        self.length = motion::duration(world);
        let mut other_movers = world.query_filtered::<(), Or<(With<Orbit>, With<Rotation>, With<Deformation>)>>();
        let has_other_movers = other_movers.iter(world).next().is_some() || is_simulated(world);
        // A shader may read the time.
        let has_shader = |visual: &Visual| visual.parts().iter().any(|part| part.material.shader.is_some());
        self.is_animated =
            self.length > 0.0 || has_other_movers || world.query::<&Visual>().iter(world).any(has_shader);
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

    pub fn send(&mut self, action: Action) {
        self.engine.world_mut().resource_mut::<Actions>().send(action);
    }

    /// Whether the clock is of any use.
    pub fn has_time(&self) -> bool {
        self.is_animated || self.engine.has_added_systems()
    }

    /// Whether another tick could change anything, even with no new input.
    pub fn is_live(&self) -> bool {
        let world = self.engine.world();
        let plays = self.is_animated && !world.resource::<Playback>().paused;
        let is_steered = !world.resource::<Intent>().is_idle() || world.resource::<Pilot>().is_travelling();
        let is_reaching = world.get_resource::<Reach>().is_some_and(Reach::is_moving);
        let has_actions = !world.resource::<Actions>().is_empty();
        self.engine.has_added_systems() || plays || is_steered || is_reaching || has_actions
    }

    /// Whether a node has been moved that could be saved.
    pub fn has_unsaved_edits(&self) -> bool {
        self.live.is_some() && has_any::<Edited>(self.engine.world())
    }

    /// Leaves, unless there are edits to ask about first. Asking twice for the same is an answer.
    pub fn ask_to_leave(&mut self, leaving: Leaving) {
        if self.has_unsaved_edits() && self.leaving.as_ref() != Some(&leaving) {
            self.leaving = Some(leaving);
        } else {
            self.leave(leaving);
        }
    }

    pub fn leave(&mut self, leaving: Leaving) {
        self.leaving = None;
        self.next_notice = None;
        match (leaving, &mut self.live) {
            (Leaving::Quit, _) => self.may_quit = true,
            (Leaving::Open(scene), Some(live)) => live.open(scene),
            (Leaving::Open(_), None) => self.tell("This window shows a program's own scene"),
        }
    }

    pub fn open(&mut self, scene: PathBuf) {
        // The same scene is only loaded again, and keeps its edits.
        if self.live.as_ref().and_then(LiveScene::loaded) == Some(&scene) {
            self.leave(Leaving::Open(scene));
        } else {
            self.ask_to_leave(Leaving::Open(scene));
        }
    }

    /// Whether the window is to close.
    pub fn has_ended(&mut self) -> bool {
        if self.engine.wants_to_quit() && !self.may_quit {
            self.ask_to_leave(Leaving::Quit);
            if !self.may_quit {
                self.engine.world_mut().resource_mut::<Quit>().cancel();
            }
        }
        self.may_quit
    }

    /// Saves the scene in its present pose, and then shows that file, or leaves if that is what was waiting.
    pub fn save_as(&mut self, path: &Path, may_replace: bool) -> Result<()> {
        let Some(live) = &self.live else { return Ok(()) };
        live.save_as(&self.engine, path, may_replace)?;
        self.recent.add(path);
        let next = self.leaving.take().unwrap_or_else(|| Leaving::Open(path.to_owned()));
        self.leave(next);
        self.next_notice = Some(format!("Saved {}", printable(&path.to_string_lossy())));
        Ok(())
    }

    pub fn choose_clip(&mut self, file: &Path, clip: Option<String>) {
        self.next_notice = Some(format!("Clip: {}", printable(clip.as_deref().unwrap_or("all"))));
        if let Some(live) = &mut self.live {
            // A joint that was set by hand would outlast the load, and hide the pose.
            if live.record().clips.get(file).is_some_and(|clips| clips.are_poses) {
                release_joints(self.engine.world_mut());
            }
            live.choose_clip(file, clip);
        }
    }

    pub fn show_collision(&mut self, is_on: bool) {
        let shapes = if is_on { "collision" } else { "visual" };
        self.next_notice = Some(format!("Showing the {shapes} shapes"));
        if let Some(live) = &mut self.live {
            live.show_collision(is_on);
        }
    }

    /// Goes on to another scene or clip, if the last tick has asked for one.
    pub fn take_steps(&mut self) {
        let scene_steps = std::mem::take(&mut self.window_state_mut().scene_steps);
        let clip_steps = std::mem::take(&mut self.window_state_mut().clip_steps);
        if scene_steps != 0 {
            let built_in = Scene::built_in().map(|(name, _)| Path::new(name));
            let ring: Vec<&Path> = built_in.chain(self.own_scene.as_deref()).collect();
            if let Some(next) = cycled(&ring, self.live.as_ref().map(LiveScene::scene), scene_steps) {
                self.open(next.to_owned());
            }
        }
        if clip_steps != 0 {
            self.step_clips(clip_steps);
        }
        // Once a file that would not open has been given up, saves of the scene that shows are followed again.
        if self.window_state().error.is_none()
            && let Some(live) = &mut self.live
            && !live.is_loading()
            && live.loaded().is_some_and(|loaded| loaded != live.scene())
        {
            live.load_again();
        }
    }

    fn step_clips(&mut self, steps: isize) {
        let mut files = self.live.iter().flat_map(|live| &live.record().clips);
        let next = files.find_map(|(file, clips)| {
            let names: Vec<&str> = clips.names.iter().map(String::as_str).collect();
            let next = cycled(&names, clips.chosen.as_deref(), steps)?;
            Some((file.clone(), next.to_owned()))
        });
        match next {
            Some((file, clip)) => self.choose_clip(&file, Some(clip)),
            None => self.tell("This scene has no clips"),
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
                self.next_notice = None;
                let _is_outdated = self.engine.world_mut().resource_mut::<Notices>().take();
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
        if !is_reload && let Some(file) = self.live.as_ref().and_then(LiveScene::scene_file) {
            self.recent.add(&file);
            self.own_scene = Some(scene);
        }

        let own_notice = self.next_notice.take();
        let warning = warnings.first().map(|warning| {
            let text = warning.to_string();
            format!("Warning: {}", text.lines().next().unwrap_or_default())
        });
        let lines: Vec<String> = own_notice.into_iter().chain(warning).collect();
        if !lines.is_empty() {
            self.tell(lines.join("\n"));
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
