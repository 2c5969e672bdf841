//! The event loop, which hosts a [`Session`] in a window.

use std::time::Duration;

use glam::UVec2;
use web_time::Instant;
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::WindowId;

use super::Signal;
use super::events::{is_of_the_mouse, translate};
use super::grab::Grab;
use super::screen::Screen;
use crate::camera::ImageSize;
use crate::engine::Engine;
use crate::error::Result;
use crate::input::{Cursor, InputEvent};
use crate::live::LiveScene;
use crate::viewer::session::Session;
use crate::viewer::shown::Leaving;
use crate::viewer::{Request, Viewer};
use crate::{export, limits};

/// A scene that loads within this time is there in the first frame, and a bad one never opens a window.
const FIRST_LOAD: Duration = Duration::from_millis(400);

pub(super) struct App {
    screen: Option<Screen>,
    session: Session,
    grab: Grab,
    /// Whether it is minimised or wholly covered.
    is_hidden: bool,
    outcome: Result<()>,
}

impl App {
    pub fn new(mut viewer: Viewer, window: EventLoopProxy<Signal>) -> Result<Self> {
        let ImageSize { width, height } = *viewer.engine.world().resource();
        let [width, height] = *viewer.options.size.get_or_insert([width, height]);
        limits::check_image(width, height, limits::IMAGE_SIDE)?;
        if let Some(live) = &viewer.live {
            live.wake_with(move || {
                let _window_has_closed = window.send_event(Signal::Files);
            });
        }
        let mut session = Session::new(viewer);
        session.follow_files(FIRST_LOAD)?;
        Ok(Self {
            screen: None,
            session,
            grab: Grab::default(),
            is_hidden: false,
            outcome: Ok(()),
        })
    }

    pub fn finish(self) -> Result<Engine> {
        self.outcome.map(|()| self.session.into_engine())
    }

    /// Ends the event loop if something has failed, or a system has asked to quit.
    fn go_on_unless(&mut self, outcome: Result<()>, events: &ActiveEventLoop) {
        if outcome.is_err() || self.session.shown.has_ended() {
            self.outcome = outcome;
            events.exit();
        }
    }

    /// Starts the next frame if it is due. Returns when to look again.
    fn keep_pace(&mut self) -> Result<Option<Instant>> {
        if self.is_hidden {
            return self.session.tick_unseen();
        }
        let due = self.session.next_frame();
        if due.is_none_or(|due| due > Instant::now()) {
            return Ok(due);
        }
        if let Some(screen) = &self.screen {
            screen.window.request_redraw();
        }
        Ok(None)
    }

    fn redraw(&mut self) -> Result<()> {
        let Some(screen) = self.screen.as_mut().filter(|screen| screen.size.min_element() > 0) else {
            return Ok(());
        };
        let session = &mut self.session;
        // egui-winit's own way asks the window for its size, which panics once that has been destroyed from outside.
        let input = screen.for_panels.egui_input_mut().take();
        if let Some(output) = session.draw_frame(screen.size, screen.window.scale_factor() as f32, input)? {
            screen.serve_panels(output);
        }
        screen.window.pre_present_notify();
        let is_shown = screen.output.show(
            &session.picture.pixels,
            screen.size.into(),
            &mut session.options.on_message,
        );
        session.is_stale |= !is_shown;
        screen.set_title(session.hud.title(&session.shown, session.options.title.as_deref()));

        for request in std::mem::take(&mut session.shown.requests) {
            match request {
                Request::ToggleFullScreen => session.panels.is_full_screen = screen.toggle_full_screen(),
                Request::SavePicture(file) => save_picture(session, &file),
                // A window has its own dialogs for files.
                _ => {}
            }
        }
        self.follow_cursor();
        self.session.end_frame();
        Ok(())
    }

    /// Takes the pointer or lets it go, as the program wants. A dialog needs it, and so comes first.
    fn follow_cursor(&mut self) {
        let Some(screen) = &self.screen else { return };
        let Session {
            shown, panels, options, ..
        } = &mut self.session;
        let is_wanted = shown.engine.world().resource::<Cursor>().is_grabbed && !panels.is_asking(shown);
        if self.grab.follow(&screen.window, is_wanted, &mut options.on_message) {
            self.session.follow_grab(self.grab.is_held);
        }
    }

    /// Gives an event to the panels, and then to the engine.
    fn pass_on(&mut self, event: &WindowEvent) {
        let is_grabbed = self.grab.is_held && is_of_the_mouse(event);
        let is_for_panels = self.session.has_panels && !is_grabbed && *event != WindowEvent::RedrawRequested;
        if let Some(screen) = self.screen.as_mut().filter(|_| is_for_panels)
            && screen.for_panels.on_window_event(&screen.window, event).repaint
        {
            self.session.wake_panels(matches!(
                event,
                WindowEvent::CursorMoved { .. } | WindowEvent::CursorEntered { .. } | WindowEvent::CursorLeft { .. }
            ));
        }
        if let Some(event) = translate(event) {
            self.session.handle(&event, is_grabbed);
        }
    }
}

/// In the current folder, under a name that no file has yet.
fn save_picture(session: &mut Session, file: &[u8]) {
    let path = export::unused_picture_name(session.shown.name.as_deref().unwrap_or("Armillary").as_ref());
    session.tell(match export::replace_file(&path, |out| out.write_all(file)) {
        Ok(()) => format!("Saved {}", path.display()),
        Err(error) => error.to_string(),
    });
}

impl ApplicationHandler<Signal> for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let Session { options, toolkit, .. } = &mut self.session;
        let size = options.size.unwrap_or_default();
        let opened = Screen::open(
            events,
            size,
            options.presenter,
            toolkit.context(),
            &mut options.on_message,
        );
        let outcome = opened.map(|screen| self.screen = Some(screen));
        self.go_on_unless(outcome, events);
    }

    #[cfg(feature = "gamepad")]
    fn user_event(&mut self, _: &ActiveEventLoop, signal: Signal) {
        use super::pads::PadNews;
        use crate::viewer::{Message, ViewerEvent};

        match signal {
            Signal::Pad(PadNews::Found(event)) => self.session.feed(event),
            Signal::Pad(PadNews::Event(event)) => self.session.handle(&ViewerEvent::Pad(event), false),
            Signal::Pad(PadNews::Unavailable(cause)) => {
                self.session
                    .report(Message::Note(format!("gamepads are not available: {cause}")));
            }
            Signal::Files => {}
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.pass_on(&event);
        match event {
            WindowEvent::Destroyed => events.exit(),
            WindowEvent::CloseRequested => {
                self.session.shown.ask_to_leave(Leaving::Quit);
                self.session.is_stale = true;
                self.go_on_unless(Ok(()), events);
            }
            WindowEvent::RedrawRequested if !events.exiting() => {
                let outcome = self.redraw();
                self.go_on_unless(outcome, events);
            }
            WindowEvent::Resized(size) => {
                self.session.is_stale = true;
                self.is_hidden = size.width == 0 || size.height == 0;
                if let Some(screen) = &mut self.screen {
                    screen.size = UVec2::new(size.width, size.height);
                }
            }
            WindowEvent::Occluded(is_hidden) => {
                self.session.is_stale = true;
                self.is_hidden = is_hidden;
            }
            WindowEvent::Focused(has_focus) => {
                self.grab.lacks_focus = !has_focus;
                self.follow_cursor();
            }
            WindowEvent::ScaleFactorChanged { .. } => self.session.is_stale = true,
            WindowEvent::DroppedFile(path) => {
                self.session.is_stale = true;
                self.session.shown.open(path);
            }
            _ => {}
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let (DeviceEvent::MouseMotion { delta: (x, y) }, true) = (event, self.grab.is_held) {
            self.session.feed(InputEvent::MouseMoved(x, y));
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if events.exiting() {
            return;
        }
        let outcome = self
            .session
            .follow_files(Duration::ZERO)
            .and_then(|()| self.keep_pace())
            .map(|next_frame| {
                let next_load = self.session.shown.live.as_ref().and_then(LiveScene::next_load);
                let wake = [next_frame, next_load].into_iter().flatten().min();
                events.set_control_flow(wake.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
            });
        self.go_on_unless(outcome, events);
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.screen = None;
    }
}
