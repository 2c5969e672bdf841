//! Keyframes, as a program makes them.

use std::marker::PhantomData;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use glam::{DAffine3, DQuat, DVec3, DVec4};

use super::{Interpolation, Track};
use crate::error::{Result, ensure};
use crate::hierarchy::Transform;

/// A value that changes with time: a number for a joint, a vector or a rotation.
///
/// Each key is a time in seconds and a value. Before the first key and after the last, the value holds.
#[derive(Clone, Debug)]
pub struct Keys<T> {
    pub(super) track: Track,
    value: PhantomData<T>,
}

impl<T> Keys<T> {
    fn from_numbers<const N: usize>(
        keys: impl Iterator<Item = (f64, [f64; N])>,
        interpolation: Interpolation,
    ) -> Result<Self> {
        let (times, values): (Vec<f64>, Vec<[f64; N]>) = keys.unzip();
        Ok(Self {
            track: Track::new(times, values.into_flattened(), N, interpolation)?,
            value: PhantomData,
        })
    }

    /// Starts again from time 0 each time that `period` seconds have passed.
    pub fn looping(self, period: f64) -> Result<Self> {
        ensure!(
            period > 0.0 && period.is_finite(),
            "a period must be a finite number above 0, not {period}"
        );
        Ok(Self {
            track: self.track.looping(Some(period)),
            ..self
        })
    }
}

impl Keys<f64> {
    /// Values of a joint, in radians or metres. The times must not go back.
    pub fn numbers(keys: impl IntoIterator<Item = (f64, f64)>, interpolation: Interpolation) -> Result<Self> {
        Self::from_numbers(keys.into_iter().map(|(time, value)| (time, [value])), interpolation)
    }
}

impl Keys<DVec3> {
    /// Translations or scales. The times must not go back.
    pub fn vectors(keys: impl IntoIterator<Item = (f64, DVec3)>, interpolation: Interpolation) -> Result<Self> {
        Self::from_numbers(
            keys.into_iter().map(|(time, value)| (time, value.to_array())),
            interpolation,
        )
    }
}

impl Keys<DQuat> {
    /// Rotations, each reached from the last by the shorter way round. The times must not go back.
    pub fn rotations(keys: impl IntoIterator<Item = (f64, DQuat)>, interpolation: Interpolation) -> Result<Self> {
        let keys: Vec<(f64, [f64; 4])> = keys.into_iter().map(|(time, value)| (time, value.to_array())).collect();
        ensure!(
            keys.iter().all(|(_, xyzw)| DVec4::from(*xyzw) != DVec4::ZERO),
            "a rotation key cannot be zero"
        );
        Self::from_numbers(keys.into_iter(), interpolation)
    }
}

/// Moves an entity from its [`Rest`](super::Rest) matrix by translation · rotation · scale, each of which has keys.
///
/// ```
/// use armillary::glam::{DVec3, dvec3};
/// use armillary::motion::{Interpolation, Keyframes, Keys};
/// use armillary::{Engine, GlobalTransform};
///
/// let path = Keys::vectors([(0.0, DVec3::ZERO), (2.0, dvec3(0.0, 6.0, 0.0))], Interpolation::Linear)?;
/// let mut engine = Engine::new();
/// let lift = engine.world_mut().spawn(Keyframes::default().with_translation(path)).id();
/// engine.tick(0.5)?;
/// assert_eq!(engine.world().get::<GlobalTransform>(lift).unwrap().translation().y, 1.5);
/// # Ok::<(), armillary::Error>(())
/// ```
#[derive(Component, Clone, Debug)]
#[component(on_add = super::rest::remember_rest)]
#[require(Transform)]
pub struct Keyframes {
    pub(crate) translation: Arc<Track>,
    pub(crate) rotation: Arc<Track>,
    pub(crate) scale: Arc<Track>,
    /// The time on the clock at which their own is 0.
    start: f64,
}

impl Default for Keyframes {
    /// No keys, and so no motion.
    fn default() -> Self {
        Self {
            translation: Arc::new(Track::constant(&DVec3::ZERO.to_array())),
            rotation: Arc::new(Track::constant(&DQuat::IDENTITY.to_array())),
            scale: Arc::new(Track::constant(&DVec3::ONE.to_array())),
            start: 0.0,
        }
    }
}

impl Keyframes {
    pub(crate) fn from_tracks([translation, rotation, scale]: [Arc<Track>; 3], start: f64) -> Self {
        Self {
            translation,
            rotation,
            scale,
            start,
        }
    }

    /// The same, with keys for the translation.
    pub fn with_translation(self, keys: Keys<DVec3>) -> Self {
        Self {
            translation: Arc::new(keys.track),
            ..self
        }
    }

    /// The same, with keys for the rotation.
    pub fn with_rotation(self, keys: Keys<DQuat>) -> Self {
        Self {
            rotation: Arc::new(keys.track),
            ..self
        }
    }

    /// The same, with keys for the scale.
    pub fn with_scale(self, keys: Keys<DVec3>) -> Self {
        Self {
            scale: Arc::new(keys.track),
            ..self
        }
    }

    #[inline]
    pub(super) fn matrix(&self, seconds: f64) -> DAffine3 {
        let seconds = seconds - self.start;
        let scale = self.scale.vector(seconds);
        let rotation = self.rotation.rotation(seconds);
        let translation = self.translation.vector(seconds);
        DAffine3::from_scale_rotation_translation(scale, rotation, translation)
    }

    /// How long the longest of the three takes to play once.
    pub(super) fn duration(&self) -> f64 {
        self.translation
            .duration()
            .max(self.rotation.duration())
            .max(self.scale.duration())
    }
}
