//! Drawing any camera any number of times, and what can be added to a picture or kept out of it.

use armillary::asset::Color;
use armillary::bevy_ecs::prelude::*;
use armillary::glam::{DVec2, dvec2};
use armillary::render::{Buffers, DrawRequest, HiddenSubtree, Images, Inset, ScreenText, Sector, Sketch};
use armillary::{Engine, ErrorKind, Framebuffer, Stage, Transform};

use crate::support::*;

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

/// A red square 5 m before one camera and a green one 3 m before another. Each fills the middle of its picture.
fn two_rooms() -> Engine {
    scene(&format!(
        r#"background: (0, 0, 1),
        meshes: {{"square": {SQUARE}}},
        materials: {{"red": (shading: Unlit, color: (1, 0, 0)), "green": (shading: Unlit, color: (0, 1, 0))}},
        nodes: [
            (name: "shelf", children: [(children: [(name: "red", mesh: "square", material: "red")])]),
            (name: "green", transform: [Translate(50, 0, 0)], mesh: "square", material: "green"),
            (name: "first", transform: [Translate(0, 0, 5)], camera: Orthographic(height: 4)),
            (name: "second", transform: [Translate(50, 0, 3)], camera: Orthographic(height: 4)),
        ]"#
    ))
}

fn through(engine: &Engine, camera: &str, width: u32, height: u32) -> DrawRequest {
    DrawRequest::new(engine.camera(camera).unwrap(), width, height)
}

#[test]
fn three_bytes_to_a_pixel_are_the_first_three_of_four() {
    for scene in ["robot-arm", "wagon", "vanishing-points"] {
        let mut engine = Engine::open(scene).unwrap();
        engine.set_size(259, 70).unwrap();
        engine.update();
        let with_text = engine.main_request();
        let mut plain = with_text.clone();
        plain.hud = false;
        plain.sketch = false;
        plain.settings.annotations = false;
        for request in [with_text, plain] {
            let mut rgb = vec![[0; 3]; 259 * 70];
            engine.draw_into(&request, Buffers::new().with_rgb(&mut rgb)).unwrap();
            let rgba = engine.draw(&request, Images::COLOR).unwrap();
            assert!(
                rgb.iter().zip(rgba.pixels()).all(|(rgb, rgba)| rgb[..] == rgba[..3]),
                "{scene}"
            );
        }
    }
}

#[derive(Resource, Default)]
struct Runs(u32);

#[test]
fn any_camera_is_drawn_at_any_size_into_the_callers_memory_and_no_system_runs() {
    let mut engine = two_rooms();
    engine.world_mut().init_resource::<Runs>();
    for stage in Stage::ALL {
        engine.add_systems(*stage, |mut runs: ResMut<Runs>| runs.0 += 1);
    }
    let main_view = *engine.view();

    for (camera, node, color, depth, side) in [("second", "green", GREEN, 3.0, 8), ("first", "red", RED, 5.0, 132)] {
        let mut pixels = vec![[9; 4]; side * side];
        let mut depths = vec![9.0; side * side];
        let mut ids = vec![9; side * side];
        let buffers = Buffers::new()
            .with_color(&mut pixels)
            .with_depths(&mut depths)
            .with_ids(&mut ids);
        engine
            .draw_into(&through(&engine, camera, side as u32, side as u32), buffers)
            .unwrap();

        let middle = side / 4..side * 3 / 4;
        for index in 0..side * side {
            if middle.contains(&(index % side)) && middle.contains(&(index / side)) {
                assert_eq!(pixels[index], color);
                assert!((depths[index] - depth).abs() < 1e-4);
                assert_eq!(engine.entity_of(ids[index]), engine.node(node).ok());
            } else {
                assert_eq!((pixels[index], depths[index], ids[index]), (BLUE, 0.0, 0));
            }
        }
    }
    assert_eq!(engine.world().resource::<Runs>().0, 0);
    assert_eq!(engine.view().pose, main_view.pose);
    assert_eq!(engine.view().viewport, main_view.viewport);
}

#[test]
fn each_image_alone_is_what_it_is_among_the_others() {
    let mut engine = Engine::open(project_file("tests/fixtures/frames/lit.ron")).unwrap();
    engine.set_size(150, 93).unwrap();
    engine.settings_mut().sensors = true;
    let all = engine.render().clone();
    let alone = |images| engine.draw(&engine.main_request(), images).unwrap();

    assert!(alone(Images::COLOR).pixels() == all.pixels());
    assert!(alone(Images::IDS).ids() == all.ids());
    assert!(alone(Images::NORMALS).normals() == all.normals());
    let depths = alone(Images::DEPTHS);
    assert!(depths.depths() == all.depths());
    assert!(depths.pixels().is_empty() && depths.ids().is_empty());
}

#[test]
fn views_share_shadow_maps_until_a_caster_changes_and_depths_need_none() {
    let mut engine = scene(
        r#"meshes: {"floor": Plane(size: (4, 4)), "cube": Box()},
        nodes: [
            (mesh: "floor"),
            (name: "cube", transform: [Translate(0, 1, 0)], mesh: "cube"),
            (transform: [LookAt(eye: (1, 3, 1))], light: Directional(shadows: true)),
            (name: "left", transform: [LookAt(eye: (-6, 6, 6))], camera: Perspective()),
            (name: "right", transform: [LookAt(eye: (6, 6, 6))], camera: Perspective()),
        ]"#,
    );
    let picture = |engine: &Engine, camera| engine.draw(&through(engine, camera, 64, 64), Images::COLOR).unwrap();
    engine
        .draw(&through(&engine, "left", 64, 64), Images::DEPTHS | Images::IDS)
        .unwrap();
    assert_eq!(engine.shadow_maps_drawn(), 0);

    let first = picture(&engine, "left");
    assert_eq!(engine.shadow_maps_drawn(), 1);
    picture(&engine, "right");
    assert_eq!(engine.shadow_maps_drawn(), 1, "the second view drew the map again");
    assert!(picture(&engine, "left").pixels() == first.pixels());

    let cube = engine.node("cube").unwrap();
    engine.world_mut().get_mut::<Transform>(cube).unwrap().matrix3.x_axis.y = 0.5;
    engine.update();
    picture(&engine, "left");
    assert_eq!(engine.shadow_maps_drawn(), 2);

    // An inset is far smaller than the picture that holds it.
    let right = engine.camera("right").unwrap();
    let inset = Inset::new(DVec2::ZERO, DVec2::splat(0.2));
    engine.world_mut().entity_mut(right).insert(inset);
    engine.set_size(640, 480).unwrap();
    engine.render();
    assert_eq!(engine.shadow_maps_drawn(), 3);
}

#[test]
fn a_picture_does_not_depend_on_what_was_drawn_before_or_beside_it() {
    let open = || {
        let mut engine = Engine::open("robot-arm").unwrap();
        at_time(&mut engine, 2.0);
        engine
    };
    let cameras = ["overview", "above", "wrist-camera"];
    let picture = |engine: &Engine, camera| engine.draw(&through(engine, camera, 80, 60), Images::COLOR).unwrap();
    let fresh = cameras.map(|camera| picture(&open(), camera));

    let engine = &open();
    std::thread::scope(|threads| {
        for offset in 0..2 {
            let fresh = &fresh;
            threads.spawn(move || {
                for turn in (0..6).map(|turn| (turn + offset) % 3) {
                    assert!(
                        picture(engine, cameras[turn]).pixels() == fresh[turn].pixels(),
                        "{}",
                        cameras[turn]
                    );
                }
            });
        }
    });
}

#[test]
fn a_programs_own_components_change_no_pixel() {
    #[derive(Component)]
    struct Marker;

    let mut engine = Engine::open(project_file("tests/fixtures/frames/lit.ron")).unwrap();
    engine.set_size(150, 93).unwrap();
    engine.settings_mut().wireframe = armillary::asset::Wireframe::Overlay;
    engine.settings_mut().overlays.axes = true;
    let before = engine.render().clone();
    for (id, entity) in engine.entities_by_id() {
        if id % 2 == 0 {
            engine.world_mut().entity_mut(entity).insert(Marker);
        }
    }
    assert!(engine.render().pixels() == before.pixels());
}

#[test]
fn a_bad_request_is_refused_and_the_memory_is_left_alone() {
    let engine = two_rooms();
    let mut depths = [7.0; 15];
    let error = engine
        .draw_into(
            &through(&engine, "first", 4, 4),
            Buffers::new().with_depths(&mut depths),
        )
        .unwrap_err();
    assert_says(&error.to_string(), &["15", "4x4"]);
    assert_eq!(depths, [7.0; 15]);

    let refusal = |request: &DrawRequest| engine.draw(request, Images::ALL).unwrap_err();
    assert_says(
        &refusal(&DrawRequest::new(engine.node("red").unwrap(), 4, 4)).to_string(),
        &["no `Camera`"],
    );
    assert_eq!(
        refusal(&through(&engine, "first", u32::MAX, 4)).kind(),
        ErrorKind::LimitExceeded
    );
    refusal(&through(&engine, "first", 0, 4));
    let mut outside = through(&engine, "first", 4, 4);
    outside.sector = Some(Sector {
        origin: [u32::MAX, 0],
        size: [2, 2],
    });
    assert_says(&refusal(&outside).to_string(), &["does not lie within"]);
}

#[test]
fn a_system_can_draw_a_camera_of_its_own() {
    #[derive(Resource)]
    struct Range(f32);

    let mut engine = two_rooms();
    let request = through(&engine, "second", 1, 1);
    engine.add_systems(Stage::Camera, move |world: &World, mut commands: Commands| {
        let mut depth = [0.0];
        armillary::render::draw(world, &request, Buffers::new().with_depths(&mut depth)).unwrap();
        commands.insert_resource(Range(depth[0]));
    });
    engine.update();
    assert!((engine.world().resource::<Range>().0 - 3.0).abs() < 1e-4);
}

#[test]
fn an_inset_shows_its_camera_in_its_own_rectangle() {
    let mut engine = two_rooms();
    let second = engine.camera("second").unwrap();
    engine
        .world_mut()
        .entity_mut(second)
        .insert(Inset::new(dvec2(0.75, 0.0), dvec2(0.25, 0.25)));
    engine.set_size(64, 64).unwrap();
    let frame = engine.render();
    for (x, y) in (0..64).flat_map(|x| (0..64).map(move |y| (x, y))) {
        let is_green = (52..60).contains(&x) && (4..12).contains(&y);
        let is_red = (16..48).contains(&x) && (16..48).contains(&y);
        let behind = if is_red { RED } else { BLUE };
        assert_eq!(
            pixel(frame, x, y),
            if is_green { GREEN } else { behind },
            "at ({x}, {y})"
        );
    }

    for (corner, size) in [(-0.5, 0.7), (0.9, 0.5), (0.2, -1.0), (f64::NAN, 0.5), (0.0, 1e300)] {
        engine
            .world_mut()
            .entity_mut(second)
            .insert(Inset::new(DVec2::splat(corner), DVec2::splat(size)));
        assert_eq!(engine.render().pixels().len(), 64 * 64);
    }
}

/// The first and the last column and row in which two frames differ.
fn changed_part(one: &Framebuffer, other: &Framebuffer) -> Option<[DVec2; 2]> {
    let places = (0..one.height()).flat_map(|y| (0..one.width()).map(move |x| (x, y)));
    let changed = places.filter(|(x, y)| pixel(one, *x, *y) != pixel(other, *x, *y));
    changed
        .map(|(x, y)| [dvec2(x.into(), y.into()); 2])
        .reduce(|all, next| [all[0].min(next[0]), all[1].max(next[1])])
}

#[test]
fn screen_text_stays_at_its_anchor_for_one_tick() {
    let mut engine = two_rooms();
    engine.set_size(400, 300).unwrap();
    let plain = engine.render().clone();
    for anchor in [ScreenText::TOP_LEFT, ScreenText::CENTRE, ScreenText::BOTTOM_RIGHT] {
        let text = ScreenText::new(anchor, "Fuel")
            .with_color(Color::srgb(0x00_ff_00))
            .with_scale(2.0);
        engine.world_mut().resource_mut::<Sketch>().write(text);
        let written = engine.render().clone();
        assert!(written.pixels().contains(&GREEN));
        let [first, last] = changed_part(&plain, &written).unwrap();
        let held_at = first + (last - first) * anchor;
        assert!(
            held_at.distance(anchor * dvec2(400.0, 300.0)) < 30.0,
            "{held_at} for {anchor}"
        );

        let without_hud = engine
            .draw(&through(&engine, "first", 400, 300), Images::COLOR)
            .unwrap();
        assert_eq!(changed_part(&plain, &without_hud), None);
    }
    assert_eq!(changed_part(&plain, engine.render()), None);

    for scale in [0.0, -1.0, f32::NAN, 1e9] {
        engine
            .world_mut()
            .resource_mut::<Sketch>()
            .write(ScreenText::new(DVec2::NAN, "Fuel").with_scale(scale));
        assert_eq!(engine.render().width(), 400);
    }
}

#[test]
fn a_hidden_subtree_is_out_of_pictures_and_picks_until_it_is_shown_again() {
    let mut engine = two_rooms();
    let shelf = engine.node("shelf").unwrap();
    engine.set_size(8, 8).unwrap();
    let middle = |engine: &mut Engine| {
        let color = pixel(engine.render(), 4, 4);
        (color, engine.pick(engine.view(), dvec2(4.0, 4.0)).is_some())
    };
    engine.world_mut().entity_mut(shelf).insert(HiddenSubtree);
    assert_eq!(middle(&mut engine), (BLUE, false));
    engine.world_mut().entity_mut(shelf).remove::<HiddenSubtree>();
    assert_eq!(middle(&mut engine), (RED, true));
}
