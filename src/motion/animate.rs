//! Writes the local matrix of everything that moves.

use bevy_ecs::change_detection::ContiguousMut;
use bevy_ecs::prelude::*;
use glam::{DAffine3, DMat3, DVec3};
use rayon::prelude::*;

use super::joint::settle_joint;
use super::rest::{Rest, remember_rest};
use super::{Clock, Joint, Keyframes, Orbit, Rotation};
use crate::hierarchy::Transform;

/// Fewer entities than this are not worth another thread.
const PARALLEL_MOVERS: usize = 512;
/// A slow spin counts as taking no longer than this many seconds.
const LONGEST_TURN: f64 = 60.0;

/// Turns an entity steadily about one of its own axes.
#[derive(Component, Clone, Copy, Debug)]
#[component(on_add = remember_rest)]
#[require(Transform)]
pub struct Spin {
    axis: DVec3,
    rate: f64,
}

impl Spin {
    /// `rate` is in radians a second, counter-clockwise. With a zero axis it stands still.
    pub fn new(axis: DVec3, rate: f64) -> Self {
        axis.try_normalize().map_or(
            Self {
                axis: DVec3::Y,
                rate: 0.0,
            },
            |axis| Self { axis, rate },
        )
    }
}

/// All that can move one entity.
pub(super) struct Mover<'a> {
    rest: &'a Rest,
    orbit: Option<&'a Orbit>,
    keyframes: Option<&'a Keyframes>,
    rotation: Option<&'a Rotation>,
    joint: Option<&'a Joint>,
    spin: Option<&'a Spin>,
}

impl<'a> Mover<'a> {
    pub fn of(entity: EntityRef<'a>) -> Option<Self> {
        Some(Self {
            rest: entity.get()?,
            orbit: entity.get(),
            keyframes: entity.get(),
            rotation: entity.get(),
            joint: entity.get(),
            spin: entity.get(),
        })
    }

    /// The factors of the local matrix to the left of the joint.
    #[inline(always)]
    pub fn before_joint(&self, clock: &Clock) -> DAffine3 {
        let mut matrix = self.rest.0;
        if let Some(orbit) = self.orbit {
            matrix.translation = matrix.transform_point3(orbit.position(clock.date()));
        }
        if let Some(keyframes) = self.keyframes {
            matrix *= keyframes.matrix(clock.seconds);
        }
        if let Some(rotation) = self.rotation {
            matrix.matrix3 *= rotation.matrix(clock.date());
        }
        matrix
    }

    /// The factor to the right of the joint.
    #[inline]
    pub fn after_joint(&self, clock: &Clock) -> DMat3 {
        self.spin.map_or(DMat3::IDENTITY, |spin| {
            DMat3::from_axis_angle(spin.axis, spin.rate * clock.seconds)
        })
    }

    #[inline(always)]
    pub fn local(&self, clock: &Clock, joint_value: impl Fn(&Joint) -> f64) -> DAffine3 {
        let mut matrix = self.before_joint(clock);
        if let Some(joint) = self.joint {
            matrix *= joint.matrix(joint_value(joint));
        }
        matrix.matrix3 *= self.after_joint(clock);
        matrix
    }
}

/// All the factors of an entity's local matrix to the right of its [`Rest`]. `None` if it has none.
pub(crate) fn own_motion(world: &World, entity: Entity) -> Option<DAffine3> {
    let mover = Mover {
        rest: &Rest(DAffine3::IDENTITY),
        ..Mover::of(world.get_entity(entity).ok()?)?
    };
    Some(mover.local(world.resource(), Joint::value))
}

type Maybe<T> = Option<&'static T>;
type Movers = (
    &'static Rest,
    Maybe<Orbit>,
    Maybe<Keyframes>,
    Maybe<Rotation>,
    Maybe<Joint>,
    Maybe<Spin>,
);

/// Writes the `Transform` of every entity that moves.
pub(crate) fn animate(clock: Res<Clock>, mut movers: Query<(&mut Transform, Movers)>) {
    for (mut transforms, columns) in movers.contiguous_iter_mut().expect("these components live in tables") {
        let (rests, orbits, keyframes, rotations, joints, spins) = columns;
        transforms.mark_all_as_changed();
        let transforms = ContiguousMut::bypass_change_detection_split(transforms).0;
        transforms
            .par_iter_mut()
            .with_min_len(PARALLEL_MOVERS)
            .enumerate()
            .for_each(|(row, transform)| {
                let mover = Mover {
                    rest: &rests[row],
                    orbit: orbits.map(|column| &column[row]),
                    keyframes: keyframes.map(|column| &column[row]),
                    rotation: rotations.map(|column| &column[row]),
                    joint: joints.map(|column| &column[row]),
                    spin: spins.map(|column| &column[row]),
                };
                transform.0 = mover.local(&clock, Joint::value);
            });
    }
}

/// Settles one entity's joint, and writes its `Transform` if it moves.
pub(crate) fn animate_one(world: &mut World, entity: Entity) {
    settle_joint(world, entity);
    let mover = world.get_entity(entity).ok().and_then(Mover::of);
    if let Some(local) = mover.map(|mover| mover.local(world.resource(), Joint::value))
        && let Some(mut transform) = world.get_mut::<Transform>(entity)
    {
        transform.0 = local;
    }
}

/// About how long the keyframes and spins take to play once; 0 if there are none.
pub(crate) fn duration(world: &mut World) -> f64 {
    let mut movers = world.query::<AnyOf<(&Keyframes, &Joint, &Spin)>>();
    let mut longest: f64 = 0.0;
    for (keyframes, joint, spin) in movers.iter(world) {
        if let Some(keyframes) = keyframes {
            longest = longest.max(keyframes.duration());
        }
        if let Some(track) = joint.and_then(|joint| joint.track.as_ref()) {
            longest = longest.max(track.duration());
        }
        if let Some(spin) = spin
            && spin.rate != 0.0
        {
            let turn = std::f64::consts::TAU / spin.rate.abs();
            longest = longest.max(turn.min(LONGEST_TURN));
        }
    }
    longest
}
