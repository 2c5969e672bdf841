//! Keeps a rapier world in step with ours.

mod bodies;
mod events;
mod polyhedron;
mod shapes;

use armillary_collision::Geometries;
use armillary_collision::convert::to_parry;
use bevy_ecs::prelude::*;
use bodies::Bodies;
use events::Touches;
use rapier3d_f64::prelude::PhysicsWorld;
use shapes::Shapes;

use super::components::Gravity;
use crate::geometry::Up;

/// Twice rapier's own number, with which a tall stack sways.
const SOLVER_ITERATIONS: usize = 8;
/// In metres a second. rapier's own limit goes by the size of the bodies, and would slow the fall of small ones.
const TOP_SPEED: f64 = 1e4;

/// All that rapier knows. It can be made anew from the world, but for the contacts that it remembers.
#[derive(Resource, Default)]
pub(super) struct Solver {
    rapier: PhysicsWorld,
    bodies: Bodies,
    shapes: Shapes,
    touches: Touches,
}

pub(super) fn step(world: &mut World, seconds: f64) {
    world.init_resource::<Solver>();
    world.resource_scope(|world, mut solver: Mut<Solver>| solver.step(world, seconds));
}

/// Takes up to so many steps of this length in a world that has no solver of its own, until it `is_over`.
pub(super) fn run_apart(
    world: &mut World,
    geometries: &mut Geometries,
    (seconds, most_steps): (f64, u32),
    mut is_over: impl FnMut(&World) -> bool,
) {
    let mut solver = Solver::default();
    solver.shapes.geometries = std::mem::take(geometries);
    for _ in 0..most_steps {
        solver.step(world, seconds);
        if is_over(world) {
            break;
        }
    }
    *geometries = solver.shapes.geometries;
}

impl Solver {
    fn step(&mut self, world: &mut World, seconds: f64) {
        let rapier = &mut self.rapier;
        let down = -world.resource::<Up>().axis() * Gravity::EARTH;
        let gravity = world.get_resource::<Gravity>().map_or(down, |gravity| gravity.0);
        if gravity.is_finite() && rapier.gravity != to_parry(gravity) {
            rapier.gravity = to_parry(gravity);
            rapier.wake_up_all(true);
        }

        let have_bodies_changed = self.bodies.read(world, rapier, seconds);
        let have_shapes_changed = self
            .shapes
            .read(world, rapier, &self.bodies, have_bodies_changed, seconds);
        if have_bodies_changed || have_shapes_changed {
            // rapier's tolerances are shares of this length. They suit bodies of about that size.
            let length = self.bodies.weigh(world, rapier);
            let parameters = &mut rapier.integration_parameters;
            parameters.length_unit = length;
            parameters.normalized_max_linear_velocity = TOP_SPEED / length;
        }
        rapier.integration_parameters.dt = seconds;
        rapier.integration_parameters.num_solver_iterations = SOLVER_ITERATIONS;
        rapier.step();

        self.bodies.write(world, rapier);
        self.touches.report(world, rapier);
    }
}
