//! A node's `camera`.

use armillary_import::CalibrationOptions;
use armillary_import::values::{Coefficients, Numbers, Positive, Real, Vector, Word, or};
use glam::{DMat3, DVec2, dvec2};
use serde::Deserialize;

use crate::camera::{self, Projection, Sides};
use crate::error::{Result, bail, ensure};
use crate::geometry::perspective::Pinhole;
use crate::geometry::{Calibration, Distortion};

type Number = Option<Real>;
type Size = Option<Positive>;

/// The planes of a camera that names none. In perspective there is no far plane.
const NEAR: f64 = 0.01;
const PARALLEL_FAR: f64 = 1000.0;

#[derive(Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
pub(super) enum Camera {
    Perspective {
        fov_y: Size,
        fov_x: Size,
        near: Number,
        far: Number,
    },
    Frustum {
        left: Number,
        right: Number,
        bottom: Number,
        top: Number,
        near: Number,
        far: Number,
    },
    Orthographic {
        height: Size,
        left: Number,
        right: Number,
        bottom: Number,
        top: Number,
        near: Number,
        far: Number,
    },
    Oblique {
        height: Size,
        depth_scale: Number,
        angle: Number,
        plane: Number,
        near: Number,
        far: Number,
    },
    Intrinsics {
        fx: Size,
        fy: Size,
        cx: Number,
        cy: Number,
        width: Size,
        height: Size,
        distortion: Option<Coefficients>,
        #[serde(default)]
        fisheye: bool,
        skew: Number,
        rectification: Option<Numbers<9>>,
        near: Number,
        far: Number,
    },
    Calibration {
        file: Word,
        width: Size,
        height: Size,
        fisheye: Option<bool>,
        rectified: Option<bool>,
        near: Number,
        far: Number,
    },
    DollyZoom {
        height: Size,
        subject: Option<Vector>,
        near: Number,
        far: Number,
    },
    Window {
        left: Number,
        right: Number,
        bottom: Number,
        top: Number,
        near: Number,
        far: Number,
    },
}
checked_by!(bare Camera, Camera::check);

/// A side that is left out lies `reach` from the middle.
fn sides([left, right, bottom, top]: [Number; 4], reach: f64) -> Result<Sides> {
    let sides = Sides {
        left: or(left, -reach),
        right: or(right, reach),
        bottom: or(bottom, -reach),
        top: or(top, reach),
    };
    ensure!(
        sides.left < sides.right && sides.bottom < sides.top,
        "`left` must be below `right`, and `bottom` below `top`"
    );
    Ok(sides)
}

fn field_of_view(degrees: f64) -> Result<f64> {
    ensure!(
        degrees < 180.0,
        "a field of view must be below 180 degrees, not {degrees}"
    );
    Ok(degrees.to_radians())
}

/// Reads the calibration file that a scene names.
pub(in crate::scene) type ReadCalibration<'a> = &'a dyn Fn(&Word, &CalibrationOptions) -> Result<Calibration>;

impl Camera {
    /// All that can be checked while the text is read, which a file that it names cannot.
    fn check(&self) -> Result<()> {
        let unit_pinhole = Pinhole {
            focal: DVec2::ONE,
            centre: DVec2::ZERO,
        };
        self.build(&|_, _| Calibration::new(unit_pinhole, DVec2::ONE, Distortion::default()))?;
        Ok(())
    }

    pub fn build(&self, read_calibration: ReadCalibration) -> Result<camera::Camera> {
        let (projection, near, far) = match *self {
            Self::Perspective {
                fov_y: Some(_),
                fov_x: Some(_),
                ..
            } => bail!("give `fov_y` or `fov_x`, not both"),
            Self::Perspective {
                fov_x: Some(fov_x),
                near,
                far,
                ..
            } => (Projection::FovX(field_of_view(fov_x.0)?), near, far),
            Self::Perspective { fov_y, near, far, .. } => {
                (Projection::FovY(field_of_view(or(fov_y, 50.0))?), near, far)
            }
            Self::Frustum {
                left,
                right,
                bottom,
                top,
                near,
                far,
            } => {
                let usual_reach = or(near, NEAR).abs().max(f64::MIN_POSITIVE) / 2.0;
                (
                    Projection::Frustum(sides([left, right, bottom, top], usual_reach)?),
                    near,
                    far,
                )
            }
            Self::Orthographic {
                height,
                left: None,
                right: None,
                bottom: None,
                top: None,
                near,
                far,
            } => (Projection::Orthographic(or(height, 2.0)), near, far),
            Self::Orthographic { height: Some(_), .. } => bail!("give `height` or the four sides, not both"),
            Self::Orthographic {
                left,
                right,
                bottom,
                top,
                near,
                far,
                ..
            } => (Projection::Box(sides([left, right, bottom, top], 1.0)?), near, far),
            Self::Oblique {
                height,
                depth_scale,
                angle,
                plane,
                near,
                far,
            } => {
                let depth_scale = or(depth_scale, 0.5);
                let angle = or(angle, 45.0).to_radians();
                (
                    Projection::Oblique {
                        height: or(height, 2.0),
                        depth_scale,
                        angle,
                        plane: or(plane, 0.0),
                    },
                    near,
                    far,
                )
            }
            Self::Intrinsics {
                fx,
                fy,
                cx,
                cy,
                width,
                height,
                ref distortion,
                fisheye,
                skew,
                rectification,
                near,
                far,
            } => {
                let size = dvec2(or(width, 640.0), or(height, 480.0));
                let focal = dvec2(or(fx.or(fy), size.x), or(fy.or(fx), size.x));
                let centre = dvec2(or(cx, (size.x - 1.0) / 2.0), or(cy, (size.y - 1.0) / 2.0));
                let coefficients = distortion.as_ref().map_or(&[][..], |list| &list.0);
                let model = if fisheye {
                    Distortion::fisheye
                } else {
                    Distortion::radial
                };
                let distortion = model(coefficients).map_err(|error| error.within("`distortion`"))?;
                let turn = rectification.map_or(DMat3::IDENTITY, |rows| DMat3::from_cols_array(&rows.0).transpose());
                let distortion = distortion
                    .with_skew(or(skew, 0.0) / focal.x)?
                    .with_rectification(&turn)?;
                let calibration = Calibration::new(Pinhole { focal, centre }, size, distortion)?;
                (camera::Camera::calibrated(calibration).projection, near, far)
            }
            Self::Calibration {
                ref file,
                width,
                height,
                fisheye,
                rectified,
                near,
                far,
            } => {
                ensure!(
                    width.is_some() == height.is_some(),
                    "give both `width` and `height`, or neither"
                );
                let size = width.zip(height).map(|(width, height)| dvec2(width.0, height.0));
                let mut options = CalibrationOptions::default();
                options.size = size;
                options.fisheye = fisheye;
                options.rectified = rectified;
                let calibration = read_calibration(file, &options)?;
                (camera::Camera::calibrated(calibration).projection, near, far)
            }
            Self::DollyZoom {
                height,
                subject,
                near,
                far,
            } => (
                Projection::DollyZoom {
                    height: or(height, 2.0),
                    subject: subject.unwrap_or_default().get(),
                },
                near,
                far,
            ),
            Self::Window {
                left,
                right,
                bottom,
                top,
                near,
                far,
            } => (Projection::Window(sides([left, right, bottom, top], 1.0)?), near, far),
        };
        let mut camera = camera::Camera::new(projection, or(near, NEAR), PARALLEL_FAR);
        camera.far = or(
            far,
            if camera.is_perspective() {
                f64::INFINITY
            } else {
                PARALLEL_FAR
            },
        );
        ensure!(
            camera.near < camera.far,
            "`near`, {}, must be below `far`, {}",
            camera.near,
            camera.far
        );
        ensure!(
            camera.near > 0.0 || !camera.is_perspective(),
            "`near` must be above 0 in perspective"
        );
        ensure!(
            camera.clip_from_view(1.0).is_finite(),
            "these numbers give a projection that is not finite"
        );
        Ok(camera)
    }
}
