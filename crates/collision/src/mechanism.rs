//! Objects that joints move, by the product of exponentials: each joint is a line in the world as that stands now.

use armillary_core::geometry::Quartic;
use glam::DVec3;
use parry3d_f64::math::{Pose, Rotation};

use crate::convert::{from_parry, to_parry};
use crate::object::{Object, Posed};

/// A joint, where it is now.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    /// The axis that carries it, which comes earlier in the list.
    pub parent: Option<usize>,
    /// Whether it slides. Otherwise it turns.
    pub is_prismatic: bool,
    /// A point on it.
    pub origin: DVec3,
    /// A unit vector for one that turns, and for one that slides, how far a unit of its value takes it.
    pub direction: DVec3,
    /// Its value now.
    pub value: f64,
    /// The place in a posture of the number that drives it.
    pub variable: usize,
    /// From that number to its value.
    pub coupling: Quartic,
}

/// A robot among obstacles. A *posture* has one number for each of its variables.
pub struct Mechanism {
    pub(crate) axes: Vec<Axis>,
    /// Each with the axis that moves it, if any does.
    pub(crate) objects: Vec<(Object, Option<usize>)>,
    /// The objects that must stay apart.
    pub(crate) pairs: Vec<[usize; 2]>,
    pub(crate) limits: Vec<(f64, f64)>,
    /// For each object, the axes that move it from the nearest on, each with the most that a unit of its value can.
    pub(crate) levers: Vec<Vec<(usize, f64)>>,
}

/// How each axis has moved what it carries.
pub(crate) type Frames = Vec<Pose>;

impl Mechanism {
    /// `limits` must be finite. Each object comes with the axis that moves it. `counts` says which pairs of them must stay apart; it is asked
    /// only of those that the joints could bring together.
    pub fn new(
        axes: Vec<Axis>,
        limits: Vec<(f64, f64)>,
        objects: Vec<(Object, Option<usize>)>,
        counts: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let mut mechanism = Self {
            axes,
            objects,
            pairs: Vec::new(),
            limits,
            levers: Vec::new(),
        };
        let (levers, reaches): (_, Vec<_>) = (0..mechanism.objects.len()).map(|own| mechanism.reach_of(own)).unzip();
        mechanism.levers = levers;
        for (first, (object, axis)) in mechanism.objects.iter().enumerate() {
            let Some((centre, radius)) = reaches[first] else {
                continue;
            };
            for (second, (other, other_axis)) in mechanism.objects.iter().enumerate() {
                let can_meet = match other_axis {
                    Some(_) => second > first && other_axis != axis,
                    None => other.at_rest().distance_from_box(to_parry(centre)) <= radius,
                };
                if can_meet && object.meets(other) && counts(first, second) {
                    mechanism.pairs.push([first, second]);
                }
            }
        }
        mechanism
    }

    /// An object's levers, and a ball that it never leaves if it moves at all.
    #[allow(clippy::type_complexity, reason = "it is taken apart at once")]
    fn reach_of(&self, number: usize) -> (Vec<(usize, f64)>, Option<(DVec3, f64)>) {
        let (object, first_axis) = &self.objects[number];
        let mut centre = from_parry(object.at_rest().centre());
        let mut radius = object.geometry.radius;
        let mut levers = Vec::new();
        for number in std::iter::successors(*first_axis, |number| self.axes[*number].parent) {
            let axis = &self.axes[number];
            if axis.is_prismatic {
                levers.push((number, axis.direction.length()));
                radius += axis.direction.length() * self.travel(axis);
            } else {
                // The ball sweeps out a ring, around its foot on the axis.
                let foot = axis.origin + (centre - axis.origin).project_onto_normalized(axis.direction);
                radius += centre.distance(foot);
                centre = foot;
                levers.push((number, radius));
            }
        }
        (levers, first_axis.map(|_| (centre, radius)))
    }

    /// How far an axis's value can get from what it is now.
    fn travel(&self, axis: &Axis) -> f64 {
        let (low, high) = self.limits[axis.variable];
        (axis.coupling.at(low) - axis.value).abs() + most_change(axis.coupling, low, high)
    }

    pub(crate) fn frames(&self, posture: &[f64], frames: &mut Frames) {
        frames.clear();
        for axis in &self.axes {
            let amount = axis.coupling.at(posture[axis.variable]) - axis.value;
            let direction = to_parry(axis.direction);
            let own = if axis.is_prismatic {
                Pose::from_translation(direction * amount)
            } else {
                let rotation = Rotation::from_axis_angle(direction, amount);
                Pose::from_parts(to_parry(axis.origin) - rotation * to_parry(axis.origin), rotation)
            };
            frames.push(axis.parent.map_or(own, |parent| frames[parent] * own));
        }
    }

    pub(crate) fn posed(&self, number: usize, frames: &Frames) -> Posed<'_> {
        let (object, axis) = &self.objects[number];
        let mut posed = object.at_rest();
        if let Some(axis) = axis {
            posed.pose = frames[*axis] * posed.pose;
        }
        posed
    }

    /// The pairs of objects that touch in a posture.
    pub fn touching(&self, posture: &[f64]) -> impl Iterator<Item = [usize; 2]> + use<'_> {
        let mut frames = Frames::new();
        self.frames(posture, &mut frames);
        let touches = move |pair: &[usize; 2]| {
            self.posed(pair[0], &frames)
                .is_within(self.posed(pair[1], &frames), 0.0)
        };
        self.pairs.iter().copied().filter(touches)
    }

    /// An object as it would be in a posture.
    pub fn object_at(&self, number: usize, posture: &[f64]) -> Object {
        let mut frames = Frames::new();
        self.frames(posture, &mut frames);
        let mut object = self.objects[number].0.clone();
        object.pose = self.posed(number, &frames).pose;
        object
    }

    /// Lets each pair that `counts` refuses touch from now on.
    pub fn keep_pairs(&mut self, counts: impl Fn([usize; 2]) -> bool) {
        self.pairs.retain(|pair| counts(*pair));
    }

    /// The most that each axis's value changes on a straight step.
    pub(crate) fn changes(&self, from: &[f64], to: &[f64]) -> Vec<f64> {
        let change = |axis: &Axis| most_change(axis.coupling, from[axis.variable], to[axis.variable]);
        self.axes.iter().map(change).collect()
    }

    /// The most that any point can move on a straight step.
    pub fn most_motion(&self, from: &[f64], to: &[f64]) -> f64 {
        let changes = self.changes(from, to);
        let motion = |levers: &Vec<(usize, f64)>| levers.iter().map(|(axis, lever)| changes[*axis] * lever).sum();
        self.levers.iter().map(motion).fold(0.0, f64::max)
    }
}

/// The length of a step, times a bound on the slope along it.
fn most_change(coupling: Quartic, from: f64, to: f64) -> f64 {
    let steepest = Quartic(coupling.0.map(f64::abs)).slope(from.abs().max(to.abs()));
    steepest * (to - from).abs()
}
