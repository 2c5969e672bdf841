//! From a move, a turn or a scale to steps that a person would have written.
//!
//! A move and a turn act in the parent's frame, so they go on the left: first one `Translate`, and then one turn. A scale
//! acts in the node's own frame, and goes on the right.

use armillary_import::Step;
use armillary_import::values::Axis;
use glam::{DQuat, DVec3};

use super::tools::snapped;
use crate::scene::{rounded, rounded_to_digits};

/// An axis whose cosine with x, y or z is above this is that one.
const PRINCIPAL: f64 = 1.0 - 1e-12;
/// Sums are rounded to this many decimals more than a pixel needs, and angles to this many.
const SPARE_DECIMALS: i32 = 1;
const ANGLE_DECIMALS: i32 = 1;
/// A scale keeps this many digits after its first.
const SCALE_DIGITS: i32 = 2;
/// What rounding errors have left beyond this many decimals is dropped from an axis.
const AXIS_DECIMALS: i32 = 12;

/// The leading `Translate`, or none, and the steps after it.
fn split(steps: &[Step]) -> (DVec3, &[Step]) {
    match steps {
        [Step::Translate(x, y, z), rest @ ..] => (DVec3::new(*x, *y, *z), rest),
        _ => (DVec3::ZERO, steps),
    }
}

/// `pixel` is the length that one covers, which says how many decimals are worth keeping. With a `grid`, each
/// coordinate that changes ends on a multiple of that.
pub(super) fn moved(steps: &[Step], by: DVec3, pixel: f64, grid: Option<f64>) -> Vec<Step> {
    let decimals = (-libm::log10(pixel)).ceil() as i32 + SPARE_DECIMALS;
    let (mut place, rest) = split(steps);
    for axis in 0..3 {
        if rounded(by[axis], decimals) != 0.0 {
            let sum = place[axis] + by[axis];
            place[axis] = grid.map_or(rounded(sum, decimals), |grid| snapped(sum, grid));
        }
    }
    let first = (place != DVec3::ZERO).then(|| Step::translate(place));
    [first.as_slice(), rest].concat()
}

pub(super) fn scaled(steps: &[Step], factors: DVec3) -> Vec<Step> {
    let (mut scale, rest) = match steps {
        [rest @ .., Step::Scale(x, y, z)] => (DVec3::new(*x, *y, *z), rest),
        _ => (DVec3::ONE, steps),
    };
    for axis in (0..3).filter(|axis| factors[*axis] != 1.0) {
        scale[axis] = rounded_to_digits(scale[axis] * factors[axis], SCALE_DIGITS);
    }
    let last = (scale != DVec3::ONE).then_some(Step::Scale(scale.x, scale.y, scale.z));
    [rest, last.as_slice()].concat()
}

/// Turns about a unit axis through a point.
pub(super) fn turned(steps: &[Step], axis: DVec3, radians: f64, about: DVec3, pixel: f64) -> Vec<Step> {
    let degrees = rounded(radians.to_degrees(), ANGLE_DECIMALS);
    let turn = DQuat::from_axis_angle(axis, degrees.to_radians());
    let principal = DVec3::AXES.iter().position(|own| own.dot(axis).abs() > PRINCIPAL);
    let signed = degrees * axis.element_sum().signum();
    let sum = |angle: f64| rounded(angle + signed, AXIS_DECIMALS);
    let after = |earlier: DQuat| {
        let [x, y, z, w] = (turn * earlier.normalize()).to_array();
        Step::Quaternion(x, y, z, w)
    };

    let (place, rest) = split(steps);
    let (first, rest) = match (principal, rest) {
        (Some(0), [Step::RotateX(angle), rest @ ..]) => (Step::RotateX(sum(*angle)), rest),
        (Some(1), [Step::RotateY(angle), rest @ ..]) => (Step::RotateY(sum(*angle)), rest),
        (Some(2), [Step::RotateZ(angle), rest @ ..]) => (Step::RotateZ(sum(*angle)), rest),
        (_, [Step::Quaternion(x, y, z, w), rest @ ..]) => (after(DQuat::from_xyzw(*x, *y, *z, *w)), rest),
        (Some(0), _) => (Step::RotateX(signed), rest),
        (Some(1), _) => (Step::RotateY(signed), rest),
        (Some(2), _) => (Step::RotateZ(signed), rest),
        _ => {
            let step = Step::Rotate {
                axis: Axis(axis.map(|part| rounded(part, AXIS_DECIMALS))),
                angle: degrees,
                about: Default::default(),
            };
            (step, rest)
        }
    };
    let shift = about + turn * (place - about) - place;
    let is_no_turn = matches!(first, Step::RotateX(0.0) | Step::RotateY(0.0) | Step::RotateZ(0.0));
    let first = (!is_no_turn).then_some(first);
    moved(
        &[&[Step::translate(place)], first.as_slice(), rest].concat(),
        shift,
        pixel,
        None,
    )
}
