//! Rigid bodies, against the laws of motion.

use armillary::contact::{Collider, CollisionShape};
use armillary::controls::Action;
use armillary::glam::{DVec3, dvec3};
use armillary::motion::Playback;
use armillary::physics::{ContactEvent, RigidBody, Velocity};
use armillary::prelude::{MessageReader, Query, ResMut, Resource};
use armillary::{Engine, Transform};

use crate::hands::{act, controlled};
use crate::support::*;

const G: f64 = 9.81;
const FLOOR: &str = r#"(name: "floor", mesh: Plane(size: (40, 40)))"#;

fn at(engine: &mut Engine, seconds: f64) -> &Engine {
    engine.step_to(seconds).unwrap();
    engine
}

fn velocity(engine: &Engine, name: &str) -> Velocity {
    *engine.world().get(engine.node(name).unwrap()).unwrap()
}

#[test]
fn a_thrown_body_follows_a_parabola_whichever_way_is_up_and_whatever_it_hangs_under() {
    let mut engine = scene(r#"nodes: [(name: "ball", mesh: Sphere(), rigid_body: (velocity: (2, 5, 0)))]"#);
    assert_near(position(at(&mut engine, 1.0), "ball"), [2.0, 5.0 - G / 2.0, 0.0], 0.02);
    assert_near(velocity(&engine, "ball").linear, [2.0, 5.0 - G, 0.0], 1e-9);

    let mut engine = scene(
        r#"up: Z, gravity: 1.62, nodes: [(transform: [RotateX(40), Scale(2, 2, 2)], spin: (rate: 50), children: [
            (name: "ball", mesh: Sphere(), rigid_body: (angular_velocity: (0, 0, 90))),
        ])]"#,
    );
    assert_near(position(at(&mut engine, 2.0), "ball"), [0.0, 0.0, -3.24], 0.02);
    // It is let go at the end of the first step, in which its parent has turned by under a degree.
    assert_near(pose(&engine, "ball").matrix3.x_axis, [-2.0, 0.0, 0.0], 0.035);
}

#[test]
fn a_block_slides_as_far_as_its_friction_says_and_a_ball_bounces_as_high_as_its_restitution_does() {
    let mut engine = scene(
        r#"nodes: [(mesh: Plane(size: (40, 40)), collider: (friction: 0.2)),
            (name: "block", transform: [Translate(0, 0.05, 0)], mesh: Box(size: (0.4, 0.1, 0.4)), collider: (friction: 0.4), rigid_body: (velocity: (3, 0, 0))),
            (name: "ball", transform: [Translate(0, 2.1, 5)], mesh: Sphere(radius: 0.1), collider: (restitution: 0.8), rigid_body: ()),
        ]"#,
    );
    let heights: Vec<f64> = (45..100)
        .map(|step| position(at(&mut engine, f64::from(step) / 60.0), "ball").y)
        .collect();
    let highest = heights.into_iter().fold(0.0, f64::max) - 0.1;
    assert!((highest - 2.0 * 0.8 * 0.8).abs() < 0.1, "{highest}");
    assert_near(
        position(at(&mut engine, 2.0), "block"),
        [9.0 / (2.0 * 0.3 * G), 0.05, 0.0],
        0.03,
    );
}

#[test]
fn masses_share_momentum() {
    let mut engine = scene(
        r#"gravity: 0, nodes: [
            (name: "heavy", mesh: Sphere(), rigid_body: (mass: 3, velocity: (4, 0, 0))),
            (name: "light", transform: [Translate(2, 0, 0)], rigid_body: (mass: 1), children: [(mesh: Sphere(radius: 0.8))]),
        ]"#,
    );
    at(&mut engine, 1.0);
    let [heavy, light] = ["heavy", "light"].map(|name| velocity(&engine, name).linear.x);
    assert!(
        (3.0 * heavy + light - 12.0).abs() < 1e-6 && (heavy - 3.0).abs() < 0.1,
        "{heavy}, {light}"
    );
}

#[test]
fn a_tall_hull_with_a_many_sided_base_stays_upright() {
    for floor in ["Plane(size: (9, 9))", "Cone(radius: 3, top_radius: 2, height: 0.001)"] {
        let mut engine = scene(&format!(
            r#"nodes: [(mesh: {floor}), (name: "bottle", transform: [Translate(0.2, 0.16, 0.1), RotateX(2)],
                mesh: Cone(radius: 0.04, top_radius: 0.03, height: 0.3), rigid_body: ())]"#
        ));
        assert_near(position(at(&mut engine, 4.0), "bottle"), [0.2, 0.15, 0.1], 0.01);
        assert_near(pose(&engine, "bottle").matrix3.y_axis, [0.0, 1.0, 0.0], 0.002);
    }
}

#[test]
fn bodies_of_every_size_and_shape_come_to_rest_on_a_thin_floor() {
    for size in [0.01, 0.1, 1.0, 10.0] {
        let meshes = [
            "Box()",
            "Sphere()",
            "Cylinder()",
            "Cone(top_radius: 0.4, segments: 8)",
            "Torus(tube: 0.5, radius: 1)",
        ];
        let body = |(number, mesh): (usize, &&str)| {
            let place = format!(
                "[Translate({:?}, {:?}, 0), Scale({size:?}, {size:?}, {size:?})]",
                number as f64 * 4.0 * size,
                2.0 + size
            );
            format!(r#"(name: "{number}", transform: {place}, mesh: {mesh}, rigid_body: ()),"#)
        };
        let bodies: String = meshes.iter().enumerate().map(body).collect();
        let mut engine = scene(&format!("nodes: [{bodies} (mesh: Plane(size: (400, 400)))]"));
        at(&mut engine, 4.0);
        for (number, mesh) in meshes.iter().enumerate() {
            let height = position(&engine, &number.to_string()).y / size;
            assert!((height - 0.5).abs() < 0.03, "{mesh} of {size} m rests at {height}");
        }
    }
}

#[test]
fn a_block_topples_once_its_middle_is_past_the_edge() {
    for (overhang, stays) in [(0.45, true), (0.55, false)] {
        let mut engine = scene(&format!(
            r#"nodes: [(mesh: Box()), (name: "top", transform: [Translate({overhang}, 1, 0)], mesh: Box(), rigid_body: ())]"#
        ));
        assert_eq!(position(at(&mut engine, 3.0), "top").y > 0.9, stays);
    }
}

#[test]
fn joints_push_and_carry() {
    let mut engine = scene(&format!(
        r#"nodes: [{FLOOR},
            (name: "ram", transform: [Translate(-1.5, 0.5, 0)], mesh: Box(), joint: Prismatic(axis: (1, 0, 0)), keyframes: (joint: [(0, 0), (4, 2)])),
            (name: "pushed", transform: [Translate(0, 0.5, 0)], mesh: Box(), rigid_body: ()),
            (name: "tray", transform: [Translate(0, 1, 5)], mesh: Box(size: (2, 0.2, 2)), joint: Prismatic(axis: (1, 1, 0)),
                keyframes: (interpolation: Smooth, joint: [(0, 0), (1.5, 0), (4, 2)])),
            (name: "carried", transform: [Translate(0, 1.35, 5)], mesh: Box(size: (0.5, 0.5, 0.5)), rigid_body: ()),
        ]"#
    ));
    at(&mut engine, 5.0);
    assert_near(position(&engine, "ram"), [0.5, 0.5, 0.0], 1e-12);
    assert_near(position(&engine, "pushed"), [1.5, 0.5, 0.0], 0.04);
    assert_near(
        position(&engine, "carried"),
        [2f64.sqrt(), 1.35 + 2f64.sqrt(), 5.0],
        0.02,
    );
}

fn heap() -> String {
    let body = |number: u32| {
        let place = format!(
            "[Translate({:?}, {}, 0), RotateZ({})]",
            0.2 * f64::from(number % 3),
            1 + 2 * number,
            25 * number
        );
        format!(r#"(name: "{number}", transform: {place}, mesh: Box(), rigid_body: ()),"#)
    };
    let eye = "(transform: [LookAt(eye: (0, 6, 14))], camera: Perspective())";
    format!("nodes: [{} {FLOOR}, {eye}]", (0..8).map(body).collect::<String>())
}

#[test]
fn the_state_depends_only_on_the_time_and_not_on_the_way_there() {
    let state = |engine: &Engine| {
        (0..8)
            .map(|number| pose(engine, &number.to_string()))
            .collect::<Vec<_>>()
    };
    let mut engine = scene(&heap());
    let start = state(&engine);
    let expected = state(at(&mut engine, 3.0));
    assert_ne!(expected, start);
    assert_eq!(state(&engine.duplicate()), expected);
    assert_eq!(state(at(&mut engine, 0.0)), start);
    at(&mut engine, 4.0);
    assert_eq!(state(at(&mut engine, 3.0)), expected);
    at(&mut engine, 1.0);
    assert_eq!(state(at(&mut engine.duplicate(), 3.0)), expected);

    for ticks in [7, 180, 432] {
        let mut engine = scene(&heap());
        if ticks != 180 {
            engine.add_fixed_systems(|| {});
        }
        (0..ticks).for_each(|_| engine.tick(3.0 / f64::from(ticks)).unwrap());
        assert_eq!(state(&engine), expected, "in {ticks} ticks");
    }
}

#[test]
fn it_pauses_with_the_clock_and_goes_back_to_the_start() {
    let mut engine = controlled(scene(&heap()));
    let start = pose(&engine, "7");
    engine.tick(0.5).unwrap();
    let fallen = pose(&engine, "7");
    act(&mut engine, Action::Reverse);
    assert_eq!(engine.world().resource::<Playback>().speed, 1.0);
    act(&mut engine, Action::Pause);
    engine.tick(0.5).unwrap();
    assert_eq!(pose(&engine, "7"), fallen);
    act(&mut engine, Action::Rewind);
    assert_eq!(pose(&engine, "7"), start);
}

#[test]
fn the_command_steps_up_to_a_time_and_a_sequence_gives_the_same_frames() {
    let folder = Folder::new();
    folder.write("heap.ron", format!("Scene({})", heap()));
    folder.exits(0, "render heap.ron --size 64x64 --frames 0..4 --fps 2 -o frame-%d.png");
    folder.exits(0, "render heap.ron --size 64x64 --time 1.5 --threads 1 -o late.png");
    assert_eq!(folder.read("late.png"), folder.read("frame-3.png"));
    assert_ne!(folder.read("late.png"), folder.read("frame-0.png"));
    assert_says(
        &folder.exits(1, "render heap.ron --time 1e9 -o never.png").1,
        &["heap.ron", "limit", "steps"],
    );
}

#[test]
fn a_program_spawns_throws_and_moves_bodies_and_hears_of_their_contacts() {
    #[derive(Resource, Default)]
    struct Heard(Vec<ContactEvent>);
    let mut engine = scene(&format!("nodes: [{FLOOR}]"));
    engine.world_mut().init_resource::<Heard>();
    engine.add_fixed_systems(|mut events: MessageReader<ContactEvent>, mut heard: ResMut<Heard>| {
        heard.0.extend(events.read())
    });
    engine.tick(100.0).unwrap();
    let shape = Collider::new(CollisionShape::Box(DVec3::ONE));
    let body = engine
        .world_mut()
        .spawn((RigidBody::default(), shape, Transform::from_xyz(0.0, 2.0, 0.0)))
        .id();
    engine.tick(0.25).unwrap();
    assert!(
        (engine.pose(body).unwrap().translation.y - (2.0 - G / 32.0)).abs() < 0.02,
        "it fell only since it came"
    );

    let run = |engine: &mut Engine| (0..500).for_each(|_| engine.tick(0.004).unwrap());
    run(&mut engine);
    engine.world_mut().get_mut::<Velocity>(body).unwrap().linear = dvec3(0.0, 3.0, 0.0);
    run(&mut engine);
    engine.add_fixed_systems(|mut bodies: Query<(&mut Transform, &RigidBody)>| {
        bodies
            .iter_mut()
            .for_each(|(mut place, _)| place.translation = dvec3(100.0, 0.0, 0.0));
    });
    run(&mut engine);
    assert_eq!(engine.pose(body).unwrap().translation.x, 100.0);

    let heard = &engine.world().resource::<Heard>().0;
    assert!(
        heard
            .iter()
            .all(|event| event.nodes == [body, engine.node("floor").unwrap()])
    );
    assert_eq!(
        heard.iter().map(|event| event.has_begun).collect::<Vec<_>>(),
        [true, false, true, false]
    );
}

#[test]
fn a_body_falls_when_what_it_rests_on_goes() {
    let mut engine = scene(
        r#"nodes: [(name: "shelf", mesh: Box()), (name: "top", transform: [Translate(0, 1, 0)], mesh: Box(), rigid_body: ())]"#,
    );
    at(&mut engine, 10.0);
    let shelf = engine.node("shelf").unwrap();
    engine.world_mut().despawn(shelf);
    assert!((position(at(&mut engine, 11.0), "top").y - (1.0 - G / 2.0)).abs() < 0.15);
}

#[test]
fn flawed_bodies_are_refused_or_warned_of() {
    let cases = [
        ("rigid_body: (mass: 0)", "above 0"),
        ("rigid_body: (), spin: ()", "motion of its own"),
        ("collider: (shape: Box(size: (1, 0, 1)))", "above 0"),
        ("collider: (shape: Hull, shapes: [])", "not both"),
        ("collider: (shapes: [(shape: Hull)])", "one `shape`"),
        ("collider: (shape: Cube)", "Cube"),
        (r#"joint: Prismatic(), gripper: (joint: "it")"#, "`open`"),
        ("inset: (corner: (0, 0), size: (1, 1))", "`camera`"),
    ];
    for (fields, phrase) in cases {
        Folder::new().refuses(
            "bad.ron",
            format!(r#"Scene(nodes: [(name: "it", {fields})])"#),
            &[phrase],
        );
    }
    let mut engine = scene(&format!(
        r#"nodes: [{FLOOR}, (rigid_body: ()), (mesh: Plane(), rigid_body: ()), (mesh: Box(), transform: [Scale(0, 0, 0)], rigid_body: ()),
        (mesh: Box(), rigid_body: (mass: 1e300, velocity: (1e300, 0, 0), angular_velocity: (1e300, 0, 0))),
        (mesh: Sphere(), transform: [Translate(1e300, 0, 0)], rigid_body: (mass: 1e-300))]"#
    ));
    assert_says(
        &at(&mut engine, 1.0).take_warnings()[0].to_string(),
        &["no shape with a volume"],
    );
}
