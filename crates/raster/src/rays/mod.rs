//! Rays against placed meshes, through a two-level bounding volume hierarchy (BVH).
//!
//! Rays go down the trees in *packets* of sixteen, and share the work of each node and each instance that they have in
//! common. Boxes and triangles are tested sixteen at a time, in f32. Those tests allow for their own rounding, so they
//! only rule things out. What is left is decided in f64, from the ray's own origin. So a distance is as exact on the
//! Moon as anywhere, and does not depend on the shape of the tree or on the SIMD level.

mod ball;
mod beam;
mod crossing;
mod doubles;
mod pace;
mod packet;
mod scene;
mod segments;
mod slabs;
mod triangle;
mod walk;

use armillary_core::asset::Mesh;
pub use crossing::Crossing;
use glam::DVec3;
use packet::Packet;
pub use scene::{Instance, SceneBvh};
pub use segments::{Segment, Segments};

use crate::simd::*;

/// So many packets take turns. While one waits for memory, the others work.
const PACKETS_IN_FLIGHT: usize = 3;

/// A bit for each ray of a packet.
type RayBits = u32;

/// What the instances of a [`SceneBvh`] are made of, and which of them stop a ray.
pub trait Surfaces<'a>: Sync {
    /// The mesh of an instance whose box a ray has reached. With `None`, the ray passes through.
    fn mesh(&self, instance: usize) -> Option<&'a Mesh>;

    /// Whether a ray ends here, unless something nearer is found.
    fn stops(&self, _crossing: Crossing) -> bool {
        true
    }
}

/// Many rays, and where each is to put its answer.
pub struct Rays<'a, 'b> {
    /// Their origins are measured from here. The sum is never rounded to an f64.
    pub base: DVec3,
    pub segments: &'b Segments,
    pub surfaces: &'b dyn Surfaces<'a>,
    pub nearest: &'b mut [Option<Crossing<'a>>],
}

impl SceneBvh {
    /// Finds the nearest surface that stops each ray, on this thread.
    pub fn trace(&self, rays: Rays, level: SimdLevel) {
        level.dispatch(Trace { scene: self, rays });
    }
}

struct Trace<'a, 'b> {
    scene: &'b SceneBvh,
    rays: Rays<'a, 'b>,
}

impl Kernel for Trace<'_, '_> {
    fn run<S: Simd>(self, simd: S) {
        let Self { scene, rays } = self;
        let count = rays.segments.packets().len().min(PACKETS_IN_FLIGHT);
        let idle = |_| (Packet::new(scene, rays.surfaces, rays.base), Default::default());
        let mut in_flight: Vec<(Packet, &mut [Option<Crossing>])> = (0..count).map(idle).collect();
        let answers = &mut rays.nearest[..rays.segments.count()];
        answers.fill(None);
        let mut waiting = rays.segments.packets().iter().zip(answers.chunks_mut(LANES));
        vectorized!(simd, {
            let mut is_busy = true;
            while std::mem::take(&mut is_busy) {
                for (packet, nearest) in &mut in_flight {
                    if packet.has_finished() {
                        let Some((segments, answers)) = waiting.next() else {
                            continue;
                        };
                        packet.start(simd, segments, answers.len());
                        *nearest = answers;
                    }
                    packet.step(simd, nearest);
                    is_busy = true;
                }
            }
        });
    }
}
