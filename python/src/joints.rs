//! The joints that can be set.

use std::collections::{BTreeMap, HashMap};

use armillary::Engine;
use armillary::bevy_ecs::prelude::Entity;
use armillary::motion::{Joint, JointList};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyString};

use crate::errors::OrRaise;
use crate::stage::Stage;

/// A joint that mimics no other.
pub struct FreeJoint {
    entity: Entity,
    pub name: String,
    pub limits: (f64, f64),
}

/// A stage's joints, by the ids of the nodes that they move.
#[derive(Default)]
pub struct Joints {
    pub free: BTreeMap<u32, FreeJoint>,
    ids_by_name: HashMap<String, u32>,
    /// The value that each has been set to, which a pickle needs.
    pub held: BTreeMap<u32, f64>,
}

impl Joints {
    /// Takes up the joint of a new node, if it has one that can be set.
    pub fn add(&mut self, engine: &Engine, entity: Entity) {
        let Some(joint) = engine
            .world()
            .get::<Joint>(entity)
            .filter(|joint| joint.leader().is_none())
        else {
            return;
        };
        let id = engine.id_of(entity);
        let name = joint.name().to_owned();
        let limits = joint.limits();
        self.ids_by_name.insert(name.clone(), id);
        self.free.insert(id, FreeJoint { entity, name, limits });
    }

    /// Forgets that of a node which is removed, and returns its name.
    pub fn remove(&mut self, id: u32) -> Option<String> {
        self.held.remove(&id);
        let name = self.free.remove(&id)?.name;
        self.ids_by_name.remove(&name);
        Some(name)
    }

    /// In the order of their ids.
    pub fn list(&self, stage: &Stage) -> PyResult<JointList> {
        let entities = self.free.values().map(|joint| joint.entity);
        JointList::new(stage.engine().world(), entities).or_raise("joints")
    }

    pub fn set(&mut self, stage: &mut Stage, ids: &[u32], values: &[f64]) -> PyResult<()> {
        stage.set_joints(ids, values)?;
        self.held.extend(ids.iter().zip(values));
        Ok(())
    }

    /// The ids and the values in a float64 array, or in a dict of floats by full names, if each is within its limits.
    ///
    /// Anything else is left to the checks in Python, which would add a tenth to the time of a small frame.
    pub fn read_if_plain(&self, given: &Bound<PyAny>) -> Option<(Vec<u32>, Vec<f64>)> {
        let mut entries = Vec::new();
        if let Ok(by_name) = given.cast_exact::<PyDict>() {
            for (name, value) in by_name {
                let id = self.ids_by_name.get(name.cast::<PyString>().ok()?.to_str().ok()?)?;
                entries.push((*id, value.cast::<PyFloat>().ok()?.value()));
            }
        } else {
            let array = given.extract::<PyReadonlyArray1<f64>>().ok()?;
            let values = array.as_slice().ok().filter(|values| values.len() == self.free.len())?;
            entries.extend(self.free.keys().copied().zip(values.iter().copied()));
        }
        let is_allowed = |(id, value): &(u32, f64)| {
            let (least, most) = self.free[id].limits;
            value.is_finite() && (least..=most).contains(value)
        };
        entries.iter().all(is_allowed).then(|| entries.into_iter().unzip())
    }
}

/// The name of the first of these joints that some row of values takes beyond its limits.
pub fn beyond_limits<'a>(stage: &'a Stage, ids: &[u32], rows: &[f64]) -> PyResult<Option<&'a str>> {
    for (column, id) in ids.iter().enumerate() {
        let mut own_values = rows.iter().skip(column).step_by(ids.len());
        if let Some(joint) = stage.engine().world().get::<Joint>(stage.entity(*id)?)
            && own_values.any(|value| joint.limit_warning(*value).is_some())
        {
            return Ok(Some(joint.name()));
        }
    }
    Ok(None)
}
