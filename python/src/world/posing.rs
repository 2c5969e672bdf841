//! Time, joints and poses.

use std::collections::BTreeMap;

use armillary::motion::Clock;
use pyo3::prelude::*;

use super::World;
use crate::arrays::{Input, Rows, affine_from, rows_of};
use crate::errors::OrRaise;
use crate::{joints, pool, queries};

#[pymethods]
impl World {
    /// The time that animations show.
    fn time(&self) -> f64 {
        self.engine().world().resource::<Clock>().seconds
    }

    /// Sets that time.
    fn set_time(&mut self, seconds: f64) -> PyResult<()> {
        self.engine().check_time(seconds).or_raise("seconds")?;
        self.stage.engine_mut().set_time(seconds);
        Ok(())
    }

    /// The id, name and limits of each joint that can be set, from one id on.
    #[pyo3(signature = (first=0))]
    fn joints(&self, first: u32) -> Vec<(u32, &str, (f64, f64))> {
        let joints = self.joints.free.range(first..);
        joints.map(|(id, joint)| (*id, &joint.name[..], joint.limits)).collect()
    }

    /// The values of all those joints.
    fn joint_values(&mut self, py: Python) -> PyResult<Vec<f64>> {
        let list = self.joints.list(&self.stage)?;
        pool::run(py, || list.values(self.stage.settled().world()).or_raise("joints"))
    }

    /// The name of the first of these joints that some row of values takes beyond its limits.
    fn beyond_limits(&self, ids: Vec<u32>, values: Input<f64>) -> PyResult<Option<&str>> {
        joints::beyond_limits(&self.stage, &ids, values.as_slice()?)
    }

    /// Holds each of these joints at its value.
    fn set_joints(&mut self, ids: Vec<u32>, values: Vec<f64>) -> PyResult<()> {
        self.joints.set(&mut self.stage, &ids, &values)
    }

    /// Sets joints from just what a caller gave, if that needs no conversion, error or warning. Returns whether it did.
    fn set_joints_if_plain(&mut self, given: &Bound<PyAny>) -> PyResult<bool> {
        let Some((ids, values)) = self.joints.read_if_plain(given) else {
            return Ok(false);
        };
        self.set_joints(ids, values)?;
        Ok(true)
    }

    /// The value that each joint has been set to, by id.
    fn held_joints(&self) -> BTreeMap<u32, f64> {
        self.joints.held.clone()
    }

    /// World from node.
    fn pose(&mut self, py: Python, id: u32) -> PyResult<Rows> {
        pool::run(py, || self.stage.pose(id).map(rows_of))
    }

    /// Moves a node in the world, and returns what `set_rest` takes to do the same again.
    fn set_pose(&mut self, py: Python, id: u32, pose: Rows) -> PyResult<Rows> {
        pool::run(py, || self.stage.set_pose(id, affine_from(&pose)).map(rows_of))
    }

    /// Sets a node's matrix in its parent's frame, before its own motion.
    fn set_rest(&mut self, id: u32, rest: Rows) -> PyResult<()> {
        let node = self.stage.entity(id)?;
        self.stage
            .engine_mut()
            .set_rest(node, affine_from(&rest))
            .or_raise("pose")
    }

    /// Solves for the joints that bring a node to a pose, or only to its position.
    fn solve(
        &mut self,
        py: Python,
        tip: u32,
        target: Rows,
        has_attitude: bool,
        avoids_collisions: bool,
    ) -> PyResult<queries::Solution> {
        let target = affine_from(&target);
        let joints = self.joints.list(&self.stage)?;
        pool::run(py, || {
            queries::solve(&mut self.stage, &joints, tip, target, has_attitude, avoids_collisions)
        })
    }
}
