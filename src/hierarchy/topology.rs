//! The hierarchy flattened into depth-first order, so that a subtree is one run of an array.
//!
//! Ordering all of it at each spawn would cost as much as the world is large. So what is new, or has a new parent, goes
//! to the end with all that is under it. It is then a *graft*, and leaves a *gap* where it was. Here `c`, which has the
//! child `d`, has gone from `b` to `e`:
//!
//! ```text
//!   before:  a  b  c  d  e  f
//!   after:   a  b  .  .  e  f  c  d
//! ```
//!
//! A parent still comes before its children. Once there are too many gaps or grafts, the whole order is made anew.

use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;

use super::depth_first::DepthFirst;
use super::tables::{Changes, Link, NOWHERE, Row, TableLinks, Tables};

/// The order is made anew once one position in this many is a gap, or the start of a graft.
const MOST_GAPS: usize = 2;
const MOST_GRAFTS: usize = 8;

/// One entity's turn in the depth-first order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Visit {
    pub row: Row,
    /// Its parent's position; `NOWHERE` if it has none with a transform.
    pub parent: u32,
    /// The position after its last descendant, not counting those that have been grafted on since.
    pub subtree_end: u32,
}

impl Visit {
    pub fn is_gap(&self) -> bool {
        self.row.table == NOWHERE
    }
}

/// A subtree that lies outside its parent's run. Both are positions in the order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Graft {
    pub top: u32,
    pub parent: u32,
}

#[derive(Debug, Default)]
pub(super) struct Topology {
    pub order: Vec<Visit>,
    /// From first to last.
    pub grafts: Vec<Graft>,
    pub tables: Tables,
    /// The entities that no root reaches. They have no position.
    pub stranded: Vec<Entity>,
    /// The entity at each position.
    entities: Vec<Entity>,
    /// These two are by the index of each entity. `tables` has the positions again by row, for a scan of a table.
    links: Vec<Option<Link>>,
    positions: Vec<u32>,
    gaps: usize,
    /// Parents that have no transform. Their children are in the order as roots, until they get one.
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

        // Those that need a position. Any change may have broken a cycle, so the stranded get another chance.
        let mut loose = std::mem::take(&mut self.stranded);
        let gaps_before = self.gaps;
        self.apply(&changes, &mut loose);
        if self.gaps > gaps_before {
            self.loosen_fallen_grafts(&mut loose);
        }
        loose.retain(|entity| find(&self.links, *entity).is_some());

        let length = self.order.len();
        let is_worn = self.gaps * MOST_GAPS > length || self.grafts.len() * MOST_GRAFTS > length;
        // Its children are somewhere before the end, where it would go.
        let is_awaited = |entity| self.awaited.contains(entity);
        if is_worn || loose.iter().any(is_awaited) {
            self.order_anew();
        } else {
            self.append(&loose);
        }
        Some(loose.iter().map(|entity| self.positions[slot(*entity)]).collect())
    }

    /// Brings the links up to date, and loosens what is new, has a new parent or is gone.
    fn apply(&mut self, Changes { left, came }: &Changes, loose: &mut Vec<Entity>) {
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
                self.loosen(position, loose);
            }
        }
        for entity in left.iter().filter(|entity| gone.contains(*entity)) {
            self.loosen(self.positions[slot(*entity)], loose);
            self.links[slot(*entity)] = None;
        }
        for link in came {
            let slots = self.links.len().max(slot(link.entity) + 1);
            self.links.resize(slots, None);
            self.positions.resize(slots, NOWHERE);
            let is_new = self.links[slot(link.entity)].replace(*link).is_none();
            if is_new {
                loose.push(link.entity);
            }
        }
    }

    /// Turns the run that starts at a position into a gap, and lists the entities that were in it.
    fn loosen(&mut self, start: u32, loose: &mut Vec<Entity>) {
        let Some(first) = self.order.get(start as usize) else {
            return;
        };
        let end = first.subtree_end as usize;
        let mut position = start as usize;
        while position < end {
            let visit = &mut self.order[position];
            if visit.is_gap() {
                position = visit.subtree_end as usize;
                continue;
            }
            visit.row.table = NOWHERE;
            self.gaps += 1;
            let entity = self.entities[position];
            self.positions[slot(entity)] = NOWHERE;
            loose.push(entity);
            position += 1;
        }
    }

    /// A graft goes along with its parent. One pass finds them all, since each comes after the one that it hangs from.
    fn loosen_fallen_grafts(&mut self, loose: &mut Vec<Entity>) {
        let mut grafts = std::mem::take(&mut self.grafts);
        grafts.retain(|graft| {
            if self.order[graft.parent as usize].is_gap() {
                self.loosen(graft.top, loose);
            }
            !self.order[graft.top as usize].is_gap()
        });
        self.grafts = grafts;
    }

    fn order_anew(&mut self) {
        self.order.clear();
        self.entities.clear();
        self.grafts.clear();
        self.awaited.clear();
        self.gaps = 0;
        self.append(&self.tables.entities());
    }

    /// Puts some entities at the end of the order.
    fn append(&mut self, loose: &[Entity]) {
        let start = self.order.len() as u32;
        let link_of = |entity: Entity| self.links[slot(entity)].expect("a loose entity is in the tables");
        // Until it has its own, each one's position is the one that it would have if the list were in order.
        for (position, entity) in (start..).zip(loose) {
            self.positions[slot(*entity)] = position;
        }
        let position_of_parent = |entity| self.positions.get(slot(link_of(entity).parent?.0)).copied();
        let positions_of_parents = loose
            .iter()
            .map(|entity| position_of_parent(*entity).unwrap_or(NOWHERE));
        // Counted from the start of the list, a parent that is not in it comes out as too large a number.
        let parents: Vec<u32> = positions_of_parents.map(|parent| parent.wrapping_sub(start)).collect();
        let DepthFirst { turns, turn_of } = DepthFirst::new(&parents);

        for (position, turn) in (start..).zip(turns) {
            let link = link_of(loose[turn.node as usize]);
            let parent_in_list = parents[turn.node as usize];
            let parent = match turn_of.get(parent_in_list as usize) {
                Some(turn) => start + turn,
                None => parent_in_list.wrapping_add(start),
            };
            if parent < start {
                self.grafts.push(Graft { top: position, parent });
            } else if parent == NOWHERE {
                self.awaited.extend(link.parent.map(|parent| parent.0));
            }
            self.positions[slot(link.entity)] = position;
            self.tables.set_position(link.row, position);
            self.entities.push(link.entity);
            self.order.push(Visit {
                row: link.row,
                parent,
                subtree_end: start + turn.subtree_end,
            });
        }

        for (entity, _) in loose.iter().zip(turn_of).filter(|(_, turn)| *turn == NOWHERE) {
            self.positions[slot(*entity)] = NOWHERE;
            self.tables.set_position(link_of(*entity).row, NOWHERE);
            self.stranded.push(*entity);
        }
    }
}

fn slot(entity: Entity) -> usize {
    entity.index_u32() as usize
}

/// An index may have passed to a later entity, which does not count.
fn find(links: &[Option<Link>], entity: Entity) -> Option<Link> {
    links.get(slot(entity))?.filter(|link| link.entity == entity)
}
