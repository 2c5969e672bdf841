//! Many joints at once, in a fixed order.

use bevy_ecs::prelude::*;

use super::Joint;
use crate::error::{Error, Result, ensure};
use crate::hierarchy::in_order;

/// Joints that were looked up once, and can then be set from a slice with no search.
///
/// ```
/// let mut engine = armillary::Engine::open("robot-arm")?;
/// let arm = engine.joint_list(["shoulder", "elbow"])?;
/// arm.set(engine.world_mut(), &[0.25, 1.0])?;
/// assert_eq!(arm.values(engine.world())?, [0.25, 1.0]);
/// # Ok::<(), armillary::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct JointList {
    entities: Vec<Entity>,
    names: Vec<String>,
    limits: Vec<(f64, f64)>,
}

/// The joints that can be set, in file order. One that mimics another is not among them.
pub(crate) fn free_joints(world: &World) -> Vec<Entity> {
    let mut joints = in_order::<Joint>(world);
    joints.retain(|entity| world.get::<Joint>(*entity).is_some_and(|joint| joint.mimic.is_none()));
    joints
}

impl JointList {
    /// The joints of these entities, in this order.
    pub fn new(world: &World, entities: impl IntoIterator<Item = Entity>) -> Result<Self> {
        let mut list = Self::default();
        for entity in entities {
            let joint = world
                .get::<Joint>(entity)
                .ok_or_else(|| Error::new(format_args!("entity {entity} has no joint")))?;
            list.entities.push(entity);
            list.names.push(joint.name().to_owned());
            list.limits.push(joint.limits());
        }
        Ok(list)
    }

    /// How many joints it has.
    pub fn len(&self) -> usize {
        self.entities.len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.entities.is_empty()
    }

    /// The entity of each joint.
    pub fn entities(&self) -> &[Entity] {
        &self.entities
    }

    /// The name of each joint.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The least and the greatest value of each joint, which may be infinite.
    pub fn limits(&self) -> &[(f64, f64)] {
        &self.limits
    }

    /// The value of each joint, in radians or metres.
    pub fn values(&self, world: &World) -> Result<Vec<f64>> {
        let value = |index: usize| {
            world
                .get::<Joint>(self.entities[index])
                .map(Joint::value)
                .ok_or_else(|| self.gone(index))
        };
        (0..self.len()).map(value).collect()
    }

    /// Holds each joint at its value, in radians or metres, or at its nearest limit. On an error, none has changed.
    pub fn set(&self, world: &mut World, values: &[f64]) -> Result<()> {
        self.check(values, |entity| world.get::<Joint>(entity).is_some())?;
        for (entity, value) in self.entities.iter().zip(values) {
            if let Some(mut joint) = world.get_mut::<Joint>(*entity) {
                joint.set(*value);
            }
        }
        Ok(())
    }

    /// [`set`](Self::set), for a system.
    pub fn set_in(&self, joints: &mut Query<&mut Joint>, values: &[f64]) -> Result<()> {
        self.check(values, |entity| joints.contains(entity))?;
        for (entity, value) in self.entities.iter().zip(values) {
            if let Ok(mut joint) = joints.get_mut(*entity) {
                joint.set(*value);
            }
        }
        Ok(())
    }

    pub(crate) fn check(&self, values: &[f64], has_joint: impl Fn(Entity) -> bool) -> Result<()> {
        ensure!(
            values.len() == self.len(),
            "{} values do not match {} joints",
            values.len(),
            self.len()
        );
        for (index, value) in values.iter().enumerate() {
            ensure!(
                value.is_finite(),
                "the value of joint `{}` is not a finite number",
                self.names[index]
            );
            if !has_joint(self.entities[index]) {
                return Err(self.gone(index));
            }
        }
        Ok(())
    }

    fn gone(&self, index: usize) -> Error {
        Error::new(format_args!("joint `{}` is no longer in this world", self.names[index]))
    }
}
