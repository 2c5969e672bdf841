//! From local matrices to world matrices.

use bevy_ecs::change_detection::{ContiguousMut, ContiguousRef, Tick};
use bevy_ecs::prelude::*;

use super::tables::{NOWHERE, Row};
use super::topology::Topology;
use super::{GlobalTransform, Parent, Transform};

const WORD_BITS: usize = u64::BITS as usize;
/// Change ticks are looked over this many at a time.
const SCANNED_TOGETHER: usize = 32;

/// The entities in or under a cycle of [`Parent`]s. They keep their last world matrix until it is broken.
#[derive(Resource, Debug, Default)]
pub struct Cycles(Vec<Entity>);

impl Cycles {
    /// Empty while the hierarchy is sound.
    pub fn entities(&self) -> &[Entity] {
        &self.0
    }
}

/// What [`propagate`] keeps between frames.
#[derive(Debug, Default)]
pub struct Propagation {
    topology: Topology,
    /// One bit for each position in depth-first order.
    moved: Vec<u64>,
}

type Nodes<'w, 's> = Query<
    'w,
    's,
    (
        Entity,
        Option<&'static Parent>,
        Ref<'static, Transform>,
        &'static mut GlobalTransform,
    ),
>;

/// The system that writes the [`GlobalTransform`] of everything at or under a changed [`Transform`].
///
/// It reads the ECS tables in place, in a depth-first order that it mends where the hierarchy has changed. An entity
/// whose parent has no `Transform` counts as a root. Cycles go to [`Cycles`], if the world has it.
pub fn propagate(mut nodes: Nodes, mut state: Local<Propagation>, cycles: Option<ResMut<Cycles>>) {
    let Propagation { topology, moved } = &mut *state;
    let mut links = Vec::new();
    let mut locals = Vec::new();
    let mut globals = Vec::new();
    for (entities, parents, local, global) in nodes.contiguous_iter_mut().expect("these components live in tables") {
        links.push((entities, parents));
        locals.push(ContiguousRef::split(local));
        globals.push(ContiguousMut::bypass_change_detection_split(global));
    }

    let rehung = topology.update(&links);
    if let (Some(_), Some(mut cycles)) = (&rehung, cycles) {
        cycles.0.clone_from(&topology.stranded);
    }
    let Topology {
        order, settled, tables, ..
    } = &*topology;

    moved.clear();
    moved.resize(order.len().div_ceil(WORD_BITS), 0);
    for position in rehung.into_iter().flatten() {
        mark(moved, position, true);
    }
    for copy in &tables.copies {
        if let Some((_, ticks)) = locals.get(copy.found_at as usize) {
            mark_changed(
                ticks.changed(),
                ticks.last_run(),
                ticks.this_run(),
                &copy.positions,
                moved,
            );
        }
    }

    let found_at: Vec<usize> = tables.copies.iter().map(|copy| copy.found_at as usize).collect();
    let place = |row: Row| (found_at[row.table as usize], row.index as usize);
    for part in [0..*settled, *settled..order.len()] {
        // A moved node's subtree is the run of the order that starts at it, and parents come before their children.
        let mut done = part.start;
        while let Some(start) = next_set_bit(moved, done).filter(|start| *start < part.end) {
            done = order[start].subtree_end as usize;
            for visit in order[start..done].iter().filter(|visit| visit.row.table != NOWHERE) {
                let (table, index) = place(visit.row);
                let local = &locals[table].0[index].0;
                let world = match order.get(visit.parent as usize).map(|parent| place(parent.row)) {
                    Some((table, index)) => globals[table].0[index].then(local),
                    None => GlobalTransform::from(*local),
                };
                let (worlds, ticks) = &mut globals[table];
                worlds[index] = world;
                ticks.changed_mut()[index] = ticks.this_run();
            }
        }

        // The loose part is not within those runs, so each of its trees asks whether its parent has just moved.
        let any_moved = done > part.start;
        let mut position = part.end;
        while any_moved && let Some(top) = order.get(position) {
            if let Some(parent) = order.get(top.parent as usize) {
                let (table, index) = place(parent.row);
                let ticks = &mut globals[table].1;
                let now = ticks.this_run();
                mark(moved, position as u32, ticks.changed_mut()[index] == now);
            }
            position = top.subtree_end as usize;
        }
    }
}

#[inline]
fn mark(moved: &mut [u64], position: u32, has_moved: bool) {
    if position != NOWHERE {
        let position = position as usize;
        moved[position / WORD_BITS] |= u64::from(has_moved) << (position % WORD_BITS);
    }
}

/// Sets the bit of each row of one table whose transform has changed since the system last ran.
fn mark_changed(changed: &[Tick], last_run: Tick, this_run: Tick, positions: &[u32], moved: &mut [u64]) {
    // Ticks wrap around, so they are compared by their age.
    let age = |tick: Tick| this_run.get().wrapping_sub(tick.get());
    let is_new = |tick: &Tick| age(*tick) < age(last_run);
    for (changed, positions) in changed.chunks(SCANNED_TOGETHER).zip(positions.chunks(SCANNED_TOGETHER)) {
        // This first look has no branch, so it vectorises.
        let any_is_new = changed.iter().fold(false, |any, tick| any | is_new(tick));
        if !any_is_new {
            continue;
        }
        for (tick, &position) in changed.iter().zip(positions) {
            mark(moved, position, is_new(tick));
        }
    }
}

fn next_set_bit(bits: &[u64], from: usize) -> Option<usize> {
    let mut index = from / WORD_BITS;
    let mut word = bits.get(index)? & (u64::MAX << (from % WORD_BITS));
    while word == 0 {
        index += 1;
        word = *bits.get(index)?;
    }
    Some(index * WORD_BITS + word.trailing_zeros() as usize)
}
