//! xacro. The expected results in `tests/fixtures/xacro` are those of ROS's own.

use std::collections::BTreeMap;
use std::time::Duration;

use armillary::live::LiveScene;
use armillary::scene::{Archive, LoadOptions, expand_xacro};
use armillary::{ErrorKind, Scene};

use crate::support::*;

const ROVER: [&str; 5] = [
    "package.xml",
    "rover.urdf.xacro",
    "config/sizes.yaml",
    "parts/wheel.xacro",
    "parts/mast.xacro",
];

fn fixture(name: &str) -> String {
    std::fs::read_to_string(project_file("tests/fixtures/xacro").join(name)).unwrap()
}

fn with_rover() -> Folder {
    let folder = Folder::new();
    for name in ROVER {
        folder.write(name, fixture(&format!("rover/{name}")));
    }
    folder
}

fn arguments(given: &[(&str, &str)]) -> LoadOptions {
    let mut options = LoadOptions::default();
    options.arguments = given
        .iter()
        .map(|(name, value)| (name.to_string(), value.to_string()))
        .collect();
    options
}

/// Each element's depth, name, attributes and text.
fn outline(xml: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let line = |node: roxmltree::Node| {
        let attributes: BTreeMap<_, _> = node
            .attributes()
            .map(|attribute| (attribute.name(), attribute.value()))
            .collect();
        let text = node.text().unwrap_or_default().trim();
        format!(
            "{} {:?} {attributes:?} {text}",
            node.ancestors().count(),
            node.tag_name()
        )
    };
    document
        .descendants()
        .filter(roxmltree::Node::is_element)
        .map(line)
        .collect()
}

fn robot(contents: &str) -> String {
    format!("<robot>\n{contents}\n</robot>")
}

fn value_of(expression: &str) -> armillary::Result<String> {
    let escaped = expression
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('"', "&quot;");
    let folder = Folder::new();
    let file = folder.write("one.xacro", format!("<a value=\"${{{escaped}}}\"/>"));
    let text = expand_xacro(file, &LoadOptions::default())?.text;
    let document = roxmltree::Document::parse(&text).unwrap();
    Ok(document.root_element().attribute("value").unwrap().to_owned())
}

#[test]
fn a_robot_expands_as_it_does_in_ros() {
    let (text, warnings) = with_rover().exits(0, "expand rover.urdf.xacro name:=scout length:=1.5");
    assert_eq!(outline(&text), outline(&fixture("rover.urdf")));
    assert_eq!(warnings, "");
}

#[test]
fn expressions_give_what_python_gives() {
    let table = fixture("expressions.txt");
    let lines: Vec<&str> = table.lines().skip(1).collect();
    assert!(lines.len() > 60);
    for [expression, expected] in lines.as_chunks().0 {
        let found = value_of(expression).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(found, *expected, "{expression}");
    }
    // ROS ends an expression at its first brace, but Python itself gives these.
    assert_eq!(
        value_of("{'a': 1, 'b': '}'}['b'] + '{}'.format({k: 2 for k in 'x'})").unwrap(),
        "}{'x': 2}"
    );
}

#[test]
fn an_expression_can_only_compute() {
    for (expression, phrase) in [
        ("__import__('os')", "can only compute"),
        ("''.__class__", "can only compute"),
        ("open('one.xacro')", "unknown property `open`"),
        ("python.eval('1')", "no member `eval`"),
        ("(lambda: 0).gi_frame", "no member `gi_frame`"),
        ("1 / 0", "division by zero"),
        ("sqrt(-1)", "`sqrt()`: it has no finite value"),
        ("9 ** 9 ** 9", "too large"),
        ("[1][1]", "index 1 is out of range"),
        ("dict(mass=1).mas", "did you mean `mass`"),
        ("'a' + 1", "found the string 'a'"),
        ("1 +", "expected a value"),
    ] {
        assert_says(
            &value_of(expression).unwrap_err().to_string(),
            &["one.xacro:1:1", phrase],
        );
    }
}

#[test]
fn what_runs_away_is_refused() {
    let twice = "<xacro:macro name='m' params='n'><xacro:if value='${n}'><xacro:m n='${n-1}'/><xacro:m n='${n-1}'/></xacro:if><a/></xacro:macro><xacro:m n='99'/>";
    let doubling = "<xacro:macro name='m' params='s'><xacro:m s='${s}${s}'/></xacro:macro><xacro:m s='a'/>";
    let folder = Folder::new();
    for contents in [
        "<xacro:macro name='m'><xacro:m/></xacro:macro><xacro:m/>",
        "<xacro:include filename='./runaway.xacro'/>",
        "<xacro:property name='b'><xacro:insert_block name='b'/></xacro:property><xacro:insert_block name='b'/>",
        twice,
        doubling,
        "<link name='${\"a\" * 10**12}'/>",
        "<link name='${list(range(10**12))}'/>",
        "<link name='${[0 for a in range(9999) for b in range(9999) if 0]}'/>",
        "<link name='${(lambda f: f(f))(lambda f: f(f))}'/>",
        "<link name='${[(a.append(a), a) for a in [[]]]}'/>",
        &format!("<link name='${{{}1}}'/>", "(".repeat(100_000)),
    ] {
        let error = Scene::load(folder.write("runaway.xacro", robot(contents))).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::LimitExceeded, "{error}");
        assert!(error.to_string().lines().count() < 20, "{error}");
    }
    let circle = "<xacro:property name='a' value='${b}'/><xacro:property name='b' value='${a}'/><link name='${a}'/>";
    folder.refuses("circle.xacro", robot(circle), &["`a` depends on itself"]);
}

#[test]
fn an_error_has_its_file_its_line_and_the_chain_of_macros() {
    let folder = Folder::new();
    let inner = "<xacro:macro name='inner' params='size'>\n<link name='a'><visual><geometry>\n<sphere radius='${size}'/></geometry></visual></link></xacro:macro>";
    let outer = "<xacro:include filename='inner.xacro'/>\n<xacro:macro name='outer'>\n<xacro:inner size='1'/></xacro:macro>\n<xacro:outer/>";
    let chain = [
        "macro `inner`, called at",
        "outer.xacro:4:1",
        "macro `outer`, called at",
        "outer.xacro:5:1",
    ];
    // The second fault is found only once the expanded URDF is read.
    for (bad, cause) in [("${sise}", "did you mean `size`"), ("wide", "finite number")] {
        folder.write("inner.xacro", robot(&inner.replace("${size}", bad)));
        folder.refuses(
            "outer.xacro",
            robot(outer),
            &[&["inner.xacro:4:1", cause], &chain[..]].concat(),
        );
    }
    folder.write("inner.xacro", robot(inner));
    folder.write("bad.yaml", "a: 1\nb: !furlongs 2\n");
    for (good, bad, phrases) in [
        (" size='1'", "", [":4:1", "needs the parameter `size`"]),
        ("size='1'", "sizes='1'", [":4:1", "did you mean `size`"]),
        ("<xacro:outer/>", "<xacro:outter/>", [":5:1", "did you mean `outer`"]),
        (
            "<xacro:outer/>",
            "<xacro:outer><a/></xacro:outer>",
            [":5:1", "no block parameter left for <a>"],
        ),
        (
            "<xacro:outer/>",
            "<xacro:if value='maybe'/>",
            [":5:1", "neither true nor false"],
        ),
        (
            "inner.xacro",
            "$(find gone)/a.xacro",
            [":2:1", "say where the package `gone` is"],
        ),
        ("'1'", "'$(env A_VARIABLE_THAT_IS_NOT_SET)'", [":4:1", "is not set"]),
        (
            "'1'",
            "\"${load_yaml('bad.yaml')}\"",
            ["bad.yaml:2:", "unknown tag `furlongs`"],
        ),
    ] {
        folder.refuses("outer.xacro", robot(&outer.replace(good, bad)), &phrases);
    }
}

#[test]
fn every_command_takes_arguments_and_names_one_that_is_missing() {
    let folder = with_rover();
    let (_, complaint) = folder.exits(1, "check rover.urdf.xacro");
    assert_says(
        &complaint,
        &["rover.urdf.xacro:2:1", "the argument `name`", "pass name:=VALUE"],
    );
    let (verdict, doubt) = folder.exits(0, "check rover.urdf.xacro name:=r has_mast:=false lenght:=2");
    assert_says(&verdict, &["5 nodes"]);
    assert_says(&doubt, &["warning", "`lenght`; did you mean `length`"]);

    let report = folder.json("inspect rover.urdf.xacro name:=r --json --up z length:=3 --point rear:0,0,0");
    assert_eq!(report["point"]["world"][0], -1.5);
    folder.exits(0, "render rover.urdf.xacro name:=r --size 16x16 -o rover.png");
    folder.exits(0, "bench rover.urdf.xacro name:=r --size 16x16 --frames 1");
    folder.exits(0, "ik rover.urdf.xacro name:=r --tip rear --up z --target -0.5,0,0");
    assert_says(&folder.exits(0, "rover.urdf.xacro name:=r --size 16x16").0, &["Wrote"]);
    assert_says(
        &folder.exits(2, "render rover.urdf.xacro name=r -o rover.png").1,
        &["as in ur_type:=ur5e"],
    );

    for other_name in ["rover.urdf", "rover.xml"] {
        folder.write(other_name, folder.read("rover.urdf.xacro"));
        assert_says(&folder.exits(0, &format!("check {other_name} name:=r")).0, &["6 nodes"]);
    }
}

#[test]
fn a_scene_gives_each_model_its_own_arguments() {
    let folder = with_rover();
    let scene = r#"Scene(up: Z, nodes: [
        (name: "long", model: "rover.urdf.xacro", arguments: { "length": 4, "has_mast": false }),
        (name: "short", model: "rover.urdf.xacro", arguments: { "length": "0.5" }),
    ])"#;
    let scene = Scene::load_with(
        folder.write("two.ron", scene),
        &arguments(&[("name", "r"), ("length", "9")]),
    )
    .unwrap();
    assert_eq!(scene.warnings(), []);
    let engine = updated(&scene);
    assert_near(position(&engine, "long/front_left"), (2.0, 0.2, 0.0), 1e-12);
    assert_near(position(&engine, "short/front_right"), (0.25, -0.2, 0.0), 1e-12);
    assert!(engine.node("long/mast").is_err() && engine.node("short/mast").is_ok());
}

#[test]
fn the_environment_is_read_and_a_package_that_only_a_simulator_needs_may_be_missing() {
    let folder = Folder::new();
    let contents = "<link name='$(env ROBOT)_$(optenv SIDE left)'/><gazebo file='$(find plugins)/a.so'/>";
    folder.write("a.urdf", robot(contents));
    let output = folder.command("expand a.urdf").env("ROBOT", "r2").output().unwrap();
    assert_says(
        &String::from_utf8_lossy(&output.stdout),
        &["name=\"r2_left\"", "$(find plugins)/a.so"],
    );
    assert_says(
        &String::from_utf8_lossy(&output.stderr),
        &["warning", "--package plugins=DIR"],
    );
}

#[test]
fn an_archive_opens_a_xacro_once_its_files_are_gone() {
    let folder = with_rover();
    let options = arguments(&[("name", "r"), ("length", "6")]);
    let (archive, _) = Archive::load(folder.path("rover.urdf.xacro"), &options).unwrap();
    drop(folder);
    let scene = Archive::from_bytes(&archive.to_bytes()).unwrap().open().unwrap();
    assert_eq!(position(&updated(&scene), "rear").x, -3.0);
}

#[test]
fn a_live_scene_follows_includes_and_yaml() {
    let folder = with_rover();
    let mut live = LiveScene::new(folder.path("rover.urdf.xacro")).with_options(arguments(&[("name", "r")]));
    let mut wait_for = |node: &str| {
        let mut loads = std::iter::repeat_with(|| live.poll(Duration::from_secs(90)).expect("no load came"));
        assert!(loads.any(|load| load.is_ok_and(|loaded| loaded.engine.node(node).is_ok())));
    };
    wait_for("rear");
    folder.write(
        "config/sizes.yaml",
        fixture("rover/config/sizes.yaml").replace("rear", "tail"),
    );
    wait_for("tail");
    folder.write(
        "parts/mast.xacro",
        fixture("rover/parts/mast.xacro")
            .replace("\"mast\"/>", "\"pole\"/>")
            .replace("<link name=\"mast", "<link name=\"pole"),
    );
    wait_for("pole");
}

#[test]
fn a_saved_pose_keeps_the_arguments() {
    let folder = with_rover();
    let options = arguments(&[("name", "the \"scout\""), ("length", "6")]);
    let mut live = LiveScene::new(folder.path("rover.urdf.xacro")).with_options(options);
    let loaded = live.poll(Duration::from_secs(90)).unwrap().unwrap();
    live.save_as(&loaded.engine, &folder.path("posed.ron"), false).unwrap();
    let saved = Scene::load(folder.path("posed.ron")).unwrap();
    assert_eq!(position(&updated(&saved), "rear").x, -3.0);
}

const CUBE: &str = r#"<visual><geometry><box size="1 1 1"/></geometry></visual>"#;

#[test]
fn xacro_from_ros_1_needs_no_prefixes() {
    let folder = Folder::new();
    let leg = format!(
        r#"<robot><macro name="leg" params="name *origin">
            <link name="${{name}}"><if value="${{shown}}">{CUBE}</if></link>
            <joint name="${{name}}" type="fixed"><parent link="seat"/><child link="${{name}}"/><insert_block name="origin"/></joint>
            <gazebo><include><uri>model://sun</uri></include><property name="stays"/></gazebo>
        </macro></robot>"#
    );
    folder.write("leg.xacro", leg);
    let stool = r#"<robot name="stool"><include filename="leg.xacro"/><property name="shown" value="true"/>
        <link name="seat"/><leg name="front"><origin xyz="${1 + 2} 0 0"/></leg></robot>"#;
    for name in ["stool.xacro", "stool.urdf"] {
        let engine = folder.open(name, stool);
        assert_near(position(&engine, "front"), [3.0, 0.0, 0.0], 0.0);
        assert_eq!(Scene::load(folder.path(name)).unwrap().triangle_count(), 12);
    }
    assert_says(&folder.exits(0, "expand stool.xacro").0, &["model://sun", "stays"]);
    let misspelt = stool
        .replace("leg name", "leg nme")
        .replace(r#"<link name="seat"/>"#, &format!(r#"<link name="seat">{CUBE}</link>"#));
    folder.spares(
        "stool.xacro",
        misspelt,
        &["<leg> does not have the parameters of that macro"],
    );
}

#[test]
fn a_macro_may_be_named_for_the_element_that_it_makes() {
    let robot = format!(
        r#"<robot name="a"><xacro:macro name="box" params="size"><box size="${{size}} 1 1"/></xacro:macro>
        <xacro:macro name="sensor"><sensor/></xacro:macro><xacro:sensor/><link name="a">{CUBE}</link></robot>"#
    );
    let scene = Scene::load(Folder::new().write("a.xacro", robot)).unwrap();
    assert_eq!((scene.triangle_count(), scene.warnings()), (12, &[][..]));
}

#[test]
fn a_finished_urdf_opens_despite_leftover_tags() {
    let folder = Folder::new();
    for leftover in [
        r#"<xacro:drive joint="a"/>"#,
        r#"<xacro:include filename="gone.gazebo"/>"#,
    ] {
        let robot = format!(r#"<robot name="a"><link name="a">{CUBE}</link>{leftover}</robot>"#);
        assert_eq!(
            folder.spares("a.urdf", &robot, &["leftover xacro"]).triangle_count(),
            12
        );
        folder.refuses("a.xacro", robot, &[]);
    }
}

#[test]
fn yaml_may_be_wrapped_as_pyyaml_allows() {
    let folder = Folder::new();
    folder.write(
        "a.yaml",
        "note: it's [not\narm:\n  place: [1, # x]\n2,\n3\n]\n  name: \"long\narm\"\ntext: |\n  [ 'a\n",
    );
    let robot = r#"<robot name="${y['arm']['place']} ${y['arm']['name']} ${y['note']}"/>"#;
    let robot = robot.replace(
        "<robot name",
        r#"<robot><xacro:property name="y" value="${xacro.load_yaml('a.yaml')}"/><link name"#,
    );
    folder.write("a.xacro", robot + "</robot>");
    assert_says(&folder.exits(0, "expand a.xacro").0, &["[1, 2, 3] long arm it's [not"]);
}
