//! A link's `<inertial>`.

use armillary_core::error::Result;
use glam::{DMat3, dvec3};

use super::numbers;
use crate::xml::Element;
use crate::{Files, Inertial, Step};

/// `None` for a link with no mass.
pub(super) fn read(files: &Files, link: Element) -> Result<Option<Inertial>> {
    let Some(inertial) = link.child("inertial") else {
        return Ok(None);
    };
    let Some(mass) = inertial.child("mass") else {
        return Ok(None);
    };
    let [mass] = mass.numbers_or("value", [0.0])?;
    let frame = Step::product(&numbers::origin(files, inertial)?).map_err(|error| inertial.locate(error))?;
    let mut tensor = DMat3::ZERO;
    if let Some(inertia) = inertial.child("inertia") {
        let entry = |name| inertia.numbers_or(name, [0.0]).map(|[value]| value);
        tensor = DMat3::from_cols(
            dvec3(entry("ixx")?, entry("ixy")?, entry("ixz")?),
            dvec3(entry("ixy")?, entry("iyy")?, entry("iyz")?),
            dvec3(entry("ixz")?, entry("iyz")?, entry("izz")?),
        );
    }
    Ok((mass > 0.0).then_some(Inertial { mass, frame, tensor }))
}
