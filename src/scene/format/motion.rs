//! A node's `spin`, `joint`, `keyframes` and `carried`.

use std::sync::Arc;

use glam::{DMat3, DQuat};
use serde::Deserialize;

use crate::error::{Error, Result, ensure};
use crate::import::values::{Axis, Named, Numbers, Positive, Real, Vector, Word, or};
use crate::import::{Extras, Step, check_limits};
use crate::motion::{self, Interpolation, JointKind, Keyframes, Spin, Track};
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
        axis: Option<Axis>,
        limits: Option<Numbers<2>>,
        value: Option<Real>,
        mimic: Option<MimicSpec>,
    },
    Prismatic {
        axis: Option<Axis>,
        limits: Option<Numbers<2>>,
        value: Option<Real>,
        mimic: Option<MimicSpec>,
    },
}
checked_by!(Joint, |joint: &Joint| joint.build("", &mut |_, _| {}));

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

    pub fn apply(&self, extras: &mut Extras, link: &mut impl FnMut(&Word, LinkKind)) -> Result<()> {
        if !(self.translation.is_empty() && self.rotation.is_empty() && self.scale.is_empty()) {
            extras.keyframes = Some(Keyframes {
                translation: self.track_or(&self.translation, [0.0; 3], |vector| Ok(vector.0))?,
                rotation: self.track_or(&self.rotation, DQuat::IDENTITY.into(), quaternion)?,
                scale: self.track_or(&self.scale, [1.0; 3], |vector| Ok(vector.0))?,
            });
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
