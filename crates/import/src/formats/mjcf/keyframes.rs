//! A model's `<key>`s: each holds a value for every joint.

use armillary_core::error::{Error, Result};
use glam::DVec3;

use super::attributes::Attributes;
use super::bodies::Body;
use super::joints::Kind;
use super::pose::quaternion;
use super::spec::Spec;
use super::tags::Tag;

/// One with no name goes by its number.
pub(super) fn names(spec: &Spec) -> Vec<String> {
    let keys = spec.root.in_sections("keyframe", "key").enumerate();
    let name = |(number, key): (usize, &Tag)| {
        Attributes::of(key)
            .text("name")
            .map_or(number.to_string(), str::to_owned)
    };
    keys.map(name).collect()
}

/// Poses the bodies by the keyframe of a name or a number.
pub(super) fn apply(spec: &Spec, wanted: &str, bodies: &mut [Body]) -> Result<()> {
    let names = names(spec);
    let number = names.iter().position(|name| name == wanted).or(wanted.parse().ok());
    let Some(key) = number.and_then(|number| spec.root.in_sections("keyframe", "key").nth(number)) else {
        return match wanted {
            "none" => Ok(()),
            _ => Err(Error::unknown("keyframe", wanted, names.iter().map(String::as_str))),
        };
    };
    set_joints(key, bodies)?;
    place_mocap_bodies(key, bodies)
}

/// A short list leaves the last joints as they are.
fn set_joints(key: &Tag, bodies: &mut [Body]) -> Result<()> {
    let all = Attributes::of(key).list("qpos")?;
    let mut left = all.as_slice();
    for (joint, values) in bodies.iter_mut().flat_map(|body| &mut body.joints) {
        let Some((own, later)) = left.split_at_checked(Kind::of(joint.attributes)?.coordinates()) else {
            break;
        };
        *values = own.to_vec();
        left = later;
    }
    if !left.is_empty() {
        let (count, spare) = (all.len(), left.len());
        return Err(key.error(format_args!(
            "the last {spare} of the {count} numbers of `qpos` fit no joint"
        )));
    }
    Ok(())
}

fn place_mocap_bodies(key: &Tag, bodies: &mut [Body]) -> Result<()> {
    let mut positions = Attributes::of(key).rows("mpos")?.into_iter();
    let mut rotations = Attributes::of(key).rows("mquat")?.into_iter();
    for body in bodies {
        if body.element.as_ref().and_then(|body| body.attributes.text("mocap")) != Some("true") {
            continue;
        }
        if let Some(position) = positions.next() {
            body.pose.position = DVec3::from(position);
        }
        if let Some(rotation) = rotations.next() {
            body.pose.rotation = quaternion(rotation, key)?;
        }
    }
    Ok(())
}
