//! Builds a hierarchy in code, moves it with a system of its own, and draws colour and depth to memory.
//!
//! `cargo run --release --example hierarchy`

use armillary::asset::{Color, Material, Mesh, Shading, shapes};
use armillary::bevy_ecs::{self, prelude::*};
use armillary::glam::{DAffine3, DVec3, dvec3};
use armillary::motion::Clock;
use armillary::render::Look;
use armillary::{Camera, Engine, Parent, Stage, Transform, Visual};

/// One segment of a tentacle, which lags behind the one below.
#[derive(Component)]
struct Sway {
    lag: f64,
}

fn sway(clock: Res<Clock>, mut segments: Query<(&Sway, &mut Transform)>) {
    for (sway, mut transform) in &mut segments {
        let bend = DAffine3::from_rotation_z(0.35 * (clock.seconds - sway.lag).sin());
        transform.0 = DAffine3::from_translation(DVec3::Y * 0.4) * bend * DAffine3::from_scale(DVec3::splat(0.92));
    }
}

fn main() -> armillary::Result<()> {
    let mut engine = Engine::new();
    let bead = Visual::new(Mesh::new(shapes::sphere(0.26, 48))?, Material::new(Shading::Pbr, Color::srgb(0x1287d8)));
    let mut below = engine.world_mut().spawn(bead.clone()).id();
    for segment in 0..16 {
        below = engine.world_mut().spawn((bead.clone(), Sway { lag: 0.3 * f64::from(segment) }, Parent(below))).id();
    }
    engine
        .world_mut()
        .spawn((Camera::perspective(0.7), Transform::looking_at(dvec3(0.0, 2.0, 7.0), dvec3(0.0, 1.6, 0.0))));
    engine.add_systems(Stage::Motion, sway);

    *engine.look_mut() = Look::studio();
    engine.settings_mut().sensors = true;
    engine.set_size(640, 480)?;
    engine.set_time(1.2);
    let frame = engine.render();

    let nearest = frame.depths().into_iter().filter(|metres| *metres > 0.0).fold(f32::MAX, f32::min);
    println!("Drew {} pixels; the nearest surface is {nearest:.3} m away. Writing hierarchy.png", frame.pixels().len());
    frame.save("hierarchy.png")
}
