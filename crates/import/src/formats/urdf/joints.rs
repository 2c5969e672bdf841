//! How one `<joint>` moves.

use armillary_core::error::{Error, Result};
use glam::DVec3;

use super::numbers;
use crate::flaws::Flaws;
use crate::model::check_limits;
use crate::xml::Element;
use crate::{Files, Joint};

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
    let is_prismatic = match written {
        "revolute" | "continuous" => false,
        "prismatic" => true,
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
    let direction = direction.map_or(DVec3::X, DVec3::from);
    direction.try_normalize().ok_or_else(zero_axis)?;
    let limit = element.child("limit").filter(|_| written != "continuous");
    let limits = limit.map(|limit| flaws.spare(range(files, limit))).transpose()?;
    Ok(Some(Joint {
        name: name.to_owned(),
        is_prismatic,
        axis: direction,
        initial: None,
        limits: limits.flatten().flatten().unwrap_or((f64::NEG_INFINITY, f64::INFINITY)),
    }))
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
