//! A node's `spin`, `joint`, `keyframes` and `carried`.

use std::sync::Arc;

use armillary_import::values::{Axis, Named, Numbers, Positive, Real, Vector, Word, or};
use armillary_import::{Step, check_limits};
use glam::{DMat3, DQuat, DVec3};
use serde::Deserialize;

use crate::error::{Error, Result, ensure};
use crate::motion::{self, Interpolation, JointKind, Keyframes, Spin, Track};
use crate::notation::number;
use crate::scene::model::Extras;
use crate::scene::template::LinkKind;

#[derive(Default, Deserialize)]
#[serde(rename = "Spin", default, deny_unknown_fields)]
pub(super) struct SpinSpec {
    axis: Axis,
    rate: Real,
}

impl SpinSpec {
    pub fn build(&self) -> Spin {
        Spin::new(self.axis.0, self.rate.0.to_radians())
    }
}

#[derive(Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
pub(super) enum Joint {
    Revolute {
        #[serde(default = "upwards")]
        axis: Option<Axis>,
        limits: Option<Numbers<2>>,
        value: Option<Real>,
        mimic: Option<MimicSpec>,
    },
    Prismatic {
        #[serde(default = "upwards")]
        axis: Option<Axis>,
        limits: Option<Numbers<2>>,
        value: Option<Real>,
        mimic: Option<MimicSpec>,
    },
}
checked_by!(bare Joint, |joint: &Joint| joint.build("", &mut |_, _| {}));

/// Chosen while the text is read, when it is known which way is up.
fn upwards() -> Option<Axis> {
    Some(Axis::default())
}

#[derive(Default, Deserialize)]
#[serde(rename = "Mimic", default, deny_unknown_fields)]
pub(super) struct MimicSpec {
    joint: Word,
    multiplier: Option<Real>,
    offset: Real,
}

impl Joint {
    pub fn build(&self, name: &str, link: &mut impl FnMut(&Word, LinkKind)) -> Result<motion::Joint> {
        let (Self::Revolute {
            axis,
            limits,
            value,
            mimic,
        }
        | Self::Prismatic {
            axis,
            limits,
            value,
            mimic,
        }) = self;
        let kind = if matches!(self, Self::Revolute { .. }) {
            JointKind::Revolute
        } else {
            JointKind::Prismatic
        };
        let [low, high] = limits.map_or([f64::NEG_INFINITY, f64::INFINITY], |limits| limits.0);
        let unit = kind.unit_size();
        check_limits(low, high)?;
        let value = or(*value, 0f64.clamp(low, high));
        ensure!(
            (low..=high).contains(&value),
            "the value {value} is outside the limits, {low} to {high}"
        );
        let joint =
            motion::Joint::new(name, kind, axis.unwrap_or_default().0).ok_or_else(|| Error::new("the axis is zero"))?;
        let mut joint = joint.with_limits(low * unit, high * unit);
        joint.initial = value * unit;
        for mimic in mimic.iter() {
            link(
                &mimic.joint,
                LinkKind::Mimic {
                    multiplier: or(mimic.multiplier, 1.0),
                    offset: mimic.offset.0,
                },
            )
        }
        Ok(joint)
    }
}

/// Seconds, and a value.
type Keys<T> = Vec<(Real, T)>;

#[derive(Default, Deserialize)]
#[serde(rename = "Keyframes", default, deny_unknown_fields)]
pub(super) struct KeyframesSpec {
    translation: Keys<Vector>,
    rotation: Keys<Step>,
    scale: Keys<Vector>,
    joint: Keys<Real>,
    joints: Named<Keys<Real>>,
    interpolation: Interpolation,
    period: Option<Positive>,
}

impl KeyframesSpec {
    fn track<T, const N: usize>(&self, keys: &Keys<T>, numbers: impl Fn(&T) -> Result<[f64; N]>) -> Result<Track> {
        let values = keys
            .iter()
            .map(|(_, value)| numbers(value))
            .collect::<Result<Vec<_>>>()?;
        let track = Track::new(
            keys.iter().map(|(time, _)| time.0).collect(),
            values.into_flattened(),
            N,
            self.interpolation,
        )?;
        Ok(track.looping(self.period.map(f64::from)))
    }

    fn track_or<T, const N: usize>(
        &self,
        keys: &Keys<T>,
        still: [f64; N],
        numbers: fn(&T) -> Result<[f64; N]>,
    ) -> Result<Arc<Track>> {
        Ok(Arc::new(if keys.is_empty() {
            Track::constant(&still)
        } else {
            self.track(keys, numbers)?
        }))
    }

    /// A key is an attitude and not an angle, so a turn between two keys goes the shorter way, or nowhere.
    pub fn lost_turn(&self) -> Option<Error> {
        if self.interpolation == Interpolation::Step {
            return None;
        }
        for [(start, from), (end, to)] in self.rotation.array_windows() {
            let degrees = degrees_between(from, to).abs();
            // Among more keys, going from 240 to 0 is a usual way to close a circle.
            let is_lost = degrees >= 360.0 || (degrees > 180.0 && self.rotation.len() == 2);
            if !is_lost || start == end {
                continue;
            }
            let outcome = if degrees % 360.0 == 0.0 {
                "are the same attitude, so nothing moves between them"
            } else {
                "are more than half a turn apart, so the node goes the shorter way"
            };
            let rate = number(degrees_between(from, to) / (end.0 - start.0));
            let [x, y, z] = axis_of(to).to_array().map(number);
            return Some(Error::new(format_args!(
                "the keys {from} and {to} {outcome}; to turn steadily write `spin: (axis: ({x}, {y}, {z}), rate: {rate})`, \
                 or add keys less than 180 degrees apart"
            )));
        }
        None
    }

    pub fn apply(&self, extras: &mut Extras, link: &mut impl FnMut(&Word, LinkKind)) -> Result<()> {
        if !(self.translation.is_empty() && self.rotation.is_empty() && self.scale.is_empty()) {
            extras.keyframes = Some(Keyframes::from_tracks(
                [
                    self.track_or(&self.translation, [0.0; 3], |vector| Ok(vector.0))?,
                    self.track_or(&self.rotation, DQuat::IDENTITY.into(), quaternion)?,
                    self.track_or(&self.scale, [1.0; 3], |vector| Ok(vector.0))?,
                ],
                0.0,
            ));
        }
        if !self.joint.is_empty() {
            let joint = extras
                .joint
                .as_mut()
                .ok_or_else(|| Error::new("there are `joint` keyframes, but this node has no joint"))?;
            let track = self.track(&self.joint, |value| Ok([value.0]))?;
            joint.track = Some(Arc::new(track.scaled(joint.kind().unit_size())));
        }
        for (name, keys) in &self.joints.0 {
            let track = self
                .track(keys, |value| Ok([value.0]))
                .map_err(|error| error.within(&name.text))?;
            link(name, LinkKind::JointTrack(track));
        }
        Ok(())
    }
}

/// What a step turns about, or else +Y.
fn axis_of(step: &Step) -> DVec3 {
    match step {
        Step::RotateX(_) => DVec3::X,
        Step::RotateZ(_) => DVec3::Z,
        Step::YawPitchRoll(.., vertical) => vertical.0.axis(),
        Step::Rotate { axis, .. } => axis.0,
        _ => DVec3::Y,
    }
}

/// The widest difference between the angles that two steps of one kind are written with.
fn degrees_between(from: &Step, to: &Step) -> f64 {
    match (from, to) {
        (Step::RotateX(from), Step::RotateX(to))
        | (Step::RotateY(from), Step::RotateY(to))
        | (Step::RotateZ(from), Step::RotateZ(to))
        | (Step::Rotate { angle: from, .. }, Step::Rotate { angle: to, .. }) => to - from,
        (Step::YawPitchRoll(yaw, pitch, roll, _), Step::YawPitchRoll(to_yaw, to_pitch, to_roll, _)) => (to_yaw - yaw)
            .abs()
            .max((to_pitch - pitch).abs())
            .max((to_roll - roll).abs()),
        _ => 0.0,
    }
}

fn quaternion(step: &Step) -> Result<[f64; 4]> {
    let matrix = step.matrix()?;
    let turn = DQuat::from_mat3(&matrix.matrix3);
    let only_turns = matrix.translation.length() == 0.0
        && turn.is_normalized()
        && DMat3::from_quat(turn).abs_diff_eq(matrix.matrix3, 1e-6);
    ensure!(
        only_turns,
        "a rotation key must be a step that only turns, and {step} does more"
    );
    Ok(turn.into())
}

#[derive(Default, Deserialize)]
#[serde(remote = "Self", rename = "Carried", default, deny_unknown_fields)]
pub(super) struct CarriedSpec {
    legs: Vec<LegSpec>,
    period: Option<Positive>,
}
checked_by!(CarriedSpec, CarriedSpec::check);

#[derive(Default, Deserialize)]
#[serde(rename = "Leg", default, deny_unknown_fields)]
struct LegSpec {
    by: Word,
    from: Real,
    until: Option<Real>,
}

impl CarriedSpec {
    fn check(&self) -> Result<()> {
        let times = self
            .legs
            .iter()
            .flat_map(|leg| [leg.from.0, or(leg.until, f64::INFINITY)]);
        ensure!(times.is_sorted(), "the legs' times must not go back");
        Ok(())
    }

    pub fn apply(&self, extras: &mut Extras, link: &mut impl FnMut(&Word, LinkKind)) {
        extras.grip_period = self.period.map(f64::from);
        for leg in &self.legs {
            link(
                &leg.by,
                LinkKind::Grip {
                    from: leg.from.0,
                    until: or(leg.until, f64::INFINITY),
                },
            );
        }
    }
}
