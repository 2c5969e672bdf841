//! A camera's lens, and its projection matrix.

use bevy_ecs::prelude::*;
use glam::{DMat4, DVec2};

use crate::geometry::{Calibration, Distortion, parallel, perspective};
use crate::hierarchy::Transform;

const USUAL_NEAR: f64 = 0.01;

/// The edges of the picture, in view space: on the near plane for a frustum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sides {
    /// The x of the left edge, in view space.
    pub left: f64,
    /// The x of the right edge.
    pub right: f64,
    /// The y of the bottom edge.
    pub bottom: f64,
    /// The y of the top edge.
    pub top: f64,
}

/// How a camera takes space onto the picture. Angles are radians.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// Centred perspective with this vertical field of view.
    FovY(f64),
    /// Centred perspective with this horizontal field of view.
    FovX(f64),
    /// Perspective that holds the picture's height at the distance of a point, wherever the camera goes.
    DollyZoom {
        /// What fills the picture's height there.
        height: f64,
        /// The point, in the world.
        subject: glam::DVec3,
    },
    /// As `glFrustum`.
    Frustum(Sides),
    /// Perspective through a fixed opening, as through a window pane, wherever the camera goes. The sides are x and y
    /// in the plane z = 0 of the camera's parent, which the camera should face squarely.
    Window(Sides),
    /// Parallel, with this many units filling the picture's height.
    Orthographic(f64),
    /// As `glOrtho`.
    Box(Sides),
    /// Parallel and slanted: see [`parallel::oblique_shear`].
    Oblique {
        /// What fills the picture's height.
        height: f64,
        /// 1 for cavalier, and 0.5 for cabinet.
        depth_scale: f64,
        /// The direction in which depth runs on the page.
        angle: f64,
        /// The distance at which nothing shifts.
        plane: f64,
    },
    /// A pinhole camera, given by the numbers that a calibration finds.
    Intrinsics {
        /// OpenCV's camera matrix.
        pinhole: perspective::Pinhole,
        /// The image for which it was calibrated, in pixels.
        size: DVec2,
    },
    /// A real lens, which bends straight lines. Its projection matrix is only that of its pinhole.
    Lens(Calibration),
}

/// Looks along its entity's -Z.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
#[require(Transform)]
#[non_exhaustive]
pub struct Camera {
    /// How view space is taken to the picture.
    pub projection: Projection,
    /// Nothing nearer is drawn.
    pub near: f64,
    /// Nothing further is drawn. In perspective it may be infinite.
    pub far: f64,
    /// Whether it takes only a place and a direction from its entity, and no scale or shear, as a glTF camera does.
    pub(crate) is_rigid: bool,
    /// Whether it is never a scene's default. A simulator's cameras are mostly sensors, which see little of the robot.
    pub(crate) is_on_request: bool,
}

impl Camera {
    /// Any projection between two distances.
    pub fn new(projection: Projection, near: f64, far: f64) -> Self {
        Self {
            projection,
            near,
            far,
            is_rigid: false,
            is_on_request: false,
        }
    }

    /// Centred perspective from a centimetre to infinity. `fov_y` is in radians.
    pub fn perspective(fov_y: f64) -> Self {
        Self::new(Projection::FovY(fov_y), USUAL_NEAR, f64::INFINITY)
    }

    /// A real camera, from a centimetre to infinity. With no distortion it is drawn as a pinhole, which is faster.
    ///
    /// Like any camera it faces its entity's -Z, with +Y up the picture. OpenCV's axes are half a turn about x from those.
    pub fn calibrated(calibration: Calibration) -> Self {
        let Calibration { pinhole, size, .. } = calibration;
        let projection = if calibration.distortion == Distortion::default() {
            Projection::Intrinsics { pinhole, size }
        } else {
            Projection::Lens(calibration)
        };
        Self::new(projection, USUAL_NEAR, f64::INFINITY)
    }

    /// Its calibration, if it was given by one.
    pub fn calibration(&self) -> Option<Calibration> {
        match self.projection {
            Projection::Lens(calibration) => Some(calibration),
            Projection::Intrinsics { pinhole, size } => Some(Calibration {
                pinhole,
                size,
                distortion: Distortion::default(),
            }),
            _ => None,
        }
    }

    /// Whether parallel lines can meet in its picture.
    pub fn is_perspective(&self) -> bool {
        !matches!(
            self.projection,
            Projection::Orthographic(_) | Projection::Box(_) | Projection::Oblique { .. }
        )
    }

    /// The camera with a projection that no longer depends on where it stands.
    pub(crate) fn standing_at(self, in_world: glam::DVec3, in_parent: glam::DVec3) -> Self {
        let projection = match self.projection {
            Projection::DollyZoom { height, subject } => Projection::FovY(perspective::fov_for_height(
                height,
                in_world.distance(subject).max(self.near),
            )),
            Projection::Window(Sides {
                left,
                right,
                bottom,
                top,
            }) => {
                let eye = in_parent;
                let scale = self.near / in_parent.z.max(self.near);
                let [left, right, bottom, top] =
                    [left - eye.x, right - eye.x, bottom - eye.y, top - eye.y].map(|side| side * scale);
                Projection::Frustum(Sides {
                    left,
                    right,
                    bottom,
                    top,
                })
            }
            fixed => fixed,
        };
        Self { projection, ..self }
    }

    /// The camera with a parallel projection's lengths multiplied. A perspective one has only angles.
    pub(crate) fn with_lengths_times(mut self, scale: f64) -> Self {
        match &mut self.projection {
            Projection::Orthographic(height) => *height *= scale,
            Projection::Oblique { height, plane, .. } => {
                *height *= scale;
                *plane *= scale;
            }
            Projection::Box(Sides {
                left,
                right,
                bottom,
                top,
            }) => {
                for side in [left, right, bottom, top] {
                    *side *= scale;
                }
            }
            _ => {}
        }
        self
    }

    /// The projection matrix, in OpenGL's convention, for an image whose width over height is `aspect`.
    ///
    /// A dolly zoom and a window count as one unit away here; [`View`](super::View) has them as they stand.
    pub fn clip_from_view(&self, aspect: f64) -> DMat4 {
        let Self { near, far, .. } = *self;
        let centred = |height: f64| {
            let right = height * aspect / 2.0;
            let top = height / 2.0;
            parallel::orthographic(-right, right, -top, top, near, far)
        };
        match self.projection {
            Projection::FovY(fov_y) => perspective::symmetric(fov_y, aspect, near, far),
            Projection::FovX(fov_x) => {
                perspective::symmetric(2.0 * libm::atan(libm::tan(fov_x / 2.0) / aspect), aspect, near, far)
            }
            Projection::DollyZoom { subject, .. } => self
                .standing_at(subject + glam::DVec3::Z, glam::DVec3::Z)
                .clip_from_view(aspect),
            Projection::Window(_) => self.standing_at(glam::DVec3::Z, glam::DVec3::Z).clip_from_view(aspect),
            Projection::Frustum(Sides {
                left,
                right,
                bottom,
                top,
            }) => perspective::frustum(left, right, bottom, top, near, far),
            Projection::Orthographic(height) => centred(height),
            Projection::Box(Sides {
                left,
                right,
                bottom,
                top,
            }) => parallel::orthographic(left, right, bottom, top, near, far),
            Projection::Oblique {
                height,
                depth_scale,
                angle,
                plane,
            } => centred(height) * parallel::oblique_shear(depth_scale, angle, plane),
            Projection::Intrinsics { pinhole, size } | Projection::Lens(Calibration { pinhole, size, .. }) => {
                pinhole.frustum(size, near, far)
            }
        }
    }
}
