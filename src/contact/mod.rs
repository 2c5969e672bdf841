//! Contacts, distances and overlaps between nodes, and paths that avoid them.
//!
//! A program asks the [`Engine`](crate::Engine) for its [`Collisions`], and a system asks a [`CollisionQuery`].
//!
//! ```
//! use armillary::{Engine, Scene};
//!
//! let mut engine = Engine::from_scene(&Scene::from_ron(r#"Scene(nodes: [
//!     (name: "crate", mesh: Box()),
//!     (name: "ball", mesh: Sphere(radius: 1), transform: [Translate(3, 0, 0)]),
//! ])"#)?);
//! engine.update();
//!
//! let collisions = engine.collisions();
//! assert!(collisions.pairs().is_empty());
//! assert_eq!(collisions.distance(engine.node("crate")?, engine.node("ball")?)?, 1.5);
//! # Ok::<(), armillary::Error>(())
//! ```
//!
//! For a robot, see [`Engine::solve_clear`](crate::Engine::solve_clear) and [`Engine::plan`](crate::Engine::plan).

mod collisions;
mod components;
mod layout;
mod planner;

use std::sync::{Arc, Mutex};

use armillary_collision::Geometries;
pub use armillary_core::asset::{CollisionShape, Solid};
use bevy_ecs::change_detection::Tick;
use bevy_ecs::prelude::*;
use bevy_ecs::system::{SystemChangeTick, SystemParam};
pub(crate) use collisions::Piece;
pub use collisions::{Collisions, Contact};
#[cfg(feature = "physics")]
pub(crate) use components::for_each_solid;
pub use components::{Collider, Excused, Held};
pub(crate) use components::{Flawed, Loose, WorldLink};
use layout::{NodeData, NodeDataItem};
pub use planner::Blocked;
pub(crate) use planner::Planner;

use crate::error::Error;
use crate::locking::locked;
use crate::render::DrawCaches;

/// Asks about contacts from within a system. It sees the shapes where they were last propagated to.
#[derive(SystemParam)]
pub struct CollisionQuery<'w, 's> {
    nodes: Query<'w, 's, NodeData>,
    ticks: SystemChangeTick,
    cache: Local<'s, ShapeCache>,
    warnings: Option<Res<'w, DrawCaches>>,
}

impl CollisionQuery<'_, '_> {
    /// The first call in each run of the system looks at every node.
    pub fn collisions(&self) -> Arc<Collisions> {
        let now = self.ticks.this_run();
        let update = || {
            self.cache
                .updated(now, self.nodes.iter().collect(), self.warnings.as_deref())
        };
        self.cache.as_of(now).unwrap_or_else(update)
    }
}

/// The shapes that have been built, and the last look at the world. Nothing is built until something asks.
#[derive(Resource, Default)]
struct ShapeCache(Mutex<Kept>);

#[derive(Default)]
struct Kept {
    geometries: Geometries,
    last: Option<(Tick, Arc<Collisions>)>,
    flaws_told: Vec<Error>,
}

impl ShapeCache {
    /// The last look, if it was at this very tick of the world.
    fn as_of(&self, now: Tick) -> Option<Arc<Collisions>> {
        let (stamp, last) = locked(&self.0).last.clone()?;
        (stamp == now).then_some(last)
    }

    fn updated(&self, now: Tick, mut nodes: Vec<NodeDataItem>, warnings: Option<&DrawCaches>) -> Arc<Collisions> {
        let kept = &mut *locked(&self.0);
        let collisions = Arc::new(Collisions::new(&mut nodes, &mut kept.geometries));
        for flaw in nodes
            .iter()
            .filter_map(|node| node.flawed)
            .flat_map(|flawed| flawed.0.iter())
        {
            if let Some(warnings) = warnings.filter(|_| !kept.flaws_told.contains(flaw)) {
                kept.flaws_told.push(flaw.clone());
                warnings.tell(flaw.clone());
            }
        }
        // The last look still holds its shapes, so one that is missed for a moment is not built again.
        kept.geometries.forget_unused();
        kept.last = Some((now, collisions.clone()));
        collisions
    }
}

/// Gives a new world all that [`collisions_of`] reads.
pub(crate) fn prepare_world(world: &mut World) {
    world.init_resource::<ShapeCache>();
    layout::register(world);
}

/// A [`CollisionQuery`] for a whole world, which it takes to be unchanged for as long as its change tick is.
pub(crate) fn collisions_of(world: &World) -> Arc<Collisions> {
    let cache = world.resource::<ShapeCache>();
    let now = world.read_change_tick();
    cache.as_of(now).unwrap_or_else(|| {
        let mut query = world.try_query::<NodeData>();
        let nodes = query.iter_mut().flat_map(|query| query.iter(world));
        cache.updated(now, nodes.collect(), world.get_resource())
    })
}
