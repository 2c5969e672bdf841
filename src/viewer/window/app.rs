//! The event loop. It ticks only when something may change, so a still scene costs nothing.

use std::time::{Duration, Instant};

use glam::UVec2;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::WindowId;

use super::Signal;
use super::events::{Claims, Router};
use super::pacing::Pacing;
use super::screen::Screen;
use crate::camera::{ImageSize, Viewpoint};
use crate::controls::{Actions, Notices};
use crate::engine::Engine;
use crate::error::Result;
use crate::input::{Input, InputEvent};
use crate::limits;
use crate::live::LiveScene;
use crate::render::Observer;
use crate::viewer::panels::{Hud, Inspector};
use crate::viewer::picture::{Area, Layout, Picture};
use crate::viewer::shown::{Change, Shown};
use crate::viewer::{Message, Options, Viewer};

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
    inspector: Option<Inspector>,
    /// Shown beside the main picture.
    observer: Option<Observer>,
    router: Router,
    pacing: Pacing,
    /// When the person last moved the camera or the observer.
    last_steered: Option<Instant>,
    /// Whether something has happened that the window does not show yet.
    is_stale: bool,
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
        let mut shown = Shown::new(engine, live);
        shown.window_state_mut().shows_inspector = options.has_inspector;
        shown.follow_files(FIRST_LOAD, &mut options.on_message)?;
        Ok(Self {
            observer: options.observer,
            options,
            shown,
            screen: None,
            picture: Picture::default(),
            hud: Hud::default(),
            inspector: None,
            router: Router::default(),
            pacing: Pacing::new(),
            last_steered: None,
            is_stale: true,
            is_hidden: false,
            outcome: Ok(()),
        })
    }

    pub fn finish(self) -> Result<Engine> {
        self.outcome.map(|()| self.shown.engine)
    }

    /// Ends the event loop if something has failed, or a system has asked to quit.
    fn go_on_unless(&mut self, outcome: Result<()>, events: &ActiveEventLoop) {
        if outcome.is_err() || self.shown.engine.wants_to_quit() {
            self.outcome = outcome;
            events.exit();
        }
    }

    fn feed(&mut self, event: InputEvent) {
        // A pointer that only hovers changes nothing in a scene at rest, and is not worth a frame.
        let mouse = self.shown.engine.world().resource::<Input>().mouse();
        let is_pointing = matches!(event, InputEvent::PointerMoved(..) | InputEvent::PointerLeft);
        let is_dragging = mouse.buttons().all_held().next().is_some() || self.router.drags_observer();
        // A drag goes on beyond the window's edge.
        if event == InputEvent::PointerLeft && is_dragging {
            return;
        }
        self.is_stale |= !is_pointing || is_dragging;
        if is_pointing && is_dragging && self.router.drags_observer() {
            self.last_steered = Some(Instant::now());
        }
        self.shown.engine.feed(event);
    }

    fn follow_files(&mut self) -> Result<()> {
        let had_scene = self.shown.name.is_some();
        let change = self.shown.follow_files(Duration::ZERO, &mut self.options.on_message)?;
        self.is_stale |= change != Change::None;
        if matches!(change, Change::Reload | Change::OtherScene) {
            // What it has open are entities of the old world.
            self.inspector = None;
        }
        if change == Change::OtherScene && had_scene {
            self.observer = None;
        }
        Ok(())
    }

    /// One frame: the panels, one tick, the views, and the text over them.
    fn redraw(&mut self) -> Result<()> {
        let Some(mut screen) = self.screen.take() else {
            return Ok(());
        };
        let outcome = if screen.size.min_element() > 0 {
            self.draw_frame(&mut screen)
        } else {
            Ok(())
        };
        self.screen = Some(screen);
        outcome
    }

    fn draw_frame(&mut self, screen: &mut Screen) -> Result<()> {
        let scale = screen.window.scale_factor() as f32;
        self.picture.resize(screen.size);
        let area = self.lay_out_panels(screen);

        let world = self.shown.engine.world();
        let had_news = !world.resource::<Input>().events().is_empty() || !world.resource::<Actions>().is_empty();
        let viewpoint = *world.resource::<Viewpoint>();
        let old_corner = self.picture.main_area.corner;
        let camera_moves = self.last_steered.is_some_and(|then| then.elapsed() < SETTLING);
        let camera_moves = camera_moves && !self.shown.window_state().wants_screenshot;

        let seconds = self.pacing.begin_tick();
        let layout = Layout {
            area,
            observer: self.observer,
            scale,
            camera_moves,
        };
        self.picture.tick_and_draw(&mut self.shown.engine, seconds, &layout)?;
        self.pacing.end_tick(self.shown.is_live());

        let world = self.shown.engine.world();
        let has_pointer = world.resource::<Input>().mouse().position().is_some();
        if matches!(viewpoint, Viewpoint::Free(_)) && viewpoint != *world.resource::<Viewpoint>() {
            self.last_steered = Some(Instant::now());
        }
        if has_pointer && self.picture.main_area.corner != old_corner {
            self.shown.engine.feed(self.router.pointer_in(&self.picture));
        }
        self.do_what_the_tick_asked(area);
        self.hud
            .draw(&mut self.picture, area, scale, &self.shown, self.options.has_status);
        screen.panels.paint(&mut self.picture);
        screen.window.pre_present_notify();
        let is_shown = screen
            .output
            .show(&self.picture.pixels, screen.size.into(), &mut self.options.on_message);
        screen.set_title(self.hud.title(&self.shown, self.options.title.as_deref()));

        // The panels were laid out before the tick, so they show what it did only in the next frame.
        let state = self.shown.window_state();
        let panels_lag = state.shows_inspector && (had_news || screen.panels.wants_another_frame);
        let panels_change = state.shows_inspector != self.inspector.is_some();
        self.is_stale = !is_shown || panels_lag || panels_change || state.wants_screenshot;
        Ok(())
    }

    /// Returns the part of the window that they leave free.
    fn lay_out_panels(&mut self, screen: &mut Screen) -> Area {
        if !self.shown.window_state().shows_inspector {
            if let Some(inspector) = self.inspector.take() {
                inspector.close(self.shown.engine.world_mut());
            }
            return Area {
                corner: UVec2::ZERO,
                size: screen.size,
            };
        }
        let inspector = self.inspector.get_or_insert_default();
        let area = screen.panels.lay_out(&screen.window, screen.size, |ui| {
            inspector.show(ui, &mut self.shown, &mut self.observer);
        });
        if let Some(text) = inspector.take_copied() {
            (self.options.on_message)(Message::Copied(text));
        }
        area
    }

    fn do_what_the_tick_asked(&mut self, area: Area) {
        self.shown.step_scenes();
        // A coarse frame is not worth keeping, so a screenshot then waits for the next.
        if self.shown.window_state().wants_screenshot && !self.picture.is_coarse {
            self.shown.window_state_mut().wants_screenshot = false;
            let saved = self
                .picture
                .save(area, self.shown.name.as_deref().unwrap_or("Armillary"));
            self.shown.tell(saved.unwrap_or_else(|error| error.to_string()));
        }
        if let Some(notice) = self.shown.engine.world_mut().resource_mut::<Notices>().take() {
            self.hud.tell(notice);
        }
    }

    /// When the window next has something new to show, if ever.
    fn next_frame(&self) -> Option<Instant> {
        let is_changing = self.is_stale || self.shown.is_live();
        let is_loading = self.shown.live.as_ref().is_some_and(LiveScene::is_loading);
        let reasons = [
            is_changing.then_some(self.pacing.next_frame()),
            (self.picture.is_coarse || is_loading).then_some(self.pacing.last_tick() + SETTLING),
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
                (self.options.on_message)(Message::Note(format!("gamepads are not available: {cause}")));
            }
            Signal::Files => {}
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let mut claims = Claims::default();
        if let Some(screen) = &mut self.screen
            && self.inspector.is_some()
            && event != WindowEvent::RedrawRequested
        {
            self.is_stale |= screen.panels.take(&screen.window, &event);
            claims = Claims {
                keys: screen.panels.wants_keys(),
                pointer: screen.panels.wants_pointer(),
            };
        }
        if let Some(input) = self.router.route(&event, claims, &self.picture, self.observer.as_mut()) {
            self.feed(input);
        }
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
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
            WindowEvent::ScaleFactorChanged { .. } => self.is_stale = true,
            WindowEvent::DroppedFile(path) => {
                self.is_stale = true;
                self.shown.open(path);
            }
            _ => {}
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
