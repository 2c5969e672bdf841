//! Inverse kinematics and rays.

use armillary::Engine;
use armillary::geometry::Ray;
use armillary::glam::{DAffine3, DQuat};
use armillary::motion::JointList;
use armillary::motion::ik::{Chain, Target};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::errors::OrRaise;
use crate::pool::Stop;
use crate::stage::Stage;

/// Every joint's value, whether the target was reached, and the distance and the angle that remain.
pub type Solution = (Vec<f64>, bool, f64, f64);

/// A ray's distance, point and normal.
pub type Hit = [f64; 7];
const MISS: Hit = [f64::INFINITY, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
/// Fewer rays than this are not worth another thread.
const PARALLEL_RAYS: usize = 16;

/// A joint that does not move the tip keeps its value.
pub fn solve(
    stage: &mut Stage,
    joints: &JointList,
    tip: u32,
    goal: DAffine3,
    has_attitude: bool,
) -> PyResult<Solution> {
    let tip = stage.entity(tip)?;
    let goal = goal * stage.turn_of(tip);
    let mut target = Target::position(goal.translation);
    target.orientation = has_attitude.then(|| DQuat::from_mat3(&goal.matrix3).normalize());
    let world = stage.settled().world();
    let solution = Chain::new(world, tip).or_raise("tip")?.solve(&target);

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

/// Each ray is an origin and a direction.
pub fn cast(engine: &Engine, rays: &[[f64; 6]], hits: &mut [Hit], ids: &mut [u32], stop: &Stop) {
    let answers = hits.par_iter_mut().zip(ids).zip(rays).with_min_len(PARALLEL_RAYS);
    answers.for_each(|((answer, id), &[x, y, z, along_x, along_y, along_z])| {
        if stop.is_requested() {
            return;
        }
        let ray = Ray {
            origin: [x, y, z].into(),
            direction: [along_x, along_y, along_z].into(),
        };
        *answer = MISS;
        *id = 0;
        if let Some(hit) = engine.cast_ray(&ray) {
            answer[0] = hit.distance;
            hit.point.write_to_slice(&mut answer[1..]);
            hit.normal.write_to_slice(&mut answer[4..]);
            *id = engine.id_of(hit.entity);
        }
    });
}
