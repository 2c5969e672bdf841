//! A path in time, which starts and ends at rest.

use armillary_collision::between;

/// However short a path is, it takes this many seconds.
const LEAST_SECONDS: f64 = 0.25;
/// Easing in and out makes it take this many times as long as at full speed.
const EASING: f64 = 1.4;

#[derive(Clone, Debug)]
pub(super) struct Trajectory {
    postures: Vec<Vec<f64>>,
    /// For each, how many seconds it is from the first at full speed.
    distances: Vec<f64>,
    elapsed: f64,
}

impl Trajectory {
    /// There must be a posture. `speeds` has the full speed of each joint.
    pub fn new(postures: Vec<Vec<f64>>, speeds: &[f64]) -> Self {
        let mut distances = vec![0.0];
        for [from, to] in postures.array_windows() {
            let each = from
                .iter()
                .zip(to)
                .zip(speeds)
                .map(|((from, to), speed)| (to - from).abs() / speed);
            distances.push(distances[distances.len() - 1] + each.fold(0.0, f64::max));
        }
        Self {
            postures,
            distances,
            elapsed: 0.0,
        }
    }

    fn length(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }

    fn share_of_time(&self) -> f64 {
        (self.elapsed / (LEAST_SECONDS + EASING * self.length())).min(1.0)
    }

    pub fn has_ended(&self) -> bool {
        self.share_of_time() == 1.0
    }

    /// Lets time pass, and returns the posture then.
    pub fn advance(&mut self, seconds: f64) -> Vec<f64> {
        self.elapsed += seconds;
        self.remaining().swap_remove(0)
    }

    /// The present posture, and those that are still ahead.
    pub fn remaining(&self) -> Vec<Vec<f64>> {
        let time = self.share_of_time();
        let covered = self.length() * time * time * (3.0 - 2.0 * time);
        let next = self.distances.partition_point(|distance| *distance <= covered);
        let Some(end) = self.distances.get(next) else {
            return self.postures[next - 1..].to_vec();
        };
        let start = self.distances[next - 1];
        let now = between(
            &self.postures[next - 1],
            &self.postures[next],
            (covered - start) / (end - start),
        );
        [&[now], &self.postures[next..]].concat()
    }
}
