//! Each edit, from a file on disk to the text that is saved. The expected texts are what a person would have typed.

use std::path::PathBuf;
use std::time::Duration;

use armillary_import::Step;
use glam::{DAffine3, dvec2};
use tempfile::TempDir;

use super::*;
use crate::controls::{Action, Actions, edit_steps};
use crate::hierarchy::GlobalTransform;
use crate::motion::Joint;
use crate::scene::edit::{Addition, Place};
use crate::scene::{LoadOptions, Scene};

const ROOM: &str = r##"// A room.
Scene(
    materials: { "oak": (color: "#a4764a") }, // for all the furniture
    nodes: [
        // It stands by the window.
        (name: "table", transform: [Translate(2.0, 0, 0), RotateY(90)], mesh: Box, material: "oak", children: [
            (name: "cup", transform: [Translate(0, 0.6, 0)], mesh: Cylinder(radius: 0.05, height: 0.1)), // full
        ]),
        (name: "door", joint: Revolute(axis: (0, 1, 0)), mesh: Box(size: (1, 2, 0.1))),
        (name: "knob", parent: "door", mesh: Sphere(radius: 0.1)),
        (name: "eye", transform: [Translate(0, 1, 8)], camera: Perspective(fov_y: 40)),
    ],
)
"##;

/// A scene that is open, as the window has it.
struct Desk {
    folder: TempDir,
    live: LiveScene,
    engine: Engine,
}

impl Desk {
    fn with(text: &str) -> Self {
        Self::open(&[("scene.ron", text)], LoadOptions::default())
    }

    /// Opens the first of the files. The folders of the packages are within theirs.
    fn open(files: &[(&str, &str)], mut options: LoadOptions) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        for (_, package) in &mut options.packages {
            *package = folder.path().join(&package);
        }
        let mut live = LiveScene::new(folder.path().join(files[0].0)).with_options(options);
        let mut engine = live.poll(Duration::MAX).unwrap().unwrap().engine;
        engine.give_controls();
        engine.settle();
        Self { folder, live, engine }
    }

    fn file(&self) -> PathBuf {
        self.folder.path().join("scene.ron")
    }

    fn node(&self, name: &str) -> Entity {
        self.engine.node(name).unwrap()
    }

    fn pose(&self, name: &str) -> DAffine3 {
        let pose = self.engine.world().get::<GlobalTransform>(self.node(name));
        pose.unwrap().affine()
    }

    fn try_edit(&mut self, edit: Edit) -> Result<()> {
        self.live.edit(&mut self.engine, &edit)?;
        self.engine.tick(0.0)
    }

    fn edit(&mut self, edit: impl FnOnce(&Self) -> Edit) {
        self.try_edit(edit(self)).unwrap();
    }

    fn set(&mut self, node: &str, path: &[&'static str], value: &str) {
        self.edit(|desk| Edit::Set(desk.node(node), path.to_vec(), Some(value.to_owned())));
    }

    fn move_to(&mut self, node: &str, steps: &[Step]) {
        let node = self.node(node);
        edit_steps(self.engine.world_mut(), node, steps).unwrap();
        self.engine.tick(0.0).unwrap();
    }

    fn act(&mut self, action: Action) {
        self.engine.world_mut().resource_mut::<Actions>().send(action);
        self.engine.tick(0.0).unwrap();
        self.live.follow_history(&mut self.engine).unwrap();
    }

    fn has_unsaved_changes(&self) -> bool {
        History::has_unsaved_changes(self.engine.world())
    }

    fn saved(&mut self) -> String {
        let file = self.file();
        self.live.save(&mut self.engine, &file, false, true).unwrap();
        std::fs::read_to_string(file).unwrap()
    }
}

/// The room with one passage written otherwise.
fn room_with(old: &str, new: &str) -> String {
    assert_eq!(ROOM.matches(old).count(), 1);
    ROOM.replace(old, new)
}

/// Their texts, as files in another folder would have them.
fn built_in_texts() -> impl Iterator<Item = String> {
    Scene::built_in().map(|(name, _)| {
        let text = std::str::from_utf8(built_in::file(&built_in::scene(name).unwrap()).unwrap()).unwrap();
        let text = text.replace("\"parts/", "\"built-in:parts/");
        text.replace("\"textures/", "\"built-in:textures/")
    })
}

#[test]
fn a_save_with_no_change_leaves_every_built_in_scene_as_it_is() {
    for text in built_in_texts() {
        let mut desk = Desk::with(&text);
        desk.engine.tick(0.1).unwrap();
        assert_eq!(desk.saved(), text);
    }
}

#[test]
fn any_run_of_edits_in_any_built_in_scene_can_be_undone() {
    const EDITS: usize = 18;
    /// Steps through the nodes in no simple order.
    const STRIDE: usize = 7;
    for text in built_in_texts() {
        let mut desk = Desk::with(&text);
        let mut made = 0;
        for number in 0..EDITS {
            let world = desk.engine.world();
            let nodes = crate::hierarchy::in_order::<GlobalTransform>(world);
            let own: Vec<&Entity> = nodes
                .iter()
                .filter(|node| edit::entry_of(world, **node).is_ok())
                .collect();
            let node = *own[number * STRIDE % own.len()];
            let other = nodes[number * STRIDE * STRIDE % nodes.len()];
            let outcome = desk.try_edit(match number % 6 {
                0 => Edit::Duplicate(node),
                1 => Edit::Add(Addition::Torus, Place::Under(other)),
                2 => Edit::Rename(node, format!("a \"name\" {number}")),
                3 => Edit::Reparent(node, Some(other)),
                4 => Edit::Set(node, vec!["label"], Some("\"here\"".to_owned())),
                _ => Edit::Delete(node),
            });
            made += usize::from(outcome.is_ok());
        }
        assert!(made > EDITS / 2);
        assert_ne!(desk.saved(), text);
        for _ in 0..made {
            desk.act(Action::Undo);
        }
        assert_eq!(desk.saved(), text);
    }
}

#[test]
fn a_move_changes_only_its_own_step_and_a_later_edit_of_the_file_counts() {
    let mut desk = Desk::with(ROOM);
    desk.move_to("table", &[Step::Translate(2.0, 0.0, 0.0), Step::RotateY(45.0)]);
    let saved = desk.saved();
    assert_eq!(saved, room_with("RotateY(90)", "RotateY(45)"));

    let edited_by_hand = Desk::with(&saved.replace("Translate(2.0,", "Translate(7,"));
    assert_eq!(edited_by_hand.pose("table").translation.x, 7.0);
}

#[test]
fn a_posed_joint_is_an_unsaved_change_and_goes_into_its_own_node() {
    let mut desk = Desk::with(ROOM);
    History::begin_change(desk.engine.world_mut());
    desk.engine.set_joint("door", 30f64.to_radians()).unwrap();
    assert!(desk.has_unsaved_changes());
    assert_eq!(desk.saved(), room_with("(0, 1, 0))", "(0, 1, 0), value: 30)"));
    assert!(!desk.has_unsaved_changes());
}

#[test]
fn fields_are_set_where_they_are_written() {
    let mut desk = Desk::with(ROOM);
    desk.set("table", &["material", "roughness"], "0.8");
    desk.set("eye", &["camera", "far"], "20");
    desk.set("knob", &["material", "metallic"], "1");
    let expected = ROOM
        .replace("\"#a4764a\")", "\"#a4764a\", roughness: 0.8)")
        .replace("fov_y: 40)", "fov_y: 40, far: 20)")
        .replace("Sphere(radius: 0.1))", "Sphere(radius: 0.1), material: (metallic: 1))");
    assert_eq!(desk.saved(), expected);
}

#[test]
fn deleting_takes_all_that_hangs_from_a_node() {
    let mut desk = Desk::with(ROOM);
    desk.edit(|desk| Edit::Delete(desk.node("door")));
    let is_kept = |line: &&str| !line.contains("\"door\"");
    assert_eq!(
        desk.saved(),
        ROOM.split_inclusive('\n').filter(is_kept).collect::<String>()
    );
}

#[test]
fn a_copy_has_new_names_and_its_parts_hang_from_it() {
    let mut desk = Desk::with(ROOM);
    desk.edit(|desk| Edit::Duplicate(desk.node("door")));
    assert_eq!(
        desk.engine.world().resource::<Selection>().node,
        Some(desk.node("door-2"))
    );
    let saved = desk.saved();
    assert!(saved.contains(r#"(name: "knob-2", parent: "door-2", mesh: Sphere(radius: 0.1)),"#));
    assert_eq!(saved.lines().count(), ROOM.lines().count() + 2);
}

#[test]
fn a_new_name_reaches_every_mention() {
    let mut desk = Desk::with(ROOM);
    desk.edit(|desk| Edit::Rename(desk.node("door"), "gate".to_owned()));
    assert_eq!(desk.saved(), ROOM.replace("\"door\"", "\"gate\""));
}

#[test]
fn a_node_with_a_new_parent_keeps_its_place_and_its_comment() {
    let mut desk = Desk::with(ROOM);
    desk.engine.set_joint("door", 1.0).unwrap();
    desk.engine.update();
    let place = desk.pose("cup");
    for parent in [Some("knob"), None, Some("table")] {
        desk.edit(|desk| Edit::Reparent(desk.node("cup"), parent.map(|name| desk.node(name))));
        assert!(desk.pose("cup").abs_diff_eq(place, 1e-5), "under {parent:?}");
    }
    let saved = desk.saved();
    assert!(saved.contains("// full") && saved.contains("// It stands by the window."));
    assert!(Desk::with(&saved).pose("cup").abs_diff_eq(place, 1e-5));
}

#[test]
fn each_edit_is_one_step_to_undo_even_after_a_save() {
    let mut desk = Desk::with(ROOM);
    let edits: [fn(&Desk) -> Edit; 6] = [
        |_| Edit::Add(Addition::SpotLight, Place::At(dvec2(300.0, 500.0))),
        |desk| Edit::Add(Addition::Cone, Place::Under(desk.node("table"))),
        |desk| Edit::Duplicate(desk.node("table")),
        |desk| Edit::Reparent(desk.node("table-2"), Some(desk.node("door"))),
        |desk| Edit::Rename(desk.node("door"), "gate".to_owned()),
        |desk| Edit::Delete(desk.node("gate")),
    ];
    let mut texts = vec![ROOM.to_owned()];
    for edit in edits {
        desk.edit(edit);
        assert!(desk.has_unsaved_changes());
        texts.push(desk.saved());
    }
    for earlier in texts.iter().rev().skip(1) {
        desk.act(Action::Undo);
        assert!(desk.has_unsaved_changes());
        assert_eq!(desk.saved(), *earlier);
    }
    for later in &texts[1..] {
        desk.act(Action::Redo);
        assert_eq!(desk.saved(), *later);
    }
}

#[test]
fn an_edit_that_cannot_be_made_says_why_and_changes_nothing() {
    let mut desk = Desk::with(ROOM);
    let [table, cup, eye] = ["table", "cup", "eye"].map(|name| desk.node(name));
    let missing = Addition::Model("missing.urdf".into());
    for (edit, cause) in [
        (Edit::Reparent(table, Some(cup)), "under one of its own parts"),
        (Edit::Rename(cup, "table".to_owned()), "table"),
        (Edit::Set(eye, vec!["camera", "fov_y"], Some("200".to_owned())), "180"),
        (Edit::Add(missing, Place::Under(table)), "missing.urdf"),
    ] {
        let refusal = desk.try_edit(edit).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
        assert!(!desk.has_unsaved_changes());
    }
    assert_eq!(desk.saved(), ROOM);
}

#[test]
fn line_ends_tabs_and_a_byte_order_mark_stay() {
    let as_on_windows = |text: &str| format!("\u{feff}{}", text.replace("    ", "\t").replace('\n', "\r\n"));
    let mut desk = Desk::with(&as_on_windows(ROOM));
    desk.edit(|desk| Edit::Add(Addition::Group, Place::Under(desk.node("eye"))));
    let expected = room_with("40)),\n", "40)),\n        (name: \"group\", parent: \"eye\"),\n");
    assert_eq!(desk.saved(), as_on_windows(&expected));
}

#[test]
fn a_released_pose_opens_and_a_save_moves_it_into_the_nodes() {
    let pose = r#"    pose: (joints: {"door": 30}, transforms: {"cup": [Translate(0, 0.9, 0)]}),"#;
    let mut desk = Desk::with(&room_with("    ],\n)", &format!("    ],\n{pose}\n)")));
    assert_eq!(desk.pose("cup").translation.y, 0.9);
    let expected = room_with("0, 0.6, 0", "0, 0.9, 0").replace("(0, 1, 0))", "(0, 1, 0), value: 30)");
    assert_eq!(desk.saved(), expected);
}

#[test]
fn a_robot_that_is_saved_opens_with_no_flags() {
    let robot = r#"<robot name="r">
        <link name="base"/>
        <link name="arm"><visual><geometry><mesh filename="package://parts/arm.obj"/></geometry></visual></link>
        <joint name="lift" type="continuous"><parent link="base"/><child link="arm"/></joint>
    </robot>"#;
    let files = [
        ("robot.urdf", robot),
        ("vendor/arm.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
    ];
    let mut options = LoadOptions::default();
    options.packages.push(("parts".to_owned(), "vendor".into()));
    let mut desk = Desk::open(&files, options);
    desk.engine.set_joint("lift", 0.5).unwrap();
    desk.edit(|desk| Edit::Add(Addition::Camera, Place::Under(desk.node("arm"))));
    let camera = desk.pose("camera");
    assert!(desk.saved().contains(r#"packages: {"parts": "vendor"}"#));

    let scene = Scene::load(desk.file()).unwrap();
    assert_eq!(scene.warnings(), []);
    desk.engine = Engine::from_scene(&scene);
    desk.engine.update();
    let joints = crate::hierarchy::select::<&Joint>(desk.engine.world());
    assert!((joints[0].value() - 0.5).abs() < 1e-12);
    assert!(desk.pose("camera").abs_diff_eq(camera, 1e-9));
}

#[test]
fn a_save_does_not_overwrite_what_another_program_has_written() {
    let mut desk = Desk::with(ROOM);
    desk.edit(|desk| Edit::Delete(desk.node("cup")));
    let file = desk.file();
    std::fs::write(&file, "Scene(").unwrap();
    let refusal = desk.live.save(&mut desk.engine, &file, false, true).unwrap_err();
    assert!(refusal.to_string().contains("another program has changed it"));
    assert_eq!(std::fs::read_to_string(file).unwrap(), "Scene(");
}
