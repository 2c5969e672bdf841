//! Finds what has changed in the hierarchy, by comparing the ECS tables with a copy.
//!
//! Comparing is far cheaper than propagating, and no spawn, despawn or move between tables can escape it.

use bevy_ecs::prelude::*;

use super::Parent;

/// The entities and parents of one ECS table.
pub(super) type TableLinks<'a> = (&'a [Entity], Option<&'a [Parent]>);

/// In place of a number or a position: there is none.
pub(super) const NOWHERE: u32 = u32::MAX;
/// Rows are compared this many at a time.
const COMPARED_TOGETHER: usize = 64;
/// So many entities of a table are asked where they were. One alone may just have come from another table.
const WITNESSES: usize = 5;

/// Where an entity's components are stored. Its table is that of the [copy](Tables::copies).
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub table: u32,
    pub index: u32,
}

/// An entity that has a transform, as the tables hold it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub entity: Entity,
    pub parent: Option<Parent>,
    pub row: Row,
}

#[derive(Debug, Default)]
pub(super) struct TableCopy {
    pub entities: Vec<Entity>,
    /// Empty for a table of roots.
    parents: Vec<Parent>,
    /// Each row's position in the depth-first order; `NOWHERE` in or under a cycle.
    pub positions: Vec<u32>,
    /// The table's place among those that the query found last; `NOWHERE` if it was not there.
    pub found_at: u32,
}

#[derive(Debug, Default)]
pub(super) struct Tables {
    pub copies: Vec<TableCopy>,
}

/// What the rows that differ used to hold, and what they hold now. An entity may be in both lists.
#[derive(Default)]
pub(super) struct Changes {
    pub left: Vec<Entity>,
    pub came: Vec<Link>,
}

impl Tables {
    /// Brings the copies up to date. `last_row` says where an entity was before.
    pub fn update(&mut self, tables: &[TableLinks], last_row: impl Fn(Entity) -> Option<Row>) -> Changes {
        self.pair_up(tables, last_row);
        let mut changes = Changes::default();
        for (number, copy) in (0..).zip(&mut self.copies) {
            let (entities, parents) = tables.get(copy.found_at as usize).copied().unwrap_or_default();
            copy.update(number, entities, parents.unwrap_or_default(), &mut changes);
        }
        changes
    }

    /// A query skips empty tables, so a table is known by its entities. Any pairing is right, but a wrong one is slow.
    fn pair_up(&mut self, tables: &[TableLinks], last_row: impl Fn(Entity) -> Option<Row>) {
        self.copies.iter_mut().for_each(|copy| copy.found_at = NOWHERE);
        let mut strangers = Vec::new();
        for (place, (entities, _)) in (0..).zip(tables) {
            let mut answers: [Option<u32>; WITNESSES] = std::array::from_fn(|witness| {
                let entity = entities.get(entities.len() * witness / WITNESSES)?;
                Some(last_row(*entity)?.table)
            });
            // If most of them agree, theirs is the middle answer.
            answers.sort_unstable();
            match answers[WITNESSES / 2].map(|table| &mut self.copies[table as usize]) {
                Some(copy) if copy.found_at == NOWHERE => copy.found_at = place,
                _ => strangers.push(place),
            }
        }
        let mut strangers = strangers.into_iter();
        let spare = self.copies.iter_mut().filter(|copy| copy.found_at == NOWHERE);
        for (copy, place) in spare.zip(&mut strangers) {
            copy.found_at = place;
        }
        self.copies.extend(strangers.map(|found_at| TableCopy {
            found_at,
            ..TableCopy::default()
        }));
    }

    /// Every entity, table after table.
    pub fn entities(&self) -> Vec<Entity> {
        let tables: Vec<&[Entity]> = self.copies.iter().map(|copy| &copy.entities[..]).collect();
        tables.concat()
    }

    pub fn set_position(&mut self, row: Row, position: u32) {
        self.copies[row.table as usize].positions[row.index as usize] = position;
    }
}

impl TableCopy {
    fn update(&mut self, table: u32, entities: &[Entity], parents: &[Parent], changes: &mut Changes) {
        let came = |index: usize| {
            let row = Row {
                table,
                index: index as u32,
            };
            Link {
                entity: entities[index],
                parent: parents.get(index).copied(),
                row,
            }
        };
        let is_of_same_kind = self.parents.is_empty() == parents.is_empty();
        let shared = if is_of_same_kind {
            self.entities.len().min(entities.len())
        } else {
            0
        };
        for start in (0..shared).step_by(COMPARED_TOGETHER) {
            let rows = start..shared.min(start + COMPARED_TOGETHER);
            let mut differing = differences(&self.entities, entities, start, |entity| entity);
            if !parents.is_empty() {
                differing |= differences(&self.parents, parents, start, |parent| parent.0);
            }
            if differing == 0 {
                continue;
            }
            for index in rows {
                if self.entities[index] != entities[index] || self.parents.get(index) != parents.get(index) {
                    changes
                        .left
                        .push(std::mem::replace(&mut self.entities[index], entities[index]));
                    changes.came.push(came(index));
                    if let Some(parent) = parents.get(index) {
                        self.parents[index] = *parent;
                    }
                }
            }
        }
        changes.left.extend(self.entities.drain(shared..));
        changes.came.extend((shared..entities.len()).map(came));
        self.entities.extend(&entities[shared..]);
        self.parents.truncate(shared);
        self.parents.extend(parents.get(shared..).unwrap_or_default());
        self.positions.resize(entities.len(), NOWHERE);
    }
}

/// Zero only if there are [`COMPARED_TOGETHER`] rows from `start` on, and all are equal. With no branch, it vectorises.
#[inline(always)]
fn differences<T: Copy>(old: &[T], new: &[T], start: usize, entity: impl Fn(T) -> Entity) -> u64 {
    let [old, new] = [old, new].map(|rows| rows[start..].first_chunk::<COMPARED_TOGETHER>());
    let (Some(old), Some(new)) = (old, new) else {
        return u64::MAX;
    };
    let each = old
        .iter()
        .zip(new)
        .map(|(a, b)| entity(*a).to_bits() ^ entity(*b).to_bits());
    each.fold(0, |any, bits| any | bits)
}
