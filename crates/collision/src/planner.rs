//! Paths between postures, by RRT-Connect (Kuffner and LaValle, 2000). Each is then shortened and its corners rounded.

use std::f64::consts::PI;

use crate::mechanism::Mechanism;
use crate::motion::{Checker, between};

/// The search gives up after so many random postures.
const MOST_SAMPLES: usize = 6000;
/// So many searches only sample their steps, which is much quicker. Their paths are proved afterwards.
const QUICK_SEARCHES: usize = 4;
/// A tree grows by steps of this share of the robot's reach.
const STEP_SHARE: f64 = 0.35;
/// The lightest joint still counts for this share of the reach, so that a wrist does not spin for nothing.
const LEAST_WEIGHT: f64 = 0.2;
const SHORTCUTS: usize = 40;
/// A shortcut must save this share of the path, or proving it is not worth the time.
const LEAST_SAVING: f64 = 0.01;
const ROUNDINGS: usize = 3;
/// A corner is cut at the first of these shares of its two sides that is clear.
const CUTS: [f64; 3] = [0.25, 0.1, 0.03];

type Posture = Vec<f64>;

/// Why there is no path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoPath {
    /// These two objects touch at the start.
    AtStart([usize; 2]),
    /// These two touch at the goal.
    AtGoal([usize; 2]),
    /// The search has given up.
    NotFound,
}

/// Postures from `start` to `goal`, with a clear straight step from each to the next. A seed always gives the same.
pub fn plan(mechanism: &Mechanism, start: &[f64], goal: &[f64], seed: u64) -> Result<Vec<Posture>, NoPath> {
    if let Some(pair) = mechanism.touching(start).next() {
        return Err(NoPath::AtStart(pair));
    }
    if let Some(pair) = mechanism.touching(goal).next() {
        return Err(NoPath::AtGoal(pair));
    }
    let mut planner = Planner::new(mechanism, start, goal, seed);
    if planner.is_clear(start, goal) {
        return Ok(vec![start.to_vec(), goal.to_vec()]);
    }
    let mut path = planner.proved_path(start, goal).ok_or(NoPath::NotFound)?;
    planner.shorten(&mut path);
    for _ in 0..ROUNDINGS {
        path = planner.rounded(&path);
    }
    Ok(path)
}

/// SplitMix64, by Steele, Lea and Flood. It is written out so that no update of a crate can change a path.
struct Random(u64);

impl Random {
    /// From 0 up to 1.
    fn share(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ (mixed >> 31)) as f64 / (u64::MAX as f64).next_up()
    }
}

/// Each posture, with the number of the one that it was reached from. The root has its own.
struct Tree(Vec<(Posture, usize)>);

impl Tree {
    /// From the newest posture back to the root.
    fn way_back(&self) -> impl Iterator<Item = Posture> {
        let parent = |node: &usize| (*node > 0).then(|| self.0[*node].1);
        std::iter::successors(Some(self.0.len() - 1), parent).map(|node| self.0[node].0.clone())
    }
}

struct Planner<'a> {
    checker: Checker<'a>,
    random: Random,
    /// Where each variable is sampled.
    ranges: Vec<(f64, f64)>,
    /// About how many metres a unit of each moves the robot.
    weights: Vec<f64>,
    samples_left: usize,
}

impl<'a> Planner<'a> {
    fn new(mechanism: &'a Mechanism, start: &[f64], goal: &[f64], seed: u64) -> Self {
        let checker = Checker::new(mechanism, [start, goal]);
        let mut weights = vec![LEAST_WEIGHT * checker.reach; start.len()];
        for (axis, lever) in mechanism.levers.iter().flatten() {
            let weight = &mut weights[mechanism.axes[*axis].variable];
            *weight = weight.max(*lever);
        }
        // Half a turn beyond either end reaches every angle.
        let range = |variable: usize| {
            let (low, high) = mechanism.limits[variable];
            let (one, other) = (start[variable], goal[variable]);
            (low.max(one.min(other) - PI), high.min(one.max(other) + PI))
        };
        Self {
            checker,
            random: Random(seed),
            ranges: (0..start.len()).map(range).collect(),
            weights,
            samples_left: MOST_SAMPLES,
        }
    }

    fn distance(&self, one: &[f64], other: &[f64]) -> f64 {
        let parts = one.iter().zip(other).zip(&self.weights);
        let parts = parts.map(|((one, other), weight)| (one - other) * weight);
        parts.map(|part| part * part).sum::<f64>().sqrt()
    }

    fn length(&self, path: &[Posture]) -> f64 {
        path.windows(2).map(|step| self.distance(&step[0], &step[1])).sum()
    }

    fn is_clear(&mut self, from: &[f64], to: &[f64]) -> bool {
        self.checker.seems_clear(from, to) && self.checker.is_clear(from, to)
    }

    fn proved_path(&mut self, start: &[f64], goal: &[f64]) -> Option<Vec<Posture>> {
        for _ in 0..QUICK_SEARCHES {
            let path = self.search(start, goal, false)?;
            if let Some(proved) = self.straightened(&path) {
                return Some(proved);
            }
        }
        let path = self.search(start, goal, true)?;
        self.straightened(&path).or(Some(path))
    }

    /// Grows a tree from each end towards random postures, and the other tree towards that one, until they meet.
    fn search(&mut self, start: &[f64], goal: &[f64], proves: bool) -> Option<Vec<Posture>> {
        let mut trees = [start, goal].map(|root| Tree(vec![(root.to_vec(), 0)]));
        loop {
            self.samples_left = self.samples_left.checked_sub(1)?;
            let anywhere = |(low, high): &(f64, f64)| low + (high - low) * self.random.share();
            let sample: Posture = self.ranges.iter().map(anywhere).collect();
            let side = self.samples_left % 2;
            let Some(grown) = self.grow(&mut trees[side], &sample, proves) else {
                continue;
            };
            while let Some(reached) = self.grow(&mut trees[1 - side], &grown, proves) {
                if reached == grown {
                    let mut path: Vec<Posture> = trees[0].way_back().collect();
                    path.reverse();
                    path.extend(trees[1].way_back().skip(1));
                    return Some(path);
                }
            }
        }
    }

    /// Adds one step towards a target, if that is clear.
    fn grow(&mut self, tree: &mut Tree, target: &[f64], proves: bool) -> Option<Posture> {
        /// However far off a target is, it is no more steps away than this.
        const MOST_STEPS: f64 = 50.0;
        let distances = tree.0.iter().map(|(posture, _)| self.distance(posture, target));
        let (nearest, distance) = distances.enumerate().min_by(|one, other| one.1.total_cmp(&other.1))?;
        let from = &tree.0[nearest].0;
        let share = (STEP_SHARE * self.checker.reach / distance).max(1.0 / MOST_STEPS);
        let to = if share < 1.0 {
            between(from, target, share)
        } else {
            target.to_vec()
        };
        let is_clear = self.checker.seems_clear(from, &to) && (!proves || self.checker.is_clear(from, &to));
        is_clear.then(|| {
            tree.0.push((to.clone(), nearest));
            to
        })
    }

    /// Goes from each posture straight to the furthest that it can. `None` if it cannot even go to the next.
    fn straightened(&mut self, path: &[Posture]) -> Option<Vec<Posture>> {
        let mut kept = vec![path[0].clone()];
        let mut here = 0;
        while here < path.len() - 1 {
            here = (here + 1..path.len()).rfind(|there| self.is_clear(&path[here], &path[*there]))?;
            kept.push(path[here].clone());
        }
        Some(kept)
    }

    /// Joins random points of two steps, wherever that is shorter and clear.
    fn shorten(&mut self, path: &mut Vec<Posture>) {
        for _ in 0..SHORTCUTS {
            let steps = (path.len() - 1) as f64;
            let [one, other] = [self.random.share() * steps, self.random.share() * steps];
            let [(first, from), (last, to)] = [one.min(other), one.max(other)].map(|place| {
                let step = place as usize;
                (step, between(&path[step], &path[step + 1], place.fract()))
            });
            let old = self.length(&path[first..=last + 1]);
            let new = self.length(&[path[first].clone(), from.clone(), to.clone(), path[last + 1].clone()]);
            if old - new > LEAST_SAVING * self.length(path) && self.is_clear(&from, &to) {
                path.splice(first + 1..=last, [from, to]);
            }
        }
    }

    /// One round of Chaikin's corner cutting. What is left of each old step is known to be clear.
    fn rounded(&mut self, path: &[Posture]) -> Vec<Posture> {
        let mut rounded = vec![path[0].clone()];
        for [before, corner, after] in path.array_windows() {
            let mut cuts = CUTS
                .iter()
                .map(|cut| [before, after].map(|side| between(corner, side, *cut)));
            match cuts.find(|[from, to]| self.checker.is_clear(from, to)) {
                Some(cut) => rounded.extend(cut),
                None => rounded.push(corner.clone()),
            }
        }
        rounded.extend(path.last().cloned());
        rounded
    }
}
