//! Playing the workbench through the real window.

use armillary::Recording;
use armillary::glam::{DVec2, DVec3, dvec2, dvec3};
use armillary::input::{InputEvent, Key};

use crate::desktop::{Desktop, Place};
use crate::mouse::moved;
use crate::probe::Report;
use crate::support::*;

pub fn open() -> Desktop {
    Desktop::probe_file(Folder::new(), "workbench", false)
}

/// Where a pixel of the picture is in the window, whose bar is twice as high as the middle of its buttons.
fn in_window(desktop: &Desktop, pixel: DVec2) -> Place {
    moved((0, 2 * desktop.widget("Help").middle().1), pixel)
}

fn place_of(desktop: &Desktop, node: &str) -> Place {
    in_window(desktop, desktop.report().pixels[node].into())
}

/// Stops the clock at the start, before the arm has moved anything.
pub fn rewind(desktop: &Desktop) {
    desktop.xdotool("key space BackSpace");
    desktop.sees("the start", |report| report.is_paused && report.clock_seconds == 0.0);
}

fn is_on(report: &Report, upper: &str, lower: DVec3) -> bool {
    report.held.is_none() && report.place(upper).distance(lower + DVec3::Y * 0.06) < 0.004
}

/// Sends each event of a recording through the X server, once the program's own time has come to it.
fn play(desktop: &Desktop, recording: &Recording) {
    let (width, height) = recording.ticks[0].size.unwrap();
    let recorded_size = dvec2(width.into(), height.into());
    for tick in &recording.ticks {
        let due = desktop.report().elapsed + tick.seconds;
        let report = desktop.sees("the time of a tick", |report| report.elapsed >= due);
        let size = dvec2(report.picture_width, report.picture_height);
        for event in &tick.events {
            let command = match *event {
                InputEvent::PointerMoved(x, y) => {
                    let pixel = (dvec2(x, y) - recorded_size / 2.0) * size.y / recorded_size.y + size / 2.0;
                    let (x, y) = in_window(desktop, pixel);
                    format!("mousemove {x} {y}")
                }
                InputEvent::MouseDown(_) => "mousedown 1".to_owned(),
                InputEvent::MouseUp(_) => "mouseup 1".to_owned(),
                InputEvent::KeyDown(Key::Space) => "key space".to_owned(),
                InputEvent::KeyDown(Key::Backspace) => "key BackSpace".to_owned(),
                InputEvent::KeyUp(_) => continue,
                ref other => panic!("{other:?} cannot be played"),
            };
            desktop.xdotool(&command);
        }
        desktop.catch_up();
    }
}

pub fn recorded_clicks_stack_three_blocks() {
    let desktop = open();
    play(
        &desktop,
        &Recording::load(project_file("tests/fixtures/stack-three.ron")).unwrap(),
    );
    let red = dvec3(0.3, 0.03, 0.38);
    let report = desktop.sees("three blocks on one another", |report| {
        is_on(report, "yellow block", red) && is_on(report, "green block", red + DVec3::Y * 0.06)
    });
    assert_near(report.place("red block"), red, 0.002);
    assert_near(report.place("blue block"), [0.06, 0.03, 0.3], 0.002);
}

pub fn move_a_block() {
    let desktop = open();
    rewind(&desktop);
    desktop.click(place_of(&desktop, "blue block"));
    desktop.widget("Now click a place for the blue block");
    desktop.click(place_of(&desktop, "left mark"));
    desktop.sees("the block on the mark", |report| {
        is_on(report, "blue block", report.place("left mark") - DVec3::Y * 0.03)
    });
}

pub fn the_buttons_and_drags_work_by_mouse_alone() {
    let desktop = open();
    rewind(&desktop);
    let start = desktop.report();
    desktop.press("Drive by hand");
    desktop.sees("a target", |report| report.reaching_tip.is_some());
    desktop.press("Close the gripper");
    desktop.sees("the jaws to shut", |report| report.joints["finger"] == 0.0);
    desktop.press("Add a waypoint");
    desktop.drag(1, place_of(&desktop, "tool"), dvec2(-150.0, 0.0));
    desktop.sees("the tool to follow", |report| {
        report.place("tool").x < start.place("tool").x - 0.15
    });
    desktop.press("Play the waypoints");
    desktop.sees("the tool to come back", |report| {
        report.place("tool").distance(start.place("tool")) < 1e-3
    });

    desktop.drag(1, place_of(&desktop, "green block"), dvec2(-120.0, 0.0));
    desktop.sees("the block to be dragged", |report| {
        report.place("green block").x < start.place("green block").x - 0.05
    });
    desktop.press("Stack by itself");
    desktop.sees("it to pick a block up", |report| report.held.is_some());
}
