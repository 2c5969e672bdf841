//! The places where the window could fight back: limits of joints, worlds in the way, folders that go, and resizing.

use armillary::glam::{DVec2, DVec3, dvec2};
use armillary::motion::Date;

use crate::desktop::*;
use crate::models::seven_axis_arm;
use crate::mouse::*;
use crate::probe::Report;
use crate::support::*;

/// The equatorial radius of WGS 84.
const EARTH_RADIUS: f64 = 6_378_137.0;

/// The middle of the picture, beside the list of bodies and above the caption.
const MIDDLE_OF_SKY: Place = (407, 285);

fn colored(color: &str) -> String {
    format!("Scene(background: {color:?})")
}

fn sky() -> Desktop {
    Desktop::probe_file(Folder::new(), "solar-system-true", false)
}

fn fly_to(desktop: &Desktop, title: &str, name: &str) -> Report {
    desktop.press(title);
    desktop.sees("the arrival", |report| {
        report.selected.as_deref() == Some(name) && !report.is_travelling
    })
}

pub fn an_arm_that_starts_at_its_elbows_limit_follows_a_drag_right_and_down() {
    let folder = Folder::new();
    folder.write("arm.urdf", seven_axis_arm());
    let desktop = Desktop::probe_file(folder, "arm.urdf", false);
    desktop.xdotool("key t");
    let before = desktop.sees("the target", |report| report.reaching_tip.is_some());
    assert_eq!(before.joints["joint4"], -0.0698);

    let by = dvec2(130.0, 190.0);
    desktop.drag(1, before.place_of("tcp"), by);
    let after = desktop.sees_steady("the arm", |report| report.joints.clone());
    assert!(!after.is_out_of_reach);
    let way = DVec2::from(after.pixels["tcp"]) - DVec2::from(before.pixels["tcp"]);
    assert!(way.abs_diff_eq(by, 2.0), "{way}");
    assert!(after.joints["joint4"] < -1.0);
    assert!(after.largest_joint_step < 0.26);
}

pub fn the_wheel_stops_above_the_earth_and_framing_brings_back_the_whole_system() {
    let desktop = sky();
    fly_to(&desktop, "Earth", "earth");
    desktop.turn_wheel(MIDDLE_OF_SKY, 120);
    let altitude = |report: &Report| report.eye().distance(report.place("earth")) - EARTH_RADIUS;
    let report = desktop.sees("the descent", |report| altitude(report) < 1e3);
    assert!(altitude(&report) > 0.0);

    desktop.xdotool("key f");
    let report = desktop.sees("the framing", |report| report.eye().length() > 1e12);
    let picture = dvec2(report.picture_width, report.picture_height);
    assert!(DVec2::from(report.pixels["sun"]).distance(picture / 2.0) < 100.0);
    for planet in ["saturn", "uranus", "neptune", "pluto"] {
        let pixel = DVec2::from(report.pixels[planet]);
        assert!(pixel.min_element() > 0.0 && pixel.cmplt(picture).all(), "{planet}");
    }
}

pub fn a_landing_by_night_offers_daylight_and_an_orbit_stays_above_the_ground() {
    let desktop = sky();
    desktop.press("Now");
    desktop.sees("today", |report| (report.date_days - Date::now().days()).abs() < 0.01);
    // At this eclipse of the Sun the Moon is new, so its near side has night. It is 8,864 days after J2000.
    desktop.press("Date field");
    desktop.enter("2024-04-08T18:00");
    desktop.sees("the date", |report| (report.date_days - 8864.25).abs() < 1e-6);

    let up = |report: &Report| (report.place("moon-base") - report.place("moon")).normalize();
    let sun_height = |report: &Report| -report.place("moon-base").normalize().dot(up(report));
    assert!(sun_height(&fly_to(&desktop, "Robot arm", "moon-base")) < 0.0);
    desktop.press("It is night here");
    let before = desktop.sees("daylight", |report| sun_height(report) > 0.5);

    desktop.drag(1, NOWHERE, dvec2(0.0, -400.0));
    let from_base = |report: &Report| -> DVec3 { report.eye() - report.place("moon-base") };
    let after = desktop.sees("the orbit", |report| from_base(report).dot(up(report)) < 0.3);
    assert!(from_base(&before).dot(up(&before)) > 0.4);
    assert!(from_base(&after).dot(up(&after)) > 0.0);
}

pub fn saves_are_followed_after_the_folder_is_deleted_or_renamed_and_made_again() {
    let folder = Folder::new();
    folder.write("project/scenes/a.ron", colored("blue"));
    // Started inside it, the program's own folder goes too.
    let mut command = folder.command(&format!("a.ron --size {WIDTH}x{HEIGHT} --presenter softbuffer"));
    command
        .current_dir(folder.path("project/scenes"))
        .env("WINIT_X11_SCALE_FACTOR", "1");
    let desktop = Desktop::start(folder, command, "a.ron");
    let folder = &desktop.folder;
    let save = |color: &str, expected: [u8; 3]| {
        folder.write("project/scenes/a.ron", colored(color));
        desktop.shows(expected, NOWHERE);
        desktop.is_titled("a.ron");
    };

    std::fs::remove_dir_all(folder.path("project")).unwrap();
    desktop.is_titled("a.ron (error)");
    save("red", RED);
    save("lime", GREEN);
    std::fs::remove_dir_all(folder.path("project/scenes")).unwrap();
    save("blue", BLUE);
    save("red", RED);
    std::fs::rename(folder.path("project"), folder.path("old")).unwrap();
    save("lime", GREEN);
    save("blue", BLUE);
}

pub fn reloaded_never_stands_beside_a_newer_error() {
    /// On the plate of a notice.
    const NOTICE: Place = (500, 36);
    const ERROR: Place = (500, 385);
    let folder = Folder::new();
    folder.write("a.ron", colored("blue"));
    let desktop = Desktop::command(folder, "a.ron", "--presenter softbuffer");
    desktop.folder.write("a.ron", colored("red"));
    desktop.shows(RED, NOWHERE);
    wait_until("the notice", || desktop.color_at(NOTICE) != RED);

    desktop.folder.write("a.ron", "Scene(");
    wait_until("the error", || desktop.color_at(ERROR) != RED);
    // The window is filled from the top, so this is the same frame or a later one.
    assert_eq!(desktop.color_at(NOTICE), RED);
    desktop.press("Hide the error");
    desktop.shows(RED, ERROR);
}

pub fn the_inspector_leaves_most_of_a_small_window_and_grows_back_with_it() {
    let desktop = Desktop::probe(crate::habits::YARD, false);
    let resize = |width: usize, height: usize| {
        desktop.xdotool(&format!("windowsize --sync {} {width} {height}", desktop.window));
        desktop.catch_up();
        desktop.sees_steady("the layout", |report| [report.picture_width, report.picture_height])
    };
    resize(800, 600);
    desktop.xdotool("key i");
    desktop.sees("the inspector", |report| report.picture_width < 800.0);
    let beside = resize(800, 600);
    assert!(beside.picture_width >= 520.0 && beside.picture_height >= 540.0);

    assert!(resize(300, 250).picture_width > 100.0);
    assert_eq!(resize(800, 600).picture_width, beside.picture_width);
}

pub fn the_inspector_shows_the_matrix_that_a_student_works_out() {
    let desktop = Desktop::command(Folder::new(), "projections", "--inspector");
    desktop.click((360, 300));
    // The scene's camera has `fov_y: 42`.
    let cotangent = format!("{:.4}", 1.0 / 21f64.to_radians().tan());
    wait_until(&cotangent, || desktop.says(&cotangent));
}

pub fn with_ctrl_a_french_keyboard_goes_by_its_own_letters() {
    /// X11's codes of the keys that say A and Q in France, and Q and A in the US.
    const SAYS_A: u32 = 24;
    const SAYS_Q: u32 = 38;
    let mut desktop = Desktop::probe(crate::habits::YARD, false);
    desktop.set_keyboard_layout("fr");
    desktop.xdotool(&format!("keydown ctrl key {SAYS_A} keyup ctrl"));
    desktop.catch_up();
    desktop.is_titled("scene.ron");
    desktop.xdotool(&format!("keydown ctrl key {SAYS_Q} keyup ctrl"));
    assert!(desktop.ends().success());
}

pub fn a_double_click_stands_on_a_world_and_the_panel_moves_and_aims() {
    let desktop = sky();
    desktop.press("Pause");
    desktop.press("Date field");
    desktop.enter("2024-04-08T18:17:18Z");
    fly_to(&desktop, "Earth", "earth");
    desktop.double_click(MIDDLE_OF_SKY);
    let distance = |report: &Report| report.eye().distance(report.place("earth"));
    desktop.sees("the landing", |report| distance(report) < EARTH_RADIUS + 10.0);

    for (field, degrees) in [("Latitude", "25.29"), ("Longitude", "-- -104.14")] {
        desktop.press(field);
        desktop.enter(degrees);
    }
    desktop.press("Sun");
    // NASA's Five Millennium Canon has 69.8 and 149.4 degrees.
    let reads = |degrees: f64| (-5..=5).any(|off| desktop.says(&format!("{:.2}°", degrees + f64::from(off) / 100.0)));
    wait_until("the Sun's place", || reads(69.8) && reads(149.4));
    desktop.press("Take off");
    desktop.sees("space", |report| {
        distance(report) > 2.0 * EARTH_RADIUS && !report.is_travelling
    });

    let (x, y) = MIDDLE_OF_SKY;
    desktop.xdotool(&format!("mousemove {x} {y} click 3"));
    desktop.press("Stand here");
    desktop.sees("another landing", |report| distance(report) < EARTH_RADIUS + 10.0);
    desktop.xdotool("key Escape");
    desktop.sees("space again", |report| distance(report) > 2.0 * EARTH_RADIUS);
}

pub fn a_label_stays_put_while_something_passes_under_it() {
    let desktop = Desktop::probe(
        r#"background: (0, 0, 1), nodes: [
            (label: "a long label here"),
            (
                name: "rod", transform: [Translate(-1, 0.5, 0)], mesh: Box(size: (0.1, 0.9, 0.01)),
                joint: Prismatic(axis: (1, 0, 0), limits: (0, 1.2)),
            ),
            (transform: [Translate(0, 0, 9)], camera: Orthographic(height: 5.5)),
        ]"#,
        false,
    );
    // A picture by itself would have the label to the left of the rod.
    let at_its_right_end = (559, 283);
    wait_until("the label", || desktop.color_at(at_its_right_end) != BLUE);
    desktop.xdotool("keydown x");
    desktop.sees("the rod under it", |report| report.joints["rod"] == 1.2);
    desktop.catch_up();
    assert_ne!(desktop.color_at(at_its_right_end), BLUE);
}
