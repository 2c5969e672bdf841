//! What explains a scene: labels, trails, the horizon, a robot's mechanics, and the lessons that rely on them.

use armillary::glam::{DVec2, DVec3, dvec2, dvec3};
use armillary::render::{Overlays, Samples};
use armillary::scene::LoadOptions;
use armillary::{Engine, Framebuffer, Scene};

use crate::hands::pixel_of;
use crate::support::*;

fn frame(engine: &mut Engine, width: u32, height: u32) -> Framebuffer {
    engine.set_size(width, height).unwrap();
    engine.settings_mut().samples = Samples::One;
    engine.settings_mut().sensors = true;
    engine.settings_mut().caption = false;
    engine.render().clone()
}

/// The pixels in which two frames differ.
fn changes(one: &Framebuffer, other: &Framebuffer) -> Vec<DVec2> {
    let width = one.width() as usize;
    let differing = (0..one.pixels().len()).filter(|index| one.pixels()[*index] != other.pixels()[*index]);
    differing
        .map(|index| dvec2((index % width) as f64, (index / width) as f64) + 0.5)
        .collect()
}

fn extent(pixels: &[DVec2]) -> [DVec2; 2] {
    [DVec2::min, DVec2::max].map(|extreme| pixels.iter().copied().reduce(extreme).unwrap())
}

#[test]
fn labels_at_one_point_cover_neither_one_another_nor_their_subject() {
    let with = |labels: &str| {
        let fields = format!(
            r#"background: "gray", nodes: [(mesh: Box(size: (0.6, 0.6, 0.6)), children: [{labels}]), {FLAT_CAMERA}]"#
        );
        frame(&mut scene(&fields), 300, 300)
    };
    let label = r#"(label: "WWWWWW"),"#;
    let bare = with("");
    // The box is 90 pixels wide, in the middle. Only a thin line to each label may cross it.
    let on_box = |pixel: &&DVec2| (**pixel - 150.0).abs().max_element() < 45.0;
    let one = changes(&bare, &with(label));
    let three = changes(&bare, &with(&label.repeat(3)));
    let off_box = |pixels: &[DVec2]| pixels.len() - pixels.iter().filter(on_box).count();
    assert!(off_box(&one) > 1500);
    assert!(off_box(&three) > 3 * off_box(&one) - 100);
    assert!(three.iter().filter(on_box).count() < 3 * 3 * 64);
}

#[test]
fn a_trail_is_the_path_of_the_last_seconds() {
    let with = |trail: &str| {
        let fields = format!(
            "nodes: [(spin: (axis: (0, 0, 1), rate: 90), children: [(transform: [Translate(0.8, 0, 0)], {trail})]), {FLAT_CAMERA}]"
        );
        let mut engine = scene(&fields);
        engine.set_time(1.0);
        frame(&mut engine, 200, 200)
    };
    let drawn = changes(&with(""), &with("trail: (seconds: 1)"));
    // A quarter of a circle of 80 pixels, from the right up to the top.
    assert!(
        drawn
            .iter()
            .all(|pixel| (pixel.distance(DVec2::splat(100.0)) - 80.0).abs() < 2.5)
    );
    let [low, high] = extent(&drawn);
    assert!(
        low.abs_diff_eq(dvec2(100.0, 20.0), 2.5) && high.x > 177.0 && high.y < 101.0,
        "{low} {high}"
    );
}

#[test]
fn the_horizon_lies_where_the_gaze_is_level() {
    let with = |overlays: &str| {
        let fields = format!(
            "overlays: [{overlays}], nodes: [(transform: [Translate(0, 9, 0), RotateX(-20)], camera: Perspective(fov_y: 90))]"
        );
        frame(&mut scene(&fields), 400, 200)
    };
    let mut line = changes(&with(""), &with("Horizon"));
    // Its label is on the left.
    line.retain(|pixel| pixel.x > 200.0);
    let row = 100.0 - 100.0 * 20f64.to_radians().tan();
    assert!(line.len() >= 200 && line.iter().all(|pixel| (pixel.y - row).abs() < 1.5));
}

/// A plate of 0.8 by 0.2 by 0.4 m and 3 kg, whose centre is 0.3 m along x, with `axes` for its tensor.
fn plate(axes: &str, switch: fn(&mut Overlays)) -> Vec<DVec2> {
    let text = format!(
        r#"<robot name="plate"><link name="plate"><visual><geometry><sphere radius="0.001"/></geometry></visual>
        <inertial><origin xyz="0.3 0 0"/><mass value="3"/><inertia {axes}/></inertial></link></robot>"#
    );
    let mut engine = scene(&format!("nodes: [{FLAT_CAMERA}]"));
    engine.spawn(&Scene::from_urdf(&text, &LoadOptions::default()).unwrap());
    let before = frame(&mut engine, 200, 200);
    switch(&mut engine.settings_mut().overlays);
    changes(&before, &frame(&mut engine, 200, 200))
}

#[test]
fn an_inertia_box_is_the_box_that_the_tensor_came_from() {
    // m (b² + c²) / 12 for each axis. The URDF's z is up.
    let square = r#"ixx="0.05" iyy="0.2" izz="0.17""#;
    let [low, high] = extent(&plate(square, |overlays| overlays.inertia = true));
    assert!(
        low.abs_diff_eq(dvec2(90.0, 80.0), 1.5) && high.abs_diff_eq(dvec2(170.0, 120.0), 1.5),
        "{low} {high}"
    );

    // The same turned by 45 degrees about y, which gives an outline of (0.8 + 0.4) / √2 each way.
    let turned = r#"ixx="0.11" iyy="0.2" izz="0.11" ixz="0.06""#;
    let [low, high] = extent(&plate(turned, |overlays| overlays.inertia = true));
    assert!((high - low).abs_diff_eq(DVec2::splat(84.9), 2.5), "{low} {high}");

    let [low, high] = extent(&plate(square, |overlays| overlays.centres_of_mass = true));
    assert!(((low + high) / 2.0).abs_diff_eq(dvec2(130.0, 100.0), 1.0));
    assert_eq!(
        plate(r#"ixx="1" iyy="1" izz="5""#, |overlays| overlays.inertia = true),
        [],
        "no body has this"
    );
}

#[test]
fn a_joint_shows_its_axis_and_a_link_its_frame() {
    let mut engine = scene(&format!(
        "nodes: [(transform: [Translate(0.5, 0, 0)], joint: Prismatic(axis: (-1, 0, 0))), {FLAT_CAMERA}]"
    ));
    let bare = frame(&mut engine, 720, 720);
    engine.settings_mut().overlays.joint_axes = true;
    let with_axis = frame(&mut engine, 720, 720);
    assert_ne!(pixel(&with_axis, 480, 360), pixel(&bare, 480, 360));
    assert_eq!(pixel(&with_axis, 560, 360), pixel(&bare, 560, 360));
    engine.settings_mut().overlays.link_frames = true;
    let [red, green, ..] = pixel(&frame(&mut engine, 720, 720), 560, 360);
    assert!(red > 200 && green < 120, "x is red");
}

#[test]
fn in_the_depth_lesson_one_sign_fights_its_board_and_the_other_does_not() {
    let mut engine = Engine::open("depth-precision").unwrap();
    let mut fights = 0;
    for seconds in 0..8 {
        engine.set_time(f64::from(seconds));
        let frame = frame(&mut engine, 640, 360);
        let red_share = |board: &str| {
            let board = engine.node(board).unwrap();
            let on_disc = (0..400).map(|spot| DVec2::from_angle(f64::from(spot)) * 0.24 * f64::from(spot) / 400.0);
            let pixels = on_disc.map(|at| pixel_of(&engine, board, dvec3(at.x, 0.0, at.y)));
            pixels
                .filter(|at| pixel(&frame, at.x as u32, at.y as u32)[1] < 128)
                .count() as f64
                / 400.0
        };
        assert_eq!(red_share("clear-board"), 1.0);
        fights += u32::from((0.05..0.95).contains(&red_share("fighting-board")));
    }
    assert!(fights >= 6, "{fights}");
}

#[test]
fn the_aircraft_is_where_its_labels_say() {
    let engine = updated(&Scene::load("aircraft").unwrap());
    let place = pose(&engine, "z-up")
        .inverse()
        .transform_point3(position(&engine, "aircraft"));
    let text = std::fs::read_to_string(project_file("assets/aircraft.ron")).unwrap();
    let theta = place.angle_between(DVec3::Z).to_degrees();
    let phi = place.y.atan2(place.x).to_degrees();
    let labels = [
        format!("\"rho {:.0}\"", place.length()),
        format!("\"theta {theta:.0}°"),
        format!("\"phi {phi:.0}°"),
    ];
    assert_says(&text, &labels.each_ref().map(String::as_str));
}

#[test]
fn the_label_and_the_path_of_transform_order_follow_the_steps() {
    let text = std::fs::read_to_string(project_file("assets/transform-order.ron")).unwrap();
    let text = text.replace("\"parts/", "\"built-in:parts/");
    let [t_r, r_t] = ["[Translate(2, 0, 0), RotateY(60)]", "[RotateY(60), Translate(2, 0, 0)]"];
    let has_an_arc = |text: &str| {
        let mut engine = Folder::new().open("order.ron", text);
        let frame = engine.render().clone();
        // Ten degrees along the swing of the house on the right.
        let swung = DVec3::new(1.6, 0.0, 2.4) + DVec3::X.rotate_y(10f64.to_radians()) * 2.0;
        let at = crate::hands::pixel_of_point(&engine, swung);
        matches!(
            pixel(&frame, at.x as u32, at.y as u32),
            [240..=255, 190..230, 0..100, _]
        )
    };
    assert!(has_an_arc(&text) && !has_an_arc(&text.replace(r_t, t_r)));

    // The label is the one that a person would write.
    let alone = |fields: &str| {
        let node = format!("(transform: [RotateY(60), Translate(0, 0, 0)], {fields})");
        let mut engine = scene(&format!(
            "nodes: [{node}, (transform: [Translate(0, 0, 5)], camera: Perspective())]"
        ));
        engine.render().pixels().to_vec()
    };
    assert!(alone("step_trace: ()") == alone("label: \"R T\""));
}

#[test]
fn a_caption_covers_no_more_than_a_quarter_of_a_small_picture() {
    for (name, _) in armillary::Scene::built_in() {
        let mut engine = armillary::Engine::open(name).unwrap();
        engine.set_size(320, 200).unwrap();
        let with = engine.render().pixels().to_vec();
        engine.settings_mut().caption = false;
        assert!(engine.render().pixels()[..320 * 150] == with[..320 * 150], "{name}");
    }
}
