//! Keeps a BVH of the world's visible meshes up to date.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use armillary_raster::rays::{Instance, SceneBvh};
use bevy_ecs::change_detection::Tick;
use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec3};

use crate::asset::Mesh;
use crate::hierarchy::{GlobalTransform, NodeId};
use crate::locking::locked;
use crate::render::Visual;

pub(super) type Solid = (
    Entity,
    Option<&'static NodeId>,
    &'static Visual,
    &'static GlobalTransform,
);

/// Whose an instance is.
#[derive(Clone)]
pub(super) struct Owner {
    pub entity: Entity,
    pub id: u32,
    pub mesh: Arc<Mesh>,
}

/// One instance for each part of each visible entity.
#[derive(Clone, Default)]
pub(super) struct RayScene {
    pub bvh: SceneBvh,
    pub owners: Vec<Owner>,
    /// The instances that have points or lines. No ray meets those, but a pick may.
    pub dotted: BTreeSet<usize>,
}

/// A mesh as the world has it now.
pub(super) struct Placed<'a> {
    entity: Entity,
    id: u32,
    mesh: &'a Arc<Mesh>,
    position: DVec3,
    placement: DAffine3,
}

impl<'a> Placed<'a> {
    pub fn parts(entity: Entity, id: u32, visual: &'a Visual, pose: &GlobalTransform) -> impl Iterator<Item = Self> {
        let (position, frame) = pose.split();
        visual.parts().iter().map(move |part| Self {
            entity,
            id,
            mesh: &part.mesh,
            position,
            placement: part.placed_in(frame),
        })
    }

    fn is_dotted(&self) -> bool {
        let data = self.mesh.data();
        !data.points.is_empty() || !data.lines.is_empty()
    }

    fn instance(&self) -> Instance {
        Instance::new(self.mesh, self.position, self.placement, self.id)
    }

    fn owner(&self) -> Owner {
        Owner {
            entity: self.entity,
            id: self.id,
            mesh: self.mesh.clone(),
        }
    }
}

impl RayScene {
    pub fn new(meshes: &[Placed]) -> Self {
        Self {
            bvh: SceneBvh::new(meshes.iter().map(Placed::instance).collect()),
            owners: meshes.iter().map(Placed::owner).collect(),
            dotted: (0..meshes.len()).filter(|number| meshes[*number].is_dotted()).collect(),
        }
    }
}

/// Refits the tree where meshes have moved or changed, and builds it anew if any have come or gone.
fn update(scene: &mut Arc<RayScene>, meshes: &[Placed]) {
    let is_same_node = |(owner, now): (&Owner, &Placed)| owner.entity == now.entity && owner.id == now.id;
    if scene.owners.len() != meshes.len() || !scene.owners.iter().zip(meshes).all(is_same_node) {
        *scene = Arc::new(RayScene::new(meshes));
        return;
    }
    let has_changed = |number: &usize| {
        let now = &meshes[*number];
        let is_in_place = scene.bvh.instances()[*number].is_at(now.position, &now.placement);
        !is_in_place || !Arc::ptr_eq(&scene.owners[*number].mesh, now.mesh)
    };
    let changed: Vec<usize> = (0..meshes.len()).filter(has_changed).collect();
    if changed.is_empty() {
        return;
    }
    let scene = Arc::make_mut(scene);
    for number in &changed {
        scene.owners[*number] = meshes[*number].owner();
        scene.dotted.remove(number);
        scene.dotted.extend(meshes[*number].is_dotted().then_some(*number));
    }
    let moved = changed.into_iter().map(|number| (number, meshes[number].instance()));
    scene.bvh.replace(moved);
}

/// The tree as it last was. Nothing is built until a ray is cast.
#[derive(Resource, Default)]
#[doc(hidden)]
pub struct RayCache(Mutex<(Option<Tick>, Arc<RayScene>)>);

impl RayCache {
    /// The tree, if it was last brought up to date at this very tick of the world.
    pub(super) fn as_of(&self, now: Tick) -> Option<Arc<RayScene>> {
        let (stamp, scene) = &*locked(&self.0);
        (*stamp == Some(now)).then(|| scene.clone())
    }

    pub(super) fn updated<'a>(
        &self,
        now: Tick,
        solids: impl Iterator<Item = (Entity, Option<&'a NodeId>, &'a Visual, &'a GlobalTransform)>,
        hidden: &EntityHashSet,
    ) -> Arc<RayScene> {
        let mut meshes = Vec::with_capacity(solids.size_hint().0);
        solids.for_each(|(entity, id, visual, pose)| {
            if !hidden.contains(&entity) {
                meshes.extend(Placed::parts(entity, NodeId::in_images(id, entity), visual, pose));
            }
        });
        let (stamp, scene) = &mut *locked(&self.0);
        update(scene, &meshes);
        *stamp = Some(now);
        scene.clone()
    }
}
