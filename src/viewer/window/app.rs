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
use crate::controls::{Handle, Notices, hot_handle};
use crate::engine::Engine;
use crate::error::Result;
use crate::input::{Input, InputEvent};
use crate::limits;
use crate::live::LiveScene;
use crate::viewer::panels::{Hud, Panels};
use crate::viewer::picture::{Area, Layout, Picture};
use crate::viewer::recent::RecentFiles;
use crate::viewer::shown::{Change, Leaving, Shown};
use crate::viewer::{Message, Options, Viewer};

/// A scene that loads within this time is there in the first frame, and a bad one never opens a window.
const FIRST_LOAD: Duration = Duration::from_millis(400);
/// After it was last steered, the camera counts as moving for this long. A load's progress shows at the same rate.
const SETTLING: Duration = Duration::from_millis(150);

/// A stick that is tilted further than this is in someone's hand, and not just drifting.
const DELIBERATE_TILT: f64 = 0.5;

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
    router: Router,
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
            panels: Panels::new(options.has_status, options.observer),
            options,
            shown,
            screen: None,
            picture: Picture::default(),
            hud: Hud::default(),
            has_panels: false,
            area: Area::default(),
            router: Router::default(),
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
        match event {
            InputEvent::PadDown(..) => self.panels.is_for_pad = true,
            InputEvent::PadMoved(_, _, value) if value.abs() > DELIBERATE_TILT => self.panels.is_for_pad = true,
            InputEvent::KeyDown(_) | InputEvent::MouseDown(_) => self.panels.is_for_pad = false,
            _ => {}
        }
        let double_click = self.router.double_click(&event);
        for event in std::iter::once(event).chain(double_click) {
            self.shown.engine.feed(event);
        }
        self.is_stale |= is_pointing && hot_handle(self.shown.engine.world()) != self.hot_handle;
    }

    /// Gives an event to the panels. Returns what they keep for themselves.
    fn offer_to_panels(&mut self, event: &WindowEvent) -> Claims {
        let Some(screen) = self.screen.as_mut().filter(|_| self.has_panels) else {
            return Claims::default();
        };
        if screen.toolkit.take(&screen.window, event) {
            // Only a pointer that hovers is sure to change nothing in the world.
            let is_pointing = matches!(
                event,
                WindowEvent::CursorMoved { .. } | WindowEvent::CursorEntered { .. } | WindowEvent::CursorLeft { .. }
            );
            self.is_stale |= !is_pointing || screen.toolkit.is_pressed();
            self.are_panels_stale = true;
        }
        if matches!(event, WindowEvent::MouseInput { .. }) {
            self.panels.is_for_pad = false;
        }
        let is_asking = self.panels.is_asking(&self.shown);
        Claims {
            keys: is_asking || screen.toolkit.wants_keys(),
            pointer: is_asking || screen.toolkit.wants_pointer(self.router.pointer()),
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
        if matches!(change, Change::Reload | Change::OtherScene) {
            self.panels.forget_entities();
        }
        if change == Change::OtherScene && had_scene {
            self.panels.observer = None;
        }
        Ok(())
    }

    /// One frame: the panels, one tick if anything but they can have changed, the views, and the text over them.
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
        self.pacing.begin_frame();
        self.picture.resize(screen.size);
        let area = self.lay_out_panels(screen);
        let has_moved = area != self.area;
        self.area = area;

        let was_stale = std::mem::take(&mut self.is_stale) || has_moved;
        let needs_tick = was_stale || self.shown.is_live() || self.picture.is_coarse;
        if needs_tick {
            self.tick(area, scale)?;
        } else {
            self.picture.restore(&self.shown.engine);
        }
        self.do_what_the_tick_asked(area);
        self.hud.draw(&mut self.picture, area, scale, &self.shown);
        if self.hud.notice_ends().is_none() {
            self.shown.window_state_mut().quits_at_next_cancel = false;
        }
        screen.toolkit.paint(&mut self.picture);
        screen.window.pre_present_notify();
        let is_shown = screen
            .output
            .show(&self.picture.pixels, screen.size.into(), &mut self.options.on_message);
        screen.set_title(self.hud.title(&self.shown, self.options.title.as_deref()));

        // The panels were laid out before the tick, so they show what it did only in the next frame.
        let has_panels = self.has_panels || self.panels.are_needed(&self.shown);
        self.are_panels_stale = has_panels && needs_tick;
        self.is_stale |= !is_shown || self.shown.window_state().wants_screenshot;
        Ok(())
    }

    fn tick(&mut self, area: Area, scale: f32) -> Result<()> {
        let viewpoint = *self.shown.engine.world().resource::<Viewpoint>();
        let old_corner = self.picture.main_area.corner;
        let camera_moves = self.last_steered.is_some_and(|then| then.elapsed() < SETTLING);
        let layout = Layout {
            area,
            observer: self.panels.observer,
            scale,
            camera_moves: camera_moves && !self.shown.window_state().wants_screenshot,
        };
        let seconds = self.pacing.begin_tick();
        self.picture.tick_and_draw(&mut self.shown.engine, seconds, &layout)?;
        self.pacing.end_tick(self.shown.is_live());

        let world = self.shown.engine.world();
        self.hot_handle = hot_handle(world);
        let has_pointer = world.resource::<Input>().mouse().position().is_some();
        if matches!(viewpoint, Viewpoint::Free(_)) && viewpoint != *world.resource::<Viewpoint>() {
            self.last_steered = Some(Instant::now());
        }
        if has_pointer && self.picture.main_area.corner != old_corner {
            self.shown.engine.feed(self.router.pointer_in(&self.picture));
        }
        Ok(())
    }

    /// Returns the part of the window that they leave free.
    fn lay_out_panels(&mut self, screen: &mut Screen) -> Area {
        let had_panels = std::mem::replace(&mut self.has_panels, self.panels.are_needed(&self.shown));
        // One last empty frame tells egui that what it had open is gone.
        if !self.has_panels && !had_panels {
            screen.toolkit.next_frame = None;
            return Area {
                corner: UVec2::ZERO,
                size: screen.size,
            };
        }
        let main_picture = screen.toolkit.rect_of(self.picture.main_area);
        let area = screen.toolkit.lay_out(&screen.window, screen.size, |ui| {
            self.panels.show(ui, &mut self.shown, main_picture);
        });
        if let Some(text) = self.panels.take_copied() {
            (self.options.on_message)(Message::Copied(text));
        }
        area
    }

    fn do_what_the_tick_asked(&mut self, area: Area) {
        self.shown.take_steps();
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
                (self.options.on_message)(Message::Note(format!("gamepads are not available: {cause}")));
            }
            Signal::Files => {}
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let claims = match event {
            WindowEvent::RedrawRequested => Claims::default(),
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
