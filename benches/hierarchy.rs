//! Transform propagation beside `bevy_transform`'s, multi-threaded, in one run:
//! `cargo bench --bench hierarchy --features bench-bevy`.
//!
//! The two take turns frame by frame, so both meet the same noise. Only propagation is timed, not the moving.

use std::time::Instant;

use armillary::bevy_ecs::prelude::*;
use armillary::glam::DAffine3;
use armillary::{GlobalTransform, Parent, Transform, hierarchy};
use bevy_app::{App, TaskPoolPlugin};
use bevy_transform::prelude as bevy;

const ENTITIES: usize = 100_000;
const FRAMES: usize = 41;

/// Each entity's parent.
type Shape = fn(usize) -> Option<usize>;

/// 100 roots, under each of which every node has four children.
fn forest(entity: usize) -> Option<usize> {
    let within = entity % (ENTITIES / 100);
    within.checked_sub(1).map(|before| entity - within + before / 4)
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

/// Every `stride`th entity moves in each frame.
fn compare(name: &str, shape: Shape, stride: Option<usize>) {
    let mut world = World::new();
    let mut schedule = Schedule::default();
    let mut app = App::new();
    schedule.add_systems(hierarchy::propagate);
    app.add_plugins((TaskPoolPlugin::default(), bevy::TransformPlugin));
    let mut ours = Vec::new();
    let mut theirs = Vec::new();
    for entity in 0..ENTITIES {
        ours.push(world.spawn(Transform::from_xyz(1.0, 0.0, 0.0)).id());
        theirs.push(app.world_mut().spawn(bevy::Transform::from_xyz(1.0, 0.0, 0.0)).id());
        if let Some(parent) = shape(entity) {
            world.entity_mut(ours[entity]).insert(Parent(ours[parent]));
            app.world_mut()
                .entity_mut(theirs[entity])
                .insert(ChildOf(theirs[parent]));
        }
    }
    let mut times = Vec::new();
    for frame in 0..FRAMES + 2 {
        let height = (frame % 2) as f32;
        // The start moves on with the frame, so that no one depth in the trees is favoured.
        for entity in stride
            .into_iter()
            .flat_map(|stride| (frame * 37 % stride..ENTITIES).step_by(stride))
        {
            world.get_mut::<Transform>(ours[entity]).unwrap().0 =
                DAffine3::from_translation([1.0, height.into(), 0.0].into());
            app.world_mut()
                .get_mut::<bevy::Transform>(theirs[entity])
                .unwrap()
                .translation
                .y = height;
        }
        times.push((milliseconds(|| schedule.run(&mut world)), milliseconds(|| app.update())));
    }
    for (ours, theirs) in ours.into_iter().zip(theirs) {
        let expected = app
            .world()
            .get::<bevy::GlobalTransform>(theirs)
            .unwrap()
            .translation()
            .to_array()
            .map(f64::from);
        assert_eq!(
            world.get::<GlobalTransform>(ours).unwrap().translation().to_array(),
            expected,
            "the two must agree"
        );
    }
    let column = |value: fn(&(f64, f64)) -> f64| median(times[2..].iter().map(value).collect());
    println!(
        "{name:22}{:9.3}{:9.3}{:8.1}x",
        column(|pair| pair.0),
        column(|pair| pair.1),
        column(|pair| pair.1 / pair.0)
    );
}

fn main() {
    println!(
        "{ENTITIES} entities, median ms of {FRAMES} frames\n{:22}{:>9}{:>9}{:>9}",
        "", "ours", "Bevy", "ratio"
    );
    let shapes: [(&str, Shape); 3] = [
        ("forest", forest),
        ("wide tree", |entity| (entity > 0).then_some(0)),
        ("deep chain", |entity| entity.checked_sub(1)),
    ];
    for (name, shape) in shapes {
        for (moving, stride) in [("all", Some(1)), ("1%", Some(100)), ("none", None)] {
            compare(&format!("{name}, {moving}"), shape, stride);
        }
    }
}
