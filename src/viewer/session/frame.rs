//! One frame, from start to end.

use egui::{PlatformOutput, RawInput};
use glam::UVec2;
use web_time::Instant;

use super::{SETTLING, Session};
use crate::camera::Viewpoint;
use crate::controls::{Action, Notices, hot_handle};
use crate::error::Result;
use crate::input::Input;
use crate::viewer::picture::{Area, Layout, MOST_COARSENESS};
use crate::viewer::{Message, Request};

impl Session {
    /// One frame: the panels, one tick if anything but they can have changed, the views, and the text over them.
    ///
    /// `scale` is the screen's pixels in one of a plain screen. `input` is what has happened to the panels since the
    /// last frame, and the result is what they want of the host, such as another cursor.
    pub fn draw_frame(&mut self, size: UVec2, scale: f32, input: RawInput) -> Result<Option<PlatformOutput>> {
        self.pacing.begin_frame();
        self.picture.resize(size);
        let engines = self.shown.engines;
        let (area, output) = self.lay_out_panels(scale, input);
        let aspect = self.panels.picture_aspects(&self.shown);
        let has_moved = area != self.area || aspect != self.aspects || engines != self.shown.engines;
        self.area = area;
        self.aspects = aspect;

        let was_stale = std::mem::take(&mut self.is_stale) || has_moved;
        let needs_tick = was_stale || self.shown.is_live() || self.picture.is_coarse;
        if needs_tick {
            self.tick(area, scale)?;
        } else {
            self.picture.restore(&self.shown.engine);
        }
        self.do_what_the_tick_asked();
        for problem in self.shown.engine.take_warnings() {
            self.shown.tell(problem.cause());
            self.report(Message::Warning(problem));
        }
        self.hud.draw(&mut self.picture, area, scale, &self.shown);
        if self.hud.notice_ends().is_none() {
            self.shown.window_state_mut().quits_at_next_cancel = false;
        }
        self.toolkit.paint(&mut self.picture);

        // The panels were laid out before the tick, so they show what it did only in the next frame.
        let has_panels = self.has_panels || self.panels.are_needed(&self.shown);
        self.are_panels_stale = has_panels && needs_tick;
        self.is_stale |= self.shown.window_state().wants_screenshot;
        Ok(output)
    }

    /// Call it once the frame is on the screen.
    pub fn end_frame(&mut self) {
        self.pacing.end_frame();
    }

    /// Has the next frames drawn quickly rather than finely, as if the camera were being steered.
    pub fn hurry(&mut self) {
        self.last_steered = Some(Instant::now());
    }

    /// How coarse the next frame may be, if it would otherwise be slow.
    fn most_coarseness(&self, scale: f32) -> u32 {
        let state = self.shown.window_state();
        if state.wants_screenshot {
            1
        } else if self.last_steered.is_some_and(|then| then.elapsed() < SETTLING) {
            MOST_COARSENESS
        } else if state.is_embedded && self.shown.is_live() {
            // A phone has more pixels than a desktop, and one slow core. It goes no lower than a plain screen.
            scale.round().max(1.0) as u32
        } else {
            1
        }
    }

    fn tick(&mut self, area: Area, scale: f32) -> Result<()> {
        let viewpoint = *self.shown.engine.world().resource::<Viewpoint>();
        let old_corner = self.picture.main_area.corner;
        let layout = Layout {
            area,
            aspects: self.aspects.clone(),
            observer: self.panels.observer,
            scale,
            most_coarseness: self.most_coarseness(scale),
        };
        let seconds = self.pacing.begin_tick();
        self.picture.tick_and_draw(&mut self.shown.engine, seconds, &layout)?;
        self.pacing.end_tick(self.shown.is_live());

        let world = self.shown.engine.world();
        self.hot_handle = hot_handle(world);
        let has_pointer = world.resource::<Input>().mouse().position().is_some();
        if matches!(viewpoint, Viewpoint::Free(_)) && viewpoint != *world.resource::<Viewpoint>() {
            self.hurry();
        }
        if has_pointer && self.picture.main_area.corner != old_corner {
            self.shown.engine.feed(self.router.pointer_in(&self.picture));
        }
        Ok(())
    }

    /// Returns the part of the window that they leave free.
    fn lay_out_panels(&mut self, scale: f32, mut input: RawInput) -> (Area, Option<PlatformOutput>) {
        let size = self.picture.size;
        let had_panels = std::mem::replace(&mut self.has_panels, self.panels.are_needed(&self.shown));
        // One last empty frame tells egui that what it had open is gone.
        if !self.has_panels && !had_panels {
            self.toolkit.next_frame = None;
            return (
                Area {
                    corner: UVec2::ZERO,
                    size,
                },
                None,
            );
        }
        let main_picture = self.toolkit.rect_of(self.picture.main_area);
        input.events.extend(self.panels.pad_pointer.take_events());
        let (area, output) = self.toolkit.lay_out(input, size, scale, |ui| {
            self.panels.show(ui, &mut self.shown, main_picture);
        });
        if let Some(text) = self.panels.take_copied() {
            self.report(Message::Copied(text));
        }
        (area, Some(output))
    }

    fn do_what_the_tick_asked(&mut self) {
        let engines = self.shown.engines;
        self.shown.keep_up();
        for action in std::mem::take(&mut self.shown.window_state_mut().requests) {
            self.is_stale = true;
            match action {
                Action::FullScreen => self.shown.requests.push(Request::ToggleFullScreen),
                _ => self.panels.carry_out(action, &mut self.shown),
            }
        }
        self.is_stale |= engines != self.shown.engines;
        // A coarse frame is not worth keeping, so a screenshot then waits for the next.
        if self.shown.window_state().wants_screenshot && !self.picture.is_coarse {
            self.shown.window_state_mut().wants_screenshot = false;
            match self.picture.to_png() {
                Ok(file) => self.shown.requests.push(Request::SavePicture(file)),
                Err(cause) => self.shown.tell(format!("There is no screenshot: {cause}")),
            }
        }
        if let Some(notice) = self.shown.engine.world_mut().resource_mut::<Notices>().take() {
            self.hud.tell(notice);
        }
    }
}
