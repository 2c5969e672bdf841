//! Playing the workbench, with no window.

use armillary::controls::{Action, Notices, Reach};
use armillary::glam::{DVec3, Vec3Swizzles, dvec2, dvec3};
use armillary::input::{InputEvent, Key, MouseButton};
use armillary::manipulation::{Gripper, Operator};
use armillary::render::{DrawRequest, Images};
use armillary::{Engine, Recording};

use crate::contacts::pairs;
use crate::frames::fnv_1a;
use crate::hands::*;
use crate::support::*;

const BLOCKS: [&str; 4] = ["red block", "yellow block", "green block", "blue block"];
const SIDE: f64 = 0.06;
const TICK: f64 = 1.0 / 50.0;

fn operator(engine: &Engine) -> &Operator {
    engine.world().get(engine.node("tool").unwrap()).unwrap()
}

fn held(engine: &Engine) -> Option<String> {
    let gripper: &Gripper = engine.world().get(engine.node("tool").unwrap()).unwrap();
    gripper.holds().map(|body| engine.describe(body))
}

/// One tick, after which nothing but a block touches anything.
fn tick(engine: &mut Engine) {
    engine.tick(TICK).unwrap();
    let touching = pairs(engine);
    assert!(
        touching
            .iter()
            .all(|pair| pair.contains("block") || pair == "bench+bin" || pair == "floor+bench"),
        "{touching:?}"
    );
}

fn run(engine: &mut Engine, seconds: f64) {
    (0..(seconds / TICK) as u32).for_each(|_| tick(engine));
}

fn run_until(engine: &mut Engine, is_done: impl Fn(&Engine) -> bool) {
    for _ in 0..2000 {
        tick(engine);
        if is_done(engine) {
            return;
        }
    }
    panic!("the arm never got there");
}

fn finish(engine: &mut Engine) {
    run_until(engine, |engine| !operator(engine).is_busy());
    run(engine, 0.5);
}

fn hold_for(engine: &mut Engine, key: Key, seconds: f64) {
    engine.feed(InputEvent::KeyDown(key));
    run(engine, seconds);
    engine.feed(InputEvent::KeyUp(key));
    run(engine, 0.3);
}

fn click_at(engine: &mut Engine, point: DVec3) {
    click(engine, pixel_of_point(engine, point));
}

fn click_on(engine: &mut Engine, node: &str) {
    click_at(engine, position(engine, node));
}

/// From the bottom up.
#[track_caller]
fn assert_tower(engine: &Engine, blocks: &[&str], at: DVec3) {
    for (floor, block) in (0..).zip(blocks) {
        assert_near(
            position(engine, block),
            at.with_y(SIDE * (f64::from(floor) + 0.5)),
            0.004,
        );
    }
}

#[test]
fn it_builds_towers_by_itself_and_starts_again_just_as_it_did() {
    let mut engine = open("workbench");
    let start = engine.render().pixels().to_vec();
    run(&mut engine, 16.0);
    assert_tower(&engine, &BLOCKS, position(&engine, "right mark"));
    let first_time = BLOCKS.map(|block| pose(&engine, block));
    // The red block is at the bottom, so it is the last to be moved.
    run_until(&mut engine, |engine| held(engine).as_deref() == Some("red block"));
    run_until(&mut engine, |engine| held(engine).is_none());
    run(&mut engine, 0.5);
    let [red, yellow, green, blue] = BLOCKS;
    assert_tower(&engine, &[blue, green, yellow, red], position(&engine, "left mark"));

    run(&mut engine, 3.3);
    tap(&mut engine, Key::Backspace);
    assert!(engine.render().pixels() == start);
    engine.step_to(16.0).unwrap();
    assert_eq!(BLOCKS.map(|block| pose(&engine, block)), first_time);
}

/// The least difference in a plan or in a contact would change these bits, so this holds all machines to one another.
#[test]
fn the_blocks_come_to_the_same_bits_on_every_machine() {
    let mut engine = open("workbench");
    engine.step_to(7.0).unwrap();
    let numbers = BLOCKS.map(|block| pose(&engine, block).to_cols_array());
    let bytes: Vec<u8> = numbers
        .as_flattened()
        .iter()
        .flat_map(|own| own.to_le_bytes())
        .collect();
    assert_eq!(format!("{:016x}", fnv_1a(&bytes)), "3239f4831a6ad8b6");
}

#[test]
fn clicks_send_blocks_to_a_point_onto_each_other_and_into_the_bin() {
    let mut engine = open("workbench");
    let point = dvec3(0.35, 0.0, 0.05);
    click_on(&mut engine, "green block");
    assert!(!operator(&engine).is_stacking() && !operator(&engine).is_busy());
    click_at(&mut engine, point);
    finish(&mut engine);
    assert_tower(&engine, &["green block"], point);

    // A click on any block of a stack means its top.
    for block in ["red block", "yellow block"] {
        click_on(&mut engine, block);
        click_on(&mut engine, "green block");
        finish(&mut engine);
    }
    assert_tower(&engine, &["green block", "red block", "yellow block"], point);

    for block in ["blue block", "yellow block"] {
        click_on(&mut engine, block);
        // The first block hides the middle of the bin.
        let corner = pose(&engine, "bin").transform_point3(dvec3(-0.09, 0.008, -0.09));
        click_at(&mut engine, corner);
        finish(&mut engine);
        let in_bin = pose(&engine, "bin")
            .inverse()
            .transform_point3(position(&engine, block));
        assert!(
            in_bin.xz().abs().max_element() < 0.085 && (in_bin.y - 0.038).abs() < 0.002,
            "{block}: {in_bin}"
        );
    }
    assert_eq!(engine.world_mut().resource_mut::<Notices>().take(), None);
}

#[test]
fn a_recording_stacks_three_blocks_and_gives_the_same_frame_each_time() {
    let recording = Recording::load(project_file("tests/fixtures/stack-three.ron")).unwrap();
    let [one, other] = [(); 2].map(|()| {
        let mut engine = open("workbench");
        let red = position(&engine, "red block");
        engine.replay(&recording).unwrap();
        assert_tower(&engine, &BLOCKS[..3], red);
        engine.render().pixels().to_vec()
    });
    assert!(one == other);
}

#[test]
fn it_says_when_a_place_is_out_of_reach_and_then_takes_another() {
    let mut engine = open("workbench");
    click_on(&mut engine, "red block");
    click_at(&mut engine, dvec3(-0.65, 0.0, 0.6));
    finish(&mut engine);
    assert_says(
        &engine.world_mut().resource_mut::<Notices>().take().unwrap(),
        &["cannot set the red block down"],
    );
    assert_eq!(held(&engine).unwrap(), "red block");
    click_on(&mut engine, "left mark");
    finish(&mut engine);
    assert_tower(&engine, &["red block"], position(&engine, "left mark"));
}

#[test]
fn a_block_that_is_dragged_away_while_the_arm_reaches_is_fetched_from_its_new_place() {
    let mut engine = open("workbench");
    let (from, to) = (position(&engine, "red block"), dvec3(0.48, 0.03, 0.33));
    run(&mut engine, 0.3);
    let [start, end] = [from, to].map(|point| pixel_of_point(&engine, point));
    engine.feed(InputEvent::PointerMoved(start.x, start.y));
    engine.feed(InputEvent::MouseDown(MouseButton::Left));
    engine.feed(InputEvent::PointerMoved(end.x, end.y));
    run(&mut engine, 1.0);
    assert!(position(&engine, "red block").distance(to) < 0.02 && held(&engine).is_none());
    engine.feed(InputEvent::MouseUp(MouseButton::Left));
    finish(&mut engine);
    assert_tower(&engine, &["red block"], position(&engine, "right mark"));
    assert!(!operator(&engine).is_stacking());
}

/// Flies the target to a point, with a tap of one key at a time.
fn drive_to(engine: &mut Engine, point: DVec3) {
    for _ in 0..400 {
        let way = engine.view().pose.affine().matrix3.transpose() * (point - position(engine, "tool"));
        if way.length() < 0.002 {
            break;
        }
        let axis = way.abs().max_position();
        let key = [[Key::A, Key::D], [Key::Q, Key::E], [Key::W, Key::S]][axis][usize::from(way[axis] > 0.0)];
        engine.feed(InputEvent::KeyDown(key));
        engine.tick((way[axis].abs() * 2.0).min(TICK)).unwrap();
        engine.feed(InputEvent::KeyUp(key));
        tick(engine);
    }
    assert_near(position(engine, "tool"), point, 0.003);
}

#[test]
fn a_block_is_grasped_by_hand_falls_when_let_go_and_waypoints_do_it_again() {
    let mut engine = open("workbench");
    let block = position(&engine, "blue block");
    let above = block + DVec3::Y * 0.15;
    let over_the_mark = position(&engine, "right mark").with_y(above.y);
    tap(&mut engine, Key::T);
    for (point, grips) in [(above, false), (block, true), (above, false), (over_the_mark, true)] {
        drive_to(&mut engine, point);
        if point == over_the_mark {
            assert_eq!(held(&engine).unwrap(), "blue block");
            assert_near(position(&engine, "blue block"), point, 0.005);
        }
        if grips {
            tap(&mut engine, Key::Enter);
            run(&mut engine, 1.0);
        }
        tap(&mut engine, Key::U);
    }
    assert_near(position(&engine, "blue block"), over_the_mark.with_y(SIDE / 2.0), 0.01);

    tap(&mut engine, Key::Backspace);
    tap(&mut engine, Key::Y);
    assert_eq!(position(&engine, "blue block"), block);
    finish(&mut engine);
    assert_near(position(&engine, "blue block"), over_the_mark.with_y(SIDE / 2.0), 0.01);
    act(&mut engine, Action::ClearWaypoints);
    assert!(operator(&engine).waypoints.is_empty());
}

#[test]
fn the_hand_pushes_a_block_and_stops_at_the_bench_and_at_its_own_arm() {
    let mut engine = open("workbench");
    let block = position(&engine, "red block");
    tap(&mut engine, Key::T);
    tap(&mut engine, Key::Enter);
    drive_to(&mut engine, block + dvec3(-0.08, 0.1, 0.0));
    drive_to(&mut engine, block + dvec3(-0.08, 0.0, 0.0));
    drive_to(&mut engine, block + dvec3(0.03, 0.0, 0.0));
    assert!(position(&engine, "red block").distance(block) > 0.04);

    // The fingertips reach 2 cm beyond the tool.
    hold_for(&mut engine, Key::Q, 1.0);
    assert!(
        (0.0199..0.023).contains(&position(&engine, "tool").y),
        "{}",
        position(&engine, "tool")
    );
    assert_says(
        &engine.world_mut().resource_mut::<Notices>().take().unwrap(),
        &["Stopped", "bench"],
    );
    hold_for(&mut engine, Key::E, 1.0);
    assert!(position(&engine, "tool").y > 0.2);

    tap(&mut engine, Key::T);
    for (joint, key) in [
        (Key::Digit2, Key::Z),
        (Key::Digit3, Key::X),
        (Key::Digit5, Key::X),
        (Key::Digit2, Key::X),
    ] {
        tap(&mut engine, joint);
        hold_for(&mut engine, key, 3.0);
    }
    assert!(
        joint(&engine, "shoulder").to_degrees() < 60.0,
        "something must have stopped it short of its limit"
    );
}

fn red_pixels(engine: &mut Engine) -> usize {
    let is_red = |[red, green, blue, _]: &&[u8; 4]| {
        *red > 120 && *green < red / 4 && *blue < red / 4 && green.abs_diff(*blue) < 15
    };
    engine.render().pixels().iter().filter(is_red).count()
}

#[test]
fn in_any_scene_links_that_touch_turn_red_and_so_does_a_target_that_is_not_clear() {
    let mut engine = open("robot-arm");
    engine.set_size(320, 180).unwrap();
    let at_first = red_pixels(&mut engine);
    tap(&mut engine, Key::T);
    assert_eq!(engine.world().resource::<Reach>().collision(), None);
    hold(&mut engine, &[Key::Q], 2.1, 42);
    come_to_rest(&mut engine);
    let reach = engine.world().resource::<Reach>();
    let touching = reach.collision().unwrap().map(|node| engine.describe(node));
    assert!(
        reach.miss().is_none() && touching.contains(&"floor".to_owned()),
        "{touching:?}"
    );
    tap(&mut engine, Key::T);
    assert!(red_pixels(&mut engine) > at_first + 20);
    tap(&mut engine, Key::M);
    assert_eq!(red_pixels(&mut engine), at_first);
}

#[test]
fn a_link_has_only_the_handle_of_its_joint() {
    let mut engine = controlled(scene(
        r#"nodes: [(name: "base", children: [(name: "link", joint: Revolute(axis: (0, 0, 1)), children: [(name: "hand", mesh: Box(size: (0.1, 0.1, 0.1)))])]),
            (transform: [Translate(0, 0, 5)], camera: Orthographic(height: 2))]"#,
    ));
    let middle = engine.view().viewport.size / 2.0;
    for node in ["link", "hand"] {
        select(&mut engine, node);
        engine.update();
        let before = joint(&engine, "link");
        drag(&mut engine, middle + dvec2(58.0, 0.0), dvec2(-58.0, -58.0));
        assert!(((joint(&engine, "link") - before).to_degrees() - 90.0).abs() < 0.1);
    }
    // Where an arrow would be, a drag only turns the camera.
    drag(&mut engine, middle + dvec2(85.0, 0.0), dvec2(30.0, 0.0));
    assert_eq!(position(&engine, "hand"), DVec3::ZERO);
}

#[test]
fn no_handle_covers_the_wrist_camera_or_the_places_around_a_chosen_block() {
    let mut engine = open("workbench");
    tap(&mut engine, Key::Space);
    click_on(&mut engine, "blue block");
    let block = position(&engine, "blue block");
    let on_an_arrow = pixel_of_point(&engine, block) + dvec2(80.0, 10.0);
    drag(&mut engine, on_an_arrow, dvec2(40.0, 0.0));
    run(&mut engine, 0.5);
    assert_near(position(&engine, "blue block"), block, 0.001);

    let mut request = DrawRequest::new(engine.node("wrist-camera").unwrap(), 160, 120);
    request.sketch = true;
    tap(&mut engine, Key::T);
    let marked = engine.draw(&request, Images::COLOR).unwrap();
    request.sketch = false;
    let plain = engine.draw(&request, Images::COLOR).unwrap();
    let pairs = marked.pixels().iter().zip(plain.pixels());
    let changed = pairs.filter(|(marked, plain)| marked != plain).count();
    assert!((1..100).contains(&changed), "only the target's dot shows: {changed}");
}
