//! One factor of a node's local matrix, as a scene file writes it. Angles are degrees.

use std::fmt;

use armillary_core::error::{Error, Result, ensure};
use armillary_core::geometry::active::{self, Spherical};
use armillary_core::geometry::{Up, viewing};
use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4, dvec3};
use serde::{Deserialize, Deserializer, de};

use super::values::{Axis, Numbers, Vector, Vertical};

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
pub enum Step {
    Translate(f64, f64, f64),
    Scale(
        f64,
        #[serde(default = "left_out")] f64,
        #[serde(default = "left_out")] f64,
    ),
    RotateX(f64),
    RotateY(f64),
    RotateZ(f64),
    Quaternion(f64, f64, f64, f64),
    Rotate {
        #[serde(default)]
        axis: Axis,
        #[serde(default)]
        angle: f64,
        #[serde(default)]
        about: Vector,
    },
    YawPitchRoll(f64, f64, f64, #[serde(skip)] Vertical),
    Shear {
        #[serde(default)]
        xy: f64,
        #[serde(default)]
        xz: f64,
        #[serde(default)]
        yx: f64,
        #[serde(default)]
        yz: f64,
        #[serde(default)]
        zx: f64,
        #[serde(default)]
        zy: f64,
    },
    Reflect {
        #[serde(default)]
        normal: Axis,
        #[serde(default)]
        through: Vector,
    },
    Flatten {
        #[serde(default)]
        normal: Axis,
        #[serde(default)]
        through: Vector,
    },
    Polar {
        #[serde(default)]
        rho: f64,
        #[serde(default)]
        theta: f64,
        #[serde(default)]
        phi: f64,
    },
    LookAt {
        #[serde(default)]
        eye: Vector,
        #[serde(default)]
        target: Vector,
        #[serde(default)]
        up: Axis,
    },
    PolarView {
        #[serde(default)]
        distance: f64,
        #[serde(default)]
        azimuth: f64,
        #[serde(default)]
        elevation: f64,
        #[serde(default)]
        twist: f64,
        #[serde(skip)]
        vertical: Vertical,
    },
    Matrix(Vec<Numbers<4>>),
}

/// Stands for a number that was not written. It is a NaN that no text reads as.
fn left_out() -> f64 {
    f64::from_bits(f64::NAN.to_bits() | 1)
}

impl<'de> Deserialize<'de> for Step {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        let is_left_out = |number: f64| number.to_bits() == left_out().to_bits();
        let step = match Self::deserialize(reader)? {
            Self::Scale(all, y, _) if is_left_out(y) => Self::Scale(all, all, all),
            Self::Scale(.., z) if is_left_out(z) => {
                return Err(de::Error::custom("`Scale` takes one number or three, not two"));
            }
            step => step,
        };
        step.matrix().map_err(de::Error::custom)?;
        Ok(step)
    }
}

impl Step {
    /// Stands a Z-up model upright.
    pub const Z_UP: Self = Self::RotateX(-90.0);

    pub fn translate(by: DVec3) -> Self {
        Self::Translate(by.x, by.y, by.z)
    }

    pub fn from_matrix(matrix: DMat4) -> Self {
        Self::Matrix(matrix.transpose().to_cols_array_2d().map(Numbers).into())
    }

    /// Multiplied from left to right.
    pub fn product(steps: &[Self]) -> Result<DAffine3> {
        let product = steps
            .iter()
            .try_fold(DAffine3::IDENTITY, |product, step| Ok(product * step.matrix()?))?;
        ensure!(
            product.is_finite(),
            "the product of the transform's steps is too large to be finite"
        );
        Ok(product)
    }

    pub fn matrix(&self) -> Result<DAffine3> {
        let radians = f64::to_radians;
        let matrix = match *self {
            Self::Translate(x, y, z) => Some(DAffine3::from_translation(dvec3(x, y, z))),
            Self::Scale(x, y, z) => Some(DAffine3::from_scale(dvec3(x, y, z))),
            Self::RotateX(angle) => Some(DAffine3::from_rotation_x(radians(angle))),
            Self::RotateY(angle) => Some(DAffine3::from_rotation_y(radians(angle))),
            Self::RotateZ(angle) => Some(DAffine3::from_rotation_z(radians(angle))),
            Self::Quaternion(x, y, z, w) => DVec4::new(x, y, z, w)
                .try_normalize()
                .map(DQuat::from_vec4)
                .map(DAffine3::from_quat),
            Self::Rotate { axis, angle, about } => active::rotate(axis.0, radians(angle), about.get()),
            Self::YawPitchRoll(yaw, pitch, roll, Vertical(Up::Y)) => {
                Some(active::yaw_pitch_roll(radians(yaw), radians(pitch), radians(roll)))
            }
            // As in a URDF's `rpy`, for a robot that faces +X.
            Self::YawPitchRoll(yaw, pitch, roll, Vertical(Up::Z)) => Some(
                DAffine3::from_rotation_z(radians(yaw))
                    * DAffine3::from_rotation_y(radians(pitch))
                    * DAffine3::from_rotation_x(radians(roll)),
            ),
            Self::Shear { xy, xz, yx, yz, zx, zy } => Some(active::shear(xy, xz, yx, yz, zx, zy)),
            Self::Reflect { normal, through } => active::reflect(normal.0, through.get()),
            Self::Flatten { normal, through } => active::flatten(normal.0, through.get()),
            Self::Polar { rho, theta, phi } => Some(DAffine3::from_translation(
                Spherical {
                    rho,
                    theta: radians(theta),
                    phi: radians(phi),
                }
                .to_cartesian(),
            )),
            Self::LookAt { eye, target, up } => {
                ensure!(eye != target, "`eye` and `target` are the same point");
                let pose = viewing::look_at(eye.get(), target.get(), up.0);
                Some(pose.ok_or_else(|| Error::new("`up` lies along the gaze; give another, such as (0, 0, -1)"))?)
            }
            Self::PolarView {
                distance,
                azimuth,
                elevation,
                twist,
                vertical: Vertical(up),
            } => {
                let level = viewing::polar_pose(distance, radians(azimuth), radians(elevation), radians(twist));
                Some(DAffine3::from_mat3(up.world_from_level()) * level)
            }
            Self::Matrix(ref rows) => {
                ensure!(rows.len() == 4, "a matrix has 4 rows, not {}", rows.len());
                ensure!(
                    rows[3].0 == [0.0, 0.0, 0.0, 1.0],
                    "the last row of a matrix must be (0, 0, 0, 1)"
                );
                let transposed = DMat4::from_cols_array_2d(&[0, 1, 2, 3].map(|row| rows[row].0));
                Some(DAffine3::from_mat4(transposed.transpose()))
            }
        };
        let mut copy = self.clone();
        let (_, fields) = copy.fields();
        let all_finite = fields
            .iter()
            .all(|(_, numbers)| numbers.iter().all(|number| number.is_finite()));
        ensure!(all_finite, "expected finite numbers in {self}");
        let matrix = matrix.ok_or_else(|| Error::new("an axis, normal or quaternion cannot be zero"))?;
        ensure!(matrix.is_finite(), "{self} is too large to be finite");
        Ok(matrix)
    }

    /// A step that means the same in a text with this vertical. That is itself, unless its angles go round another.
    pub fn for_a_text_with(&self, vertical: Up) -> Self {
        match (self, self.matrix()) {
            (Self::YawPitchRoll(.., own) | Self::PolarView { vertical: own, .. }, Ok(matrix)) if own.0 != vertical => {
                Self::from_matrix(matrix.into())
            }
            _ => self.clone(),
        }
    }

    /// Its name and its numbers, in groups. A group is named unless it is written by position.
    pub fn fields(&mut self) -> (&'static str, Vec<(&'static str, &mut [f64])>) {
        use std::slice::from_mut as one;
        fn unnamed<const N: usize>(numbers: [&mut f64; N]) -> Vec<(&'static str, &mut [f64])> {
            numbers.map(|number| ("", one(number))).into()
        }
        match self {
            Self::Translate(x, y, z) => ("Translate", unnamed([x, y, z])),
            Self::Scale(x, y, z) => ("Scale", unnamed([x, y, z])),
            Self::RotateX(angle) => ("RotateX", unnamed([angle])),
            Self::RotateY(angle) => ("RotateY", unnamed([angle])),
            Self::RotateZ(angle) => ("RotateZ", unnamed([angle])),
            Self::Quaternion(x, y, z, w) => ("Quaternion", unnamed([x, y, z, w])),
            Self::YawPitchRoll(yaw, pitch, roll, _) => ("YawPitchRoll", unnamed([yaw, pitch, roll])),
            Self::Rotate { axis, angle, about } => (
                "Rotate",
                vec![
                    ("axis", axis.0.as_mut()),
                    ("angle", one(angle)),
                    ("about", &mut about.0),
                ],
            ),
            Self::Shear { xy, xz, yx, yz, zx, zy } => (
                "Shear",
                ["xy", "xz", "yx", "yz", "zx", "zy"]
                    .into_iter()
                    .zip([xy, xz, yx, yz, zx, zy].map(one))
                    .collect(),
            ),
            Self::Reflect { normal, through } => (
                "Reflect",
                vec![("normal", normal.0.as_mut()), ("through", &mut through.0)],
            ),
            Self::Flatten { normal, through } => (
                "Flatten",
                vec![("normal", normal.0.as_mut()), ("through", &mut through.0)],
            ),
            Self::Polar { rho, theta, phi } => (
                "Polar",
                vec![("rho", one(rho)), ("theta", one(theta)), ("phi", one(phi))],
            ),
            Self::LookAt { eye, target, up } => (
                "LookAt",
                vec![("eye", &mut eye.0), ("target", &mut target.0), ("up", up.0.as_mut())],
            ),
            Self::PolarView {
                distance,
                azimuth,
                elevation,
                twist,
                vertical: _,
            } => {
                let numbers = [distance, azimuth, elevation, twist].map(one);
                (
                    "PolarView",
                    ["distance", "azimuth", "elevation", "twist"]
                        .into_iter()
                        .zip(numbers)
                        .collect(),
                )
            }
            Self::Matrix(rows) => ("Matrix", rows.iter_mut().map(|row| ("", &mut row.0[..])).collect()),
        }
    }
}

/// Writes it as RON.
impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut copy = self.clone();
        let (name, fields) = copy.fields();
        let written = fields.iter().map(|(field, numbers)| {
            let list = numbers
                .iter()
                .map(|number| format!("{number:?}").trim_end_matches(".0").to_owned())
                .collect::<Vec<_>>()
                .join(", ");
            let value = if numbers.len() == 1 { list } else { format!("({list})") };
            if field.is_empty() {
                value
            } else {
                format!("{field}: {value}")
            }
        });
        let list = written.collect::<Vec<_>>().join(", ");
        if name == "Matrix" {
            write!(out, "{name}([{list}])")
        } else {
            write!(out, "{name}({list})")
        }
    }
}
