//! What some joints can do without a collision.

use std::f64::consts::PI;
use std::sync::Arc;

use armillary_collision::{Axis, Mechanism, NoPath};
use armillary_core::geometry::Quartic;
use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;

use super::collisions::Collisions;
use crate::hierarchy::GlobalTransform;
use crate::motion::{Joint, JointKind};

/// Why there is no path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blocked {
    /// These two nodes touch where the joints are now.
    AtStart([Entity; 2]),
    /// These two would touch at the goal.
    AtGoal([Entity; 2]),
    /// The search has given up. Another seed may find a narrow way.
    NoWayFound,
}

/// Some joints, and all that they could run into. A *posture* has a value for each, in their order.
pub(crate) struct Planner {
    pub collisions: Arc<Collisions>,
    /// Its objects are those of `collisions`.
    pub mechanism: Mechanism,
    pub start: Vec<f64>,
}

impl Planner {
    /// No joint is taken further than this many radians or metres.
    pub const ANYWHERE: f64 = 1e9;

    /// No posture that it is asked about may be more than `travel` from the present one, in any joint.
    pub fn new(world: &World, collisions: Arc<Collisions>, joints: &[Entity], travel: f64) -> Self {
        let variables: EntityHashMap<usize> = joints.iter().copied().zip(0..).collect();
        let layout = &collisions.layout;
        let mut axes = Vec::new();
        let mut axis_of_node = vec![None; layout.nodes.len()];
        for &place in &layout.order {
            let node = &layout.nodes[place];
            let parent = node
                .parent
                .filter(|_| node.is_jointed)
                .and_then(|parent| axis_of_node[parent]);
            let own = node
                .is_jointed
                .then(|| axis_of(world, node.entity, &variables, &collisions.anchor));
            axis_of_node[place] = parent;
            if let Some(own) = own.flatten() {
                axis_of_node[place] = Some(axes.len());
                axes.push(Axis { parent, ..own });
            }
        }

        let joint = |entity: &Entity| world.get::<Joint>(*entity);
        let start: Vec<f64> = joints
            .iter()
            .map(|entity| joint(entity).map_or(0.0, Joint::value))
            .collect();
        let limits = joints.iter().zip(&start).map(|(entity, now)| {
            let (low, high) = joint(entity).map_or((0.0, 0.0), Joint::limits);
            (low.max(now - travel).min(*now), high.min(now + travel).max(*now))
        });
        let owners = &collisions.owners;
        let objects = collisions.objects.iter().cloned();
        let objects = objects.zip(owners.iter().map(|owner| axis_of_node[*owner])).collect();
        let counts = |first: usize, second: usize| layout.counts(owners[first], owners[second]);
        Self {
            mechanism: Mechanism::new(axes, limits.collect(), objects, counts),
            start,
            collisions,
        }
    }

    /// For a path to this goal, with room for a detour.
    pub fn towards(world: &World, collisions: Arc<Collisions>, joints: &[Entity], goal: &[f64]) -> Self {
        let way = |(joint, goal): (&Entity, &f64)| Some((world.get::<Joint>(*joint)?.value() - goal).abs());
        let longest = joints.iter().zip(goal).filter_map(way).fold(0.0, f64::max);
        Self::new(world, collisions, joints, longest + PI)
    }

    pub fn is_clear(&self, posture: &[f64]) -> bool {
        self.mechanism.touching(posture).next().is_none()
    }

    pub fn nodes_of(&self, objects: [usize; 2]) -> [Entity; 2] {
        objects.map(|object| self.collisions.piece(object).part)
    }

    pub fn plan(&self, start: &[f64], goal: &[f64], seed: u64) -> Result<Vec<Vec<f64>>, Blocked> {
        armillary_collision::plan(&self.mechanism, start, goal, seed).map_err(|why| match why {
            NoPath::AtStart(objects) => Blocked::AtStart(self.nodes_of(objects)),
            NoPath::AtGoal(objects) => Blocked::AtGoal(self.nodes_of(objects)),
            NoPath::NotFound => Blocked::NoWayFound,
        })
    }
}

/// `None` unless the node has a joint that one of the variables drives.
fn axis_of(world: &World, node: Entity, variables: &EntityHashMap<usize>, anchor: &GlobalTransform) -> Option<Axis> {
    let joint = world.get::<Joint>(node)?;
    let (variable, coupling) = match (variables.get(&node), joint.driver(|leader| world.get(leader))) {
        (Some(own), _) => (*own, Quartic::IDENTITY),
        (None, mimic) => (*variables.get(&mimic?.leader)?, mimic?.coupling),
    };
    let frame = world.get::<GlobalTransform>(node)?.centred_on(anchor);
    let along = frame.transform_vector3(joint.axis());
    let is_prismatic = joint.kind() == JointKind::Prismatic;
    // Under a mirror, a turn goes the other way.
    let turning = || Some(along.try_normalize()? * frame.matrix3.determinant().signum());
    Some(Axis {
        parent: None,
        is_prismatic,
        origin: frame.translation,
        direction: if is_prismatic { along } else { turning()? },
        value: joint.value(),
        variable,
        coupling,
    })
}
