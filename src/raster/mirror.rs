//! Flat mirrors: the view that one gives, which is the view matrix times a reflection, and the picture that it shows.

use armillary_core::geometry::Plane;
use glam::{DMat4, DVec3, DVec4};

use super::output::encode::SRGB;
use super::shading::interpolate::Pixels;
use super::simd::*;
use super::visibility::buffer::{Footprint, Rect};
use super::{Buffers, Frame, Placement, Prepasses, ScreenView};

/// Keeps the furthest depth a little above 0, which stands for nothing at all.
const DEPTH_SPAN: f64 = 0.999;

/// A view by way of a mirror. Its pixels lie on those of the view itself.
#[derive(Clone, Copy)]
pub(crate) struct MirroredView {
    pub view: ScreenView,
    /// The eye's image behind the mirror, in scene space.
    pub eye: DVec3,
}

impl MirroredView {
    /// It shows what is in front of the plane. `None` if the view cannot see any of that there.
    pub fn new(view: &ScreenView, mirror: &Plane) -> Option<Self> {
        let reflection = mirror.reflection()?;
        let view_from_scene = view.view_from_scene * reflection;

        // What stands behind the mirror would be reflected to its front, so the mirror becomes the near plane. That is
        // Lengyel's oblique frustum: only the row that gives depth changes.
        let in_view = mirror.transformed(&view_from_scene).0;
        let in_clip = view.clip_from_view.inverse().transpose() * in_view;
        let at_furthest_corner = in_clip.x.abs() + in_clip.y.abs() + in_clip.z.max(0.0) + in_clip.w;
        let [x, y, _, w]: [DVec4; 4] = [0, 1, 2, 3].map(|row| view.clip_from_view.row(row));
        let depth = w - in_view * (DEPTH_SPAN / at_furthest_corner);
        (at_furthest_corner > 0.0).then(|| Self {
            view: ScreenView {
                view_from_scene,
                clip_from_view: DMat4::from_cols(x, y, depth, w).transpose(),
                ..*view
            },
            eye: reflection.translation,
        })
    }
}

/// What one mirror shows, over the rectangle of the picture that it lies in.
pub(crate) struct Reflection {
    pub draw: u32,
    rect: Rect,
    pixels: Vec<[u8; 4]>,
}

impl Reflection {
    /// Draws one for each mirror that is in view, in the order of the draws. Other mirrors show in it as plain surfaces.
    pub(super) fn draw_all(frame: &Frame, placement: &Placement) -> Vec<Self> {
        let mirrors = (0..)
            .zip(frame.draws)
            .filter(|(_, draw)| draw.material.reflectance > 0.0);
        let reflection = |(number, _): (u32, _)| Self::new(frame, number, &placement.footprints[number as usize]);
        mirrors.filter_map(reflection).collect()
    }

    fn new(frame: &Frame, number: u32, footprint: &Footprint) -> Option<Self> {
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
        let mut pixels = vec![[0; 4]; view.size[0] as usize * view.size[1] as usize];
        let prepasses = Prepasses {
            eye: eye.as_vec3(),
            is_in_a_mirror: true,
            ..Prepasses::default()
        };
        super::draw_from(prepasses, &mirrored, Buffers::new().with_color(&mut pixels));
        Some(Self {
            draw: number,
            rect,
            pixels,
        })
    }

    /// Its colours, premultiplied, and their alpha, at some pixels of the tile at `origin`.
    #[inline(always)]
    pub(super) fn at<S: Simd>(&self, pixels: Pixels<S>, origin: [i32; 2]) -> (Vec3x16<S>, Floats<S>) {
        let Rect { min, max } = self.rect;
        let column = to_ints(pixels.x) + (origin[0] - min[0]);
        let row = to_ints(pixels.y) + (origin[1] - min[1]);
        let mut found = (row * (max[0] - min[0] + 1) + column).to_array();
        for place in &mut found {
            *place = i32::from_le_bytes(self.pixels.get(*place as usize).copied().unwrap_or_default());
        }
        SRGB.decode(ints(column.simd, found))
    }
}
