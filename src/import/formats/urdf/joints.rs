//! How one `<joint>` moves.

use armillary_core::error::{Error, Result};
use glam::DVec3;

use super::numbers;
use crate::import::Files;
use crate::import::flaws::Flaws;
use crate::import::model::check_limits;
use crate::import::xml::Element;
use crate::motion::{Joint, JointKind};

const JOINT_TYPES: [&str; 7] = [
    "revolute",
    "continuous",
    "prismatic",
    "fixed",
    "planar",
    "floating",
    "spherical",
];
/// Robots made for Bullet give these limits to a joint that has none.
const UNLIMITED: [(f64, f64); 2] = [(0.0, -1.0), (1.0, -1.0)];

/// Planar, floating and spherical joints stay at rest, as fixed ones do. Flawed limits cost the joint only its limits.
pub(super) fn movable(files: &Files, element: Element, flaws: &mut Flaws) -> Result<Option<Joint>> {
    let written = element.required("type")?;
    let kind = match written {
        "revolute" | "continuous" => JointKind::Revolute,
        "prismatic" => JointKind::Prismatic,
        _ if JOINT_TYPES.contains(&written) => return Ok(None),
        _ => return Err(element.locate(Error::unknown("joint type", written, JOINT_TYPES))),
    };
    let axis = numbers::only_child(files, element, "axis");
    let direction = axis
        .map(|axis| numbers::optional(files, axis, "xyz"))
        .transpose()?
        .flatten();
    let zero_axis = || axis.unwrap_or(element).error("a joint's axis cannot be zero");
    let name = element.required("name")?;
    let mut joint = Joint::new(name, kind, direction.map_or(DVec3::X, DVec3::from)).ok_or_else(zero_axis)?;
    if let Some(limit) = element.child("limit").filter(|_| written != "continuous")
        && let Some((lower, upper)) = flaws.spare(range(files, limit))?.flatten()
    {
        joint = joint.with_limits(lower, upper);
    }
    joint.initial = joint.clamped(0.0);
    Ok(Some(joint))
}

fn range(files: &Files, limit: Element) -> Result<Option<(f64, f64)>> {
    if limit.attribute("lower").or(limit.attribute("upper")).is_none() {
        return Ok(None);
    }
    let [lower] = numbers::optional(files, limit, "lower")?.unwrap_or([0.0]);
    let [upper] = numbers::optional(files, limit, "upper")?.unwrap_or([0.0]);
    if UNLIMITED.contains(&(lower, upper)) {
        return Ok(None);
    }
    check_limits(lower, upper).map_err(|error| limit.locate(error))?;
    Ok(Some((lower, upper)))
}
