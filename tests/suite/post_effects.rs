//! A program's own post effects, and the linear target that they work on.

use armillary::glam::UVec2;
use armillary::prelude::*;
use armillary::render::Samples;

use crate::support::*;

/// A square of 1 m in the middle of a picture of 2 m, 5 m away. It gives off four times white in red.
fn glowing_square() -> Engine {
    let material = "(shading: Lambert, color: (0, 0, 0), emissive: (1, 0.1, 0), emissive_strength: 4)";
    let node = format!("(transform: [Scale(0.5)], mesh: {SQUARE}, material: {material})");
    scene(&format!("background: (0, 0, 0.5), nodes: [{node}, {FLAT_CAMERA}]"))
}

#[test]
fn an_effect_that_does_nothing_changes_no_more_than_the_rounding() {
    for name in ["wagon", "robot-arm"] {
        let mut engine = updated(&Scene::load(name).unwrap());
        // The strokes of a trail overlap, and without an effect each of them is rounded.
        engine.settings_mut().annotations = false;
        let before = draw(&mut engine, 150, Samples::Four);
        engine.look_mut().effects.push(|_: &mut Target| {});
        let after = draw(&mut engine, 150, Samples::Four);
        let bytes = before.pixels().as_flattened().iter().zip(after.pixels().as_flattened());
        assert!(
            bytes.map(|(one, other)| one.abs_diff(*other)).max() <= Some(1),
            "{name}"
        );
        assert!(before.depths() == after.depths() && before.ids() == after.ids());
    }
}

#[test]
fn an_effect_sees_light_beyond_white_and_the_depth() {
    let mut engine = glowing_square();
    engine.look_mut().effects.push(|target: &mut Target| {
        target.paint(|target, pixel| {
            let light = target.light(pixel);
            Vec4::new(light.x / 8.0, light.y, target.depth(pixel) / 20.0, 1.0)
        });
    });
    for samples in [Samples::One, Samples::Four] {
        let frame = draw(&mut engine, 100, samples);
        assert_light(pixel(&frame, 50, 50), [0.5, 0.4, 0.25]);
        assert_light(pixel(&frame, 5, 5), [0.0; 3]);
    }
}

#[test]
fn effects_run_in_their_order_with_no_rounding_between_them() {
    let mut engine = glowing_square();
    let change = |by: fn(Vec3) -> Vec3| {
        move |target: &mut Target| target.paint(|target, pixel| by(target.color(pixel).truncate()).extend(1.0))
    };
    let effects = &mut engine.look_mut().effects;
    effects.push(change(|color| color * 1e-6));
    effects.push(change(|color| color * 5e5 + 0.1));
    assert_light(pixel(&draw(&mut engine, 100, Samples::One), 50, 50), [0.6, 0.3, 0.1]);
}

/// Shows the id that is some pixels to the right.
struct Shift(i32);

impl Effect for Shift {
    fn apply(&self, target: &mut Target) {
        let id = |target: &Target, pixel: IVec2| target.id(pixel + IVec2::X * self.0);
        target.paint(|target, pixel| Vec3::splat(id(target, pixel).min(1) as f32).extend(1.0));
    }

    fn reads(&self) -> Images {
        Images::IDS
    }

    fn reach(&self, _picture_size: UVec2) -> u32 {
        self.0.unsigned_abs()
    }
}

#[test]
fn an_effect_shows_no_seam_in_a_picture_that_is_drawn_in_pieces() {
    const WIDTH: u32 = 9000;
    const HEIGHT: u32 = 8;
    const SHIFT: i32 = 700;
    // At 4 pixels a metre, this covers the columns from 4300 to 4700.
    let node = format!("(transform: [Scale(50)], mesh: {SQUARE})");
    let mut engine = scene(&format!("nodes: [{node}, {FLAT_CAMERA}]"));
    engine.look_mut().effects.push(Shift(SHIFT));
    engine.set_size(WIDTH, HEIGHT).unwrap();
    let frame = engine.render();
    let white: Vec<u32> = (0..WIDTH).filter(|x| pixel(frame, *x, 4)[0] == 255).collect();
    assert_eq!(white, Vec::from_iter(3600..4000));
}
