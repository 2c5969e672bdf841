//! One frame, from start to end.

use glam::UVec2;
use web_time::Instant;

use super::{App, SETTLING};
use crate::camera::Viewpoint;
use crate::controls::{Action, Notices, hot_handle};
use crate::error::Result;
use crate::input::Input;
use crate::viewer::Message;
use crate::viewer::picture::{Area, Layout};
use crate::viewer::window::screen::Screen;

impl App {
    /// One frame: the panels, one tick if anything but they can have changed, the views, and the text over them.
    pub(super) fn redraw(&mut self) -> Result<()> {
        let Some(mut screen) = self.screen.take() else {
            return Ok(());
        };
        let outcome = if screen.size.min_element() > 0 {
            self.draw_frame(&mut screen)
        } else {
            Ok(())
        };
        self.screen = Some(screen);
        self.follow_cursor();
        self.pacing.end_frame();
        outcome
    }

    fn draw_frame(&mut self, screen: &mut Screen) -> Result<()> {
        let scale = screen.window.scale_factor() as f32;
        self.pacing.begin_frame();
        self.picture.resize(screen.size);
        let engines = self.shown.engines;
        let area = self.lay_out_panels(screen);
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
        self.do_what_the_tick_asked(screen);
        for problem in self.shown.engine.take_warnings() {
            self.shown.tell(problem.cause());
            (self.options.on_message)(Message::Warning(problem));
        }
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
            aspects: self.aspects.clone(),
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
        screen.toolkit.add_events(self.panels.pad_pointer.take_events());
        let area = screen.toolkit.lay_out(&screen.window, screen.size, |ui| {
            self.panels.show(ui, &mut self.shown, main_picture);
        });
        if let Some(text) = self.panels.take_copied() {
            (self.options.on_message)(Message::Copied(text));
        }
        area
    }

    fn do_what_the_tick_asked(&mut self, screen: &Screen) {
        let engines = self.shown.engines;
        self.shown.keep_up();
        for action in std::mem::take(&mut self.shown.window_state_mut().requests) {
            self.is_stale = true;
            match action {
                Action::FullScreen => self.panels.is_full_screen = screen.toggle_full_screen(),
                _ => self.panels.carry_out(action, &mut self.shown),
            }
        }
        self.is_stale |= engines != self.shown.engines;
        // A coarse frame is not worth keeping, so a screenshot then waits for the next.
        if self.shown.window_state().wants_screenshot && !self.picture.is_coarse {
            self.shown.window_state_mut().wants_screenshot = false;
            let saved = self.picture.save(self.shown.name.as_deref().unwrap_or("Armillary"));
            self.shown.tell(saved.unwrap_or_else(|error| error.to_string()));
        }
        if let Some(notice) = self.shown.engine.world_mut().resource_mut::<Notices>().take() {
            self.hud.tell(notice);
        }
    }
}
