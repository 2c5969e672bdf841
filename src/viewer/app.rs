//! The event loop. It draws only when something has changed, so a still scene costs nothing.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{DVec2, UVec2, dvec2};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{ElementState, MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::keyboard::PhysicalKey;
use winit::window::{Window, WindowId};

use super::controls::Keyboard;
use super::hud::Hud;
use super::input::{Action, Intent};
use super::inspector::Inspector;
use super::loading::Loader;
use super::panels::Panels;
use super::picture::{Area, Picture};
use super::presenter::Presenter;
use super::session::{Session, cycled, title};
use super::{Content, Options, Signal};
use crate::engine::Engine;
use crate::error::{Error, Result, say};
use crate::export;
use crate::scene::Scene;

const FRAME: Duration = Duration::from_micros(16_600);
/// A scene that loads within this time is there in the first frame, and a bad one never opens a window.
const FIRST_LOAD: Duration = Duration::from_millis(400);
/// After the last turn of the wheel or move of the mouse, the camera counts as moving for this long.
const MOUSE_SETTLES: Duration = Duration::from_millis(150);
/// After a stall the scene takes one step of at most this, and not one long leap.
const LONGEST_STEP: Duration = Duration::from_secs(1);
/// A press that moves less than this many pixels is a click.
const CLICK_SLACK: f64 = 4.0;

struct Screen {
    // The surface and the clipboard must go before the window does.
    presenter: Presenter,
    panels: Panels,
    window: Arc<Window>,
    title: String,
    /// Kept from events: asking winit panics once the window has been destroyed from outside.
    size: UVec2,
}

struct Drag {
    button: MouseButton,
    travelled: f64,
    on_observer: bool,
}

pub(super) struct App {
    options: Options,
    screen: Option<Screen>,
    session: Session,
    loader: Option<Loader>,
    /// The file that the session came from, once there is one.
    shown: Option<PathBuf>,
    inspector: Option<Inspector>,
    hud: Hud,
    picture: Picture,
    keyboard: Keyboard,
    #[cfg(feature = "gamepad")]
    gamepad: super::gamepad::Gamepad,
    pointer: DVec2,
    drag: Option<Drag>,
    mouse_moved_camera: Option<Instant>,
    /// The time up to which the session has advanced, and that of the last frame.
    advanced: Instant,
    drawn: Instant,
    stale: bool,
    hidden: bool,
    wants_screenshot: bool,
    pub outcome: Result<()>,
}

impl App {
    pub fn new(content: Content, options: Options, window: EventLoopProxy<Signal>) -> Result<Self> {
        let (session, loader) = match content {
            // A program's own systems may move anything.
            Content::Engine(engine) => (Session::new(*engine, "Armillary".to_owned()).animated(), None),
            Content::Scene(request) => {
                let loader = Loader::new(request, move || drop(window.send_event(Signal::Files)));
                (Session::new(Engine::new(), "Loading".to_owned()), Some(loader))
            }
        };
        let mut app = Self {
            inspector: options.inspector.then(Inspector::default),
            options,
            screen: None,
            session,
            loader,
            shown: None,
            hud: Hud::default(),
            picture: Picture::default(),
            keyboard: Keyboard::default(),
            #[cfg(feature = "gamepad")]
            gamepad: Default::default(),
            pointer: DVec2::ZERO,
            drag: None,
            mouse_moved_camera: None,
            advanced: Instant::now(),
            drawn: Instant::now(),
            stale: true,
            hidden: false,
            wants_screenshot: false,
            outcome: Ok(()),
        };
        app.follow_files(FIRST_LOAD)?;
        Ok(app)
    }

    /// Fails only if the very first scene does.
    fn follow_files(&mut self, patience: Duration) -> Result<()> {
        let Some((path, outcome)) = self.loader.as_mut().and_then(|loader| loader.poll(patience)) else {
            return Ok(());
        };
        self.stale = true;
        match outcome {
            Ok(mut session) => {
                if self.shown.as_ref() == Some(&path) {
                    session.carry_on_from(&mut self.session);
                    self.hud.tell("Reloaded".to_owned());
                } else if self.shown.is_some() {
                    let (old, new) = (self.session.engine.settings_mut(), session.engine.settings_mut());
                    (new.samples, new.simd) = (old.samples, old.simd);
                }
                (self.session, self.shown, self.hud.error) = (session, Some(path), None);
                self.inspector = self.inspector.as_ref().map(|_| Inspector::default());
            }
            Err(error) if self.shown.is_none() => return Err(error),
            Err(error) => {
                say("error", &error);
                self.hud.error = Some(error.to_string());
            }
        }
        Ok(())
    }

    fn open(&mut self, scene: PathBuf) {
        match &mut self.loader {
            Some(loader) => loader.start(loader.request.for_another(scene)),
            None => self.hud.tell("This window shows a program's own scene".to_owned()),
        }
    }

    fn intent(&self) -> Intent {
        #[cfg(feature = "gamepad")]
        return self.keyboard.intent().with(self.gamepad.intent());
        #[cfg(not(feature = "gamepad"))]
        self.keyboard.intent()
    }

    /// Brings the session up to now. It is called before each change of the controls, so that even a tap between two
    /// frames moves things by just as long as it lasted.
    fn catch_up(&mut self) {
        let (now, intent) = (Instant::now(), self.intent());
        let passed = now - std::mem::replace(&mut self.advanced, now);
        if self.session.is_live() || !intent.is_idle() {
            self.session.advance(intent, passed.min(LONGEST_STEP).as_secs_f64());
            self.stale = true;
        }
    }

    fn act(&mut self, action: Action, events: &ActiveEventLoop) {
        self.stale = true;
        match action {
            Action::Help => self.hud.shows_help ^= true,
            Action::Screenshot => self.wants_screenshot = true,
            Action::Inspector => match self.inspector.take() {
                Some(inspector) => inspector.close(&mut self.session),
                None => self.inspector = Some(Inspector::default()),
            },
            Action::Scene(step) => {
                let names: Vec<&str> = Scene::built_in().map(|(name, _)| name).collect();
                let current = self.loader.as_ref().and_then(|loader| loader.latest().to_str());
                let next = cycled(&names, current, step).map(PathBuf::from);
                next.into_iter().for_each(|scene| self.open(scene));
            }
            Action::Cancel
                if std::mem::take(&mut self.hud.shows_help)
                    || self.hud.error.take().is_some()
                    || self.session.cancel() => {}
            Action::Cancel | Action::Quit => events.exit(),
            _ => self.session.act(action),
        }
    }

    fn button(&mut self, button: MouseButton, state: ElementState, over_panels: bool) {
        let [own, observer] = self.picture.areas.map(|area| area.locate(self.pointer));
        if state.is_pressed() && !over_panels && own.or(observer).is_some() {
            self.drag = Some(Drag { button, travelled: 0.0, on_observer: observer.is_some() });
        } else if let Some(drag) = self.drag.take()
            && let Some(pixel) = own.filter(|_| {
                drag.button == MouseButton::Left && drag.travelled < CLICK_SLACK && self.session.reach.is_none()
            })
        {
            let scale = self.session.engine.view().viewport.size / self.picture.areas[0].size.as_dvec2();
            self.session.click(pixel * scale, self.inspector.is_some());
            self.stale = true;
        }
    }

    /// Positions, not raw motion, so that it also works in virtual machines and needs no grab.
    fn point_at(&mut self, pointer: DVec2) {
        let by = pointer - std::mem::replace(&mut self.pointer, pointer);
        let Some(drag) = &mut self.drag else { return };
        drag.travelled += by.length();
        if drag.travelled < CLICK_SLACK {
            return;
        }
        let by = by / f64::from(self.picture.size.y.max(1));
        match (self.session.observer.as_mut().filter(|_| drag.on_observer), drag.button) {
            (Some(observer), _) => {
                (observer.azimuth, observer.elevation) =
                    (observer.azimuth + by.x * 3.5, (observer.elevation + by.y * 3.5).clamp(-1.5, 1.5))
            }
            (None, MouseButton::Left) => self.session.drag(by),
            (None, button) => {
                self.session.pilot.drag(self.session.engine.world_mut(), by, button == MouseButton::Middle)
            }
        }
        (self.stale, self.mouse_moved_camera) = (true, Some(Instant::now()));
    }

    fn camera_moves(&self) -> bool {
        self.intent().steers()
            || self.session.pilot.travel.is_some()
            || self.mouse_moved_camera.is_some_and(|then| then.elapsed() < MOUSE_SETTLES)
    }

    fn redraw(&mut self) {
        self.catch_up();
        let camera_moves = self.camera_moves() && !self.wants_screenshot;
        let Some(screen) = &mut self.screen else { return };
        let (size, scale) = (screen.size, screen.window.scale_factor() as f32);
        (self.stale, self.drawn) = (false, Instant::now());
        if size.min_element() == 0 {
            return;
        }
        self.picture.resize(size);
        let area = match &mut self.inspector {
            Some(inspector) => screen.panels.lay_out(&screen.window, size, |ui| inspector.show(ui, &mut self.session)),
            None => Area { corner: UVec2::ZERO, size },
        };
        self.picture.draw(&mut self.session, area, scale, camera_moves, self.inspector.is_some());
        if std::mem::take(&mut self.wants_screenshot) {
            self.hud
                .tell(screenshot(&self.picture, area, &self.session.name).unwrap_or_else(|error| error.to_string()));
        }
        self.session.notice.take().into_iter().for_each(|notice| self.hud.tell(notice));
        self.hud.draw(&mut self.picture, area, scale, &self.session, self.loader.as_ref().and_then(Loader::progress));
        screen.panels.paint(&mut self.picture);
        screen.window.pre_present_notify();
        self.stale = !screen.presenter.show(&self.picture.pixels, size.into())
            || (self.inspector.is_some() && screen.panels.wants_another_frame);

        let selection = self
            .session
            .selected
            .map_or(String::new(), |node| format!(": {}", title(self.session.engine.world(), node)));
        let title = format!(
            "{}{selection}{} - Armillary",
            self.session.name,
            if self.hud.error.is_some() { " (error)" } else { "" }
        );
        if screen.title != title {
            screen.window.set_title(&title);
            screen.title = title;
        }
    }

    fn create_screen(&self, events: &ActiveEventLoop) -> Result<Screen> {
        let [width, height] = self.options.size;
        let wanted =
            Window::default_attributes().with_title("Armillary").with_inner_size(LogicalSize::new(width, height));
        let window = Arc::new(
            events.create_window(wanted).map_err(|cause| Error::new(format_args!("cannot open a window: {cause}")))?,
        );
        Ok(Screen {
            presenter: Presenter::new(window.clone(), self.options.presenter)?,
            panels: Panels::new(&window),
            size: <[u32; 2]>::from(window.inner_size()).into(),
            window,
            title: String::new(),
        })
    }

    fn fail(&mut self, error: Error, events: &ActiveEventLoop) {
        self.outcome = Err(error);
        events.exit();
    }
}

fn screenshot(picture: &Picture, area: Area, scene: &str) -> Result<String> {
    let rows = picture.pixels.chunks(picture.size.x as usize).skip(area.corner.y as usize).take(area.size.y as usize);
    let pixels: Vec<[u8; 4]> =
        rows.flat_map(|row| &row[area.corner.x as usize..][..area.size.x as usize]).copied().collect();
    let path = export::unused_picture_name(scene.as_ref());
    export::replace_file(&path, |file| {
        export::write_picture(file, export::PictureFormat::Png, area.size.into(), &pixels)
    })?;
    Ok(format!("Saved {}", path.display()))
}

impl ApplicationHandler<Signal> for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match self.create_screen(events) {
            Ok(screen) => (self.screen, self.advanced) = (Some(screen), Instant::now()),
            Err(error) => self.fail(error, events),
        }
    }

    #[cfg(feature = "gamepad")]
    fn user_event(&mut self, events: &ActiveEventLoop, signal: Signal) {
        use super::gamepad::PadEvent;
        let Signal::Pad(event) = signal else { return };
        self.catch_up();
        if matches!(event, PadEvent::Connected | PadEvent::Disconnected) {
            self.hud
                .tell(format!("Gamepad {}", if event == PadEvent::Connected { "connected" } else { "disconnected" }));
            self.stale = true;
        }
        let in_space = matches!(event, PadEvent::Pressed(_)) && !self.session.bodies().is_empty();
        self.gamepad.take(event, in_space).into_iter().for_each(|action| self.act(action, events));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let (mut typing, mut over_panels) = (false, false);
        if let Some(screen) =
            self.screen.as_mut().filter(|_| self.inspector.is_some() && event != WindowEvent::RedrawRequested)
        {
            self.stale |= screen.panels.take(&screen.window, &event);
            (typing, over_panels) = (screen.panels.wants_keys(), screen.panels.wants_pointer());
        }
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            WindowEvent::RedrawRequested => self.redraw(),
            WindowEvent::Resized(size) => {
                (self.stale, self.hidden) = (true, size.width == 0 || size.height == 0);
                self.screen.iter_mut().for_each(|screen| screen.size = UVec2::new(size.width, size.height));
            }
            WindowEvent::Occluded(hidden) => (self.stale, self.hidden) = (true, hidden),
            WindowEvent::ScaleFactorChanged { .. } => self.stale = true,
            WindowEvent::DroppedFile(path) => self.open(path),
            WindowEvent::Focused(false) => {
                self.catch_up();
                self.keyboard.release_all();
                self.drag = None;
            }
            WindowEvent::KeyboardInput { event, is_synthetic, .. }
                if let PhysicalKey::Code(key) = event.physical_key =>
            {
                self.catch_up();
                if !event.state.is_pressed() {
                    self.keyboard.release(key);
                } else if !typing && !is_synthetic {
                    self.keyboard.press(key).into_iter().for_each(|action| self.act(action, events));
                }
            }
            WindowEvent::MouseInput { button, state, .. } => self.button(button, state, over_panels),
            WindowEvent::CursorMoved { position, .. } => self.point_at(dvec2(position.x, position.y)),
            WindowEvent::MouseWheel { delta, .. }
                if !over_panels && self.picture.areas[0].locate(self.pointer).is_some() =>
            {
                self.session.scroll(match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines.into(),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / 50.0,
                });
                (self.stale, self.mouse_moved_camera) = (true, Some(Instant::now()));
            }
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if let Err(error) = self.follow_files(Duration::ZERO) {
            return self.fail(error, events);
        }
        let is_changing = self.stale || self.session.is_live() || !self.intent().is_idle();
        let is_loading = self.loader.as_ref().is_some_and(Loader::is_busy);
        let next_frame = [
            is_changing.then_some(self.drawn + FRAME),
            (self.picture.is_coarse || is_loading).then_some(self.drawn + MOUSE_SETTLES),
            self.hud.notice.as_ref().map(|(_, until)| *until),
        ];
        let mut next_frame = next_frame.into_iter().flatten().min().filter(|_| !self.hidden);
        if let Some(screen) = &self.screen
            && next_frame.take_if(|due| *due <= Instant::now()).is_some()
        {
            screen.window.request_redraw();
        }
        let reload = self.loader.as_ref().and_then(|loader| loader.due).filter(|_| !is_loading);
        events.set_control_flow(
            next_frame.into_iter().chain(reload).min().map_or(ControlFlow::Wait, ControlFlow::WaitUntil),
        );
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.screen = None;
    }
}
