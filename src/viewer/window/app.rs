//! The event loop. It ticks only when something may change, so a still scene costs nothing.

mod frame;
mod input;

use std::ops::RangeInclusive;
use std::time::Duration;

use glam::UVec2;
use web_time::Instant;
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::WindowId;

use super::Signal;
use super::events::{Claims, Router, is_of_the_mouse};
use super::grab::Grab;
use super::pacing::Pacing;
use super::screen::Screen;
use crate::camera::ImageSize;
use crate::controls::Handle;
use crate::engine::Engine;
use crate::error::Result;
use crate::input::InputEvent;
use crate::limits;
use crate::live::LiveScene;
use crate::viewer::panels::{Hud, Panels};
use crate::viewer::picture::{ANY_ASPECT, Area, Picture};
use crate::viewer::recent::RecentFiles;
use crate::viewer::shown::{Change, Leaving, Shown};
use crate::viewer::{Options, Viewer};

/// A scene that loads within this time is there in the first frame, and a bad one never opens a window.
const FIRST_LOAD: Duration = Duration::from_millis(400);
/// After it was last steered, the camera counts as moving for this long. A load's progress shows at the same rate.
const SETTLING: Duration = Duration::from_millis(150);

pub(super) struct App {
    options: Options,
    shown: Shown,
    screen: Option<Screen>,
    picture: Picture,
    hud: Hud,
    panels: Panels,
    /// Whether they were laid out in the last frame.
    has_panels: bool,
    /// What they left free for the views then.
    area: Area,
    /// The shapes that the main picture could have then.
    aspects: RangeInclusive<f64>,
    router: Router,
    grab: Grab,
    pacing: Pacing,
    /// When the person last moved the camera or the observer.
    last_steered: Option<Instant>,
    /// Whether something has happened that the views do not show yet, which takes a tick.
    is_stale: bool,
    /// Whether the panels alone have something new to show, such as a button under the pointer.
    are_panels_stale: bool,
    /// The handle that the last tick has drawn as under the pointer.
    hot_handle: Option<Handle>,
    /// Whether it is minimised or wholly covered.
    is_hidden: bool,
    outcome: Result<()>,
}

impl App {
    pub fn new(
        Viewer {
            engine,
            live,
            mut options,
        }: Viewer,
        window: EventLoopProxy<Signal>,
    ) -> Result<Self> {
        let ImageSize { width, height } = *engine.world().resource();
        let [width, height] = *options.size.get_or_insert([width, height]);
        limits::check_image(width, height, limits::IMAGE_SIDE)?;
        if let Some(live) = &live {
            live.wake_with(move || {
                let _window_has_closed = window.send_event(Signal::Files);
            });
        }
        let mut shown = Shown::new(engine, live, RecentFiles::kept_in(options.recent_files.take()));
        shown.window_state_mut().shows_inspector = options.has_inspector;
        shown.follow_files(FIRST_LOAD, &mut options.on_message)?;
        Ok(Self {
            panels: Panels::new(
                options.has_status,
                options.observer,
                std::mem::take(&mut options.panels),
            ),
            options,
            shown,
            screen: None,
            picture: Picture::default(),
            hud: Hud::default(),
            has_panels: false,
            area: Area::default(),
            aspects: ANY_ASPECT,
            router: Router::default(),
            grab: Grab::default(),
            pacing: Pacing::new(),
            last_steered: None,
            is_stale: true,
            are_panels_stale: false,
            hot_handle: None,
            is_hidden: false,
            outcome: Ok(()),
        })
    }

    pub fn finish(mut self) -> Result<Engine> {
        self.panels.give_back(&mut self.shown);
        self.outcome.map(|()| self.shown.engine)
    }

    /// Ends the event loop if something has failed, or a system has asked to quit.
    fn go_on_unless(&mut self, outcome: Result<()>, events: &ActiveEventLoop) {
        if outcome.is_err() || self.shown.has_ended() {
            self.outcome = outcome;
            events.exit();
        }
    }

    fn follow_files(&mut self) -> Result<()> {
        let had_scene = self.shown.name.is_some();
        let change = self.shown.follow_files(Duration::ZERO, &mut self.options.on_message)?;
        if change != Change::None {
            self.is_stale = true;
            // Or "Reloaded" would stand beside a newer error.
            self.hud.forget_notice();
        }
        if change == Change::OtherScene && had_scene {
            self.panels.forget_scene();
        }
        Ok(())
    }

    /// When the window next has something new to show, if ever.
    fn next_frame(&self) -> Option<Instant> {
        let is_changing = self.is_stale || self.are_panels_stale || self.shown.is_live();
        let panels_due = self.screen.as_ref().and_then(|screen| screen.toolkit.next_frame);
        let is_loading = self.shown.live.as_ref().is_some_and(LiveScene::is_loading);
        let reasons = [
            is_changing.then_some(self.pacing.next_frame()),
            panels_due.map(|due| due.max(self.pacing.next_frame())),
            (self.picture.is_coarse || is_loading).then_some(self.pacing.last_frame() + SETTLING),
            self.hud.notice_ends(),
        ];
        reasons.into_iter().flatten().min()
    }

    /// Starts the next frame if it is due. Returns when to look again.
    fn keep_pace(&mut self) -> Result<Option<Instant>> {
        if self.is_hidden {
            return self.tick_unseen();
        }
        let due = self.next_frame();
        if due.is_none_or(|due| due > Instant::now()) {
            return Ok(due);
        }
        if let Some(screen) = &self.screen {
            screen.window.request_redraw();
        }
        Ok(None)
    }

    /// A program's systems may be driving a real robot, so they go on while nobody can see the window.
    fn tick_unseen(&mut self) -> Result<Option<Instant>> {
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

impl ApplicationHandler<Signal> for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let Options {
            size,
            presenter,
            on_message,
            ..
        } = &mut self.options;
        let opened = Screen::open(events, size.unwrap_or_default(), *presenter, on_message);
        let outcome = opened.map(|screen| self.screen = Some(screen));
        self.go_on_unless(outcome, events);
    }

    #[cfg(feature = "gamepad")]
    fn user_event(&mut self, _: &ActiveEventLoop, signal: Signal) {
        use super::pads::PadNews;

        match signal {
            Signal::Pad(PadNews::Found(event)) => self.feed(event),
            Signal::Pad(PadNews::Event(event)) => {
                match event {
                    InputEvent::PadConnected(..) => self.shown.tell("Gamepad connected"),
                    InputEvent::PadDisconnected(_) => self.shown.tell("Gamepad disconnected"),
                    _ => {}
                }
                self.feed(event);
            }
            Signal::Pad(PadNews::Unavailable(cause)) => {
                (self.options.on_message)(crate::viewer::Message::Note(format!(
                    "gamepads are not available: {cause}"
                )));
            }
            Signal::Files => {}
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let claims = match event {
            WindowEvent::RedrawRequested => Claims::default(),
            _ if self.grab.is_held && is_of_the_mouse(&event) => Claims {
                keys: false,
                pointer: false,
                is_grabbed: true,
            },
            _ => self.offer_to_panels(&event),
        };
        if let Some(input) = self
            .router
            .route(&event, claims, &self.picture, self.panels.observer.as_mut())
        {
            self.feed(input);
        }
        match event {
            WindowEvent::Destroyed => events.exit(),
            WindowEvent::CloseRequested => {
                self.shown.ask_to_leave(Leaving::Quit);
                self.is_stale = true;
                self.go_on_unless(Ok(()), events);
            }
            WindowEvent::RedrawRequested if !events.exiting() => {
                let outcome = self.redraw();
                self.go_on_unless(outcome, events);
            }
            WindowEvent::Resized(size) => {
                self.is_stale = true;
                self.is_hidden = size.width == 0 || size.height == 0;
                if let Some(screen) = &mut self.screen {
                    screen.size = UVec2::new(size.width, size.height);
                }
            }
            WindowEvent::Occluded(is_hidden) => {
                self.is_stale = true;
                self.is_hidden = is_hidden;
            }
            WindowEvent::Focused(has_focus) => {
                self.grab.lacks_focus = !has_focus;
                self.follow_cursor();
            }
            WindowEvent::ScaleFactorChanged { .. } => self.is_stale = true,
            WindowEvent::DroppedFile(path) => {
                self.is_stale = true;
                self.shown.open(path);
            }
            _ => {}
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let (DeviceEvent::MouseMotion { delta: (x, y) }, true) = (event, self.grab.is_held) {
            self.feed(InputEvent::MouseMoved(x, y));
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if events.exiting() {
            return;
        }
        let outcome = self.follow_files().and_then(|()| self.keep_pace()).map(|next_frame| {
            let next_load = self.shown.live.as_ref().and_then(LiveScene::next_load);
            let wake = [next_frame, next_load].into_iter().flatten().min();
            events.set_control_flow(wake.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
        });
        self.go_on_unless(outcome, events);
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.screen = None;
    }
}
