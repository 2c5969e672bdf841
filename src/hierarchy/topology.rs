//! The hierarchy flattened into depth-first order, so that every subtree is one run of an array.

use bevy_ecs::prelude::*;

use super::Parent;

/// The entities and parents of one ECS table.
pub(super) type TableLinks<'a> = (&'a [Entity], Option<&'a [Parent]>);

/// Where an entity's components are stored.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Row {
    pub table: u32,
    pub index: u32,
}

/// One entity's turn in the depth-first order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Visit {
    pub row: Row,
    pub parent: Option<Row>,
    /// The position after its last descendant.
    pub subtree_end: u32,
}

/// In place of a row's number or a position: there is none.
pub(super) const NOWHERE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Topology {
    pub order: Vec<Visit>,
    /// The position in `order` of each row, table after table; `NOWHERE` in or under a cycle.
    pub positions: Vec<u32>,
    /// What it was built from.
    source: Vec<TableCopy>,
}

#[derive(Debug)]
struct TableCopy {
    entities: Vec<Entity>,
    /// Empty for a table of roots.
    parents: Vec<Parent>,
}

impl Topology {
    /// Comparing is far cheaper than propagating, and no spawn, despawn or move between tables can escape it.
    pub fn matches(&self, tables: &[TableLinks]) -> bool {
        fn same<T: Copy>(old: &[T], new: &[T], entity: impl Fn(T) -> Entity) -> bool {
            let differences = old
                .iter()
                .zip(new)
                .map(|(a, b)| entity(*a).to_bits() ^ entity(*b).to_bits());
            old.len() == new.len() && differences.fold(0, |any, bits| any | bits) == 0
        }
        let table_matches = |(old, (entities, parents)): (&TableCopy, &TableLinks)| {
            same(&old.entities, entities, |entity| entity)
                && same(&old.parents, parents.unwrap_or_default(), |parent| parent.0)
        };
        self.source.len() == tables.len() && self.source.iter().zip(tables).all(table_matches)
    }

    pub fn new(tables: &[TableLinks]) -> Self {
        let mut rows = Vec::new();
        for (table, (entities, _)) in (0..).zip(tables) {
            rows.extend((0..entities.len() as u32).map(|index| Row { table, index }));
        }
        let parents = parent_numbers(tables);

        // Linked lists of children, built backwards so that siblings keep their order in memory.
        let mut first_child = vec![NOWHERE; rows.len()];
        let mut next_sibling = vec![NOWHERE; rows.len()];
        // The roots make a list of their own, which starts here.
        let mut node = NOWHERE;
        for (child, parent) in parents.iter().enumerate().rev() {
            let head = first_child.get_mut(*parent as usize).unwrap_or(&mut node);
            next_sibling[child] = std::mem::replace(head, child as u32);
        }

        let mut order = Vec::with_capacity(rows.len());
        let mut positions = vec![NOWHERE; rows.len()];
        while node != NOWHERE {
            let mut current = node as usize;
            positions[current] = order.len() as u32;
            order.push(Visit {
                row: rows[current],
                parent: rows.get(parents[current] as usize).copied(),
                subtree_end: 0,
            });
            node = first_child[current];
            // At a leaf, climb until there is a sibling to go on with, closing each subtree on the way.
            while node == NOWHERE && current != NOWHERE as usize {
                order[positions[current] as usize].subtree_end = order.len() as u32;
                node = next_sibling[current];
                current = parents[current] as usize;
            }
        }
        let copy = |(entities, parents): &TableLinks| TableCopy {
            entities: entities.to_vec(),
            parents: parents.unwrap_or_default().to_vec(),
        };
        let source = tables.iter().map(copy).collect();
        Self {
            order,
            positions,
            source,
        }
    }

    /// The entities that no root reaches.
    pub fn stranded(&self) -> Vec<Entity> {
        let entities = self.source.iter().flat_map(|table| &table.entities);
        entities
            .zip(&self.positions)
            .filter(|(_, position)| **position == NOWHERE)
            .map(|(entity, _)| *entity)
            .collect()
    }
}

/// Each row's parent as a row number; `NOWHERE` when it has none with a transform.
fn parent_numbers(tables: &[TableLinks]) -> Vec<u32> {
    let slot = |entity: &Entity| entity.index_u32() as usize;
    let entities = || tables.iter().flat_map(|table| table.0);
    let mut numbers = vec![NOWHERE; entities().map(slot).max().map_or(0, |last| last + 1)];
    for (number, entity) in (0..).zip(entities()) {
        numbers[slot(entity)] = number;
    }
    let mut parents = Vec::with_capacity(numbers.len());
    for (entities, links) in tables {
        match links {
            Some(links) => parents.extend(links.iter().map(|link| *numbers.get(slot(&link.0)).unwrap_or(&NOWHERE))),
            None => parents.resize(parents.len() + entities.len(), NOWHERE),
        }
    }
    parents
}
