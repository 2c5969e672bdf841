//! Carries a person's place over to a scene that was loaded again. The new world is built from nothing, so only what
//! is copied here survives.

use bevy_ecs::prelude::*;
use foldhash::HashMap;

use super::session::Session;
use crate::camera::{FreeCamera, Viewpoint};
use crate::hierarchy::{Name, NodeId};
use crate::motion::{Clock, Joint};

/// A node is known by its name, or by its number if it has none.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Named(String),
    Numbered(u32),
}

fn identity(world: &World, node: Entity) -> Option<Identity> {
    world
        .get::<Name>(node)
        .map(|name| Identity::Named(name.0.clone()))
        .or(world.get::<NodeId>(node).map(|id| Identity::Numbered(id.0)))
}

impl Session {
    pub(super) fn carry_on_from(&mut self, old: &mut Self) {
        let (settings, before, after) =
            (old.engine.settings_mut().clone(), old.engine.world_mut(), self.engine.world_mut());
        let nodes: Vec<Entity> = after.query_filtered::<Entity, With<NodeId>>().iter(after).collect();
        let by_identity: HashMap<Identity, Entity> =
            nodes.into_iter().filter_map(|node| Some((identity(after, node)?, node))).collect();
        let driven: Vec<(Entity, f64)> = before
            .query::<(Entity, &Joint)>()
            .iter(before)
            .filter_map(|(node, joint)| Some((node, joint.driven()?)))
            .collect();
        let same = |node: Entity| by_identity.get(&identity(before, node)?).copied();

        let pace = after.resource::<Clock>().pace;
        after.insert_resource(Clock { pace, ..*before.resource() });
        after.insert_resource(settings);
        let viewpoint = match *before.resource() {
            Viewpoint::Node(camera) => same(camera).map(Viewpoint::Node),
            Viewpoint::Free(free @ FreeCamera { anchor: None, .. }) => Some(Viewpoint::Free(free)),
            Viewpoint::Free(free) => {
                free.anchor.and_then(same).map(|anchor| Viewpoint::Free(FreeCamera { anchor: Some(anchor), ..free }))
            }
            Viewpoint::Automatic => None,
        };
        viewpoint.into_iter().for_each(|viewpoint| after.insert_resource(viewpoint));
        for (node, value) in driven {
            same(node).and_then(|node| after.get_mut::<Joint>(node)).into_iter().for_each(|mut joint| joint.set(value));
        }
        (self.selected, self.joint) = (old.selected.and_then(same), old.joint.and_then(same));
        (self.point, self.playback, self.observer) = (self.selected.and(old.point), old.playback, old.observer);
        (self.pilot.orbiting, self.pilot.speed) = (old.pilot.orbiting, old.pilot.speed);
        self.engine.update();
    }
}
