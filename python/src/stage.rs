//! An engine whose nodes are known by id, and which is brought up to date only when it is read.

use std::collections::HashMap;

use armillary::asset::Color;
use armillary::bevy_ecs::prelude::{Entity, EntityRef};
use armillary::camera::Viewpoint;
use armillary::glam::{DAffine3, DMat3, Vec4, dvec3};
use armillary::motion::Joint;
use armillary::{Camera, Engine, Light, Parent, Up};
use pyo3::prelude::*;

use crate::errors::{OrRaise, refuse};

/// In Python a camera or a light faces its +Z with y down, as in OpenCV. In the engine it faces -Z with y up. This
/// half turn about x goes either way.
pub const HALF_TURN: DAffine3 = DAffine3 {
    matrix3: DMat3::from_diagonal(dvec3(1.0, -1.0, -1.0)),
    ..DAffine3::IDENTITY
};

/// Nothing at all, as a background.
pub const CLEAR: Color = Color(Vec4::ZERO);

pub fn up_from(name: &str) -> PyResult<Up> {
    match name {
        "y" => Ok(Up::Y),
        "z" => Ok(Up::Z),
        _ => refuse("up", format_args!("expected 'y' or 'z', not {name:?}")),
    }
}

/// Between the frame that Python sees of a node and the node's own, either way.
pub fn turn_of(node: EntityRef) -> DAffine3 {
    if node.contains::<Camera>() || node.contains::<Light>() {
        HALF_TURN
    } else {
        DAffine3::IDENTITY
    }
}

/// The view that a scene opens with.
#[derive(Clone, Copy)]
struct Opening {
    viewpoint: Viewpoint,
    /// The id of its camera, or of the node that a free one rides with. The entity is another in each duplicate.
    node: Option<u32>,
}

pub struct Stage {
    engine: Engine,
    pub entities: HashMap<u32, Entity>,
    /// What RGBA images have behind the scene.
    pub clear_color: Color,
    opening: Opening,
    is_settled: bool,
    /// How many nodes have been settled one by one since the last change.
    settled_singly: usize,
}

impl Stage {
    /// The engine must not have been settled yet, which would make up a view if it has none.
    pub fn new(engine: Engine) -> Self {
        let viewpoint = *engine.world().resource();
        let node = match viewpoint {
            Viewpoint::Node(camera) => Some(camera),
            Viewpoint::Free(free) => free.anchor,
            _ => None,
        };
        let opening = Opening {
            viewpoint,
            node: node.map(|node| engine.id_of(node)),
        };
        Self {
            entities: engine.entities_by_id(),
            engine,
            clear_color: CLEAR,
            opening,
            is_settled: false,
            settled_singly: 0,
        }
    }

    pub fn duplicate(&self) -> Self {
        Self {
            clear_color: self.clear_color,
            opening: self.opening,
            is_settled: true,
            ..Self::new(self.engine.duplicate())
        }
    }

    /// The engine, in which the world matrices may be out of date.
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    pub fn engine_mut(&mut self) -> &mut Engine {
        self.is_settled = false;
        self.settled_singly = 0;
        &mut self.engine
    }

    /// Call it only on the pool.
    pub fn settled(&mut self) -> &Engine {
        if !self.is_settled {
            self.engine.settle();
            self.is_settled = true;
        }
        &self.engine
    }

    pub fn entity(&self, id: u32) -> PyResult<Entity> {
        match self.entities.get(&id) {
            Some(entity) => Ok(*entity),
            None => refuse("id", format_args!("no node has the id {id}")),
        }
    }

    pub fn entities_of(&self, ids: &[u32]) -> PyResult<Vec<Entity>> {
        ids.iter().map(|id| self.entity(*id)).collect()
    }

    pub fn turn_of(&self, node: Entity) -> DAffine3 {
        turn_of(self.engine.world().entity(node))
    }

    /// A node, its parent, and so on up to a root.
    pub fn ancestry(&self, node: Entity) -> impl Iterator<Item = Entity> {
        std::iter::successors(Some(node), |node| Some(self.engine.world().get::<Parent>(*node)?.0))
    }

    /// The engine, in which only this node and those above it need be up to date.
    pub fn settled_at(&mut self, node: Entity) -> &Engine {
        // Once as much has gone into single nodes as all of them take, the rest may as well come free.
        if self.is_settled || self.settled_singly > self.entities.len() {
            return self.settled();
        }
        self.settled_singly += self.ancestry(node).count();
        self.engine.settle_node(node);
        &self.engine
    }

    /// The same, with all that is under the node.
    pub fn settled_under(&mut self, root: Entity) -> &Engine {
        if !self.is_settled {
            self.engine.settle_subtree(root);
        }
        &self.engine
    }

    pub fn pose(&mut self, id: u32) -> PyResult<DAffine3> {
        let node = self.entity(id)?;
        Ok(self.settled_at(node).pose(node).or_raise("name")? * self.turn_of(node))
    }

    /// Returns the node's new matrix at rest.
    pub fn set_pose(&mut self, id: u32, pose: DAffine3) -> PyResult<DAffine3> {
        let node = self.entity(id)?;
        // A loose object's pose depends on nothing else, so no body is stepped for its sake.
        let entity = self.engine.world().entity(node);
        if entity.contains::<Parent>() || entity.contains::<Joint>() {
            self.settled_at(node);
        }
        let pose = pose * self.turn_of(node);
        self.engine_mut().set_pose(node, pose).or_raise("pose")
    }

    /// Holds each joint at its value, or at its nearest limit.
    pub fn set_joints(&mut self, ids: &[u32], values: &[f64]) -> PyResult<()> {
        for (id, value) in ids.iter().zip(values) {
            let node = self.entity(*id)?;
            if let Some(mut joint) = self.engine_mut().world_mut().get_mut::<Joint>(node) {
                joint.set(*value);
            }
        }
        Ok(())
    }

    /// A camera by id; or else the scene's own view, or else its first camera, if it has either.
    pub fn viewpoint(&self, camera: Option<u32>) -> PyResult<Option<Viewpoint>> {
        if let Some(id) = camera {
            return Ok(Some(self.entity(id)?.into()));
        }
        let node = self.opening.node.and_then(|id| self.entities.get(&id).copied());
        let is_gone = self.opening.node.is_some() && node.is_none();
        let opening = match self.opening.viewpoint {
            Viewpoint::Free(mut free) if !is_gone => {
                free.anchor = node;
                Some(Viewpoint::Free(free))
            }
            _ => node.map(Viewpoint::Node),
        };
        Ok(opening.or_else(|| Some(Viewpoint::Node(*self.engine.cameras().first()?))))
    }
}
