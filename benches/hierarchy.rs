//! Transform propagation beside `bevy_transform`'s, multi-threaded, in one run:
//! `cargo bench --bench hierarchy --features bench-bevy`.
//!
//! The two take turns frame by frame, so both meet the same noise. Only propagation is timed, not the changes.

use std::time::Instant;

use armillary::bevy_ecs::prelude::*;
use armillary::{GlobalTransform, Parent, Transform, hierarchy};
use bevy_app::{App, TaskPoolPlugin};
use bevy_transform::prelude as bevy;

const ENTITIES: usize = 100_000;
/// Enough for the occasional dear frame, in which the whole order is made anew, to count in the mean.
const FRAMES: usize = 101;
const WARM_UP: usize = 2;
/// So many entities are spawned, despawned or reparented in each frame.
const CHURN: usize = 100;

/// Each entity's parent, which comes before it.
type Shape = fn(usize) -> Option<usize>;
/// What happens before a frame, given its number.
type Change = fn(&mut Twins, usize);

/// 100 roots, under each of which every node has four children.
fn forest(entity: usize) -> Option<usize> {
    let within = entity % (ENTITIES / 100);
    within.checked_sub(1).map(|before| entity - within + before / 4)
}

/// The same hierarchy in both engines.
struct Twins {
    world: World,
    app: App,
    /// Ours and theirs. After the first [`ENTITIES`] come the leaves that have been spawned since.
    entities: Vec<(Entity, Entity)>,
    seed: u64,
}

impl Twins {
    fn new(shape: Shape) -> Self {
        let mut twins = Self {
            world: World::new(),
            app: App::new(),
            entities: Vec::new(),
            seed: 1,
        };
        twins
            .app
            .add_plugins((TaskPoolPlugin::default(), bevy::TransformPlugin));
        (0..ENTITIES).for_each(|entity| twins.spawn(shape(entity)));
        twins
    }

    /// By Knuth's linear congruential generator.
    fn random_below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.seed >> 33) as usize % bound
    }

    fn spawn(&mut self, parent: Option<usize>) {
        let ours = self.world.spawn(Transform::from_xyz(1.0, 0.0, 0.0)).id();
        let theirs = self.app.world_mut().spawn(bevy::Transform::from_xyz(1.0, 0.0, 0.0));
        self.entities.push((ours, theirs.id()));
        if let Some(parent) = parent {
            self.hang(self.entities.len() - 1, parent);
        }
    }

    fn hang(&mut self, child: usize, parent: usize) {
        let (child, parent) = (self.entities[child], self.entities[parent]);
        self.world.entity_mut(child.0).insert(Parent(parent.0));
        self.app.world_mut().entity_mut(child.1).insert(ChildOf(parent.1));
    }

    /// The start moves on with the frame, so that no one depth in the trees is favoured.
    fn move_every(&mut self, stride: usize, frame: usize) {
        let height = (frame % 2) as f32;
        for (ours, theirs) in self.entities[frame * 37 % stride..].iter().step_by(stride) {
            *self.world.get_mut(*ours).unwrap() = Transform::from_xyz(1.0, height.into(), 0.0);
            *self.app.world_mut().get_mut(*theirs).unwrap() = bevy::Transform::from_xyz(1.0, height, 0.0);
        }
    }

    fn spawn_leaves(&mut self, count: usize) {
        for _ in 0..count {
            let parent = self.random_below(ENTITIES);
            self.spawn(Some(parent));
        }
    }

    /// The first frame spawns all that are to go.
    fn despawn_leaves(&mut self, frame: usize) {
        if frame == 0 {
            self.spawn_leaves((WARM_UP + FRAMES) * CHURN);
        }
        for _ in 0..CHURN {
            let leaf = ENTITIES + self.random_below(self.entities.len() - ENTITIES);
            let (ours, theirs) = self.entities.swap_remove(leaf);
            self.world.despawn(ours);
            self.app.world_mut().despawn(theirs);
        }
    }

    /// Each takes its subtree along. Its new parent comes before it, so there is never a cycle.
    fn reparent(&mut self) {
        for _ in 0..CHURN {
            let child = 1 + self.random_below(ENTITIES - 1);
            let parent = self.random_below(child);
            self.hang(child, parent);
        }
    }

    fn assert_agreement(&self) {
        for (ours, theirs) in &self.entities {
            let ours = self.world.get::<GlobalTransform>(*ours).unwrap().translation();
            let theirs = self.app.world().get::<bevy::GlobalTransform>(*theirs).unwrap();
            assert_eq!(ours.to_array(), theirs.translation().to_array().map(f64::from));
        }
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1000.0
}

fn compare(name: &str, shape: Shape, change: Change) {
    let mut twins = Twins::new(shape);
    let mut schedule = Schedule::default();
    schedule.add_systems(hierarchy::propagate);
    let mut times = Vec::new();
    for frame in 0..WARM_UP + FRAMES {
        change(&mut twins, frame);
        let ours = milliseconds(|| schedule.run(&mut twins.world));
        times.push((ours, milliseconds(|| twins.app.update())));
    }
    twins.assert_agreement();
    let (ours, theirs): (Vec<f64>, Vec<f64>) = times[WARM_UP..].iter().copied().unzip();
    let ratios = ours.iter().zip(&theirs).map(|(ours, theirs)| theirs / ours).collect();
    let in_all = theirs.iter().sum::<f64>() / ours.iter().sum::<f64>();
    println!(
        "{name:28}{:9.3}{:9.3}{:8.1}x{in_all:8.1}x",
        median(ours),
        median(theirs),
        median(ratios)
    );
}

fn main() {
    println!("{ENTITIES} entities. Medians of {FRAMES} frames, in ms, and the ratio of the totals.");
    println!("{:28}{:>9}{:>9}{:>9}{:>9}", "", "ours", "Bevy", "ratio", "in all");
    let shapes: [(&str, Shape); 3] = [
        ("forest", forest),
        ("wide tree", |entity| (entity > 0).then_some(0)),
        ("deep chain", |entity| entity.checked_sub(1)),
    ];
    let changes: [(&str, Change); 6] = [
        ("all moving", |twins, frame| twins.move_every(1, frame)),
        ("1% moving", |twins, frame| twins.move_every(100, frame)),
        ("none moving", |_, _| {}),
        ("100 spawned", |twins, _| twins.spawn_leaves(CHURN)),
        ("100 despawned", Twins::despawn_leaves),
        ("100 reparented", |twins, _| twins.reparent()),
    ];
    for (name, shape) in shapes {
        for (what, change) in changes {
            compare(&format!("{name}, {what}"), shape, change);
        }
    }
}
