use std::io::Read;
use std::process::Stdio;

use crate::support::*;

#[test]
fn every_listed_scene_checks_and_the_gallery_has_captions() {
    let folder = Folder::new();
    let listing = folder.exits(0, "list").0;
    let names: Vec<&str> = listing.lines().map(|line| line.split(' ').next().unwrap()).collect();
    let files = std::fs::read_dir(project_file("assets"))
        .unwrap()
        .flatten()
        .filter(|entry| entry.path().is_file());
    assert_eq!((names[0], names.len()), ("workbench", files.count()));
    assert_eq!(folder.exits(0, &format!("check {}", names.join(" "))).1, "");
    assert!(
        names[4..]
            .iter()
            .all(|name| armillary::Engine::open(name).unwrap().look_mut().caption.is_some())
    );
}

#[test]
fn bad_usage_exits_2_and_bad_input_1() {
    let folder = Folder::new();
    for usage in [
        "render wagon",
        "render wagon -o a.png --size 0x5",
        "render wagon -o a.png --samples 2",
        "render wagon -o a.png --frames 5..5",
        "inspect wagon --time nan",
        "inspect wagon --date never",
        "ik wagon",
        "--threads 0",
    ] {
        assert_eq!(folder.exits(2, usage).0, "");
    }
    folder.write(
        "flat.ron",
        "Scene(nodes: [(transform: [Scale(1, 0, 1)], camera: Perspective())])",
    );
    for (input, cause) in [
        ("render wagno -o a.png", "did you mean `wagon`"),
        ("render absent.ron -o a.png", "absent.ron: cannot find"),
        ("render wagon -o a.tiff", ".png or .jpg"),
        ("render wagon -o a.png --camera eey", "did you mean `eye`"),
        ("inspect robot-arm --joint elbwo=3", "did you mean `elbow`"),
        ("ik wagon --tip ant --target 0,0,0", "no joint"),
        ("render flat.ron -o a.png", "singular"),
    ] {
        assert_says(&folder.exits(1, input).1, &[cause]);
    }
    assert_eq!(folder.names(), ["flat.ron"]);
}

#[test]
fn joints_take_degrees_or_si_and_stop_at_their_limits() {
    let folder = Folder::new();
    let (out, errors) = folder.exits(
        0,
        "inspect robot-arm --json --joint waist=-90 --joint elbow=0.52si --joint finger=0.01 --joint wrist=500",
    );
    let report: serde_json::Value = serde_json::from_str(&out).unwrap();
    let value = |name: &str| {
        report["nodes"]
            .as_array()
            .unwrap()
            .iter()
            .find(|node| node["name"] == name)
            .unwrap()["joint"]["value"]
            .as_f64()
            .unwrap()
    };
    assert_eq!(
        ["waist", "elbow", "thumb", "wrist"].map(value),
        [-90f64.to_radians(), 0.52, 0.01, 120f64.to_radians()]
    );
    assert_says(&errors, &["warning", "500°", "-120° to 120°"]);
}

#[test]
fn a_frame_is_the_same_whichever_way_it_is_drawn() {
    let folder = Folder::new();
    // With no camera of its own, the framing must not depend on the range either.
    folder.write("bare.ron", r#"Scene(meshes: {"m": Box()}, nodes: [(spin: (rate: 90), children: [(transform: [Translate(2, 0, 0)], mesh: "m")])])"#);
    for scene in ["robot-arm", "bare.ron"] {
        let run = |command: &str, flags: &str| {
            folder
                .command(&format!("{command} {scene} --size 48x32 {flags}"))
                .output()
                .unwrap()
                .stdout
        };
        run("render", "--frames 0..4 --fps 2 -o all.png");
        run("render", "--frames 3..=3 --fps 2 -o part-%02d.png --threads 1");
        run("render", "--time 1.5 -o one.png");
        let report: serde_json::Value =
            serde_json::from_slice(&run("bench", "--frames 4 --fps 2 --json -o last.png")).unwrap();
        assert_eq!(
            [&report["frame_ms"], &report["stage_ms"]["render"]].map(|times| times.as_array().unwrap().len()),
            [4, 4]
        );
        for name in ["part-03.png", "one.png", "last.png"] {
            assert_eq!(folder.read(name), folder.read("all-0003.png"), "{name}");
        }
        assert_ne!(folder.read("all-0002.png"), folder.read("all-0003.png"));
        assert_eq!(
            run("render", "--frames 2..4 --fps 2 -o -"),
            [2, 3]
                .map(|frame| folder.picture(&format!("all-000{frame}.png")).into_raw())
                .concat()
        );
    }
}

#[test]
fn new_writes_a_scene_that_loads_and_never_overwrites() {
    let folder = Folder::new();
    folder.exits(0, "new mine.ron");
    folder.exits(0, "check mine.ron");
    folder.write("mine.ron", "edited");
    assert_says(&folder.exits(1, "new mine.ron").1, &["already exists"]);
    assert_eq!((folder.read("mine.ron"), folder.names().len()), (b"edited".to_vec(), 1));
}

#[test]
fn the_help_has_examples_and_shells_get_completions() {
    let folder = Folder::new();
    assert_says(&folder.exits(0, "--help").0, &["Examples:", "armillary render"]);
    for shell in ["bash", "zsh", "fish"] {
        assert_says(&folder.exits(0, &format!("completions {shell}")).0, &["trajectory"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_the_scene_goes_to_a_new_file() {
    let folder = Folder::new();
    for name in ["armillary-workbench-1.png", "armillary-workbench-2.png"] {
        assert_says(&folder.exits(0, "--size 40x30").0, &[name]);
        assert_eq!(folder.picture(name).dimensions(), (40, 30));
    }
}

#[test]
fn a_closed_pipe_is_a_message_and_not_a_panic() {
    let folder = Folder::new();
    let mut child = folder
        .command("render wagon --size 200x200 --frames 0..9999 -o -")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 16]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_says(&String::from_utf8_lossy(&output.stderr), &["pipe was closed"]);
    assert_eq!(output.status.code(), Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_that_fails_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::new();
    folder.write("old.png", "old");
    // A cap on the size of files fails a write halfway, as a full disk does.
    let script = "trap '' XFSZ; ulimit -f 4; exec \"$0\" render wagon --size 300x200 -o old.png";
    let output = std::process::Command::new("bash")
        .args(["-c", script])
        .arg(binary())
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    assert_says(&String::from_utf8_lossy(&output.stderr), &["old.png: cannot write it"]);
    assert_says(
        &folder.exits(1, "render wagon --size 8x8 -o old.png/inside.png").1,
        &["cannot write it"],
    );
    assert_says(
        &folder.exits(1, "render wagon --size 8x8 -o absent/new.png").1,
        &["absent/new.png", "cannot write it"],
    );
    assert_eq!((folder.read("old.png"), folder.names().len()), (b"old".to_vec(), 1));
}

#[cfg(unix)]
#[test]
fn a_signal_in_a_sequence_leaves_only_whole_files() {
    use std::os::unix::process::ExitStatusExt;

    for (signal, number) in [("INT", 2), ("TERM", 15)] {
        let folder = Folder::new();
        let mut command = folder.command("render wagon --size 900x600 --frames 0..99999 -o frame.png");
        let child = command.stderr(Stdio::piped()).spawn().unwrap();
        wait_until("the second frame", || folder.path("frame-0001.png").exists());
        let kill = format!("kill -{signal} {}", child.id());
        assert!(
            std::process::Command::new("bash")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        let output = child.wait_with_output().unwrap();
        assert_says(&String::from_utf8_lossy(&output.stderr), &["interrupted"]);
        // A shell goes on with its loop after a command that merely exits, whatever its status.
        assert_eq!(output.status.signal(), Some(number));
        let is_whole = |name: &String| name.starts_with("frame-") && folder.picture(name).width() == 900;
        assert!(folder.names().iter().all(is_whole));
    }
}

#[test]
fn check_fails_for_a_missing_mtl_and_prints_a_name_as_text() {
    let folder = Folder::new();
    let triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3";
    folder.write("a.obj", format!("mtllib gone.mtl\n{triangle}"));
    assert_says(&folder.exits(1, "check a.obj").1, &["gone.mtl"]);
    folder.write("\x1b[31m.obj", triangle);
    assert_says(&folder.exits(0, "check \x1b[31m.obj").0, &["\\u{1b}[31m.obj: ok"]);
    assert!(!folder.exits(0, "new \x1b[31m.ron").0.contains('\x1b'));
}

#[test]
fn a_dropped_reading_in_a_log_costs_only_itself() {
    let folder = Folder::new();
    folder.write("a.ron", r#"(nodes: [(name: "a", joint: Prismatic(axis: (1, 0, 0)))])"#);
    folder.write("a.csv", "time,a\n0,0\n1,NaN\nnan,7\n\"1.5\",-nan(ind)\n\"2\",\"4\"\n");
    let (out, errors) = folder.exits(0, "inspect a.ron --trajectory a.csv --time 1 --json --point a:0,0,0");
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&out).unwrap()["point"]["world"][0],
        2.0
    );
    assert_says(&errors, &["a.csv:3:1", "`NaN` is no reading", "a.csv:4:1"]);
}
