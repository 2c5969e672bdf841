//! Places, and the five ways to write a rotation.

use std::ops::Mul;

use armillary_core::error::Result;
use glam::{DAffine3, DMat3, DQuat, DVec3, DVec4, dvec3};

use super::attributes::Attributes;
use super::tags::Tag;
use crate::Step;

/// A direction whose sine to z is below this lies along z, as MuJoCo has it.
const ALONG_Z: f64 = 1e-7;

/// A rigid motion.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Pose {
    pub position: DVec3,
    pub rotation: DQuat,
}

impl Pose {
    pub fn new(position: DVec3, rotation: DQuat) -> Self {
        Self { position, rotation }
    }

    pub fn point(self, point: DVec3) -> DVec3 {
        self.position + self.rotation * point
    }

    pub fn inverse(self) -> Self {
        let rotation = self.rotation.inverse();
        Self::new(rotation * -self.position, rotation)
    }

    pub fn matrix(self) -> DAffine3 {
        DAffine3::from_rotation_translation(self.rotation, self.position)
    }

    /// Only those that do something.
    pub fn steps(self) -> Vec<Step> {
        let [x, y, z, w] = self.rotation.to_array();
        let translate = (self.position != DVec3::ZERO).then(|| Step::translate(self.position));
        let rotate = (self.rotation != DQuat::IDENTITY).then_some(Step::Quaternion(x, y, z, w));
        translate.into_iter().chain(rotate).collect()
    }
}

impl Mul for Pose {
    type Output = Self;

    fn mul(self, inner: Self) -> Self {
        Self::new(self.point(inner.position), self.rotation * inner.rotation)
    }
}

/// How a model writes its angles.
pub(super) struct Angles {
    /// In radians.
    pub unit: f64,
    /// The axes of Euler angles. Small letters turn with the frame, and capitals stay with its parent.
    sequence: [u8; 3],
}

impl Angles {
    pub fn new(compiler: Attributes) -> Result<Self> {
        let unit = match compiler.choice("angle", &["degree", "radian"])? {
            "degree" => 1f64.to_radians(),
            _ => 1.0,
        };
        let written = compiler.text("eulerseq").unwrap_or("xyz");
        let sequence = <[u8; 3]>::try_from(written.as_bytes()).ok();
        let Some(sequence) = sequence.filter(|axes| axes.iter().all(|axis| b"xyzXYZ".contains(axis))) else {
            let cause = format_args!("`eulerseq` is three of x, y, z, X, Y and Z, and not `{written}`");
            return Err(compiler.tag.error(cause));
        };
        Ok(Self { unit, sequence })
    }

    pub fn euler(&self, angles: DVec3) -> DQuat {
        let mut rotation = DQuat::IDENTITY;
        for (letter, angle) in self.sequence.into_iter().zip(angles.to_array()) {
            let axis = DVec3::AXES[usize::from(letter.to_ascii_lowercase() - b'x')];
            let turn = DQuat::from_axis_angle(axis, angle * self.unit);
            rotation = if letter.is_ascii_lowercase() {
                rotation * turn
            } else {
                turn * rotation
            };
        }
        rotation
    }

    pub fn pose(&self, element: Attributes) -> Result<Pose> {
        Ok(Pose::new(element.vector("pos", DVec3::ZERO)?, self.rotation(element)?))
    }

    /// That of the element itself, or else of the nearest class that gives one in any way.
    fn rotation(&self, element: Attributes) -> Result<DQuat> {
        for layer in element.layers().rev() {
            if let Some(rotation) = self.written_in(layer)? {
                return Ok(rotation);
            }
        }
        Ok(DQuat::IDENTITY)
    }

    fn written_in(&self, tag: &Tag) -> Result<Option<DQuat>> {
        let own = Attributes::of(tag);
        let mut ways = ["quat", "euler", "axisangle", "xyaxes", "zaxis"]
            .into_iter()
            .filter(|way| own.has(way));
        let way = ways.next();
        if let Some((way, other)) = way.zip(ways.next()) {
            return Err(tag.error(format_args!("it is turned by both `{way}` and `{other}`")));
        }
        let unit = |axis: DVec3| {
            axis.try_normalize()
                .ok_or_else(|| tag.error("the axes of a rotation cannot be zero or parallel"))
        };
        Ok(Some(match way {
            Some("quat") => quaternion(own.numbers("quat", [0.0; 4])?, tag)?,
            Some("euler") => self.euler(own.vector("euler", DVec3::ZERO)?),
            Some("axisangle") => {
                let [x, y, z, angle] = own.numbers("axisangle", [0.0; 4])?;
                DQuat::from_axis_angle(unit(dvec3(x, y, z))?, angle * self.unit)
            }
            Some("xyaxes") => {
                let axes = own.numbers("xyaxes", [0.0; 6])?;
                let x = unit(DVec3::from_slice(&axes))?;
                let y = unit(DVec3::from_slice(&axes[3..]).reject_from_normalized(x))?;
                DQuat::from_mat3(&DMat3::from_cols(x, y, x.cross(y))).normalize()
            }
            Some("zaxis") => z_towards(own.direction("zaxis", DVec3::Z)?),
            _ => return Ok(None),
        }))
    }
}

/// From MuJoCo's order, which has w first.
pub(super) fn quaternion([w, x, y, z]: [f64; 4], tag: &Tag) -> Result<DQuat> {
    let unit = DVec4::new(x, y, z, w).try_normalize();
    unit.map(DQuat::from_vec4)
        .ok_or_else(|| tag.error("a quaternion cannot be zero"))
}

/// The least turn that takes z to a unit vector. To reach -z it turns about x.
pub(super) fn z_towards(direction: DVec3) -> DQuat {
    let axis = DVec3::Z.cross(direction);
    let sine = axis.length();
    let axis = if sine < ALONG_Z { DVec3::X } else { axis / sine };
    DQuat::from_axis_angle(axis, libm::atan2(sine, direction.z))
}
