//! The window's own pixels, and the views that share them.

use std::ops::RangeInclusive;

use armillary_raster::blit;
use glam::{DVec2, UVec2};
use web_time::Instant;

use crate::camera::ImageSize;
use crate::engine::Engine;
use crate::error::Result;
use crate::export::{self, PictureFormat};
use crate::limits;
use crate::render::{Coarseness, Framebuffer, Images, Observer};

/// A frame that takes longer than this is drawn more coarsely while the camera moves.
const BUDGET_SECONDS: f64 = 1.0 / 30.0;
pub(super) const MOST_COARSENESS: u32 = 6;
/// An area this much wider than high is split from side to side, and any other from top to bottom.
const WIDE_ASPECT: f64 = 1.25;
pub(super) const ANY_ASPECT: RangeInclusive<f64> = 0.0..=f64::INFINITY;
/// What shows beside a picture that does not fill its place.
const MARGIN_COLOR: [u8; 4] = [0x12, 0x15, 0x1d, u8::MAX];

/// A rectangle of the window, in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Area {
    pub corner: UVec2,
    pub size: UVec2,
}

impl Area {
    /// A point of the window, from the area's own corner.
    pub fn local(&self, point: DVec2) -> DVec2 {
        point - self.corner.as_dvec2()
    }

    pub fn contains(&self, point: DVec2) -> bool {
        let local = self.local(point);
        local.cmpge(DVec2::ZERO).all() && local.cmplt(self.size.as_dvec2()).all()
    }

    fn is_empty(&self) -> bool {
        self.size.min_element() == 0
    }

    /// The largest part in its middle whose aspect is within a range.
    fn fitted(self, aspects: &RangeInclusive<f64>) -> Self {
        let whole = self.size.as_dvec2();
        let most = DVec2::new(whole.y * aspects.end(), whole.x / aspects.start());
        let size = whole.min(most.round().max(DVec2::ONE)).as_uvec2();
        Self {
            corner: self.corner + (self.size - size) / 2,
            size,
        }
    }

    /// Side by side, or one above the other where that gives each a better shape.
    fn halves(self) -> [Self; 2] {
        let is_wide = f64::from(self.size.x) > f64::from(self.size.y) * WIDE_ASPECT;
        let (along, across) = if is_wide {
            (UVec2::X, UVec2::Y)
        } else {
            (UVec2::Y, UVec2::X)
        };
        let second_length = self.size * along / 2;
        let first = Self {
            corner: self.corner,
            size: self.size - second_length,
        };
        let second = Self {
            corner: self.corner + first.size * along,
            size: second_length + self.size * across,
        };
        [first, second]
    }
}

/// How the views of one frame are to be drawn.
pub(super) struct Layout {
    /// The part of the window that the panels leave free.
    pub area: Area,
    /// The shapes that the main picture may have. It gets margins rather than any other.
    pub aspects: RangeInclusive<f64>,
    pub observer: Option<Observer>,
    /// The screen's pixels in one of a plain screen.
    pub scale: f32,
    /// A slow frame may be drawn with pixels this many times as wide.
    pub most_coarseness: u32,
}

#[derive(Default)]
pub(super) struct Picture {
    pub pixels: Vec<[u8; 4]>,
    pub size: UVec2,
    /// Where the main picture was last put, and the observer's, which is empty if there is none.
    pub main_area: Area,
    pub observer_area: Area,
    /// The main picture with its margins, and all that the views share.
    main_place: Area,
    whole_area: Area,
    pub is_coarse: bool,
    /// What a frame at full resolution has been taking.
    fine_seconds: f64,
    observer_frame: Framebuffer,
}

impl Picture {
    pub fn resize(&mut self, size: UVec2) {
        self.size = size;
        self.pixels
            .resize(size.x as usize * size.y as usize, [0, 0, 0, u8::MAX]);
    }

    /// Runs one tick of `seconds`, and puts its main picture and any other view in their places.
    pub fn tick_and_draw(&mut self, engine: &mut Engine, seconds: f64, layout: &Layout) -> Result<()> {
        [self.main_place, self.observer_area] = if layout.observer.is_some() {
            layout.area.halves()
        } else {
            [layout.area, Area::default()]
        };
        self.whole_area = layout.area;
        self.main_area = self.main_place.fitted(&layout.aspects);
        self.paint_margins();
        if self.main_area.is_empty() {
            return engine.tick(seconds);
        }
        let coarseness = self.coarseness_for_budget().min(layout.most_coarseness);
        let size = self.main_area.size.min(UVec2::splat(limits::IMAGE_SIDE));
        engine.set_size(size.x, size.y)?;
        engine.settings_mut().pixel_scale = layout.scale;
        engine.world_mut().resource_mut::<Coarseness>().0 = coarseness;

        let began = Instant::now();
        let frame = engine.tick_and_render(seconds)?;
        paste(&mut self.pixels, self.size.x, self.main_area, frame, coarseness);
        engine.world_mut().resource_mut::<Coarseness>().0 = 1;
        if !self.observer_area.is_empty() {
            self.draw_observer(engine, layout, coarseness)?;
        }

        self.is_coarse = coarseness > 1;
        let seconds = began.elapsed().as_secs_f64();
        if self.is_coarse {
            // A scene may have become lighter. Some work does not shrink with the picture, so this is an upper bound.
            self.fine_seconds = self.fine_seconds.min(seconds * f64::from(coarseness * coarseness));
        } else {
            // While the camera moves, one slow frame alone should not make the next ones coarse.
            let weight = if layout.most_coarseness > 1 { 0.5 } else { 1.0 };
            self.fine_seconds += (seconds - self.fine_seconds) * weight;
        }
        Ok(())
    }

    /// Puts the last frame's views back, to be rid of what was drawn over them. They must not have been coarse.
    pub fn restore(&mut self, engine: &Engine) {
        self.paint_margins();
        paste(
            &mut self.pixels,
            self.size.x,
            self.main_area,
            engine.world().resource(),
            1,
        );
        paste(
            &mut self.pixels,
            self.size.x,
            self.observer_area,
            &self.observer_frame,
            1,
        );
    }

    fn paint_margins(&mut self) {
        let Area { corner, size } = self.main_place;
        if self.main_area != self.main_place {
            let rows = self.pixels.chunks_mut(self.size.x as usize);
            for row in rows.skip(corner.y as usize).take(size.y as usize) {
                row[corner.x as usize..][..size.x as usize].fill(MARGIN_COLOR);
            }
        }
    }

    /// A frame's cost goes with its area, so with the square of this.
    fn coarseness_for_budget(&self) -> u32 {
        ((self.fine_seconds / BUDGET_SECONDS).sqrt().ceil() as u32).clamp(1, MOST_COARSENESS)
    }

    fn draw_observer(&mut self, engine: &Engine, layout: &Layout, coarseness: u32) -> Result<()> {
        let size = self
            .observer_area
            .size
            .min(UVec2::splat(limits::IMAGE_SIDE * coarseness));
        let mut request = engine.main_request();
        request.size = ImageSize {
            width: size.x,
            height: size.y,
        };
        request.settings.observer = layout.observer;
        request.coarsen(coarseness);
        self.observer_frame.redraw(engine.world(), &request, Images::COLOR)?;
        paste(
            &mut self.pixels,
            self.size.x,
            self.observer_area,
            &self.observer_frame,
            coarseness,
        );
        Ok(())
    }

    /// The views, as a PNG file.
    pub fn to_png(&self) -> std::io::Result<Vec<u8>> {
        let area = if self.observer_area.is_empty() {
            self.main_area
        } else {
            self.whole_area
        };
        let mut pixels = Vec::new();
        for row in self
            .pixels
            .chunks(self.size.x as usize)
            .skip(area.corner.y as usize)
            .take(area.size.y as usize)
        {
            pixels.extend_from_slice(&row[area.corner.x as usize..][..area.size.x as usize]);
        }
        let mut file = Vec::new();
        export::write_picture(&mut file, PictureFormat::Png, area.size.into(), &pixels)?;
        Ok(file)
    }
}

/// Copies a frame to an area of the window's pixels, making each of its pixels a square of `coarseness` a side.
fn paste(pixels: &mut [[u8; 4]], window_width: u32, area: Area, frame: &Framebuffer, coarseness: u32) {
    let coarseness = coarseness as usize;
    let rows = pixels
        .chunks_mut(window_width as usize)
        .skip(area.corner.y as usize)
        .take(area.size.y as usize);
    for (y, row) in rows.enumerate() {
        let from = frame
            .pixels()
            .chunks(frame.width().max(1) as usize)
            .nth(y / coarseness)
            .unwrap_or_default();
        let row = &mut row[area.corner.x as usize..][..area.size.x as usize];
        if row.len() == from.len() {
            row.copy_from_slice(from);
        } else {
            blit::stretch(from, coarseness, row);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_frame_is_made_coarse_enough_to_fit_the_budget() {
        let coarseness = |fine_seconds| {
            Picture {
                fine_seconds,
                ..Picture::default()
            }
            .coarseness_for_budget()
        };
        // A quarter of a second is 7.5 budgets, and a ninth of the pixels is the first square that fits.
        assert_eq!([0.0, 0.03, 0.25, 60.0].map(coarseness), [1, 1, 3, MOST_COARSENESS]);
    }
}
