//! Whether a straight step between two postures is clear.
//!
//! Samples along a step can miss a thin obstacle. So a step is proved by conservative advancement: two objects that are
//! some way apart cannot meet before they have moved that far, and are next looked at then.

use crate::mechanism::{Frames, Mechanism};

/// A path keeps this share of the robot's reach clear, where its ends allow: about 2 mm for an arm of a metre.
const MARGIN_SHARE: f64 = 0.002;
/// Where the ends leave less than this share of that margin, a step is only sampled so finely.
const FINEST_SHARE: f64 = 0.01;
/// Boxes and balls give the distance between objects that are more than this many margins apart.
const FAR_MARGINS: f64 = 25.0;
/// Triangles give that between those that are fewer than this many apart. Hulls give the rest.
const NEAR_MARGINS: f64 = 3.0;
/// A quick look samples a step whenever a point may have moved this share of the reach.
const SAMPLE_SHARE: f64 = 0.1;

pub(crate) struct Checker<'a> {
    mechanism: &'a Mechanism,
    /// How far the furthest point is from a joint that turns it.
    pub reach: f64,
    margin: f64,
    /// How far apart each pair is to stay.
    clearances: Vec<f64>,
    frames: Frames,
    /// The pair that was last in the way, which is the likeliest to be so again.
    culprit: usize,
}

/// The posture at this share of a straight step.
pub fn between(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    from.iter()
        .zip(to)
        .map(|(from, to)| from + (to - from) * share)
        .collect()
}

impl<'a> Checker<'a> {
    /// For paths between these two postures.
    pub fn new(mechanism: &'a Mechanism, ends: [&[f64]; 2]) -> Self {
        let turning = |(axis, _): &&(usize, f64)| !mechanism.axes[*axis].is_prismatic;
        let levers = mechanism
            .levers
            .iter()
            .flatten()
            .filter(turning)
            .map(|(_, lever)| *lever);
        let moving = mechanism.objects.iter().filter(|(_, axis)| axis.is_some());
        let sizes = moving.map(|(object, _)| 2.0 * object.geometry.radius);
        let reach = levers.chain(sizes).fold(f64::MIN_POSITIVE, f64::max);
        let margin = reach * MARGIN_SHARE;
        let mut checker = Self {
            mechanism,
            reach,
            margin,
            clearances: vec![margin; mechanism.pairs.len()],
            frames: Frames::new(),
            culprit: 0,
        };
        for end in ends {
            mechanism.frames(end, &mut checker.frames);
            for pair in 0..mechanism.pairs.len() {
                checker.clearances[pair] = checker.clearances[pair].min(checker.distance(pair) / 2.0);
            }
        }
        checker
    }

    /// A distance that a pair is at least apart, in the posture of `frames`.
    fn distance(&self, pair: usize) -> f64 {
        let [first, second] = self.mechanism.pairs[pair].map(|object| self.mechanism.posed(object, &self.frames));
        let rough = first.rough_distance(second);
        if rough > FAR_MARGINS * self.margin {
            return rough;
        }
        first.clearance(second, NEAR_MARGINS * self.margin)
    }

    pub fn is_clear_at(&mut self, posture: &[f64]) -> bool {
        let mechanism = self.mechanism;
        mechanism.frames(posture, &mut self.frames);
        let is_too_near = |pair: &usize| {
            let [first, second] = mechanism.pairs[*pair].map(|object| mechanism.posed(object, &self.frames));
            first.is_within(second, self.clearances[*pair])
        };
        let mut pairs = (self.culprit..mechanism.pairs.len()).chain(0..self.culprit);
        let found = pairs.find(is_too_near);
        self.culprit = found.unwrap_or(self.culprit);
        found.is_none()
    }

    /// Whether the end of a step is clear, and some postures along it.
    pub fn seems_clear(&mut self, from: &[f64], to: &[f64]) -> bool {
        const MOST_SAMPLES: f64 = 1000.0;
        let motion = self.mechanism.most_motion(from, to) / (SAMPLE_SHARE * self.reach);
        let count = motion.ceil().clamp(1.0, MOST_SAMPLES);
        let mut samples = (1..=count as u32).rev();
        samples.all(|sample| self.is_clear_at(&between(from, to, f64::from(sample) / count)))
    }

    /// Whether every posture of a step is clear.
    pub fn is_clear(&mut self, from: &[f64], to: &[f64]) -> bool {
        /// However far a step goes, a pair is looked at no more often than this.
        const MOST_LOOKS: f64 = 1e6;
        let changes = self.mechanism.changes(from, to);
        // Each pair with its speed, and the share of the step up to which it is known to be clear.
        let speeds = (0..self.mechanism.pairs.len()).map(|pair| (pair, self.closing_speed(pair, &changes), 0.0));
        let mut pending: Vec<(usize, f64, f64)> = speeds.filter(|(_, speed, _)| *speed > 0.0).collect();
        while let Some(now) = pending.iter().map(|(.., until)| *until).reduce(f64::min) {
            self.mechanism.frames(&between(from, to, now), &mut self.frames);
            for (pair, speed, until) in pending.iter_mut().filter(|(.., until)| *until <= now) {
                let distance = self.distance(*pair);
                let clearance = self.clearances[*pair];
                if distance <= 0.75 * clearance {
                    return false;
                }
                let spare = (distance - clearance / 2.0).max(FINEST_SHARE * self.margin);
                *until = now + (spare / *speed).max(1.0 / MOST_LOOKS);
            }
            pending.retain(|(.., until)| *until < 1.0);
        }
        true
    }

    /// The most that the two objects of a pair can close in over a whole step. Axes that carry both do not count.
    fn closing_speed(&self, pair: usize, changes: &[f64]) -> f64 {
        let [mut first, mut second] = self.mechanism.pairs[pair].map(|object| &self.mechanism.levers[object][..]);
        while let ([rest @ .., (one, _)], [other_rest @ .., (other, _)]) = (first, second)
            && one == other
        {
            (first, second) = (rest, other_rest);
        }
        let levers = first.iter().chain(second);
        levers.map(|(axis, lever)| changes[*axis] * lever).sum()
    }
}
