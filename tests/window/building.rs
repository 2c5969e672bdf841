//! Building a scene in the window.

use armillary::camera::{Camera, Projection};
use armillary::glam::{DVec2, DVec3, dvec2};
use armillary::render::Samples;
use armillary::{Engine, Scene};

use crate::desktop::*;
use crate::habits::YARD;
use crate::models::write_lift;
use crate::mouse::*;
use crate::support::*;

/// From a node's origin, a place on the arrow that points up the screen.
const ON_UPWARD_ARROW: DVec2 = dvec2(0.0, -72.0);

/// Drags a number of the inspector to the right, by so many pixels.
fn slide(desktop: &Desktop, field: &str, pixels: f64) {
    desktop.drag(1, desktop.widget(field).middle(), dvec2(pixels, 0.0));
}

fn add_to(desktop: &Desktop, parent: &str, item: &str) {
    desktop.choose("Edit", &format!("Add to {parent}"));
    desktop.press(item);
}

fn saved_text(desktop: &Desktop, file: &str) -> String {
    wait_until("the save", || desktop.title().starts_with(&format!("{file}:")));
    String::from_utf8(desktop.folder.read(file)).unwrap()
}

pub fn a_jointed_desk_lamp_is_built_by_mouse_alone() {
    let desktop = Desktop::probe(YARD, false);
    desktop.choose("Scene menu", "New");
    desktop.is_titled("untitled.ron");
    desktop.choose("Add", "Floor");
    desktop.choose("Texture menu", "Wood");

    desktop.choose("Add", "Cylinder");
    slide(&desktop, "mesh height", -150.0);
    desktop.press("material color orange");
    desktop.drag(
        1,
        moved(desktop.report().place_of("cylinder"), ON_UPWARD_ARROW),
        dvec2(0.0, 22.0),
    );

    for [below, hinge] in [["cylinder", "hinge"], ["capsule", "hinge-2"]] {
        add_to(&desktop, below, "Hinge");
        add_to(&desktop, hinge, "Capsule");
        slide(&desktop, "mesh radius", -140.0);
        slide(&desktop, "mesh height", 80.0);
    }
    add_to(&desktop, "capsule-2", "Hinge");
    add_to(&desktop, "hinge-3", "Cone");
    desktop.press("mesh open");
    desktop.press("material color orange");
    add_to(&desktop, "cone", "Spot light");
    desktop.press("light color cream");

    desktop.press("Joints");
    for (joint, share) in [("hinge", 0.56), ("hinge-2", 0.25), ("hinge-3", 0.7)] {
        desktop.click(desktop.widget(&format!("Slider of {joint}")).at(dvec2(share, 0.5)));
    }
    // The shade is pulled down until it hangs from its tip.
    desktop.press("Nodes");
    desktop.press("cone");
    desktop.drag(
        1,
        moved(desktop.report().place_of("cone"), ON_UPWARD_ARROW),
        dvec2(0.0, 62.0),
    );

    desktop.choose("Scene menu", "Save");
    desktop.press("Save");
    let text = saved_text(&desktop, "untitled.ron");
    assert_is_pleasant(&text);

    let scene = Scene::load(desktop.folder.path("untitled.ron")).unwrap();
    assert_eq!(scene.warnings(), []);
    let mut lamp = updated(&scene);
    assert_near(position(&lamp, "spot"), desktop.report().place("spot"), 1e-9);
    let ids = draw(&mut lamp, 300, Samples::One).ids().to_vec();
    for part in ["floor", "cylinder", "capsule", "capsule-2", "cone"] {
        assert!(ids.contains(&lamp.id_of(lamp.node(part).unwrap())), "{part}");
    }
    // The lowest joint swings the bulb round its own pivot.
    let bulb_from_pivot = |lamp: &Engine| position(lamp, "spot") - position(lamp, "hinge");
    let before = bulb_from_pivot(&lamp);
    lamp.set_joint("hinge", desktop.report().joints["hinge"] + 1.0).unwrap();
    lamp.update();
    assert!(before.length() > 0.3);
    assert_near(bulb_from_pivot(&lamp), before.rotate_z(1.0), 1e-9);
}

/// Short, flat, in round numbers, and with nothing that was not asked for.
fn assert_is_pleasant(text: &str) {
    for part in ["wood.jpg", "open: true", "color: \"#ffe6b8\"", "parent: \"hinge-3\""] {
        assert!(text.contains(part), "{part}");
    }
    assert_eq!(text.matches("joint: Revolute(axis: (0, 0, 1), value: ").count(), 3);
    assert!(!text.contains("pose") && !text.contains("paused") && !text.contains("Matrix"));
    assert!(text.lines().count() < 80);
    for line in text.lines() {
        assert!(
            line.len() <= 120 && line.len() - line.trim_start().len() <= 12,
            "{line}"
        );
        let decimals = |after_point: &str| after_point.chars().take_while(char::is_ascii_digit).count();
        assert!(line.split('.').skip(1).all(|rest| decimals(rest) <= 4), "{line}");
    }
}

pub fn the_inspector_edits_a_lens_and_a_light() {
    let nodes = r#"nodes: [
        (name: "front", transform: [Translate(0, 0, 9)], camera: Orthographic(height: 5.5)),
        (name: "side", transform: [RotateY(-90)], camera: Perspective(fov_y: 40, far: 1)),
        (name: "bulb", light: Point),
    ]"#;
    let desktop = Desktop::probe(&format!("background: (0, 0, 1), {nodes}"), false);
    desktop.press("Inspector");
    desktop.press("side");
    // A metre is 100 pixels, and the far plane is seen edge on.
    let origin = desktop.report().place_of("side");
    let shows_a_plane_at = |metres: f64| {
        let is_marked = |beside: f64| desktop.color_at(moved(origin, dvec2(metres * 100.0 + beside, 25.0))) != BLUE;
        [-1.0, 0.0].into_iter().any(is_marked)
    };
    wait_until("the far plane", || shows_a_plane_at(1.0));
    desktop.press("camera far");
    desktop.enter("2");
    wait_until("it to move", || shows_a_plane_at(2.0) && !shows_a_plane_at(1.0));

    desktop.press("Frustum");
    for (field, value) in [("camera near", "0.5"), ("camera top", "0.25")] {
        desktop.press(field);
        desktop.enter(value);
    }
    desktop.press("bulb");
    desktop.press("light shadows");
    desktop.press("Spot");
    desktop.choose("Scene menu", "Save");
    assert!(saved_text(&desktop, "scene.ron").contains(r#"(name: "bulb", light: Spot(shadows: true)),"#));

    let saved = Engine::open(desktop.folder.path("scene.ron")).unwrap();
    let lens = saved.world().get::<Camera>(saved.node("side").unwrap()).unwrap();
    assert_eq!(lens.near, 0.5);
    assert!(matches!(lens.projection, Projection::Frustum(sides) if sides.top == 0.25));
}

pub fn a_model_file_is_added_and_the_tree_reparents_by_a_drag() {
    let folder = Folder::new();
    write_lift(&folder);
    folder.write("scene.ron", format!("Scene({YARD})"));
    let desktop = Desktop::probe_file(folder, "scene.ron", false);
    desktop.choose("Add", "Model file");
    desktop.choose("lift.gltf", "Open");
    desktop.is_titled("scene.ron*: lift");

    let [from, to] = ["front", "hinge"].map(|row| desktop.widget(row).middle());
    desktop.drag(1, from, dvec2(0.0, to.1 as f64 - from.1 as f64));
    desktop.is_titled("scene.ron*: front");
    desktop.choose("Scene menu", "Save");
    let text = saved_text(&desktop, "scene.ron");
    assert!(
        text.contains(r#"model: "lift.gltf""#) && text.contains("Translate(-0.5, 0, 6)"),
        "{text}"
    );
}

pub fn add_by_a_right_click(desktop: &Desktop) {
    let (x, y) = desktop.report().place_of("crate");
    desktop.xdotool(&format!("mousemove {x} {y} click 3"));
    desktop.choose("Add here", "Torus");
    let report = desktop.sees("a torus", |report| report.places.contains_key("torus"));
    assert_near(report.place("torus"), report.place("crate"), 0.2);
}

pub fn duplicate_and_delete(desktop: &Desktop) {
    desktop.click(desktop.report().place_of("crate"));
    desktop.xdotool("key ctrl+d");
    desktop.is_titled("scene.ron*: crate-2");
    desktop.xdotool("key Delete");
    desktop.sees("the copy to go", |report| !report.places.contains_key("crate-2"));
    desktop.xdotool("key ctrl+z");
    desktop.sees("it to come back", |report| report.places.contains_key("crate-2"));
    desktop.xdotool("key ctrl+z");
    desktop.sees("one crate", |report| !report.places.contains_key("crate-2"));
    desktop.is_titled("scene.ron");
}

pub fn rename_and_reparent(desktop: &Desktop) {
    desktop.click(desktop.report().place_of("crate"));
    desktop.xdotool("key F2");
    desktop.enter("chest");
    desktop.is_titled("scene.ron*: chest");
    desktop.xdotool("key ctrl+p");
    desktop.press("Under hinge");
    assert_eq!(desktop.report().place("chest"), DVec3::X * -2.0);
    desktop.xdotool("key 1 keydown x");
    desktop.sees("it to turn with the hinge", |report| report.place("chest").y < -0.1);
}

pub fn scale_in_steps(desktop: &Desktop) {
    let origin = desktop.report().place_of("crate");
    desktop.click(origin);
    desktop.xdotool("key F3 key F3 key F4");
    desktop.drag(1, moved(origin, dvec2(80.0, 0.0)), dvec2(42.0, 0.0));
    desktop.sees("half as wide again", |report| report.x_axes["crate"] == [1.5, 0.0, 0.0]);
}
