//! A program that only draws, with the three libraries and nothing of the app.

use std::f64::consts::FRAC_PI_3;

use armillary_core::asset::{Color, Material, Mesh, Shading, shapes};
use armillary_core::geometry::{perspective, viewing};
use armillary_core::light::{Light, LightKind};
use armillary_import::{Files, ImportOptions, read_model};
use armillary_raster::effects::Bloom;
use armillary_raster::{Buffers, Draw, Effect, Frame, PlacedLight, Renderer, Samples, ScreenView, Shadows};
use glam::{DAffine3, DMat4, DVec2, DVec3, Vec3, dvec3};

use crate::support::{Folder, assert_light, assert_says};

const SIDE: usize = 101;
const HEIGHT: f64 = 10.0;
const AMBIENT: f32 = 0.1;

/// Straight down, with x to the right. On the floor, a pixel is a tenth of a metre.
fn view_from_above() -> ScreenView {
    let pose = viewing::look_at(DVec3::Y * HEIGHT, DVec3::ZERO, DVec3::NEG_Z).unwrap();
    let fov_y = 2.0 * (SIDE as f64 / 20.0 / HEIGHT).atan();
    let projection = perspective::symmetric(fov_y, 1.0, 0.1, 100.0);
    ScreenView::new([SIDE as u32; 2], pose.inverse(), projection)
}

/// It stands towards +X, 60° from the zenith.
fn sun() -> PlacedLight {
    let mut light = Light::new(LightKind::Directional, Color::WHITE, 1.0);
    light.shadows = true;
    let towards_sun = dvec3(FRAC_PI_3.sin(), FRAC_PI_3.cos(), 0.0);
    let pose = viewing::look_at(towards_sun, DVec3::ZERO, DVec3::Y).unwrap();
    PlacedLight { light, pose }
}

#[test]
fn a_model_is_read_lit_and_casts_its_shadow() {
    const FLOOR: u32 = 1;
    const ROOF: u32 = 2;
    let folder = Folder::new();
    let square = "v -0.5 1 0.5\nv 0.5 1 0.5\nv 0.5 1 -0.5\nv -0.5 1 -0.5\nf 1 2 3 4\n";
    let file = folder.write("roof.obj", square);
    let model = read_model(&Files::default(), &file, &ImportOptions::default()).unwrap();
    let roof = &model.parts_at_rest()[0];
    let floor = Mesh::new(shapes::plane(DVec2::splat(20.0))).unwrap();
    let grey = Material::new(Shading::Lambert, Color(Vec3::splat(0.8).extend(1.0)));
    let draws = [
        Draw::new(&floor, &grey, DAffine3::IDENTITY, FLOOR),
        Draw::new(&roof.mesh, &grey, roof.placed_in(DAffine3::IDENTITY), ROOF),
    ];

    let view = view_from_above();
    let mut shadows = Shadows::default();
    let lamps = shadows.cast(&[sun()], &draws, &view);
    let mut frame = Frame::new(view, &draws);
    frame.lighting.ambient = Vec3::splat(AMBIENT);
    frame.lighting.lamps = &lamps;
    let mut colors = vec![[0; 4]; SIDE * SIDE];
    let mut depths = vec![0.0; SIDE * SIDE];
    let mut ids = vec![0; SIDE * SIDE];
    let buffers = Buffers::default()
        .with_color(&mut colors)
        .with_depths(&mut depths)
        .with_ids(&mut ids);
    Renderer::default().draw(&frame, buffers).unwrap();

    let at = |x: f64| SIDE / 2 * SIDE + (SIDE as f64 / 2.0 + x * 10.0) as usize;
    // A roof at 1 m throws its shadow tan 60° away from the sun.
    let shadow = -FRAC_PI_3.tan();
    assert_light(colors[at(shadow)], [0.8 * f64::from(AMBIENT); 3]);
    assert_light(colors[at(-shadow)], [0.8 * (f64::from(AMBIENT) + FRAC_PI_3.cos()); 3]);
    assert_eq!([ids[at(0.0)], ids[at(shadow)]], [ROOF, FLOOR]);
    assert!((f64::from(depths[at(0.0)]) - (HEIGHT - 1.0)).abs() < 1e-4);
}

#[test]
fn an_image_of_the_wrong_size_is_refused() {
    let mut frame = Frame::new(view_from_above(), &[]);
    let refusal = |frame: &Frame| {
        let mut depths = [0.0; 7];
        let outcome = Renderer::default().draw(frame, Buffers::default().with_depths(&mut depths));
        outcome.unwrap_err().to_string()
    };
    assert_says(&refusal(&frame), &["depths", "7", "101x101"]);
    frame.view.size = [0, 7];
    assert_says(&refusal(&frame), &["0x7"]);
}

/// The app checks a scene before the rasterizer sees it. A program that calls the rasterizer itself has no such guard.
#[test]
fn a_matrix_that_is_no_number_costs_only_what_it_places() {
    let ball = Mesh::new(shapes::sphere(1.0, 12)).unwrap();
    let material = Material::default();
    let good = Draw::new(&ball, &material, DAffine3::IDENTITY, 1);
    let id_in_the_middle = |mut view: ScreenView, other: DAffine3, lamp: DAffine3| {
        view.samples = Samples::Four;
        let draws = [good, Draw::new(&ball, &material, other, 2)];
        let kinds = [
            LightKind::Directional,
            LightKind::Point,
            LightKind::Spot { inner: 0.2, outer: 0.5 },
        ];
        let lights = kinds.map(|kind| {
            let mut light = sun().light;
            light.kind = kind;
            PlacedLight { light, pose: lamp }
        });
        let mut shadows = Shadows::default();
        let lamps = shadows.cast(&lights, &draws, &view);
        let effects: [&dyn Effect; 1] = [&Bloom::default()];
        let mut frame = Frame::new(view, &draws);
        frame.lighting.lamps = &lamps;
        frame.effects = &effects;
        let mut colors = vec![[0; 4]; SIDE * SIDE];
        let mut ids = vec![0; SIDE * SIDE];
        let buffers = Buffers::default().with_color(&mut colors).with_ids(&mut ids);
        Renderer::default().draw(&frame, buffers).unwrap();
        ids[SIDE * SIDE / 2]
    };

    let view = view_from_above();
    let aside = DAffine3::from_translation(DVec3::X * 3.0);
    for number in [f64::NAN, f64::INFINITY, 0.0] {
        let broken = DAffine3::from_cols_array(&[number; 12]);
        assert_eq!(id_in_the_middle(view, broken, sun().pose), 1);
        assert_eq!(id_in_the_middle(view, aside, broken), 1);
        let blind = ScreenView::new(view.size, broken, DMat4::from_cols_array(&[number; 16]));
        assert_eq!(id_in_the_middle(blind, aside, sun().pose), 0);
    }
}
