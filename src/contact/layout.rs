//! How the nodes of a world belong together, which decides the pairs that count as a collision.

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use bevy_ecs::query::QueryData;
use foldhash::HashSet;

use super::components::{Collider, Excused, Flawed, Held, Loose, WorldLink};
use crate::hierarchy::{GlobalTransform, Name, NodeId, Parent};
use crate::motion::Joint;
use crate::render::{Link, Visual};

/// All that is read of a node.
#[derive(QueryData)]
pub(super) struct NodeData {
    pub entity: Entity,
    pub id: Option<&'static NodeId>,
    pub pose: &'static GlobalTransform,
    pub visual: Option<&'static Visual>,
    pub collider: Option<&'static Collider>,
    pub flawed: Option<&'static Flawed>,
    parent: Option<&'static Parent>,
    excused: Option<&'static Excused>,
    held: Option<&'static Held>,
    has_joint: Has<Joint>,
    has_name: Has<Name>,
    is_loose: Has<Loose>,
    is_link: Has<Link>,
    is_world: Has<WorldLink>,
}

/// A world that is only read cannot register what a query names.
pub(super) fn register(world: &mut World) {
    world.register_bundle::<(Collider, Excused, Flawed, Held, Loose, WorldLink, Link, Joint)>();
}

/// Nodes are known by their places in the layout's list.
#[derive(Clone)]
pub(super) struct Node {
    pub entity: Entity,
    /// For a body that is held, this is its gripper.
    pub parent: Option<usize>,
    /// The node that its shapes are reported as: the nearest one that is a link, or that has a name, a joint, a body
    /// or a collider.
    pub part: usize,
    /// The first of the nodes that are fixed to one another, as a robot's links are between two joints.
    pub weld: usize,
    /// The body that it is, or is on.
    pub body: Option<Entity>,
    /// Whether a joint moves it.
    pub is_jointed: bool,
    /// Whether it is, or is on, a body that nothing holds.
    pub is_loose: bool,
    /// Whether what hangs under it is fixed to it.
    pub welds_children: bool,
    is_link: bool,
    is_world: bool,
    has_shapes: bool,
    /// For a part of a robot, the nearest one above it that has shapes.
    neighbour: Option<usize>,
    jaws: Option<[Entity; 2]>,
}

#[derive(Default)]
pub(super) struct Layout {
    /// In the order of their ids.
    pub nodes: Vec<Node>,
    /// Their places, with parents before their children.
    pub order: Vec<usize>,
    places: EntityHashMap<usize>,
    excused: HashSet<[usize; 2]>,
}

impl Layout {
    /// `shaped` lists the places of those that have shapes.
    pub fn new(data: &[NodeDataItem], shaped: &[usize]) -> Self {
        let places: EntityHashMap<usize> = data.iter().map(|node| node.entity).zip(0..).collect();
        let alone = |(place, node): (usize, &NodeDataItem)| {
            let parent = node.held.map(|held| held.by).or(node.parent.map(|parent| parent.0));
            let is_loose = node.is_loose && node.held.is_none();
            Node {
                entity: node.entity,
                parent: parent.and_then(|parent| places.get(&parent).copied()),
                part: place,
                weld: place,
                body: node.is_loose.then_some(node.entity),
                is_jointed: node.has_joint,
                is_loose,
                welds_children: node.has_joint || node.is_loose || (node.is_link && !node.is_world),
                is_link: node.is_link || node.has_joint,
                is_world: node.is_world,
                has_shapes: false,
                neighbour: None,
                jaws: node.held.map(|held| held.jaws),
            }
        };
        let mut layout = Self {
            nodes: data.iter().enumerate().map(alone).collect(),
            places,
            ..Self::default()
        };
        layout.put_parents_first();
        layout.join(data);
        layout.find_neighbours(shaped);
        layout.note_excuses(data);
        layout
    }

    /// A cycle of parents is cut where it closes.
    fn put_parents_first(&mut self) {
        let mut reached_from = vec![usize::MAX; self.nodes.len()];
        for start in 0..self.nodes.len() {
            let first_new = self.order.len();
            let mut next = Some(start);
            while let Some(node) = next.filter(|node| reached_from[*node] == usize::MAX) {
                reached_from[node] = start;
                self.order.push(node);
                self.nodes[node].parent.take_if(|parent| reached_from[*parent] == start);
                next = self.nodes[node].parent;
            }
            self.order[first_new..].reverse();
        }
    }

    fn join(&mut self, data: &[NodeDataItem]) {
        for &place in &self.order {
            let Some(parent) = self.nodes[place].parent.map(|parent| self.nodes[parent].clone()) else {
                continue;
            };
            let (node, own) = (&mut self.nodes[place], &data[place]);
            if !(node.is_link || own.has_name || own.is_loose || own.collider.is_some()) {
                node.part = parent.part;
            }
            if node.is_loose {
                continue;
            }
            if !own.has_joint && (parent.welds_children || node.part != place) {
                node.weld = parent.weld;
            }
            node.welds_children |= parent.welds_children;
            node.is_jointed |= parent.is_jointed;
            node.is_loose = parent.is_loose;
            node.body = node.body.or(parent.body);
        }
    }

    fn find_neighbours(&mut self, shaped: &[usize]) {
        for node in shaped {
            let part = self.nodes[*node].part;
            self.nodes[part].has_shapes = true;
        }
        for &place in &self.order {
            let node = &self.nodes[place];
            let is_in_robot = node.welds_children && (node.is_jointed || !node.is_loose);
            let Some(parent) = node.parent.filter(|_| is_in_robot) else {
                continue;
            };
            let part = self.nodes[parent].part;
            self.nodes[place].neighbour = match &self.nodes[part] {
                above if above.is_world => None,
                above if above.has_shapes => Some(part),
                above => above.neighbour,
            };
        }
    }

    fn note_excuses(&mut self, data: &[NodeDataItem]) {
        for (place, node) in data.iter().enumerate() {
            let Some(Excused(others)) = node.excused else { continue };
            let own_parts = self.parts_meant_by(place);
            for other in others.iter().filter_map(|other| self.places.get(other)) {
                for second in self.parts_meant_by(*other) {
                    let pairs = own_parts.iter().map(|first| [second.min(*first), second.max(*first)]);
                    self.excused.extend(pairs);
                }
            }
        }
    }

    pub fn place_of(&self, entity: Entity) -> Option<usize> {
        self.places.get(&entity).copied()
    }

    /// Whether a node only groups others, as that of a whole model does.
    pub fn is_group(&self, node: usize) -> bool {
        let part = &self.nodes[self.nodes[node].part];
        !part.has_shapes && !part.is_link
    }

    fn parts_meant_by(&self, node: usize) -> Vec<usize> {
        if !self.is_group(node) {
            return vec![self.nodes[node].part];
        }
        let is_under = self.under(node);
        let all = 0..self.nodes.len();
        all.filter(|part| is_under[*part] && self.nodes[*part].has_shapes)
            .collect()
    }

    /// For each node, whether it is this one or under it.
    pub fn under(&self, root: usize) -> Vec<bool> {
        let mut is_under = vec![false; self.nodes.len()];
        for &node in &self.order {
            is_under[node] = node == root || self.nodes[node].parent.is_some_and(|parent| is_under[parent]);
        }
        is_under
    }

    /// Whether it is a collision if the shapes of these two nodes touch.
    pub fn counts(&self, one: usize, other: usize) -> bool {
        let [first, second] = [one, other].map(|node| self.nodes[node].part);
        let may_touch = |own: usize, other: usize| {
            let holder = self.nodes[self.nodes[other].weld].entity;
            let own = &self.nodes[own];
            own.neighbour == Some(other) || own.jaws.is_some_and(|jaws| jaws.contains(&holder))
        };
        self.nodes[first].weld != self.nodes[second].weld
            && !may_touch(first, second)
            && !may_touch(second, first)
            && !self.excused.contains(&[first.min(second), first.max(second)])
    }
}
