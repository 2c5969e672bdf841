//! A body's joints, as a chain of nodes with one degree of freedom each.

use armillary_core::error::Result;
use glam::{DQuat, DVec3};

use super::attributes::Attributes;
use super::bodies::{Body, Placed};
use super::pose::{Pose, quaternion};
use crate::Joint;
use crate::flaws::Flaws;
use crate::model::check_limits;

const UNLIMITED: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Hinge,
    Slide,
    Ball,
    Free,
}

impl Kind {
    pub fn of(joint: Attributes) -> Result<Self> {
        if joint.tag.name == "freejoint" {
            return Ok(Self::Free);
        }
        Ok(match joint.choice("type", &["hinge", "slide", "ball", "free"])? {
            "hinge" => Self::Hinge,
            "slide" => Self::Slide,
            "ball" => Self::Ball,
            _ => Self::Free,
        })
    }

    /// How many numbers of a keyframe it takes.
    pub fn coordinates(self) -> usize {
        match self {
            Self::Hinge | Self::Slide => 1,
            Self::Ball => 4,
            Self::Free => 7,
        }
    }
}

/// A hinge or a slide.
pub(super) struct Link<'a> {
    pub element: &'a Placed<'a>,
    /// From the frame that the link before has moved, or from the body's parent.
    pub offset: Pose,
    /// Its name is empty if the file gives none.
    pub joint: Joint,
    /// The value at which its body stands as it is written.
    pub reference: f64,
}

pub(super) struct Chain<'a> {
    pub links: Vec<Link<'a>>,
    /// From the last link to the body.
    pub tail: Pose,
}

impl<'a> Chain<'a> {
    /// A flawed joint stays at rest. So do ball joints and free ones, unless a keyframe poses them.
    pub fn of(body: &'a Body<'a>, flaws: &mut Flaws) -> Result<Self> {
        let mut chain = Self {
            links: Vec::new(),
            tail: body.pose,
        };
        for (element, values) in &body.joints {
            let added = chain.add(element, values, flaws);
            flaws.spare(added)?;
        }
        Ok(chain)
    }

    fn add(&mut self, element: &'a Placed<'a>, values: &[f64], flaws: &mut Flaws) -> Result<()> {
        let Placed { attributes, context } = element;
        let kind = Kind::of(*attributes)?;
        let anchor = context.frame.point(attributes.vector("pos", DVec3::ZERO)?);
        let shift = |by| Pose::new(by, DQuat::IDENTITY);
        match (kind, values) {
            (Kind::Free, &[x, y, z, ref rotation @ ..]) => {
                self.tail = Pose::new(DVec3::new(x, y, z), rotation_of(rotation, element)?);
            }
            (Kind::Ball, [_, ..]) => {
                self.tail = self.tail * Pose::new(anchor, rotation_of(values, element)?) * shift(-anchor);
            }
            (Kind::Free | Kind::Ball, _) => {}
            (Kind::Hinge | Kind::Slide, _) => {
                let is_prismatic = kind == Kind::Slide;
                let unit = if is_prismatic { 1.0 } else { context.spec.angles.unit };
                let axis = context.frame.rotation * attributes.direction("axis", DVec3::Z)?;
                let reference = attributes.number("ref", 0.0)? * unit;
                let (to_its_zero, back) = match is_prismatic {
                    true => (shift(axis * -reference), DVec3::ZERO),
                    false => (Pose::new(anchor, DQuat::from_axis_angle(axis, -reference)), -anchor),
                };
                let joint = Joint {
                    name: element.name().unwrap_or_default(),
                    is_prismatic,
                    axis,
                    limits: flaws.spare(limits(*attributes, unit))?.unwrap_or(UNLIMITED),
                    initial: Some(values.first().copied().unwrap_or(reference)),
                };
                self.links.push(Link {
                    element,
                    offset: self.tail * to_its_zero,
                    joint,
                    reference,
                });
                self.tail = shift(back);
            }
        }
        Ok(())
    }
}

fn rotation_of(values: &[f64], joint: &Placed) -> Result<DQuat> {
    quaternion(values.try_into().unwrap_or_default(), joint.attributes.tag)
}

fn limits(joint: Attributes, unit: f64) -> Result<(f64, f64)> {
    let [lower, upper] = joint.numbers("range", [0.0; 2])?;
    let is_switched_off = joint.choice("limited", &["auto", "true", "false"])? == "false";
    if is_switched_off || (lower, upper) == (0.0, 0.0) {
        return Ok(UNLIMITED);
    }
    check_limits(lower, upper).map_err(|error| joint.tag.locate(error))?;
    Ok((lower * unit, upper * unit))
}
