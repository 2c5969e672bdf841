//! From names and ids to entities.

use std::collections::HashMap;

use bevy_ecs::prelude::*;

use super::Engine;
use crate::camera::Camera;
use crate::error::{Result, ensure};
use crate::hierarchy::{Name, NodeId, Transform, find_by_name, in_order, select};
use crate::motion::{Joint, JointList, free_joints};
use crate::raycast::Lidar;

impl Engine {
    /// The entity with this [`Name`], or the only one whose name ends in `/name`.
    pub fn node(&self, name: &str) -> Result<Entity> {
        self.find::<Name>("node", name, |entity| Some(&self.world.get::<Name>(entity)?.0))
    }

    /// [`node`](Self::node), among the entities that have a [`Camera`].
    pub fn camera(&self, name: &str) -> Result<Entity> {
        self.find::<Camera>("camera", name, |entity| Some(&self.world.get::<Name>(entity)?.0))
    }

    /// [`node`](Self::node), among the entities that have a [`Lidar`].
    pub fn lidar(&self, name: &str) -> Result<Entity> {
        self.find::<Lidar>("lidar", name, |entity| Some(&self.world.get::<Name>(entity)?.0))
    }

    /// The entity of the [`Joint`] with this name, or of the only one whose name ends in `/name`.
    pub fn joint(&self, name: &str) -> Result<Entity> {
        self.find::<Joint>("joint", name, |entity| Some(self.world.get::<Joint>(entity)?.name()))
    }

    fn find<'a, Has: Component>(
        &self,
        kind: &str,
        wanted: &str,
        name_of: impl Fn(Entity) -> Option<&'a str>,
    ) -> Result<Entity> {
        let entities = select::<(Entity, &Has)>(&self.world)
            .into_iter()
            .map(|(entity, _)| entity);
        find_by_name(
            kind,
            wanted,
            entities.filter_map(|entity| Some((name_of(entity)?, entity))),
        )
    }

    /// What to call a node for a person: its name, or else what it is, such as `point light`.
    pub fn describe(&self, node: Entity) -> String {
        crate::scene::describe(&self.world, node)
    }

    /// Every entity that has a [`Camera`], in file order.
    pub fn cameras(&self) -> Vec<Entity> {
        in_order::<Camera>(&self.world)
    }

    /// Every entity that has a [`Lidar`], in file order.
    pub fn lidars(&self) -> Vec<Entity> {
        in_order::<Lidar>(&self.world)
    }

    /// Every joint that can be set, in file order. One that mimics another is not among them.
    pub fn joints(&self) -> JointList {
        JointList::new(&self.world, free_joints(&self.world)).expect("they were found by their joints")
    }

    /// The joints with these names, in this order.
    pub fn joint_list(&self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<JointList> {
        let entities: Result<Vec<Entity>> = names.into_iter().map(|name| self.joint(name.as_ref())).collect();
        JointList::new(&self.world, entities?)
    }

    /// Holds a joint at a value in radians or metres, or at its nearest limit.
    pub fn set_joint(&mut self, name: &str, value: f64) -> Result<()> {
        ensure!(value.is_finite(), "the value of joint `{name}` is not a finite number");
        let entity = self.joint(name)?;
        self.world
            .get_mut::<Joint>(entity)
            .expect("it was found by its joint")
            .set(value);
        Ok(())
    }

    /// What an id image holds where an entity shows: its [`NodeId`], or else 2³¹ plus its index.
    pub fn id_of(&self, entity: Entity) -> u32 {
        NodeId::in_images(self.world.get(entity), entity)
    }

    /// The entity that a value of an id image stands for. For many values, use [`entities_by_id`](Self::entities_by_id).
    pub fn entity_of(&self, id: u32) -> Option<Entity> {
        self.ids().find(|(own_id, _)| *own_id == id).map(|(_, entity)| entity)
    }

    /// The entity for each value that an id image can hold, but for 0.
    pub fn entities_by_id(&self) -> HashMap<u32, Entity> {
        self.ids().collect()
    }

    fn ids(&self) -> impl Iterator<Item = (u32, Entity)> {
        let nodes = select::<(Entity, Option<&NodeId>, &Transform)>(&self.world);
        nodes
            .into_iter()
            .map(|(entity, id, _)| (NodeId::in_images(id, entity), entity))
    }
}
