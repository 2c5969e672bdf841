//! Lambert's law as a program's own shader, beside the built-in one, in one run: `cargo bench --bench shader`.
//!
//! The two take turns frame by frame, so both meet the same noise. Meshes fill the picture, so shading is most of it.

use std::time::Instant;

use armillary::prelude::*;
use armillary::render::Samples;

const FRAMES: usize = 61;

const SUN: &str = "(transform: [RotateY(30), RotateX(-50)], light: Directional(intensity: 0.8))";
const SUN_WITH_SHADOWS: &str = "(transform: [RotateY(30), RotateX(-50)], light: Directional(shadows: true))";
const THREE_LIGHTS: &str = "(transform: [RotateY(30), RotateX(-50)], light: Directional(intensity: 0.4)),
    (transform: [Translate(-2, 3, 1)], light: Point(intensity: 4)),
    (transform: [Translate(2, 4, 0), RotateX(-90)], light: Spot(intensity: 8))";

#[inline(always)]
fn matt(fragments: &Fragments) -> Rgba {
    let mut light = fragments.ambient();
    for lamp in fragments.lights() {
        light += lamp.color * lamp.shadow * fragments.normal().dot(lamp.direction).max(0.0);
    }
    (fragments.color() * light).opaque()
}

/// A floor with so many balls along each side.
fn engine(material: &str, lights: &str, balls: u32, samples: Samples) -> armillary::Result<Engine> {
    const SIDE: f64 = 10.0;
    let spacing = SIDE / f64::from(balls);
    let mut nodes = String::new();
    for ball in 0..balls * balls {
        let [x, z] = [ball % balls, ball / balls].map(|place| (f64::from(place) + 0.5) * spacing - SIDE / 2.0);
        let steps = format!("Translate({x}, 0, {z}), Scale({spacing}), Translate(0, 0.5, 0)");
        nodes += &format!(r#"(transform: [{steps}], mesh: "ball", material: "m"),"#);
    }
    let text = format!(
        r#"Scene(meshes: {{"ball": Sphere}}, materials: {{"m": ({material}, color: "tan")}}, nodes: [
            (mesh: Plane(size: (40, 40)), material: "m"),
            (transform: [LookAt(eye: (0, 7, 6), target: (0, 0, 0))], camera: Perspective),
            {nodes} {lights}
        ])"#
    );
    let mut options = LoadOptions::default();
    options.shaders.register("matt", matt);
    let mut engine = Engine::from_scene(&Scene::from_ron_with(&text, &options)?);
    engine.set_size(1280, 720)?;
    engine.settings_mut().samples = samples;
    Ok(engine)
}

fn main() -> armillary::Result<()> {
    println!(
        "{:16} {:>5} {:>7} {:>11} {:>9} {:>6}",
        "lights", "balls", "samples", "built-in ms", "shader ms", "ratio"
    );
    for (title, lights) in [
        ("sun", SUN),
        ("sun with shadows", SUN_WITH_SHADOWS),
        ("three", THREE_LIGHTS),
    ] {
        for (balls, samples, count) in [(4, Samples::One, 1), (4, Samples::Four, 4), (12, Samples::Four, 4)] {
            let mut engines = [
                engine("shading: Lambert", lights, balls, samples)?,
                engine(r#"shader: "matt""#, lights, balls, samples)?,
            ];
            let mut times = [const { Vec::new() }; 2];
            for _ in 0..FRAMES {
                for (engine, times) in engines.iter_mut().zip(&mut times) {
                    let start = Instant::now();
                    engine.render();
                    times.push(start.elapsed());
                }
            }
            let [built_in, own] = times.map(|mut times| times.select_nth_unstable(FRAMES / 2).1.as_secs_f64() * 1e3);
            println!(
                "{title:16} {:5} {count:7} {built_in:11.2} {own:9.2} {:6.2}",
                balls * balls,
                own / built_in
            );
        }
    }
    Ok(())
}
