//! Collisions, distances and paths.

use std::path::PathBuf;

use armillary::bevy_ecs::prelude::Entity;
use armillary::contact::{Collisions, Excused};
use pyo3::prelude::*;

use super::World;
use crate::errors::OrRaise;
use crate::pool;

/// Two names, the distance, a point of each, and the normal.
type Contact = ((String, String), f64, [[f64; 3]; 2], [f64; 3]);

impl World {
    /// A node with no name is called by what it is.
    fn called(&self, node: Entity) -> String {
        self.name_of(node).unwrap_or_else(|| self.engine().describe(node))
    }

    fn both_called(&self, [one, other]: [Entity; 2]) -> (String, String) {
        (self.called(one), self.called(other))
    }

    fn ask<T: Send>(&mut self, py: Python, question: impl FnOnce(&Collisions) -> T + Send) -> PyResult<T> {
        /// The poses of more nodes than this are worth sharing among the threads.
        const FEW_NODES: usize = 2000;
        let is_small = self.stage.entities.len() <= FEW_NODES;
        let work = || Ok(question(&self.stage.settled().collisions()));
        if is_small {
            pool::run_briefly(py, work)
        } else {
            pool::run(py, work)
        }
    }
}

#[pymethods]
impl World {
    /// The names of each pair of nodes that collide.
    fn collisions(&mut self, py: Python) -> PyResult<Vec<(String, String)>> {
        let pairs = self.ask(py, |collisions| collisions.pairs())?;
        Ok(pairs.into_iter().map(|pair| self.both_called(pair)).collect())
    }

    /// One for each pair that collides, or is within this distance of doing so.
    fn contacts(&mut self, py: Python, within: f64) -> PyResult<Vec<Contact>> {
        let found = self.ask(py, |collisions| collisions.contacts(within))?;
        let found = found.into_iter().map(|own| {
            let points = own.points.map(Into::into);
            (self.both_called(own.nodes), own.distance, points, own.normal.into())
        });
        Ok(found.collect())
    }

    /// The names of the nodes that one collides with.
    fn overlaps(&mut self, py: Python, id: u32) -> PyResult<Vec<String>> {
        let node = self.stage.entity(id)?;
        let others = self.ask(py, |collisions| collisions.overlaps(node))?.or_raise("name")?;
        Ok(others.into_iter().map(|other| self.called(other)).collect())
    }

    /// The metres between two nodes.
    fn distance(&mut self, py: Python, first: u32, second: u32) -> PyResult<f64> {
        let (one, other) = (self.stage.entity(first)?, self.stage.entity(second)?);
        let distance = self.ask(py, |collisions| collisions.distance(one, other))?;
        distance.or_raise(&format!("`{}` and `{}`", self.called(one), self.called(other)))
    }

    /// The ids of the nodes that one has been excused from.
    fn excused(&self, id: u32) -> PyResult<Vec<u32>> {
        let world = self.engine().world();
        let others = world
            .get::<Excused>(self.stage.entity(id)?)
            .into_iter()
            .flat_map(|own| &own.0);
        let still_there = others.filter(|other| world.get_entity(**other).is_ok());
        Ok(still_there.map(|other| self.engine().id_of(*other)).collect())
    }

    /// Sets those. A pickle may name a node that has since been removed.
    fn set_excused(&mut self, id: u32, others: Vec<u32>) -> PyResult<()> {
        let node = self.stage.entity(id)?;
        let others = others.iter().filter_map(|id| self.stage.entity(*id).ok()).collect();
        self.stage
            .engine_mut()
            .world_mut()
            .entity_mut(node)
            .insert(Excused(others));
        Ok(())
    }

    /// The ids of each pair that an SRDF excuses, and its warnings.
    fn read_srdf(&self, path: PathBuf, robot: Option<u32>) -> PyResult<(Vec<[u32; 2]>, Vec<String>)> {
        let robot = robot.map(|id| self.stage.entity(id)).transpose()?;
        let (pairs, warnings) = self.engine().read_srdf(path, robot).or_raise("path")?;
        let ids = pairs.into_iter().map(|pair| pair.map(|link| self.engine().id_of(link)));
        Ok((ids.collect(), warnings.iter().map(ToString::to_string).collect()))
    }

    /// The postures of a clear path to these values of all the joints, if one is found.
    fn plan(&mut self, py: Python, goal: Vec<f64>, seed: u64) -> PyResult<Option<Vec<Vec<f64>>>> {
        let joints = self.joints.list(&self.stage)?;
        pool::run(py, || {
            let path = self.stage.settled().plan(&joints, &goal, seed);
            Ok(path.or_raise("goal")?.ok())
        })
    }
}
