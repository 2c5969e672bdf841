//! What lies along a ray, or under a pixel.
//!
//! A program asks the [`Engine`](crate::Engine), and a system asks for a [`RayCaster`]. Either gives a
//! [`Tracer`], for many rays or for a range, and the [`Sweep`] of a [`Lidar`].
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

mod lidar;
mod pick;
mod scene;
mod tracer;

use std::sync::Arc;

use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;
use bevy_ecs::system::{SystemChangeTick, SystemParam};
use glam::{DAffine3, DVec2, DVec3};
pub use lidar::{Lidar, Rings, Sweep};
use rayon::prelude::*;
pub(crate) use scene::RayCache;
use scene::{Placed, RayScene, Solid};
pub use tracer::{Hit, RayOptions, Tracer};

use crate::camera::View;
use crate::error::{Error, Result};
use crate::geometry::Ray;
use crate::hierarchy::{Children, GlobalTransform, subtrees};
use crate::render::{Hidden, HiddenSubtree, RenderSettings, Visual};

/// How far a ray from the origin goes before it meets a visual that stands in `frame`.
pub(crate) fn distance_to(visual: &Visual, frame: DAffine3, direction: DVec3) -> Option<f64> {
    let parts: Vec<Placed> = Placed::parts(Entity::PLACEHOLDER, 0, visual, &frame.into()).collect();
    let origin = DVec3::ZERO;
    let hit = Tracer::new(Arc::new(RayScene::new(&parts))).cast(&Ray { origin, direction })?;
    Some(hit.distance)
}

/// A point of a visual, which stays the same point when its vertices move.
#[derive(Clone, Copy)]
pub(crate) struct SurfacePoint {
    pub part: usize,
    /// The vertices of its triangle, and their barycentric weights.
    pub corners: [u32; 3],
    pub weights: DVec3,
}

/// Where each ray first meets a visual that stands in `frame`.
pub(crate) fn points_on(visual: &Visual, frame: DAffine3, rays: &[Ray]) -> Vec<Option<SurfacePoint>> {
    let parts: Vec<Placed> = Placed::parts(Entity::PLACEHOLDER, 0, visual, &frame.into()).collect();
    let tracer = &Tracer::new(Arc::new(RayScene::new(&parts)));
    let trace = |rays: &[Ray]| {
        let mut nearest = vec![None; rays.len()];
        tracer.trace(
            &rays.iter().map(|ray| tracer.segment(ray)).collect(),
            &tracer,
            &mut nearest,
        );
        nearest.into_iter().map(|crossing| {
            crossing.map(|crossing| SurfacePoint {
                part: crossing.instance,
                corners: crossing.triangle(),
                weights: crossing.weights().as_dvec3(),
            })
        })
    };
    rays.par_chunks(tracer::RAYS_AT_A_TIME).flat_map_iter(trace).collect()
}

/// Casts rays and picks pixels from within a system. It meets the meshes where they were last propagated to, and leaves
/// out those that are hidden.
///
/// The first ray in each run of the system looks at every mesh, to refit a bounding volume hierarchy (BVH). The others
/// only go down that.
#[derive(SystemParam)]
pub struct RayCaster<'w, 's> {
    solids: Query<'w, 's, Solid, Without<Hidden>>,
    hiding: Query<'w, 's, Entity, With<HiddenSubtree>>,
    children: Query<'w, 's, &'static Children>,
    ticks: SystemChangeTick,
    cache: Local<'s, RayCache>,
}

impl RayCaster<'_, '_> {
    /// The nearest triangle that a ray in the world meets, from either side and whatever its material.
    ///
    /// The normal is the triangle's own. A ray with no direction meets nothing.
    pub fn cast(&self, ray: &Ray) -> Option<Hit> {
        Tracer::new(self.scene()).cast(ray)
    }

    /// [`cast`](Self::cast), against only the entities that `admits` allows. A vehicle can so leave out its own body.
    pub fn cast_where(&self, ray: &Ray, admits: impl Fn(Entity) -> bool) -> Option<Hit> {
        Tracer::new(self.scene()).cast_where(ray, admits)
    }

    /// For many rays, or for those that have a range or ignore some nodes.
    pub fn tracer(&self, options: &RayOptions) -> Tracer {
        with_options(self.scene(), options, self.subtrees(options.ignore.iter().copied()))
    }

    /// The sweep of the lidar of this entity, which has this pose.
    pub fn scan(&self, entity: Entity, lidar: &Lidar, pose: &GlobalTransform) -> Result<Sweep> {
        lidar.sweep(self.tracer(&lidar.options.clone().ignoring([entity])), pose)
    }

    /// What the centre of a pixel of a view shows: just what its depth, id and normal images hold there.
    ///
    /// So it sees through back faces, cut-outs and clear glass, and nothing beyond the near and far planes.
    pub fn pick(&self, view: &View, pixel: DVec2) -> Option<Hit> {
        let look_up = |entity| self.solids.get(entity).ok().map(|(_, _, visual, pose)| (visual, pose));
        pick::pick(self.scene(), &look_up, view, pixel)
    }

    fn subtrees(&self, roots: impl Iterator<Item = Entity>) -> EntityHashSet {
        subtrees(roots, |entity| self.children.get(entity).ok())
    }

    fn scene(&self) -> Arc<RayScene> {
        let now = self.ticks.this_run();
        self.cache.as_of(now).unwrap_or_else(|| {
            let hidden = self.subtrees(self.hiding.iter());
            self.cache.updated(now, self.solids.iter(), &hidden)
        })
    }
}

fn with_options(scene: Arc<RayScene>, options: &RayOptions, ignored: EntityHashSet) -> Tracer {
    Tracer {
        near: options.min_distance.max(0.0),
        far: options.max_distance,
        ignored,
        ..Tracer::new(scene)
    }
}

/// A [`RayCaster`] for a whole world.
///
/// It takes the world to be unchanged for as long as its change tick is. Every system moves that on, and so does an
/// engine whenever it lends its world out.
pub(crate) struct WorldRays<'a>(pub &'a World);

impl WorldRays<'_> {
    pub fn tracer(&self, options: &RayOptions) -> Tracer {
        let ignored = self.subtrees(options.ignore.iter().copied());
        Tracer {
            simd: self.0.resource::<RenderSettings>().simd,
            ..with_options(self.scene(), options, ignored)
        }
    }

    pub fn scan(&self, entity: Entity) -> Result<Sweep> {
        let found = self.0.get::<Lidar>(entity).zip(self.0.get::<GlobalTransform>(entity));
        let (lidar, pose) = found.ok_or_else(|| Error::new("this node is no lidar, or is gone"))?;
        lidar.sweep(self.tracer(&lidar.options.clone().ignoring([entity])), pose)
    }

    pub fn pick(&self, view: &View, pixel: DVec2) -> Option<Hit> {
        let look_up = |entity| self.0.get(entity).zip(self.0.get(entity));
        pick::pick(self.scene(), &look_up, view, pixel)
    }

    fn subtrees(&self, roots: impl Iterator<Item = Entity>) -> EntityHashSet {
        subtrees(roots, |entity| self.0.get(entity))
    }

    fn scene(&self) -> Arc<RayScene> {
        let world = self.0;
        let cache = world.resource::<RayCache>();
        let now = world.read_change_tick();
        let update = || {
            let mut hiding = world.try_query_filtered::<Entity, With<HiddenSubtree>>()?;
            let mut solids = world.try_query_filtered::<Solid, Without<Hidden>>()?;
            Some(cache.updated(now, solids.iter(world), &self.subtrees(hiding.iter(world))))
        };
        cache.as_of(now).or_else(update).unwrap_or_default()
    }
}
