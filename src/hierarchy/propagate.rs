//! From local matrices to world matrices.

use std::ops::Range;

use bevy_ecs::change_detection::{ContiguousMut, ContiguousRef, Tick};
use bevy_ecs::prelude::*;

use super::moved::Moved;
use super::topology::{Topology, Visit};
use super::{GlobalTransform, Parent, Transform};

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
    moved: Moved,
}

/// What is read and written of one ECS table.
#[derive(Default)]
struct Columns<'a> {
    locals: &'a [Transform],
    worlds: &'a mut [GlobalTransform],
    /// When each world matrix was last written, for bevy_ecs's change detection.
    changed: &'a mut [Tick],
    now: Tick,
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
    let mut found = Vec::new();
    for (entities, parents, local, global) in nodes.contiguous_iter_mut().expect("these components live in tables") {
        links.push((entities, parents));
        found.push((
            ContiguousRef::split(local),
            ContiguousMut::bypass_change_detection_split(global),
        ));
    }

    let rehung = topology.update(&links);
    if let (Some(_), Some(mut cycles)) = (&rehung, cycles) {
        cycles.0.clone_from(&topology.stranded);
    }
    moved.reset(topology.order.len());
    for position in rehung.into_iter().flatten() {
        moved.mark_if(true, position);
    }

    // The order numbers the tables in its own way, which stays the same from frame to frame.
    let mut tables: Vec<Columns> = topology.tables.copies.iter().map(|_| Columns::default()).collect();
    let mut found: Vec<_> = found.iter_mut().map(Some).collect();
    for (copy, columns) in topology.tables.copies.iter().zip(&mut tables) {
        let table = found.get_mut(copy.found_at as usize).and_then(Option::take);
        let Some(((locals, ticks), (worlds, world_ticks))) = table else {
            continue;
        };
        moved.mark_changed(ticks.changed(), ticks.last_run(), ticks.this_run(), &copy.positions);
        *columns = Columns {
            locals,
            worlds,
            now: ticks.this_run(),
            changed: world_ticks.changed_mut(),
        };
    }
    if moved.is_empty() {
        return;
    }

    // The order is taken in stretches, each up to the next graft, which has moved if its parent has.
    let mut start = 0;
    for graft in &topology.grafts {
        write_moved(&topology.order, start..graft.top as usize, moved, &mut tables);
        moved.mark_if(moved.contains(graft.parent), graft.top);
        start = graft.top as usize;
    }
    write_moved(&topology.order, start..topology.order.len(), moved, &mut tables);
}

/// Writes the world matrices at and under the marked positions of a stretch, and marks all of those.
#[inline]
fn write_moved(order: &[Visit], mut stretch: Range<usize>, moved: &mut Moved, tables: &mut [Columns]) {
    while let Some(start) = moved.first_in(stretch.clone()) {
        // A node's subtree is the run of the order that starts at it, and parents come before their children.
        let end = order[start].subtree_end as usize;
        for visit in order[start..end].iter().filter(|visit| !visit.is_gap()) {
            let index = visit.row.index as usize;
            let local = &tables[visit.row.table as usize].locals[index].0;
            let world = match order.get(visit.parent as usize) {
                Some(parent) => tables[parent.row.table as usize].worlds[parent.row.index as usize].then(local),
                None => GlobalTransform::from(*local),
            };
            let table = &mut tables[visit.row.table as usize];
            table.worlds[index] = world;
            table.changed[index] = table.now;
        }
        moved.mark_all(start..end);
        stretch.start = end;
    }
}

/// Writes one entity's world matrix, from that of its parent as it stands.
pub(crate) fn propagate_one(world: &mut World, node: Entity) {
    let Some(&Transform(local)) = world.get(node) else {
        return;
    };
    let parent = world
        .get::<Parent>(node)
        .and_then(|parent| world.get::<GlobalTransform>(parent.0));
    let placed = parent.map_or(local.into(), |parent| parent.then(&local));
    if let Some(mut pose) = world.get_mut::<GlobalTransform>(node) {
        *pose = placed;
    }
}
