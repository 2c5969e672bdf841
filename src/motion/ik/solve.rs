//! Levenberg and Marquardt's damped least squares, restarted from a fixed sequence of poses.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

use super::chain::{Chain, Twist};
use super::{ORIENTATION_TOLERANCE, POSITION_TOLERANCE, Solution, Target};
use crate::motion::{Joint, JointKind};

/// The damping starts here. It falls after a step that gains, and rises after one that does not.
const FIRST_DAMPING: f64 = 0.1;
const DAMPING_FALL: f64 = 3.0;
const DAMPING_RISE: f64 = 6.0;
/// With this much damping no step is left to take.
const MOST_DAMPING: f64 = 1e6;
/// Keeps the equations solvable at a singular pose.
const LEAST_DAMPING: f64 = 1e-14;
/// A descent goes on to this share of the tolerance, so that its answer survives rounding.
const POLISHED: f64 = 1e-3;
/// Missing by a third of the chain's length costs as much as missing by a radian.
const RADIANS_IN_A_LENGTH: f64 = 3.0;
const RESTARTS: u32 = 400;
const MOST_STEPS: u32 = 300;
/// A descent that gains less than this share in a step has met a local minimum.
const STALLED: f64 = 2e-3;
/// The last descent goes on until it gains less than this.
const FULLY_STALLED: f64 = 1e-12;
/// So many poses that reach are found before the nearest is taken.
const POSES_COMPARED: usize = 12;
/// Out of reach, an arm changes its posture only to come this much nearer, in radians or thirds of its length.
const WORTHWHILE_GAIN: f64 = 0.1;

#[derive(Clone)]
struct Attempt {
    values: Vec<f64>,
    tip: DVec3,
    /// From the tip to the target.
    miss: Twist,
    cost: f64,
}

impl Attempt {
    fn is_within(&self, share_of_tolerance: f64) -> bool {
        self.miss.linear.length() <= POSITION_TOLERANCE * share_of_tolerance
            && self.miss.angular.length() <= ORIENTATION_TOLERANCE * share_of_tolerance
    }
}

struct Solver<'a> {
    chain: &'a Chain,
    target: &'a Target,
    /// What a metre and a radian each cost.
    weights: [f64; 2],
}

impl Chain {
    /// Starts from the current pose, and tries others if that one leads nowhere. The same input gives the same answer.
    pub fn solve(&self, target: &Target) -> Solution {
        self.search(target, RESTARTS)
    }

    /// [`solve`](Self::solve), among the postures that `is_allowed` passes. Each has a value for each of the joints.
    ///
    /// If none of those reaches the target, it gives the nearest of them that it has found, or else the present posture.
    pub fn solve_where(&self, target: &Target, is_allowed: impl Fn(&[f64]) -> bool) -> Solution {
        let solver = self.solver(target);
        let now = self.present_values();
        let mut best: Option<Attempt> = None;
        for start in std::iter::once(now.clone()).chain(self.scattered_poses(RESTARTS)) {
            let attempt = self.unwound(solver.descend(start, STALLED), &now);
            if best.as_ref().is_none_or(|best| attempt.cost < best.cost) && is_allowed(&attempt.values) {
                if attempt.is_within(1.0) {
                    return self.solution(attempt);
                }
                best = Some(attempt);
            }
        }
        let polished = best
            .as_ref()
            .map(|best| solver.descend(best.values.clone(), FULLY_STALLED));
        let is_any_allowed = best.is_some();
        let best = polished.filter(|polished| is_allowed(&polished.values)).or(best);
        let mut solution = self.solution(best.unwrap_or_else(|| solver.attempt(now)));
        solution.reached &= is_any_allowed;
        solution
    }

    fn present_values(&self) -> Vec<f64> {
        self.joints().map(|(_, joint)| joint.clamped(joint.value())).collect()
    }

    fn initial_values(&self) -> Vec<f64> {
        self.joints().map(|(_, joint)| joint.clamped(joint.initial)).collect()
    }

    /// Where a descent from `start` ends, if it reaches the target.
    pub(crate) fn slide(&self, start: &[f64], target: &Target) -> Option<Vec<f64>> {
        let slid = self.solver(target).descend(start.to_vec(), STALLED);
        slid.is_within(1.0).then(|| self.unwound(slid, start).values)
    }

    /// Postures that reach the target, from `start` and from up to so many others. They are found one by one.
    pub(crate) fn postures_at<'a>(
        &'a self,
        start: &'a [f64],
        target: &'a Target,
        restarts: u32,
    ) -> impl Iterator<Item = Vec<f64>> {
        let solver = self.solver(target);
        let starts = [start.to_vec(), self.initial_values()]
            .into_iter()
            .chain(self.scattered_poses(restarts));
        let attempts = starts.map(move |from| solver.descend(from, STALLED));
        let reaching = attempts.filter(|attempt| attempt.is_within(1.0));
        reaching.map(move |attempt| self.unwound(attempt, start).values)
    }

    /// Only descends from the current pose, so the arm never jumps. For following a moving target.
    pub fn follow(&self, target: &Target) -> Solution {
        self.search(target, 0)
    }

    /// The pose to make for when the chain is on its way to `start`, and its target has moved.
    ///
    /// That is the one to which it can slide from there. If a limit or a fold stops it, the search goes on as in
    /// [`solve`](Self::solve), and of several poses that reach, the nearest that `is_clear` wins.
    pub(crate) fn pursue(&self, start: &[f64], target: &Target, is_clear: impl Fn(&[f64]) -> bool) -> Solution {
        let solver = self.solver(target);
        let slid = solver.descend(solver.descend(start.to_vec(), STALLED).values, FULLY_STALLED);
        if slid.is_within(1.0) && is_clear(&slid.values) {
            return self.solution(slid);
        }
        let others = self.scattered_poses(RESTARTS);
        let mut reaching = Vec::new();
        let mut closest = slid.clone();
        for other_start in std::iter::once(self.initial_values()).chain(others) {
            let attempt = solver.descend(other_start, STALLED);
            if attempt.is_within(1.0) {
                reaching.push(self.unwound(attempt, start));
            } else if attempt.cost < closest.cost {
                closest = attempt;
            }
            if reaching.len() == POSES_COMPARED {
                break;
            }
        }
        let travel = |attempt: &Attempt| -> f64 {
            let pairs = attempt.values.iter().zip(start);
            pairs.map(|(to, from)| (to - from) * (to - from)).sum()
        };
        reaching.sort_by(|one, other| travel(one).total_cmp(&travel(other)));
        let clear = reaching.iter().find(|attempt| is_clear(&attempt.values));
        let slid_there = Some(&slid).filter(|slid| slid.is_within(1.0));
        if let Some(nearest) = clear.or(slid_there).or(reaching.first()) {
            return self.solution(nearest.clone());
        }
        let closest = solver.descend(closest.values, FULLY_STALLED);
        let is_worth_it = closest.is_within(1.0) || closest.cost.sqrt() < slid.cost.sqrt() - WORTHWHILE_GAIN;
        self.solution(if is_worth_it {
            self.unwound(closest, start)
        } else {
            slid
        })
    }

    /// The same pose, with each joint as few whole turns from `start` as its limits allow.
    fn unwound(&self, mut attempt: Attempt, start: &[f64]) -> Attempt {
        for ((value, from), (entity, joint)) in attempt.values.iter_mut().zip(start).zip(self.joints()) {
            let nearer = *value - TAU * ((*value - from) / TAU).round();
            if joint.kind() == JointKind::Revolute && joint.clamped(nearer) == nearer && !self.is_mimicked(entity) {
                *value = nearer;
            }
        }
        attempt
    }

    /// Where to start again from. They are always the same, so the window reaches whatever a solve does.
    fn scattered_poses(&self, count: u32) -> impl Iterator<Item = Vec<f64>> {
        let mut random = 0.5;
        (0..count).map(move |_| self.joints().map(|(_, joint)| anywhere(joint, &mut random)).collect())
    }

    fn solver<'a>(&'a self, target: &'a Target) -> Solver<'a> {
        let weights = [
            RADIANS_IN_A_LENGTH / self.length(),
            if target.orientation.is_some() { 1.0 } else { 0.0 },
        ];
        Solver {
            chain: self,
            target,
            weights,
        }
    }

    fn search(&self, target: &Target, restarts: u32) -> Solution {
        let solver = self.solver(target);
        let mut best = solver.descend(self.present_values(), STALLED);
        for start in self.scattered_poses(restarts) {
            if best.is_within(1.0) {
                break;
            }
            let attempt = solver.descend(start, STALLED);
            if attempt.is_within(1.0) || attempt.cost < best.cost * (1.0 - 1e-6) {
                best = attempt;
            }
        }
        if !best.is_within(1.0) {
            best = solver.descend(best.values, FULLY_STALLED);
        }
        self.solution(best)
    }

    fn solution(&self, best: Attempt) -> Solution {
        Solution {
            position_error: best.miss.linear.length(),
            orientation_error: best.miss.angular.length(),
            reached: best.is_within(1.0),
            joints: self.joints().map(|(entity, _)| entity).zip(best.values).collect(),
        }
    }
}

/// The next of a fixed sequence of values, spread over a joint's range.
fn anywhere(joint: &Joint, random: &mut f64) -> f64 {
    // A linear congruential sequence in floats, which is the same on every machine.
    *random = (*random * 9821.0 + 0.211_327_189_4).fract();
    let middle = joint.clamped(0.0);
    let (low, high) = joint.limits();
    let reach = if (high - low) <= TAU { TAU } else { PI };
    let low = low.max(middle - reach);
    let high = high.min(middle + reach);
    low + (high - low) * *random
}

/// Within limits, by a whole turn if that is possible.
fn admitted(joint: &Joint, value: f64) -> f64 {
    let turns: &[f64] = if joint.kind() == JointKind::Revolute {
        &[0.0, TAU, -TAU]
    } else {
        &[]
    };
    turns
        .iter()
        .map(|turn| value + turn)
        .find(|turned| joint.clamped(*turned) == *turned)
        .unwrap_or(joint.clamped(value))
}

impl Solver<'_> {
    fn attempt(&self, values: Vec<f64>) -> Attempt {
        let (tip, orientation) = self.chain.tip_pose(&values);
        let turn = self.target.orientation.map_or(DVec3::ZERO, |wanted| {
            let turn = wanted * orientation.inverse();
            turn.xyz().normalize_or_zero() * (2.0 * libm::atan2(turn.xyz().length(), turn.w.abs())).copysign(turn.w)
        });
        let miss = Twist {
            linear: self.target.position - self.chain.base - tip,
            angular: turn,
        };
        Attempt {
            values,
            tip,
            miss,
            cost: self.weighted(miss).iter().map(|part| part * part).sum(),
        }
    }

    fn weighted(&self, column: Twist) -> [f64; 6] {
        let linear = column.linear * self.weights[0];
        let angular = column.angular * self.weights[1];
        [linear.x, linear.y, linear.z, angular.x, angular.y, angular.z]
    }

    fn descend(&self, start: Vec<f64>, stalled: f64) -> Attempt {
        let mut best = self.attempt(start);
        let mut damping = FIRST_DAMPING;
        let mut columns = Vec::new();
        for _ in 0..MOST_STEPS {
            if best.is_within(POLISHED) || damping > MOST_DAMPING {
                break;
            }
            self.chain.jacobian(&best.values, best.tip, &mut columns);
            let next = self.attempt(self.step(&best, &columns, damping * best.cost.sqrt() + LEAST_DAMPING));
            if next.cost < best.cost {
                let gain = 1.0 - next.cost / best.cost;
                best = next;
                damping /= DAMPING_FALL;
                if gain < stalled {
                    break;
                }
            } else {
                damping *= DAMPING_RISE;
            }
        }
        best
    }

    /// One damped step. A joint that would push past its limit drops out, and the others make up for it.
    fn step(&self, from: &Attempt, columns: &[Twist], damping: f64) -> Vec<f64> {
        let mut columns: Vec<[f64; 6]> = columns.iter().map(|column| self.weighted(*column)).collect();
        loop {
            // The step is Jᵀ (J Jᵀ + λ I)⁻¹ times the miss.
            let entry =
                |row: usize, other: usize| columns.iter().map(|column| column[row] * column[other]).sum::<f64>();
            let system = std::array::from_fn(|row| {
                std::array::from_fn(|other| entry(row, other) + if row == other { damping } else { 0.0 })
            });
            let pull = solve_positive_definite(system, self.weighted(from.miss));
            let mut values = Vec::with_capacity(columns.len());
            let mut dropped = false;
            for ((column, value), (_, joint)) in columns.iter_mut().zip(&from.values).zip(self.chain.joints()) {
                let change: f64 = column.iter().zip(pull).map(|(entry, pull)| entry * pull).sum();
                let moved = admitted(joint, value + change);
                if moved == *value && *column != [0.0; 6] && joint.clamped(value + change) != value + change {
                    *column = [0.0; 6];
                    dropped = true;
                }
                values.push(moved);
            }
            if !dropped {
                return values;
            }
        }
    }
}

/// Gaussian elimination, which needs no pivoting on such a matrix.
fn solve_positive_definite(mut matrix: [[f64; 6]; 6], mut vector: [f64; 6]) -> [f64; 6] {
    for pivot in 0..6 {
        for row in (0..6).filter(|row| *row != pivot) {
            let factor = matrix[row][pivot] / matrix[pivot][pivot];
            matrix[row] = std::array::from_fn(|column| matrix[row][column] - factor * matrix[pivot][column]);
            vector[row] -= factor * vector[pivot];
        }
    }
    std::array::from_fn(|row| vector[row] / matrix[row][row])
}
