//! Inverse kinematics.

use armillary::glam::{DAffine3, DQuat};
use armillary::motion::JointList;
use armillary::motion::ik::{Chain, Target};
use pyo3::prelude::*;

use crate::errors::OrRaise;
use crate::stage::Stage;

/// Every joint's value, whether the target was reached, and the distance and the angle that remain.
pub type Solution = (Vec<f64>, bool, f64, f64);

/// A joint that does not move the tip keeps its value.
pub fn solve(
    stage: &mut Stage,
    joints: &JointList,
    tip: u32,
    goal: DAffine3,
    has_attitude: bool,
    avoids_collisions: bool,
) -> PyResult<Solution> {
    let tip = stage.entity(tip)?;
    let goal = goal * stage.turn_of(tip);
    let mut target = Target::position(goal.translation);
    target.orientation = has_attitude.then(|| DQuat::from_mat3(&goal.matrix3).normalize());
    let engine = stage.settled();
    let world = engine.world();
    let solution = match avoids_collisions {
        true => engine.solve_clear(tip, &target),
        false => Chain::new(world, tip).map(|chain| chain.solve(&target)),
    };
    let solution = solution.or_raise("tip")?;

    let mut values = joints.values(world).or_raise("tip")?;
    for (joint, value) in joints.entities().iter().zip(&mut values) {
        if let Some((_, solved)) = solution.joints.iter().find(|(other, _)| other == joint) {
            *value = *solved;
        }
    }
    Ok((
        values,
        solution.reached,
        solution.position_error,
        solution.orientation_error,
    ))
}
