//! Draws the scene into its part of the window: more coarsely while the camera moves, if a frame is slow.

use std::time::Instant;

use bevy_ecs::prelude::*;
use glam::{DVec2, UVec2};

use super::session::Session;
use crate::asset::Color;
use crate::camera::{ImageSize, View};
use crate::hierarchy::GlobalTransform;
use crate::limits;
use crate::render::{Observer, Samples, Sketch};

/// A frame that takes longer than this is drawn more coarsely while the camera moves.
const BUDGET_SECONDS: f64 = 1.0 / 30.0;
const MOST_COARSENESS: u32 = 6;

/// A rectangle of the window, in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Area {
    pub corner: UVec2,
    pub size: UVec2,
}

impl Area {
    /// The point from the area's own corner, if it is inside.
    pub fn locate(&self, point: DVec2) -> Option<DVec2> {
        Some(point - self.corner.as_dvec2())
            .filter(|local| local.min_element() >= 0.0 && local.cmplt(self.size.as_dvec2()).all())
    }
}

#[derive(Default)]
pub(super) struct Picture {
    pub pixels: Vec<[u8; 4]>,
    pub size: UVec2,
    /// The camera's own picture, and the observer's.
    pub areas: [Area; 2],
    pub is_coarse: bool,
    /// What a frame at full resolution has been taking.
    pub fine_seconds: f64,
}

impl Picture {
    pub fn resize(&mut self, size: UVec2) {
        self.size = size;
        self.pixels.resize(size.element_product() as usize, [0, 0, 0, 255]);
    }

    pub fn draw(&mut self, session: &mut Session, area: Area, scale: f32, camera_moves: bool, inspecting: bool) {
        // Side by side, or one above the other where that gives each a better shape.
        let along = if area.size.x > area.size.y * 5 / 4 { UVec2::X } else { UVec2::Y };
        let taken = if session.observer.is_some() { area.size * along / 2 } else { UVec2::ZERO };
        let beside = Area { corner: area.corner + area.size * along - taken, size: taken + area.size * (1 - along) };
        self.areas = [Area { size: area.size - taken, ..area }, beside];
        let coarseness = if camera_moves {
            ((self.fine_seconds / BUDGET_SECONDS).sqrt().ceil() as u32).clamp(1, MOST_COARSENESS)
        } else {
            1
        };
        let began = Instant::now();
        // The camera's own picture comes last, so that picking and the inspector see its view.
        for (area, observer) in [(beside, session.observer), (self.areas[0], None)] {
            if area.size.min_element() > 0 {
                self.draw_area(session, area, observer, (scale, coarseness), inspecting);
            }
        }
        (self.is_coarse, session.guide) = (coarseness > 1, None);
        if !self.is_coarse {
            self.fine_seconds +=
                (began.elapsed().as_secs_f64() - self.fine_seconds) * if camera_moves { 0.5 } else { 1.0 };
        }
    }

    fn draw_area(
        &mut self,
        session: &mut Session,
        area: Area,
        observer: Option<Observer>,
        (scale, coarseness): (f32, u32),
        inspecting: bool,
    ) {
        let size = area.size.map(|side| side.div_ceil(coarseness).min(limits::IMAGE_SIDE));
        session.engine.world_mut().insert_resource(ImageSize { width: size.x, height: size.y });
        sketch_marks(session, inspecting);
        let is_body = |node: &Entity| !inspecting && session.engine.world().get::<crate::render::Body>(*node).is_some();
        let selected = session.selected.filter(|node| !is_body(node)).or(session.joint);
        let settings = session.engine.settings_mut();
        let samples = settings.samples;
        (settings.observer, settings.selected, settings.pixel_scale) = (observer, selected, scale / coarseness as f32);
        settings.samples = if coarseness > 1 { Samples::One } else { samples };

        let drawn = session.engine.render().pixels();
        let rows = self.pixels.chunks_mut(self.size.x as usize).skip(area.corner.y as usize).take(area.size.y as usize);
        for (y, row) in rows.enumerate() {
            let from = drawn.chunks(size.x as usize).nth(y / coarseness as usize).unwrap_or_default();
            let row = &mut row[area.corner.x as usize..][..area.size.x as usize];
            match row.len() == from.len() {
                true => row.copy_from_slice(from),
                false => row.chunks_mut(coarseness as usize).zip(from).for_each(|(block, pixel)| block.fill(*pixel)),
            }
        }
        session.engine.settings_mut().samples = samples;
    }
}

fn sketch_marks(session: &mut Session, inspecting: bool) {
    let point = session.selected.zip(session.point).filter(|_| inspecting);
    if session.reach.is_some() || point.is_some() {
        session.engine.update();
    }
    let world = session.engine.world_mut();
    if let Some(guide) = session.guide {
        let (frame, view) = (GlobalTransform::from(guide), *world.resource::<View>());
        let length = view.viewport.size.y / 7.0 / view.pixels_per_unit(frame.centred_on(&view.pose).translation);
        world.resource_mut::<Sketch>().axes(&frame, length);
    }
    session.reach.iter().for_each(|reach| reach.sketch(world));
    if let Some((pose, point)) = point.and_then(|(node, point)| Some((*world.get::<GlobalTransform>(node)?, point))) {
        world.resource_mut::<Sketch>().dot(&pose, point, Color::srgb(0xff_f0_40));
    }
}
