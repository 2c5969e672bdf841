//! The hierarchy flattened into depth-first order, so that every subtree is one run of an array.
//!
//! Ordering all of it at each spawn would cost as much as the world is large. So the order has two parts:
//!
//! ```text
//!   +-------------------------------------------+---------+
//!   |  settled, with gaps where some have left  |  loose  |
//!   +-------------------------------------------+---------+
//! ```
//!
//! An entity that is new or has a new parent is *loose*, and so is all that is under it. A change orders only the loose
//! part again. When that and the gaps have grown too large, everything settles anew.

use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;

use super::Parent;
use super::tables::{Changes, NOWHERE, Row, TableLinks, Tables};

/// Everything settles once one entity in this many is loose, or one position in this many is a gap.
const MOST_LOOSE: usize = 32;
const MOST_GAPS: usize = 4;

/// One entity's turn in the depth-first order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Visit {
    /// In a gap, its table is `NOWHERE`.
    pub row: Row,
    /// Its parent's position; `NOWHERE` if it has none with a transform.
    pub parent: u32,
    /// The position after its last descendant in its own part of the order.
    pub subtree_end: u32,
}

/// What is known of an entity that has a transform.
#[derive(Clone, Copy, Debug)]
struct Node {
    entity: Entity,
    parent: Option<Parent>,
    row: Row,
    /// `NOWHERE` until it has been put in order, which it never is in or under a cycle.
    position: u32,
    /// Whether it had no parent with a transform, when it was last put in order.
    is_root: bool,
    /// Whether it has left its row, and not been found in another yet.
    is_missing: bool,
}

#[derive(Debug, Default)]
pub(super) struct Topology {
    pub order: Vec<Visit>,
    /// The length of the settled part.
    pub settled: usize,
    pub tables: Tables,
    /// The entity at each position.
    entities: Vec<Entity>,
    /// By the index of each entity.
    nodes: Vec<Option<Node>>,
    loose: Vec<Entity>,
    gaps: usize,
    /// The parents of settled roots. They have no transform, but might get one.
    awaited: EntityHashSet,
}

impl Topology {
    /// Follows the tables. If they have changed, it returns the positions of the entities that hang somewhere new.
    pub fn update(&mut self, tables: &[TableLinks]) -> Option<Vec<u32>> {
        let nodes = &self.nodes;
        let changes = self.tables.update(tables, |entity| Some(find(nodes, entity)?.row));
        if changes.left.is_empty() && changes.came.is_empty() {
            return None;
        }
        let mut rehung = self.apply(&changes);
        let nodes = &self.nodes;
        self.loose.retain(|entity| find(nodes, *entity).is_some());

        let is_worn = self.loose.len() * MOST_LOOSE > self.settled || self.gaps * MOST_GAPS > self.settled;
        if is_worn || rehung.iter().any(|entity| self.awaited.contains(entity)) {
            self.settle(&mut rehung);
        } else {
            self.order_loose(&mut rehung);
        }
        let positions = rehung.into_iter().filter_map(|entity| find(&self.nodes, entity));
        Some(positions.map(|node| node.position).collect())
    }

    /// The entities that no root reaches.
    pub fn stranded(&self) -> Vec<Entity> {
        let is_stranded = |entity: &Entity| find(&self.nodes, *entity).is_some_and(|node| node.position == NOWHERE);
        self.loose.iter().copied().filter(is_stranded).collect()
    }

    /// Brings the nodes up to date, and returns the entities that are new or name a new parent.
    fn apply(&mut self, Changes { left, came }: &Changes) -> Vec<Entity> {
        let mut rehung = Vec::new();
        for entity in left {
            self.node(*entity).is_missing = true;
        }
        // Despawning one entity moves another to its row, and any new component moves one to another table.
        for &(entity, parent, row) in came {
            let Some(&old) = find(&self.nodes, entity) else {
                continue;
            };
            *self.node(entity) = Node {
                parent,
                row,
                is_missing: false,
                ..old
            };
            self.tables.set_position(row, old.position);
            if let Some(visit) = self.order.get_mut(old.position as usize) {
                visit.row = row;
            }
            if old.parent != parent {
                self.loosen(old.position);
                rehung.push(entity);
            }
        }
        for entity in left {
            let node = *self.node(*entity);
            if node.is_missing {
                self.loosen(node.position);
                self.nodes[slot(*entity)] = None;
            }
        }
        for &(entity, parent, row) in came {
            self.nodes.resize(self.nodes.len().max(slot(entity) + 1), None);
            if self.nodes[slot(entity)].is_none() {
                self.nodes[slot(entity)] = Some(Node {
                    entity,
                    parent,
                    row,
                    position: NOWHERE,
                    is_root: true,
                    is_missing: false,
                });
                self.loose.push(entity);
                rehung.push(entity);
            }
        }
        rehung
    }

    /// Takes a subtree out of the settled part, if it is there.
    fn loosen(&mut self, start: u32) {
        let Some(first) = self.order[..self.settled].get(start as usize) else {
            return;
        };
        let end = first.subtree_end as usize;
        let mut position = start as usize;
        if (end - position) * MOST_LOOSE > self.settled {
            // All is about to settle anew, so nothing need count as settled until then.
            self.settled = 0;
            self.gaps += 1;
            return;
        }
        while position < end {
            let visit = &mut self.order[position];
            if visit.row.table == NOWHERE {
                position = visit.subtree_end as usize;
                continue;
            }
            visit.row.table = NOWHERE;
            self.gaps += 1;
            let entity = self.entities[position];
            self.node(entity).position = NOWHERE;
            self.loose.push(entity);
            position += 1;
        }
    }

    fn settle(&mut self, rehung: &mut Vec<Entity>) {
        self.settled = 0;
        self.gaps = 0;
        self.loose.clear();
        for copy in &self.tables.copies {
            self.loose.extend(&copy.entities);
        }
        self.order_loose(rehung);
        self.settled = self.order.len();
        if self.order.len() == self.loose.len() {
            self.loose.clear();
        }
        self.loose = self.stranded();

        self.awaited.clear();
        let mut position = 0;
        while let Some(root) = self.order.get(position) {
            let parent = find(&self.nodes, self.entities[position]).and_then(|node| node.parent);
            self.awaited.extend(parent.map(|parent| parent.0));
            position = root.subtree_end as usize;
        }
    }

    /// Puts the loose entities in order, after the settled ones. One whose parent has come or gone counts as rehung.
    fn order_loose(&mut self, rehung: &mut Vec<Entity>) {
        self.order.truncate(self.settled);
        self.entities.truncate(self.settled);
        let count = self.loose.len();
        // For now, each one's position is the one that it has in the list.
        for number in 0..count {
            self.node(self.loose[number]).position = (self.settled + number) as u32;
        }
        let parent_of = |entity: &Entity| {
            let parent = find(&self.nodes, *entity).and_then(|node| find(&self.nodes, node.parent?.0));
            parent.map_or(NOWHERE, |parent| parent.position)
        };
        let parents: Vec<u32> = self.loose.iter().map(parent_of).collect();
        let settled = self.settled;
        let loose_parent = |child: usize| {
            (parents[child] as usize)
                .checked_sub(settled)
                .filter(|number| *number < count)
        };

        // Linked lists of children, built backwards so that siblings keep their order in memory.
        let mut first_child = vec![NOWHERE; count];
        let mut next_sibling = vec![NOWHERE; count];
        // Those with no loose parent make a list of their own, which starts here.
        let mut next = NOWHERE;
        for child in (0..count).rev() {
            let head = loose_parent(child).map_or(&mut next, |parent| &mut first_child[parent]);
            next_sibling[child] = std::mem::replace(head, child as u32);
        }

        let mut positions = vec![NOWHERE; count];
        while next != NOWHERE {
            let current = next as usize;
            let entity = self.loose[current];
            let row = self.node(entity).row;
            positions[current] = self.order.len() as u32;
            self.entities.push(entity);
            self.order.push(Visit {
                row,
                parent: loose_parent(current).map_or(parents[current], |parent| positions[parent]),
                subtree_end: 0,
            });
            next = first_child[current];
            // At a leaf, climb until there is a sibling to go on with, closing each subtree on the way.
            let mut open = Some(current);
            while next == NOWHERE
                && let Some(number) = open
            {
                self.order[positions[number] as usize].subtree_end = self.order.len() as u32;
                next = next_sibling[number];
                open = loose_parent(number);
            }
        }

        for (number, position) in positions.into_iter().enumerate() {
            let node = self.node(self.loose[number]);
            let is_root = parents[number] == NOWHERE;
            if std::mem::replace(&mut node.is_root, is_root) != is_root {
                rehung.push(node.entity);
            }
            node.position = position;
            let row = node.row;
            self.tables.set_position(row, position);
        }
    }

    fn node(&mut self, entity: Entity) -> &mut Node {
        self.nodes[slot(entity)]
            .as_mut()
            .expect("each entity of the tables has a node")
    }
}

fn slot(entity: Entity) -> usize {
    entity.index_u32() as usize
}

/// An index may have passed to a later entity, which does not count.
fn find(nodes: &[Option<Node>], entity: Entity) -> Option<&Node> {
    nodes.get(slot(entity))?.as_ref().filter(|node| node.entity == entity)
}
