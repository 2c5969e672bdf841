//! The view that a flat mirror gives, which is the view matrix times a reflection.

use armillary_core::geometry::Plane;
use glam::{DMat4, DVec3, DVec4};

use super::view::ScreenView;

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
