//! The mask, the boxes and the pose of each instance that a camera sees.

use std::collections::BTreeMap;

use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;
use glam::{DAffine3, IVec2, UVec2};

use super::instance::{Instances, node_from_file};
use super::silhouette::{Run, Silhouette, for_each_run};
use crate::camera::View;
use crate::error::Result;
use crate::hierarchy::GlobalTransform;
use crate::render::{DrawRequest, Framebuffer, Images, draw_apart};

/// What [`Engine::annotate`](crate::Engine::annotate) labels. By default that is every instance, within the picture.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AnnotationOptions {
    /// These nodes, in place of the [`Instance`](super::Instance)s. Each takes in all under it, up to the next of them.
    /// So a group can be one thing, and a robot's links can each be one.
    pub only: Option<Vec<Entity>>,
    /// Whether [`Annotation::amodal`] goes on beyond each edge of the picture, by up to its width or height, as in BOP.
    pub beyond_edges: bool,
}

/// One instance, as a camera sees it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Annotation {
    /// Its topmost node.
    pub entity: Entity,
    /// That node's id, which its pixels have after [`Instances::relabel`].
    pub id: u32,
    /// From that node's frame to view space, in which the camera faces -Z with +Y up.
    pub view_from_node: DAffine3,
    /// The same from the axes of the file that it places: see [`Engine::file_pose`](crate::Engine::file_pose).
    pub view_from_file: DAffine3,
    /// The pixels in which it shows.
    pub visible: Silhouette,
    /// Those in which it would show if nothing else were there.
    pub amodal: Silhouette,
}

impl Annotation {
    /// The share of it that shows, above 0 and up to 1.
    pub fn visible_fraction(&self) -> f64 {
        self.visible.area() as f64 / self.amodal.area() as f64
    }
}

pub(crate) fn annotate(world: &World, request: &DrawRequest, options: &AnnotationOptions) -> Result<Vec<Annotation>> {
    request.check_whole()?;
    let chosen: Option<EntityHashSet> = options.only.as_ref().map(|only| only.iter().copied().collect());
    let instances = Instances::new(world, chosen.as_ref());
    let mut frame = Framebuffer::default();
    frame.redraw(world, request, Images::IDS)?;

    let mut showing: BTreeMap<u32, (Entity, Vec<Run>)> = BTreeMap::new();
    for_each_run(frame.outputs.ids(), IVec2::ZERO, frame.width(), |node, run| {
        if let Some((entity, id)) = instances.of(node)
            && chosen.as_ref().is_none_or(|chosen| chosen.contains(&entity))
        {
            showing.entry(id).or_insert((entity, Vec::new())).1.push(run);
        }
    });

    let ids: Vec<u32> = showing.keys().copied().collect();
    let place_of = |node: u32| ids.binary_search(&instances.of(node)?.1).ok();
    let margin = if options.beyond_edges {
        frame.size.into()
    } else {
        UVec2::ZERO
    };
    let unhidden = draw_apart((world, frame.view(), request), margin, (ids.len(), place_of), all_runs)?;
    let mut annotations = Vec::new();
    for ((id, (entity, visible)), mut amodal) in showing.into_iter().zip(unhidden) {
        // A pixel's centre may lie on the very outline, and be rounded the other way in the second picture.
        amodal.extend(&visible);
        let view_from_node = view_from(world, frame.view(), entity);
        annotations.push(Annotation {
            entity,
            id,
            view_from_node,
            view_from_file: view_from_node * node_from_file(world, entity),
            visible: Silhouette::new(&visible),
            amodal: Silhouette::new(&amodal),
        });
    }
    Ok(annotations)
}

fn all_runs(ids: &[u32], corner: IVec2, width: u32) -> Vec<Run> {
    let mut runs = Vec::new();
    for_each_run(ids, corner, width, |_, run| runs.push(run));
    runs
}

fn view_from(world: &World, view: &View, node: Entity) -> DAffine3 {
    view.view_from_node(world.get(node).unwrap_or(&GlobalTransform::IDENTITY))
}
