//! The classical projections of technical drawing.

use glam::{DAffine3, DQuat, DVec3};

use super::{Camera, FreeCamera, Projection, Sides};
use crate::geometry::Up;
use crate::geometry::parallel::{CABINET, CAVALIER, StandardView};

/// The near plane lies at the subject's distance over this.
const NEAR_DIVISOR: f64 = 1000.0;
/// How far right of the subject and above it an off-axis eye stands, in heights of the picture.
const OFF_AXIS_STEP: DVec3 = DVec3::new(0.6, 0.4, 0.0);

/// The classical projections, each of which can take over from a camera and keep its subject the same size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LensPreset {
    /// Centred perspective, from where the camera stands.
    Perspective,
    /// Perspective from above and aside, with the picture plane still square to the subject.
    OffAxis,
    /// Parallel, from above.
    Plan,
    /// Parallel, from the front.
    Elevation,
    /// Parallel, from the side.
    Side,
    /// Parallel, with all three axes shortened alike.
    Isometric,
    /// Oblique, with depth at full length.
    Cavalier,
    /// Oblique, with depth at half length.
    Cabinet,
}

impl LensPreset {
    /// Every preset, in the order in which the window steps through them.
    pub const ALL: &[Self] = &[
        Self::Perspective,
        Self::OffAxis,
        Self::Plan,
        Self::Elevation,
        Self::Side,
        Self::Isometric,
        Self::Cavalier,
        Self::Cabinet,
    ];

    /// Its name in lower case, such as `off-axis`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Perspective => "perspective",
            Self::OffAxis => "off-axis",
            Self::Plan => "plan",
            Self::Elevation => "elevation",
            Self::Side => "side",
            Self::Isometric => "isometric",
            Self::Cavalier => "cavalier",
            Self::Cabinet => "cabinet",
        }
    }

    /// A camera with this projection and the same point of interest, for a picture whose width over height is `aspect`.
    pub fn applied_to(self, from: FreeCamera, aspect: f64) -> FreeCamera {
        self.applied_with_up(Up::Y, from, aspect)
    }

    /// [`applied_to`](Self::applied_to), in a world in which this axis is up.
    pub fn applied_with_up(self, up: Up, from: FreeCamera, aspect: f64) -> FreeCamera {
        let up = from.up_in_its_frame(up);
        let pivot = up.level_from_world() * from.pivot();
        let focus = from.focus;
        let scale = from.camera.clip_from_view(aspect).y_axis.y.abs();
        // How much of the subject fills the picture's height now.
        let height = 2.0 / scale * if from.camera.is_perspective() { focus } else { 1.0 };
        let in_perspective = |projection| Camera::new(projection, focus / NEAR_DIVISOR, f64::INFINITY);
        // A drawing shows all of its subject, even what lies behind the eye.
        let in_parallel = |projection| Camera::new(projection, -10.0 * focus, 20.0 * focus);
        let pose_of = |view: StandardView| DAffine3::from_mat3(up.world_from_level()) * view.pose(pivot, focus);
        let drawing = |view| (in_parallel(Projection::Orthographic(height)), pose_of(view));
        let oblique = |depth_scale| {
            let projection = Projection::Oblique {
                height,
                depth_scale,
                angle: 45f64.to_radians(),
                plane: focus,
            };
            (in_parallel(projection), pose_of(StandardView::Elevation))
        };
        let (camera, pose) = match self {
            Self::Perspective => (
                in_perspective(Projection::FovY(2.0 * libm::atan(height / focus / 2.0))),
                from.pose(),
            ),
            Self::OffAxis => {
                // The eye steps up and aside, and the window onto the subject stays where it was.
                let step = OFF_AXIS_STEP * height;
                let to_near = 1.0 / NEAR_DIVISOR;
                let right = height * aspect / 2.0;
                let top = height / 2.0;
                let [left, right, bottom, top] =
                    [-right - step.x, right - step.x, -top - step.y, top - step.y].map(|side| side * to_near);
                let pose = pose_of(StandardView::Elevation) * DAffine3::from_translation(step);
                (
                    in_perspective(Projection::Frustum(Sides {
                        left,
                        right,
                        bottom,
                        top,
                    })),
                    pose,
                )
            }
            Self::Plan => drawing(StandardView::Plan),
            Self::Elevation => drawing(StandardView::Elevation),
            Self::Side => drawing(StandardView::Side),
            Self::Isometric => drawing(StandardView::Isometric),
            Self::Cavalier => oblique(CAVALIER),
            Self::Cabinet => oblique(CABINET),
        };
        FreeCamera {
            camera,
            position: pose.translation,
            rotation: DQuat::from_mat3(&pose.matrix3),
            ..from
        }
    }
}
