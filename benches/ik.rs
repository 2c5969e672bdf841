//! Solves 1,000 seeded reachable poses from the rest pose: `cargo bench --bench ik [-- FILE.urdf:TIP ...]`.
//!
//! Each answer is judged by the engine's own propagation, not by the solver's word.

use std::f64::consts::PI;
use std::time::Instant;

use armillary::glam::{DAffine3, DQuat};
use armillary::motion::ik::{Chain, Target};
use armillary::{Engine, GlobalTransform};

const POSES: usize = 1000;

fn main() -> armillary::Result<()> {
    let mut robots: Vec<String> = std::env::args().filter(|argument| argument.contains(':')).collect();
    if robots.is_empty() {
        robots.push("robot-arm:tool".to_owned());
    }
    for (scene, tip) in robots.iter().filter_map(|robot| robot.rsplit_once(':')) {
        measure(scene, tip)?;
    }
    Ok(())
}

fn measure(scene: &str, tip_name: &str) -> armillary::Result<()> {
    let mut engine = Engine::open(scene)?;
    engine.update();
    let tip = engine.node(tip_name)?;
    let chain = Chain::new(engine.world(), tip)?;
    let pose = |engine: &mut Engine| -> DAffine3 {
        engine.update();
        engine
            .world()
            .get::<GlobalTransform>(tip)
            .expect("every node has one")
            .affine()
    };
    let mut state = 1u64;
    let mut solved = 0;
    let mut times = Vec::new();
    for _ in 0..POSES {
        for (_, joint) in chain.joints() {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let (low, high) = Some(joint.limits())
                .filter(|limits| limits.0.is_finite())
                .unwrap_or((-PI, PI));
            engine.set_joint(
                joint.name(),
                low + (high - low) * (state >> 11) as f64 / (1u64 << 53) as f64,
            )?;
        }
        let wanted = pose(&mut engine);
        let start = Instant::now();
        let solution = chain.solve(&Target::pose(wanted.translation, DQuat::from_mat3(&wanted.matrix3)));
        times.push(start.elapsed().as_secs_f64() * 1000.0);
        solution.apply(engine.world_mut());
        let miss = wanted.inverse() * pose(&mut engine);
        solved += usize::from(
            miss.translation.length() <= 1e-5 && 2.0 * DQuat::from_mat3(&miss.matrix3).xyz().length() <= 1e-4,
        );
    }
    times.sort_by(f64::total_cmp);
    println!(
        "{tip_name}: {solved} of {POSES} within 1e-5 m and 1e-4 rad; median {:.3} ms, slowest {:.1} ms",
        times[POSES / 2],
        times[POSES - 1]
    );
    Ok(())
}
