//! The joints that can be set.

use std::collections::{BTreeMap, HashMap};

use armillary::motion::{Joint, JointList};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyString};

use crate::stage::Stage;

/// A stage's joints, by the ids of the nodes that they move.
#[derive(Default)]
pub struct Joints {
    pub list: JointList,
    /// In the list's order.
    pub ids: Vec<u32>,
    places_by_name: HashMap<String, usize>,
    /// The value that each has been set to, which a pickle needs.
    pub held: BTreeMap<u32, f64>,
}

impl Joints {
    /// Follows the adding or the removing of nodes.
    pub fn refresh(&mut self, stage: &Stage) {
        let engine = stage.engine();
        self.list = engine.joints();
        self.ids = self.list.entities().iter().map(|joint| engine.id_of(*joint)).collect();
        self.places_by_name = self.list.names().iter().cloned().zip(0..).collect();
        self.held.retain(|id, _| stage.entities.contains_key(id));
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
                let place = self.places_by_name.get(name.cast::<PyString>().ok()?.to_str().ok()?)?;
                entries.push((*place, value.cast::<PyFloat>().ok()?.value()));
            }
        } else {
            let array = given.extract::<PyReadonlyArray1<f64>>().ok()?;
            let values = array.as_slice().ok().filter(|values| values.len() == self.ids.len())?;
            entries.extend(values.iter().copied().enumerate());
        }
        let is_allowed = |(place, value): &(usize, f64)| {
            let (least, most) = self.list.limits()[*place];
            value.is_finite() && (least..=most).contains(value)
        };
        let by_id = entries.iter().map(|(place, value)| (self.ids[*place], *value));
        entries.iter().all(is_allowed).then(|| by_id.unzip())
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
