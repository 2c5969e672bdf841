//! What a program's own systems can count on in the window.

use crate::desktop::*;
use crate::probe::SCENE_WITH_A_PANEL;
use crate::support::*;

const TILE: &str = r#"
    background: (0, 0, 1),
    meshes: {"tile": Box(size: (1, 1, 0.1))},
    materials: {"red": (shading: Unlit, color: (1, 0, 0))},
    nodes: [
        (name: "tile", mesh: "tile", material: "red"),
        (transform: [Translate(0, 0, 4)], camera: Perspective(fov_y: 50)),
    ],
"#;

pub fn a_system_runs_once_a_tick_with_the_observer_open_and_clicks_arriving() {
    const CLICKS: u64 = 8;
    /// Beside the inspector, the camera's picture lies to the left of the observer's.
    const ON_TILE: (usize, usize) = (165, 316);
    const BESIDE_TILE: (usize, usize) = (60, 100);
    const IN_OBSERVER: (usize, usize) = (520, 300);

    let desktop = Desktop::probe(TILE, true);
    desktop.shows(RED, ON_TILE);
    desktop.shows(BLUE, BESIDE_TILE);
    for click in 1..=CLICKS {
        let hits = click % 2 == 1;
        let (x, y) = if hits { ON_TILE } else { BESIDE_TILE };
        desktop.xdotool(&format!("mousemove {x} {y} click 1"));
        desktop.sees("the click to pick", |report| report.selected.is_some() == hits);
    }
    // A drag in the observer's half turns that view, and is not the program's to see.
    let (x, y) = IN_OBSERVER;
    let observer_row = || (380..700).map(|x| desktop.color_at((x, y))).collect::<Vec<_>>();
    let row_before = observer_row();
    desktop.xdotool(&format!(
        "mousemove {x} {y} mousedown 1 mousemove {} {y} mouseup 1",
        x + 90
    ));
    wait_until("the observer to turn", || observer_row() != row_before);

    let report = desktop.report();
    assert!(report.ticks > CLICKS);
    // The last stage runs only when the main picture is drawn, so this is also one tick for each frame.
    assert_eq!(report.runs, [report.ticks; 5]);
    assert_eq!(report.ticks_of_no_time, 0);
    assert_eq!(report.clicks, CLICKS);
    assert_eq!(report.fixed_steps, (report.elapsed * 60.0).floor() as u64);
}

#[cfg(feature = "gamepad")]
pub fn a_system_sees_every_pad() {
    let desktop = Desktop::probe(TILE, false);
    let report = desktop.sees("both pads", |report| report.pads.len() == 2);
    // gilrs names a pad that it knows after its database's entry.
    assert_says(&report.pads[0], &["Xbox"]);
    assert_eq!(report.pads[1], "Made-up unknown pad");
}

pub fn a_programs_own_panel_works_and_its_command_grabs_the_cursor() {
    let folder = Folder::new();
    folder.write(SCENE_WITH_A_PANEL, format!("Scene({TILE})"));
    let desktop = Desktop::probe_file(folder, SCENE_WITH_A_PANEL, false);
    desktop.press("Grab the cursor");
    let before = desktop.sees("the grab", |report| report.is_grabbed);
    assert_eq!(before.clicks, 0, "the panel's click reached the picture");

    // Three times the width of the screen, which a free pointer could not go.
    for _ in 0..10 {
        desktop.xdotool("mousemove_relative 300 0");
    }
    desktop.sees("the mouse's motion", |report| {
        report.mouse_motion[0] - before.mouse_motion[0] >= 3000.0
    });
}
