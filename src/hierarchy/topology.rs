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

#[derive(Clone, Copy, Debug)]
pub(super) struct Visit {
    pub row: Row,
    pub parent: Option<Row>,
    /// The position after its last descendant.
    pub subtree_end: u32,
}

pub(super) const NOWHERE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Topology {
    pub order: Vec<Visit>,
    /// The position in `order` of each row, table after table; `NOWHERE` in or under a cycle.
    pub positions: Vec<u32>,
    /// What it was built from.
    source: Vec<(Vec<Entity>, Option<Vec<Parent>>)>,
}

impl Topology {
    /// Comparing is far cheaper than propagating, and no spawn, despawn or move between tables can escape it.
    pub fn matches(&self, tables: &[TableLinks]) -> bool {
        fn same<T: Copy>(old: &[T], new: &[T], entity: impl Fn(T) -> Entity) -> bool {
            let differences = old.iter().zip(new).map(|(a, b)| entity(*a).to_bits() ^ entity(*b).to_bits());
            old.len() == new.len() && differences.fold(0, |any, bits| any | bits) == 0
        }
        self.source.len() == tables.len()
            && self.source.iter().zip(tables).all(|(old, new)| {
                same(&old.0, new.0, |entity| entity)
                    && same(old.1.as_deref().unwrap_or_default(), new.1.unwrap_or_default(), |parent| parent.0)
            })
    }

    pub fn new(tables: &[TableLinks]) -> Self {
        let rows: Vec<Row> = (0..)
            .zip(tables)
            .flat_map(|(table, links)| (0..links.0.len() as u32).map(move |index| Row { table, index }))
            .collect();
        let parents = parent_numbers(tables);

        // Linked lists of children, built backwards so that siblings keep their order in memory.
        let (mut first_child, mut next_sibling) = (vec![NOWHERE; rows.len()], vec![NOWHERE; rows.len()]);
        let mut node = NOWHERE;
        for (child, parent) in parents.iter().enumerate().rev() {
            let head = first_child.get_mut(*parent as usize).unwrap_or(&mut node);
            next_sibling[child] = std::mem::replace(head, child as u32);
        }

        let (mut order, mut positions) = (Vec::with_capacity(rows.len()), vec![NOWHERE; rows.len()]);
        while node != NOWHERE {
            let mut current = node as usize;
            positions[current] = order.len() as u32;
            order.push(Visit {
                row: rows[current],
                parent: rows.get(parents[current] as usize).copied(),
                subtree_end: 0,
            });
            node = first_child[current];
            while node == NOWHERE && current != NOWHERE as usize {
                order[positions[current] as usize].subtree_end = order.len() as u32;
                (node, current) = (next_sibling[current], parents[current] as usize);
            }
        }
        let source = tables.iter().map(|(entities, parents)| (entities.to_vec(), parents.map(<[_]>::to_vec))).collect();
        Self { order, positions, source }
    }

    /// The entities that no root reaches.
    pub fn stranded(&self) -> Vec<Entity> {
        let entities = self.source.iter().flat_map(|table| &table.0);
        entities.zip(&self.positions).filter(|(_, position)| **position == NOWHERE).map(|(entity, _)| *entity).collect()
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
