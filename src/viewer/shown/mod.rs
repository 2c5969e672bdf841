//! The engine that the window shows, and its changing for another when a scene loads.

mod editing;
mod leaving;

use std::path::{Path, PathBuf};
use std::time::Duration;

pub(super) use editing::{PendingEdit, Purpose};
pub(super) use leaving::Leaving;

use super::recent::RecentFiles;
use super::{Message, Request};
use crate::camera::Viewpoint;
use crate::controls::{Action, Actions, Intent, Notices, Pilot, Reach, WindowState, cycled, release_joints};
use crate::engine::Engine;
use crate::error::{Result, printable};
use crate::live::{LiveScene, Loaded};
use crate::motion::{self, Playback};
use crate::render::{Overlays, TagMemory};
use crate::scene::edit::Edit;
use crate::scene::stillness::moves_without_end;
use crate::scene::{Scene, Warning, Written, built_in};

pub(super) const NOT_A_FILE: &str = "This window shows a program's own scene";
/// An empty scene is first seen from this far to the right and above, in degrees.
const EMPTY_VIEW: [f64; 2] = [32.0, 24.0];

/// What the person has switched that a scene's own look decides too. It must outlast a reload.
#[derive(Default)]
pub(super) struct Switched {
    pub studio_ground: Option<bool>,
    pub overlays_off: Overlays,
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
    pub switched: Switched,
    /// What the host has yet to hear of.
    pub requests: Vec<Request>,
    /// Whether a save keeps the camera and the time too.
    pub saves_view: bool,
    /// How many engines it has had. An entity of one means nothing in the next.
    pub engines: u64,
    /// How long the last edit took.
    edit_time: Duration,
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
            switched: Switched::default(),
            requests: Vec::new(),
            saves_view: false,
            engines: 0,
            edit_time: Duration::ZERO,
        };
        shown.take_stock();
        shown
    }

    /// Gets a new engine ready for its first frame.
    pub fn take_stock(&mut self) {
        self.engines += 1;
        self.engine.give_controls();
        self.apply_switches();
        self.engine.settle();
        self.window_state_mut().shows_a_file = self.live.is_some();
        let world = self.engine.world_mut();
        world.init_resource::<TagMemory>();
        world.init_resource::<PendingEdit>();
        self.length = motion::duration(world);
        self.is_animated = self.length > 0.0 || moves_without_end(world);
    }

    pub fn apply_switches(&mut self) {
        let has_ground = self.engine.look_mut().ground.is_some();
        match self.switched.studio_ground {
            Some(true) if !has_ground => self.engine.set_up_studio(),
            Some(false) => {
                self.engine.look_mut().ground = None;
                self.engine.look_mut().ambient_occlusion = None;
            }
            _ => {}
        }
        let own = self.engine.look_mut().overlays.switches();
        for ((_, is_on), (_, is_switched_off)) in own.zip(self.switched.overlays_off.switches()) {
            *is_on &= !*is_switched_off;
        }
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

    /// Carries out an action that the controls have left to the window, and that needs no panel.
    pub fn carry_out(&mut self, action: Action) {
        match action {
            Action::Scene(steps) => self.step_scenes(steps),
            Action::Clip(steps) => self.step_clips(steps),
            Action::New => self.ask_to_leave(Leaving::New),
            Action::Delete => self.edit_selection(Edit::Delete),
            Action::Duplicate => self.edit_selection(Edit::Duplicate),
            _ => {}
        }
    }

    fn step_scenes(&mut self, steps: isize) {
        let built_in = Scene::built_in().map(|(name, _)| Path::new(name));
        let ring: Vec<&Path> = built_in.chain(self.own_scene.as_deref()).collect();
        if let Some(next) = cycled(&ring, self.live.as_ref().map(LiveScene::scene), steps) {
            self.open(next.to_owned());
        }
    }

    /// Call it after each tick.
    pub fn keep_up(&mut self) {
        self.follow_history();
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

    pub fn change_to(&mut self, loaded: Loaded, report: &mut dyn FnMut(Message)) -> Change {
        let Loaded {
            mut engine,
            scene,
            warnings,
            is_reload,
        } = loaded;
        let is_draft = |engine: &Engine| engine.world().get_resource::<Written>().is_some_and(|own| own.is_draft);
        if is_reload && is_draft(&self.engine) && !is_draft(&engine) {
            self.next_notice = Some("The file has changed. Undo brings back your own edits".to_owned());
        }
        if is_reload {
            engine.carry_on_from(&self.engine);
        } else {
            engine.take_hands_from(&self.engine);
            self.switched = Switched::default();
        }
        if !is_reload && scene == Path::new(built_in::UNTITLED) {
            let [azimuth, elevation] = EMPTY_VIEW.map(f64::to_radians);
            let view = engine.frame_all(azimuth, elevation);
            engine.set_viewpoint(view.map_or(Viewpoint::Automatic, Viewpoint::Free));
            engine.settings_mut().overlays.grid = true;
        }
        if !is_reload && self.name.is_some() {
            // These were chosen for the machine, and not for the scene.
            engine.settings_mut().samples = self.engine.settings_mut().samples;
            engine.settings_mut().simd = self.engine.settings_mut().simd;
        }
        self.engine = engine;
        self.name = Some(file_name(&scene));
        self.take_stock();
        self.window_state_mut().error = None;
        if !is_reload && let Some(file) = self.live.as_ref().and_then(LiveScene::scene_file) {
            self.recent.add(&file);
            self.own_scene = Some(scene);
        }

        let own_notice = self.next_notice.take();
        let warning = first_warning(&warnings);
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

pub(super) fn file_name(path: &Path) -> String {
    printable(&path.file_name().unwrap_or_default().to_string_lossy())
}

fn first_warning(warnings: &[Warning]) -> Option<String> {
    let text = warnings.first()?.to_string();
    Some(format!("Warning: {}", text.lines().next().unwrap_or_default()))
}

/// What following the files has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    None,
    Failure,
    Reload,
    OtherScene,
}
