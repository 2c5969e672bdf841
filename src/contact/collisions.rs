//! The world's shapes as they stood, and the questions that they answer.

use std::collections::BTreeMap;

use armillary_collision::{Geometries, Nearest, Object, near_pairs};
use bevy_ecs::prelude::*;
use glam::DVec3;

use super::components::for_each_solid;
use super::layout::{Layout, NodeDataItem};
use crate::error::{Error, Result};
use crate::hierarchy::{GlobalTransform, NodeId};

/// Where two nodes touch, or come nearest.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// The two nodes.
    pub nodes: [Entity; 2],
    /// In metres, and 0 or less where they touch. For convex shapes, that is how deeply they overlap.
    pub distance: f64,
    /// A point of each, in the world.
    pub points: [DVec3; 2],
    /// The unit direction in which the second must move to get away from the first.
    pub normal: DVec3,
}

/// The shapes of a world, as they stood when it was asked for.
///
/// A shape is reported as the nearest node at or above its own that is a robot's link, or that has a name, a joint, a
/// body or a collider.
pub struct Collisions {
    pub(super) layout: Layout,
    pub(super) objects: Vec<Object>,
    /// The node of each object.
    pub(super) owners: Vec<usize>,
    /// Objects are measured from here, so that they are as exact on the Moon as at the origin.
    pub(super) anchor: GlobalTransform,
}

impl Collisions {
    pub(super) fn new(data: &mut [NodeDataItem], geometries: &mut Geometries) -> Self {
        data.sort_by_cached_key(|node| NodeId::in_images(node.id, node.entity));
        let mut shaped = data
            .iter()
            .filter(|node| node.visual.is_some() || node.collider.is_some());
        let anchor = shaped.next_back().map(|node| *node.pose).unwrap_or_default();
        let mut objects = Vec::new();
        let mut owners = Vec::new();
        for (place, node) in data.iter().enumerate() {
            let frame = node.pose.centred_on(&anchor);
            for_each_solid(node.collider, node.visual, |solid| {
                objects.extend(geometries.place(solid, frame));
                owners.resize(objects.len(), place);
            });
        }
        Self {
            layout: Layout::new(data, &owners),
            objects,
            owners,
            anchor,
        }
    }

    /// Each pair of nodes that touch, in the order of their ids.
    ///
    /// These are no collision: two links that a joint connects, nodes that are fixed to one link, a joint's link and
    /// that of one which mimics it, and the pairs that are [`Excused`](super::Excused).
    pub fn pairs(&self) -> Vec<[Entity; 2]> {
        self.parts_of(self.touching(|_| true))
    }

    /// The nodes that this one collides with. For the node of a whole model, those that any part of it does.
    pub fn overlaps(&self, node: Entity) -> Result<Vec<Entity>> {
        let is_own = self.objects_of(node)?;
        let touching = self.touching(|[first, second]| is_own[first] != is_own[second]);
        let others = touching.map(|[first, second]| self.part_of(if is_own[first] { second } else { first }));
        let mut others: Vec<usize> = others.collect();
        others.sort_unstable();
        others.dedup();
        Ok(others.into_iter().map(|part| self.layout.nodes[part].entity).collect())
    }

    /// One contact for each pair that collides, or that would if it came `within` this many metres nearer.
    pub fn contacts(&self, within: f64) -> Vec<Contact> {
        let mut deepest: BTreeMap<[usize; 2], Nearest> = BTreeMap::new();
        for mut pair in self.near(within) {
            pair.sort_by_key(|object| self.part_of(*object));
            if let Some(found) = self.objects[pair[0]].nearest(&self.objects[pair[1]], within) {
                let best = deepest.entry(pair.map(|object| self.part_of(object))).or_insert(found);
                if found.distance < best.distance {
                    *best = found;
                }
            }
        }
        let entities = |parts: [usize; 2]| parts.map(|part| self.layout.nodes[part].entity);
        let found = deepest.into_iter();
        found
            .map(|(parts, nearest)| self.contact(entities(parts), nearest))
            .collect()
    }

    /// The metres between two nodes, and 0 or less where they touch. No pair is excused from this.
    pub fn distance(&self, one: Entity, other: Entity) -> Result<f64> {
        Ok(self.nearest(one, other)?.distance)
    }

    /// Where two nodes come nearest. A node that only groups others, as that of a model does, stands for all of them.
    pub fn nearest(&self, one: Entity, other: Entity) -> Result<Contact> {
        let [is_first, is_second] = [self.objects_of(one)?, self.objects_of(other)?];
        // Where one holds the other, it stands for the rest of itself.
        let holds_second = (0..self.objects.len()).any(|object| is_first[object] && !is_second[object]);
        let own = |wanted: &[bool], unless: &[bool], gives_way: bool| -> Vec<&Object> {
            let numbers = (0..self.objects.len()).filter(|object| wanted[*object] && !(gives_way && unless[*object]));
            numbers.map(|object| &self.objects[object]).collect()
        };
        let firsts = own(&is_first, &is_second, holds_second);
        let seconds = own(&is_second, &is_first, !holds_second);

        let mut best: Option<Nearest> = None;
        for first in firsts {
            let mut others: Vec<_> = seconds
                .iter()
                .map(|other| (first.distance_at_least(other), other))
                .collect();
            others.sort_by(|one, other| one.0.total_cmp(&other.0));
            for (_, second) in others {
                let found = first.nearest(second, best.map_or(f64::INFINITY, |best| best.distance));
                best = found
                    .into_iter()
                    .chain(best)
                    .min_by(|a, b| a.distance.total_cmp(&b.distance));
            }
        }
        let best = best.ok_or_else(|| Error::new("the two nodes have the very same shapes, or one has no size"))?;
        Ok(self.contact([one, other], best))
    }

    fn contact(&self, nodes: [Entity; 2], nearest: Nearest) -> Contact {
        Contact {
            nodes,
            distance: nearest.distance,
            points: nearest.points.map(|point| self.anchor.translation() + point),
            normal: nearest.normal,
        }
    }

    /// For each object, whether it is one that a node stands for.
    fn objects_of(&self, entity: Entity) -> Result<Vec<bool>> {
        let node = self.layout.place_of(entity);
        let node = node.ok_or_else(|| Error::new(format_args!("entity {entity} has no `Transform`, or is gone")))?;
        let is_under = self.layout.under(node);
        let is_group = self.layout.is_group(node);
        let nodes = &self.layout.nodes;
        let is_own = |owner: &usize| is_under[*owner] && (is_group || nodes[*owner].part == nodes[node].part);
        let is_own: Vec<bool> = self.owners.iter().map(is_own).collect();
        match is_own.contains(&true) {
            true => Ok(is_own),
            false => Err(Error::new("this node has no collision shape")),
        }
    }

    fn part_of(&self, object: usize) -> usize {
        self.layout.nodes[self.owners[object]].part
    }

    /// The pairs of objects that would be a collision, and whose boxes come `within` this of each other.
    fn near(&self, within: f64) -> impl Iterator<Item = [usize; 2]> {
        let pairs = near_pairs(&self.objects, within.max(0.0)).into_iter();
        pairs.filter(|&[first, second]| {
            self.layout.counts(self.owners[first], self.owners[second])
                && self.objects[first].meets(&self.objects[second])
        })
    }

    /// The pairs of objects that collide, among those that `is_wanted` allows.
    pub(crate) fn touching(&self, is_wanted: impl Fn([usize; 2]) -> bool) -> impl Iterator<Item = [usize; 2]> {
        let touches = |[first, second]: [usize; 2]| self.objects[first].touches(&self.objects[second]);
        self.near(0.0).filter(move |pair| is_wanted(*pair) && touches(*pair))
    }

    /// The nodes that these pairs of objects are reported as, each pair once.
    pub(crate) fn parts_of(&self, objects: impl Iterator<Item = [usize; 2]>) -> Vec<[Entity; 2]> {
        let parts = objects.map(|pair| pair.map(|object| self.part_of(object)));
        let mut parts: Vec<[usize; 2]> = parts.map(|[one, other]| [one.min(other), one.max(other)]).collect();
        parts.sort_unstable();
        parts.dedup();
        let entities = |pair: [usize; 2]| pair.map(|part| self.layout.nodes[part].entity);
        parts.into_iter().map(entities).collect()
    }

    /// Every shape, with what is known of its node.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        (0..self.objects.len()).map(|object| self.piece(object))
    }

    pub(crate) fn piece(&self, object: usize) -> Piece<'_> {
        let nodes = &self.layout.nodes;
        let node = &nodes[self.owners[object]];
        Piece {
            object: &self.objects[object],
            node: node.entity,
            part: nodes[node.part].entity,
            weld: nodes[node.weld].entity,
            body: node.body,
            is_jointed: node.is_jointed,
            is_loose: node.is_loose,
        }
    }

    /// Whether a node is a robot's link, moves with one, or carries a joint.
    pub(crate) fn is_in_a_robot(&self, entity: Entity) -> bool {
        let nodes = &self.layout.nodes;
        let carries = |place: usize| nodes.iter().any(|node| node.is_jointed && node.parent == Some(place));
        self.layout
            .place_of(entity)
            .is_some_and(|place| nodes[place].welds_children || carries(place))
    }

    /// The nodes that are reported as this one.
    pub(crate) fn nodes_in(&self, part: Entity) -> impl Iterator<Item = Entity> {
        let place = self.layout.place_of(part);
        let own = self.layout.nodes.iter().filter(move |node| Some(node.part) == place);
        own.map(|node| node.entity)
    }

    /// What the objects are measured from. Their axes are the world's.
    pub(crate) fn anchor(&self) -> &GlobalTransform {
        &self.anchor
    }
}

/// One shape of the world.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub object: &'a Object,
    pub node: Entity,
    /// The node that it is reported as.
    pub part: Entity,
    /// The joint or the body that it is fixed to, if it is to either.
    pub weld: Entity,
    /// The body that it is on, held or not.
    pub body: Option<Entity>,
    /// Whether a joint moves it.
    pub is_jointed: bool,
    /// Whether it is of a body that nothing holds.
    pub is_loose: bool,
}

impl Piece<'_> {
    /// Whether it belongs to this part, or to this body, whose parts may have names of their own.
    pub fn is_of(&self, part: Entity) -> bool {
        self.part == part || self.body == Some(part)
    }
}
