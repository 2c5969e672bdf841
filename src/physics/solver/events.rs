//! Tells systems which nodes have begun and ceased to touch.

use std::collections::BTreeSet;

use bevy_ecs::prelude::*;
use rapier3d_f64::prelude::{ColliderHandle, ContactPair, PhysicsWorld};

use crate::physics::components::{ContactEvent, RigidBody};

/// The pairs that touched after the last step. rapier's own events are for single colliders, of which a node has many.
#[derive(Default)]
pub(super) struct Touches(BTreeSet<[Entity; 2]>);

impl Touches {
    pub fn report(&mut self, world: &mut World, rapier: &PhysicsWorld) {
        let node_of =
            |collider: ColliderHandle| Some(Entity::from_bits(rapier.colliders.get(collider)?.user_data as u64));
        let nodes_of = |pair: &ContactPair| {
            let mut nodes = [node_of(pair.collider1)?, node_of(pair.collider2)?];
            nodes.sort_by_key(|node| (world.get::<RigidBody>(*node).is_none(), node.index_u32()));
            Some(nodes)
        };
        let touching = rapier.contact_pairs().filter(|pair| pair.has_any_active_contact());
        let now: BTreeSet<[Entity; 2]> = touching.filter_map(nodes_of).collect();

        let event = |has_begun: bool| {
            move |nodes: &[Entity; 2]| ContactEvent {
                nodes: *nodes,
                has_begun,
            }
        };
        let ended = self.0.difference(&now).map(event(false));
        world.write_message_batch(ended.chain(now.difference(&self.0).map(event(true))));
        self.0 = now;
    }
}
