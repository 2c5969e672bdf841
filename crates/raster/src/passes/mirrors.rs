//! Draws the picture that each flat mirror shows.

use armillary_core::geometry::Plane;

use crate::frame::Frame;
use crate::frame::target::Target;
use crate::grid::Footprint;
use crate::placement::Placement;
use crate::scene::mirrored_view::MirroredView;
use crate::shading::prepasses::{Prepasses, Reflection};

impl Reflection {
    /// Draws one for each mirror that is in view, in the order of the draws. Other mirrors show in it as plain surfaces.
    pub(super) fn draw_all(
        frame: &Frame,
        placement: &Placement,
        draw: &impl Fn(Prepasses, &Frame) -> Target,
    ) -> Vec<Self> {
        let mirrors = (0..)
            .zip(frame.draws)
            .filter(|(_, draw)| draw.material.reflectance > 0.0);
        let reflection = |(number, _): (u32, _)| Self::new(frame, number, &placement.footprints[number as usize], draw);
        mirrors.filter_map(reflection).collect()
    }

    fn new(
        frame: &Frame,
        number: u32,
        footprint: &Footprint,
        draw: &impl Fn(Prepasses, &Frame) -> Target,
    ) -> Option<Self> {
        let mirror = &frame.draws[number as usize];
        if footprint.is_nowhere() {
            return None;
        }
        let front = mirror.mesh.plane()?.transformed(&mirror.scene_from_model);
        let is_seen_from_the_front = front.0.dot(frame.view.viewer()) > 0.0;
        if !is_seen_from_the_front && !mirror.has_two_sides() {
            return None;
        }
        let plane = if is_seen_from_the_front { front } else { Plane(-front.0) };
        let rect = footprint.rect;
        let MirroredView { view, eye } = MirroredView::new(&frame.view.cropped(rect), &plane)?;

        let mut others = frame.draws.to_vec();
        others.remove(number as usize);
        let mirrored = Frame {
            view,
            whole: MirroredView::new(&frame.whole, &plane)?.view,
            draws: &others,
            strokes: &[],
            clouds: &[],
            ..*frame
        };
        let prepasses = Prepasses {
            eye: eye.as_vec3(),
            is_in_a_mirror: true,
            ..Prepasses::default()
        };

        Some(Self {
            draw: number,
            rect,
            picture: draw(prepasses, &mirrored),
        })
    }
}
