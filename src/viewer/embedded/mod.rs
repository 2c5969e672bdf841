//! A viewer with no window of its own.

mod panel_input;

use std::path::{Path, PathBuf};
use std::time::Duration;

use egui::PlatformOutput;
use glam::UVec2;
use panel_input::PanelInput;
use web_time::Instant;

use super::panels::expect_phones;
use super::session::Session;
use super::shown::NOT_A_FILE;
use super::widget_list::widget_list;
use super::{Request, Viewer, ViewerEvent};
use crate::controls::History;
use crate::engine::Engine;
use crate::error::{Error, Result, ensure};
use crate::input::Input;
use crate::limits;
use crate::live::LiveScene;
use crate::scene::Warning;

/// The window's views, panels and controls, drawn into memory. A web page hosts one, and any toolkit can.
///
/// The host passes on [events](Self::handle), calls [`draw`](Self::draw) when [a frame is due](Self::next_frame), and
/// carries out the [requests](Self::take_requests).
///
/// ```
/// use armillary::live::LiveScene;
/// use armillary::viewer::{Viewer, ViewerEvent};
///
/// let mut viewer = Viewer::live(LiveScene::new("projections")).embed();
/// viewer.open("projections")?;
/// viewer.resize(640, 480, 1.0)?;
/// viewer.handle(&ViewerEvent::PointerMoved(320.0, 240.0));
/// assert!(viewer.next_frame().is_some());
/// assert_eq!(viewer.draw()?.len(), 640 * 480);
/// # Ok::<(), armillary::Error>(())
/// ```
pub struct Embedded {
    session: Session,
    input: PanelInput,
    /// What the panels wanted after the last frame.
    output: PlatformOutput,
    size: UVec2,
    scale: f32,
}

impl Embedded {
    pub(super) fn new(viewer: Viewer) -> Self {
        let mut session = Session::new(viewer);
        session.shown.window_state_mut().is_embedded = true;
        expect_phones(session.toolkit.context());
        // The host has its own zoom.
        session
            .toolkit
            .context()
            .options_mut(|options| options.zoom_with_keyboard = false);
        Self {
            session,
            input: PanelInput::default(),
            output: PlatformOutput::default(),
            size: UVec2::ONE,
            scale: 1.0,
        }
    }

    /// Sets its size in pixels. `scale` is how many of those make one pixel of a plain screen.
    pub fn resize(&mut self, width: u32, height: u32, scale: f32) -> Result<()> {
        const SCALES: std::ops::RangeInclusive<f32> = 0.1..=16.0;
        limits::check_image(width, height, limits::IMAGE_SIDE)?;
        ensure!(
            SCALES.contains(&scale),
            "a scale of {scale} is not from {} to {}",
            SCALES.start(),
            SCALES.end()
        );
        self.size = UVec2::new(width, height);
        self.scale = scale;
        self.session.is_stale = true;
        Ok(())
    }

    /// Takes something that the person did.
    pub fn handle(&mut self, event: &ViewerEvent) {
        if self.input.take(event, self.scale, self.session.has_panels) {
            self.session.wake_panels(matches!(
                event,
                ViewerEvent::PointerMoved(..) | ViewerEvent::PointerLeft
            ));
        }
        self.session.handle(event, false);
        // A host's frames are slow enough that even the first of a drag should not be a fine one.
        let mouse = self.engine().world().resource::<Input>().mouse();
        let is_dragging = matches!(event, ViewerEvent::PointerMoved(..)) && mouse.buttons().all_held().next().is_some();
        if is_dragging || matches!(event, ViewerEvent::Wheel(..)) {
            self.hurry();
        }
    }

    /// How long it is until there is something new to draw. With `None`, only an event can change the picture.
    pub fn next_frame(&self) -> Option<Duration> {
        let next_load = self.session.shown.live.as_ref().and_then(LiveScene::next_load);
        let due = [self.session.next_frame(), next_load].into_iter().flatten().min()?;
        Some(due.saturating_duration_since(Instant::now()))
    }

    /// Draws a frame, and returns its RGBA pixels in rows from the top. It fails if the first scene does not load.
    pub fn draw(&mut self) -> Result<&[[u8; 4]]> {
        self.session.follow_files(Duration::ZERO)?;
        let output = self
            .session
            .draw_frame(self.size, self.scale, self.input.for_a_frame())?;
        self.output = output.unwrap_or_default();
        self.session.end_frame();
        self.hand_over_edits();
        Ok(&self.session.picture.pixels)
    }

    /// The host keeps each edit as soon as it is whole, so the viewer never has to ask before it leaves a scene.
    fn hand_over_edits(&mut self) {
        let shown = &self.session.shown;
        if !shown.engine.world().resource::<History>().is_changing
            && shown.has_unsaved_edits()
            && let Some(text) = self.text()
        {
            self.session.shown.requests.push(Request::Keep(text));
            self.engine_mut().world_mut().resource_mut::<History>().mark_as_saved();
        }
    }

    /// What it has asked of its host since the last call.
    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.session.shown.requests)
    }

    /// Whether a field of the panels waits for [text](ViewerEvent::Text), so that a phone should show its keyboard.
    pub fn wants_text(&self) -> bool {
        self.output.ime.is_some()
    }

    /// Tells it whether it fills the screen, which a menu shows.
    pub fn set_full_screen(&mut self, is_full_screen: bool) {
        self.session.panels.is_full_screen = is_full_screen;
    }

    /// The engine that it shows. Each load and each edit puts a new one in its place.
    pub fn engine(&self) -> &Engine {
        &self.session.shown.engine
    }

    /// The same, to be changed. A frame is then due.
    pub fn engine_mut(&mut self) -> &mut Engine {
        self.session.is_stale = true;
        &mut self.session.shown.engine
    }

    /// Gives back its engine.
    pub fn into_engine(self) -> Engine {
        self.session.into_engine()
    }

    /// Has the next frames drawn quickly rather than finely. Call it while the person drags a control of the host's.
    pub fn hurry(&mut self) {
        self.session.hurry();
    }

    /// Opens a file or a built-in scene, and waits for it. If that fails, the last scene stays.
    ///
    /// This and the other calls about files need a viewer that was made with [`Viewer::live`].
    pub fn open(&mut self, scene: impl AsRef<Path>) -> Result<Vec<Warning>> {
        let Session { shown, options, .. } = &mut self.session;
        let live = shown.live.as_mut().ok_or_else(|| Error::new(NOT_A_FILE))?;
        let loaded = live.open_now(scene.as_ref())?;
        let warnings = loaded.warnings.clone();
        let had_scene = shown.name.is_some();
        let change = shown.change_to(loaded, &mut options.on_message);
        self.session.follow(change, had_scene);
        Ok(warnings)
    }

    /// The scene as RON, with all that the person has changed. A model that was opened alone gets a scene around it.
    pub fn text(&self) -> Option<String> {
        let live = self
            .session
            .shown
            .live
            .as_ref()
            .filter(|live| live.loaded().is_some())?;
        Some(live.text(self.engine()))
    }

    /// Puts another text in the place of the scene's. The view and the time stay. If it does not load, nothing changes.
    pub fn set_text(&mut self, text: &str) -> Result<Vec<Warning>> {
        let shown = &mut self.session.shown;
        let live = shown.live.as_mut().ok_or_else(|| Error::new(NOT_A_FILE))?;
        let warnings = live.rewrite(&mut shown.engine, text)?;
        shown.take_stock();
        self.engine_mut().world_mut().resource_mut::<History>().mark_as_saved();
        Ok(warnings)
    }

    /// Answers [`Request::ChooseModel`] or [`Request::ChooseTexture`].
    pub fn use_file(&mut self, file: impl Into<PathBuf>) {
        self.session.panels.use_file(&mut self.session.shown, file.into());
        self.session.is_stale = true;
    }

    /// Shows a notice over the picture, for a few seconds.
    pub fn tell(&mut self, notice: impl Into<String>) {
        self.session.tell(notice.into());
    }

    /// The name and the place of each widget in the last frame, as JSON, for a test. The list starts with the frame
    /// after the first call.
    pub fn widget_list(&mut self) -> String {
        let context = self.session.toolkit.context();
        context.enable_accesskit();
        self.session.is_stale |= self.output.accesskit_update.is_none();
        widget_list(context, &self.output)
    }
}
