//! Opens a window on the robot arm, with a system that draws the path of its tool.
//!
//! `cargo run --release --example window`

use std::collections::VecDeque;

use armillary::asset::Color;
use armillary::bevy_ecs::prelude::*;
use armillary::glam::DVec3;
use armillary::render::Sketch;
use armillary::{Engine, GlobalTransform, Stage};

fn main() -> armillary::Result<()> {
    let mut engine = Engine::open("robot-arm")?;
    let tool = engine.node("tool")?;
    let trail = move |poses: Query<&GlobalTransform>, mut sketch: ResMut<Sketch>, mut path: Local<VecDeque<DVec3>>| {
        path.extend(poses.get(tool).map(GlobalTransform::translation));
        if path.len() > 300 {
            path.pop_front();
        }
        for (from, to) in path.iter().zip(path.iter().skip(1)) {
            sketch.line(&GlobalTransform::IDENTITY, *from, *to, Color::srgb(0xffe040));
        }
    };
    engine.add_systems(Stage::Camera, trail);
    armillary::viewer::run(engine)
}
