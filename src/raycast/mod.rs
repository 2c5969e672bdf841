//! What lies along a ray, or under a pixel.
//!
//! A program asks the [`Engine`](crate::Engine), and a system asks for a [`RayCaster`].
//!
//! ```
//! use armillary::geometry::Ray;
//! use armillary::glam::{DVec3, dvec3};
//! use armillary::{Engine, Scene};
//!
//! let scene = Scene::from_ron(r#"Scene(meshes: {"box": Box()}, nodes: [(name: "crate", mesh: "box")])"#)?;
//! let mut engine = Engine::from_scene(&scene);
//! engine.update();
//!
//! let hit = engine.cast_ray(&Ray { origin: dvec3(0.0, 3.0, 0.0), direction: DVec3::NEG_Y }).unwrap();
//! assert_eq!((hit.entity, hit.distance, hit.normal), (engine.node("crate")?, 2.5, DVec3::Y));
//! # Ok::<(), armillary::Error>(())
//! ```

mod mesh;
mod pick;

use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use glam::{DAffine3, DVec2, DVec3};

use crate::camera::View;
use crate::geometry::Ray;
use crate::hierarchy::{GlobalTransform, NodeId, Parent};
use crate::render::{Hidden, HiddenSubtree, Part, Visual};

/// Where a ray or a pixel meets a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The entity whose [`Visual`] it is.
    pub entity: Entity,
    /// The point, in the world.
    pub point: DVec3,
    /// A unit normal in the world, on the side that was met.
    pub normal: DVec3,
    /// How many metres the point is from the ray's origin, or from the eye.
    pub distance: f64,
}

/// How far a ray from the origin, along a unit `direction`, goes before it meets a visual that stands in `frame`.
pub(crate) fn distance_to(visual: &Visual, frame: DAffine3, direction: DVec3) -> Option<f64> {
    let crossing = |part: &Part| mesh::nearest_crossing(&part.mesh, &part.placed_in(frame), direction, f64::INFINITY);
    let crossings = visual.parts().iter().filter_map(crossing);
    crossings.map(|crossing| crossing.distance).reduce(f64::min)
}

type Solid = (
    Entity,
    Option<&'static NodeId>,
    &'static Visual,
    &'static GlobalTransform,
);
type Link = (Option<&'static Parent>, Has<HiddenSubtree>);

/// Casts rays and picks pixels from within a system. It meets the meshes where they were last propagated to, and leaves
/// out those that are hidden.
#[derive(SystemParam)]
pub struct RayCaster<'w, 's> {
    solids: Query<'w, 's, Solid, Without<Hidden>>,
    links: Query<'w, 's, Link>,
}

impl RayCaster<'_, '_> {
    /// Lends one that reads an engine's world from outside its schedule.
    pub(crate) fn with<T>(world: &World, work: impl FnOnce(&RayCaster) -> Option<T>) -> Option<T> {
        let mut solids = world.try_query_filtered::<Solid, Without<Hidden>>()?;
        let mut links = world.try_query::<Link>()?;
        work(&RayCaster {
            solids: solids.query(world),
            links: links.query(world),
        })
    }

    /// The nearest triangle that a ray in the world meets, from either side and whatever its material.
    ///
    /// The normal is the triangle's own. A ray with no direction meets nothing.
    pub fn cast(&self, ray: &Ray) -> Option<Hit> {
        self.cast_where(ray, |_| true)
    }

    /// [`cast`](Self::cast), against only the entities that `admits` allows. A vehicle can so leave out its own body.
    pub fn cast_where(&self, ray: &Ray, admits: impl Fn(Entity) -> bool) -> Option<Hit> {
        let direction = ray.direction.try_normalize()?;
        // Everything is measured from the ray's origin, so a short ray is as exact on the Moon as anywhere.
        let origin = GlobalTransform::from(DAffine3::from_translation(ray.origin));
        let mut nearest: Option<(Hit, u32)> = None;
        for (entity, id, visual, pose) in &self.solids {
            if !admits(entity) {
                continue;
            }
            let id = NodeId::in_images(id, entity);
            let frame = pose.centred_on(&origin);
            for part in visual.parts() {
                let reach = nearest.map_or(f64::INFINITY, |(hit, _)| hit.distance);
                let Some(crossing) = mesh::nearest_crossing(&part.mesh, &part.placed_in(frame), direction, reach)
                else {
                    continue;
                };
                // As in a picture, a tie goes to the lower id.
                let wins = nearest.is_none_or(|(hit, other_id)| crossing.distance < hit.distance || id < other_id);
                if wins && !self.is_in_hidden_subtree(entity) {
                    let point = ray.origin + direction * crossing.distance;
                    nearest = Some((
                        Hit {
                            entity,
                            point,
                            normal: crossing.normal,
                            distance: crossing.distance,
                        },
                        id,
                    ));
                }
            }
        }
        nearest.map(|(hit, _)| hit)
    }

    /// What the centre of a pixel of a view shows: just what its depth, id and normal images hold there.
    ///
    /// So it sees through back faces, cut-outs and clear glass, and nothing beyond the near and far planes.
    pub fn pick(&self, view: &View, pixel: DVec2) -> Option<Hit> {
        pick::pick(self, view, pixel)
    }

    fn is_in_hidden_subtree(&self, entity: Entity) -> bool {
        /// Only a cycle of parents needs the entities remembered, and few chains are this long.
        const UNWATCHED_STEPS: usize = 64;
        let mut seen = EntityHashSet::default();
        let mut current = entity;
        for step in 0.. {
            let Ok((parent, is_hidden)) = self.links.get(current) else {
                break;
            };
            if is_hidden {
                return true;
            }
            let Some(Parent(parent)) = parent else { break };
            if step >= UNWATCHED_STEPS && !seen.insert(*parent) {
                break;
            }
            current = *parent;
        }
        false
    }
}
