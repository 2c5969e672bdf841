//! Keyframes of plain numbers, and the interpolation between them.

use glam::{DQuat, DVec3, DVec4};

use crate::error::{Result, bail, ensure};

/// How a value passes from one key to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize))]
#[non_exhaustive]
pub enum Interpolation {
    /// It holds, and then jumps.
    Step,
    /// It changes at a steady rate.
    #[default]
    Linear,
    /// Linear, but easing out of and into each key.
    Smooth,
}

/// Keyframes of one or more numbers. Before the first key and after the last, the value holds.
#[derive(Clone, Debug)]
pub struct Track {
    times: Vec<f64>,
    values: Vec<f64>,
    width: usize,
    interpolation: Interpolation,
    /// Whether it is glTF's Hermite spline, in which each key holds an in-tangent, a value and an out-tangent.
    has_tangents: bool,
    /// Time wraps around at this.
    period: Option<f64>,
}

impl Track {
    pub fn new(times: Vec<f64>, values: Vec<f64>, width: usize, interpolation: Interpolation) -> Result<Self> {
        Self {
            times,
            values,
            width,
            interpolation,
            has_tangents: false,
            period: None,
        }
        .checked()
    }

    /// A cubic spline, whose `values` hold an in-tangent, a value and an out-tangent for each key.
    pub fn spline(times: Vec<f64>, values: Vec<f64>, width: usize) -> Result<Self> {
        Self {
            times,
            values,
            width,
            interpolation: Interpolation::Linear,
            has_tangents: true,
            period: None,
        }
        .checked()
    }

    fn checked(self) -> Result<Self> {
        let Self { times, values, .. } = &self;
        let per_key = if self.has_tangents { 3 * self.width } else { self.width };
        ensure!(!times.is_empty(), "there are no keys");
        ensure!(
            values.len() == times.len() * per_key,
            "{} numbers do not fill {} keys of {per_key}",
            values.len(),
            times.len()
        );
        ensure!(
            times.iter().chain(values).all(|number| number.is_finite()),
            "a key is not a finite number"
        );
        if let Some(pair) = times.windows(2).find(|pair| pair[1] < pair[0]) {
            bail!("times must not go back, but {} follows {}", pair[1], pair[0]);
        }
        Ok(self)
    }

    pub fn constant(values: &[f64]) -> Self {
        let width = values.len();
        let interpolation = Interpolation::Step;
        Self {
            times: vec![0.0],
            values: values.to_vec(),
            width,
            interpolation,
            has_tangents: false,
            period: None,
        }
    }

    pub fn duration(&self) -> f64 {
        self.period.unwrap_or(self.times[self.times.len() - 1])
    }

    /// Multiplies every value, as when changing units.
    pub fn scaled(mut self, factor: f64) -> Self {
        for value in &mut self.values {
            *value *= factor;
        }
        self
    }

    pub fn looping(self, period: Option<f64>) -> Self {
        Self { period, ..self }
    }

    /// The keys on either side, and the share of the way between them.
    fn between(&self, seconds: f64) -> (usize, usize, f64) {
        let seconds = wrapped(seconds, self.period);
        let passed = self.times.partition_point(|time| *time <= seconds);
        let before = passed.saturating_sub(1);
        let after = passed.min(self.times.len() - 1);
        let share = if before == after {
            0.0
        } else {
            (seconds - self.times[before]) / (self.times[after] - self.times[before])
        };
        let eased = match self.interpolation {
            Interpolation::Step => 0.0,
            Interpolation::Smooth => share * share * (3.0 - 2.0 * share),
            Interpolation::Linear => share,
        };
        (before, after, eased)
    }

    pub fn number(&self, seconds: f64, component: usize) -> f64 {
        let (before, after, t) = self.between(seconds);
        let row = |row: usize| self.values[row * self.width + component];
        if !self.has_tangents {
            return row(before) + (row(after) - row(before)) * t;
        }
        // Hermite's spline. A key's three rows are its in-tangent, its value and its out-tangent.
        let from = row(3 * before + 1);
        let to = row(3 * after + 1);
        let span = self.times[after] - self.times[before];
        let slopes = row(3 * before + 2) * (1.0 - t) - row(3 * after) * t;
        from + (to - from) * t * t * (3.0 - 2.0 * t) + span * t * (1.0 - t) * slopes
    }

    pub fn vector(&self, seconds: f64) -> DVec3 {
        DVec3::from([0, 1, 2].map(|component| self.number(seconds, component)))
    }

    pub fn rotation(&self, seconds: f64) -> DQuat {
        let unit = |xyzw: DVec4| DQuat::from_vec4(xyzw.normalize_or(DVec4::W));
        if self.has_tangents {
            return unit([0, 1, 2, 3].map(|component| self.number(seconds, component)).into());
        }
        let (before, after, share) = self.between(seconds);
        let [from, to] = [before, after].map(|key| unit(DVec4::from_slice(&self.values[key * 4..])));
        from.slerp(to, share).normalize()
    }
}

/// The end of the first round still shows the last key, not the first.
pub fn wrapped(seconds: f64, period: Option<f64>) -> f64 {
    match period {
        Some(period) if period > 0.0 && seconds != period => seconds.rem_euclid(period),
        _ => seconds,
    }
}
