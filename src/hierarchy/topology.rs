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

use super::tables::{Changes, Link, NOWHERE, Row, TableLinks, Tables};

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

#[derive(Debug, Default)]
pub(super) struct Topology {
    pub order: Vec<Visit>,
    /// The length of the settled part.
    pub settled: usize,
    pub tables: Tables,
    /// The entities that no root reaches. They stay loose, and have no position.
    pub stranded: Vec<Entity>,
    /// The entity at each position.
    entities: Vec<Entity>,
    /// These two are by the index of each entity.
    links: Vec<Option<Link>>,
    positions: Vec<u32>,
    loose: Vec<Entity>,
    gaps: usize,
    /// Parents that have no transform, but might get one.
    awaited: EntityHashSet,
}

impl Topology {
    /// Follows the tables. If they have changed, it returns the positions of the entities that hang somewhere new.
    pub fn update(&mut self, tables: &[TableLinks]) -> Option<Vec<u32>> {
        let links = &self.links;
        let changes = self.tables.update(tables, |entity| Some(find(links, entity)?.row));
        if changes.left.is_empty() && changes.came.is_empty() {
            return None;
        }
        let mut rehung = self.apply(&changes);
        let mut loose: Vec<Link> = self
            .loose
            .drain(..)
            .filter_map(|entity| find(&self.links, entity))
            .collect();

        let is_worn = loose.len() * MOST_LOOSE > self.settled || self.gaps * MOST_GAPS > self.settled;
        let settles = is_worn || rehung.iter().any(|entity| self.awaited.contains(entity));
        if settles {
            self.settled = 0;
            self.gaps = 0;
            loose = self.tables.links();
        }
        let orphans = self.order_loose(&loose);

        // A child whose parent has just lost its transform has become a root.
        let is_new = |orphan: &&Link| orphan.parent.is_some_and(|parent| !self.awaited.contains(&parent.0));
        rehung.extend(orphans.iter().filter(is_new).map(|orphan| orphan.entity));
        if settles {
            self.settled = self.order.len();
            self.awaited.clear();
            self.loose.extend(&self.stranded);
        } else {
            self.loose.extend(loose.iter().map(|link| link.entity));
        }
        self.awaited
            .extend(orphans.iter().filter_map(|orphan| Some(orphan.parent?.0)));
        Some(rehung.into_iter().map(|entity| self.positions[slot(entity)]).collect())
    }

    /// Brings the links up to date, and returns the entities that are new or name a new parent.
    fn apply(&mut self, Changes { left, came }: &Changes) -> Vec<Entity> {
        let mut rehung = Vec::new();
        let mut gone: EntityHashSet = left.iter().copied().collect();
        // Despawning one entity moves another to its row, and any new component moves one to another table.
        for link in came {
            let Some(old) = find(&self.links, link.entity) else {
                continue;
            };
            gone.remove(&link.entity);
            self.links[slot(link.entity)] = Some(*link);
            let position = self.positions[slot(link.entity)];
            self.tables.set_position(link.row, position);
            if let Some(visit) = self.order.get_mut(position as usize) {
                visit.row = link.row;
            }
            if old.parent != link.parent {
                self.loosen(position);
                rehung.push(link.entity);
            }
        }
        for entity in left.iter().filter(|entity| gone.contains(*entity)) {
            self.loosen(self.positions[slot(*entity)]);
            self.links[slot(*entity)] = None;
            self.positions[slot(*entity)] = NOWHERE;
        }
        for link in came {
            let slots = self.links.len().max(slot(link.entity) + 1);
            self.links.resize(slots, None);
            self.positions.resize(slots, NOWHERE);
            if self.links[slot(link.entity)].replace(*link).is_none() {
                self.loose.push(link.entity);
                rehung.push(link.entity);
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
            self.positions[slot(entity)] = NOWHERE;
            self.loose.push(entity);
            position += 1;
        }
    }

    /// Puts the loose entities in order, after the settled ones. Returns those whose parent has no transform.
    fn order_loose(&mut self, loose: &[Link]) -> Vec<Link> {
        let settled = self.settled;
        let count = loose.len();
        self.order.truncate(settled);
        self.entities.truncate(settled);
        // Until its turn comes, each one's position is the one that it has in the list.
        for (number, link) in loose.iter().enumerate() {
            self.positions[slot(link.entity)] = (settled + number) as u32;
        }
        let parent_of = |link: &Link| self.positions.get(slot(link.parent?.0)).copied();
        let parents: Vec<u32> = loose.iter().map(|link| parent_of(link).unwrap_or(NOWHERE)).collect();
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
            positions[current] = self.order.len() as u32;
            self.entities.push(loose[current].entity);
            self.order.push(Visit {
                row: loose[current].row,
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

        self.stranded.clear();
        let mut orphans = Vec::new();
        for ((link, position), parent) in loose.iter().zip(positions).zip(&parents) {
            self.positions[slot(link.entity)] = position;
            self.tables.set_position(link.row, position);
            if position == NOWHERE {
                self.stranded.push(link.entity);
            } else if *parent == NOWHERE && link.parent.is_some() {
                orphans.push(*link);
            }
        }
        orphans
    }
}

fn slot(entity: Entity) -> usize {
    entity.index_u32() as usize
}

/// An index may have passed to a later entity, which does not count.
fn find(links: &[Option<Link>], entity: Entity) -> Option<Link> {
    links.get(slot(entity))?.filter(|link| link.entity == entity)
}
