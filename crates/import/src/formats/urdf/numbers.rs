//! The numbers in a URDF's attributes, and its `<origin>`.

use armillary_core::error::Result;
use glam::DVec4;

use crate::xml::Element;
use crate::{Files, Step};

/// `None` if the attribute is missing or empty. Some simulators overlook numbers beyond the last, so files have them.
pub(super) fn optional<const N: usize>(files: &Files, element: Element, name: &str) -> Result<Option<[f64; N]>> {
    let Some(text) = element.attribute(name).filter(|text| !text.is_empty()) else {
        return Ok(None);
    };
    let count = text.split_whitespace().count();
    if count <= N {
        return element.numbers(text).map(Some);
    }
    let numbers = element.numbers(&text.split_whitespace().take(N).collect::<Vec<_>>().join(" "))?;
    files.warn(element.error(format_args!(
        "`{name}` has {count} numbers, and only the first {N} are used"
    )));
    Ok(Some(numbers))
}

pub(super) fn required<const N: usize>(files: &Files, element: Element, name: &str) -> Result<[f64; N]> {
    let missing = || element.error(format_args!("<{}> needs a `{name}`", element.name()));
    optional(files, element, name)?.ok_or_else(missing)
}

/// Roll, pitch and yaw turn about the fixed x, y and z, in that order. Since URDF 1.1 a quaternion may stand for them.
pub(super) fn origin(files: &Files, owner: Element) -> Result<Vec<Step>> {
    let Some(origin) = only_child(files, owner, "origin") else {
        return Ok(Vec::new());
    };
    let is_known = |name: &&str| ["xyz", "rpy", "quat_xyzw"].contains(name) || name.starts_with("xmlns");
    if let Some(name) = origin.attribute_names().find(|name| !is_known(name)) {
        files.warn(origin.error(format_args!("an <origin> has no `{name}`, so that is ignored")));
    }
    let mut steps = vec![Step::translate(
        optional(files, origin, "xyz")?.unwrap_or([0.0; 3]).into(),
    )];
    let angles = optional(files, origin, "rpy")?;
    if let Some([x, y, z, w]) = optional(files, origin, "quat_xyzw")? {
        if DVec4::new(x, y, z, w).try_normalize().is_none() {
            return Err(origin.error("a quaternion cannot be zero"));
        }
        if angles.is_some() {
            files.warn(origin.error("it has both `rpy` and `quat_xyzw`, and only the second is used"));
        }
        steps.push(Step::Quaternion(x, y, z, w));
        return Ok(steps);
    }
    let [roll, pitch, yaw] = angles.unwrap_or([0.0; 3]).map(f64::to_degrees);
    let turns = [
        (yaw, Step::RotateZ(yaw)),
        (pitch, Step::RotateY(pitch)),
        (roll, Step::RotateX(roll)),
    ];
    for (angle, turn) in turns {
        if angle != 0.0 {
            steps.push(turn);
        }
    }
    Ok(steps)
}

/// A child of which there should be one. As in ROS the first counts, but another gets a warning.
pub(super) fn only_child<'a>(files: &Files, owner: Element<'a>, name: &'static str) -> Option<Element<'a>> {
    if let Some(second) = owner.children(name).nth(1) {
        files.warn(second.error(format_args!("only the first <{name}> of a <{}> is used", owner.name())));
    }
    owner.child(name)
}
