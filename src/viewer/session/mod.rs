//! A viewer at work, in whichever host: events go in, and pixels come out.
//!
//! It ticks only when something may change, so a still scene costs nothing.
//!
//! | File | Job |
//! | --- | --- |
//! | `frame` | One frame, from start to end |
//! | `input`, `router` | Who gets each event, and whether it is worth a frame |
//! | `pacing` | When the next frame is due, and how much time it stands for |

mod frame;
mod input;
mod pacing;
mod router;

use std::ops::RangeInclusive;
use std::time::Duration;

use pacing::Pacing;
use router::Router;
use web_time::Instant;

use super::panels::{Hud, Panels, Toolkit};
use super::picture::{ANY_ASPECT, Area, Picture};
use super::recent::RecentFiles;
use super::shown::{Change, Shown};
use super::{Message, Options, Viewer};
use crate::controls::Handle;
use crate::engine::Engine;
use crate::error::Result;
use crate::live::LiveScene;

/// A touchpad reports pixels, of which this many count as a notch of a wheel.
pub(super) const PIXELS_IN_A_NOTCH: f64 = 50.0;
/// After it was last steered, the camera counts as moving for this long. A load's progress shows at the same rate.
const SETTLING: Duration = Duration::from_millis(150);

pub(super) struct Session {
    pub options: Options,
    pub shown: Shown,
    pub picture: Picture,
    pub panels: Panels,
    pub toolkit: Toolkit,
    pub hud: Hud,
    /// Whether the panels were laid out in the last frame.
    pub has_panels: bool,
    /// What they left free for the views then.
    area: Area,
    /// The shapes that the main picture could have then.
    aspects: RangeInclusive<f64>,
    router: Router,
    pacing: Pacing,
    /// When the person last moved the camera or the observer.
    last_steered: Option<Instant>,
    /// Whether something has happened that the views do not show yet, which takes a tick.
    pub is_stale: bool,
    /// Whether the panels alone have something new to show, such as a button under the pointer.
    are_panels_stale: bool,
    /// The handle that the last tick has drawn as under the pointer.
    hot_handle: Option<Handle>,
}

impl Session {
    pub fn new(
        Viewer {
            engine,
            live,
            mut options,
        }: Viewer,
    ) -> Self {
        let mut shown = Shown::new(engine, live, RecentFiles::kept_in(options.recent_files.take()));
        shown.window_state_mut().shows_inspector = options.has_inspector;
        Self {
            panels: Panels::new(
                options.has_status,
                options.observer,
                std::mem::take(&mut options.panels),
            ),
            toolkit: Toolkit::new(options.fonts.take()),
            options,
            shown,
            picture: Picture::default(),
            hud: Hud::default(),
            has_panels: false,
            area: Area::default(),
            aspects: ANY_ASPECT,
            router: Router::default(),
            pacing: Pacing::new(),
            last_steered: None,
            is_stale: true,
            are_panels_stale: false,
            hot_handle: None,
        }
    }

    pub fn into_engine(mut self) -> Engine {
        self.panels.give_back(&mut self.shown);
        self.shown.engine
    }

    pub fn report(&mut self, message: Message) {
        (self.options.on_message)(message);
    }

    /// Shows a notice over the picture.
    pub fn tell(&mut self, notice: String) {
        self.hud.tell(notice);
        self.are_panels_stale = true;
    }

    /// Takes in a load that ends within `patience`. It fails only if the very first scene does.
    pub fn follow_files(&mut self, patience: Duration) -> Result<()> {
        let had_scene = self.shown.name.is_some();
        let change = self.shown.follow_files(patience, &mut self.options.on_message)?;
        self.follow(change, had_scene);
        Ok(())
    }

    /// Keeps up with a change of scene.
    pub fn follow(&mut self, change: Change, had_scene: bool) {
        if change != Change::None {
            self.is_stale = true;
            // Or "Reloaded" would stand beside a newer error.
            self.hud.forget_notice();
        }
        if change == Change::OtherScene && had_scene {
            self.panels.forget_scene();
        }
    }

    /// When it next has something new to show, if ever.
    pub fn next_frame(&self) -> Option<Instant> {
        let is_changing = self.is_stale || self.are_panels_stale || self.shown.is_live();
        let panels_due = self.toolkit.next_frame;
        let is_loading = self.shown.live.as_ref().is_some_and(LiveScene::is_loading);
        let reasons = [
            is_changing.then_some(self.pacing.next_frame()),
            panels_due.map(|due| due.max(self.pacing.next_frame())),
            (self.picture.is_coarse || is_loading).then_some(self.pacing.last_frame() + SETTLING),
            self.hud.notice_ends(),
        ];
        reasons.into_iter().flatten().min()
    }

    /// A program's systems may be driving a real robot, so they go on while nobody can see the window.
    #[cfg(feature = "window")]
    pub fn tick_unseen(&mut self) -> Result<Option<Instant>> {
        if !self.shown.engine.has_added_systems() {
            return Ok(None);
        }
        if self.pacing.next_frame() <= Instant::now() {
            self.shown.engine.tick(self.pacing.begin_tick())?;
            self.pacing.end_tick(true);
        }
        Ok(Some(self.pacing.next_frame()))
    }
}
