//! Hands what shows in a tile to shading, one meshlet's worth at a time.
//!
//! In a small picture of a dense mesh, a meshlet shows in a pixel or two, and would leave most lanes idle. So the
//! triangles of such fragments are pooled into a made-up meshlet, one triangle for each lane. Lanes do not affect one
//! another, so no pixel changes.

use armillary_core::asset::Shading;
use armillary_core::asset::meshlet::{CORNER_SHIFTS, MOST_VERTICES};

use super::batch::Triangles;
use super::fragments::Visible;
use crate::placement::job::{Job, Slot};
use crate::simd::shuffle::prefetch;
use crate::simd::*;
use crate::surface::vertices::{Attributes, Vertices};
use crate::visibility::buffer::TRIANGLE_MASK;

/// A meshlet with more fragments than this is cheaper to shade by itself.
const MOST_POOLED: usize = 8;
/// A mesh of fewer meshlets than this has too few to fill a pool.
const LEAST_MESHLETS: usize = 4;
/// The vertices of the meshlet this many further on are asked for, so that they have arrived when its turn comes.
const LOOK_AHEAD: usize = 3;

/// One attribute of the pool's vertices. Each block holds one corner of all its triangles.
type PooledStream<const COMPONENTS: usize> = [[Lanes<f32>; COMPONENTS]; 3];

#[derive(Default)]
struct Pool {
    draw: u32,
    is_faceted: bool,
    fragments: Vec<i32>,
    positions: PooledStream<3>,
    normals: PooledStream<3>,
    uvs: [PooledStream<2>; 2],
    colors: PooledStream<4>,
    tangents: PooledStream<4>,
}

#[derive(Default)]
pub(crate) struct MeshletQueue {
    /// The slots that show, and how many of them have been taken.
    shown: Vec<u32>,
    taken: usize,
    pool: Pool,
    /// What the last call of [`next`](Self::next) gave.
    pub visible: Visible,
}

impl MeshletQueue {
    pub fn begin(&mut self, by_slot: &[Visible]) {
        self.shown.clear();
        let shown = (0..).zip(by_slot).filter(|(_, visible)| !visible.is_empty());
        self.shown.extend(shown.map(|(slot, _)| slot));
        self.taken = 0;
    }

    /// Takes the next meshlet's fragments out of `by_slot`, gets its vertices and triangles ready, and returns its draw's number.
    #[inline(always)]
    pub fn next<S: Simd>(
        &mut self,
        simd: S,
        (job, slots): (&Job, &[Slot]),
        by_slot: &mut [Visible],
        with_positions: bool,
        (vertices, triangles): (&mut Vertices, &mut Triangles),
    ) -> Option<u32> {
        self.visible.clear();
        while let Some(&index) = self.shown.get(self.taken) {
            let slot = slots[index as usize];
            let visible = &mut by_slot[index as usize];
            let draw = &job.draws[slot.draw as usize];
            let meshlets = &draw.mesh.meshlets;
            let meshlet = &meshlets.list[slot.meshlet as usize];
            let is_dense = meshlets.list.len() >= LEAST_MESHLETS;
            let is_sparse = is_dense && visible.count_if_scattered().is_some_and(|count| count <= MOST_POOLED);
            // Only matt faces are lit in another way if they are flat.
            let is_faceted = meshlet.faceted && draw.material.shading == Shading::Lambert;
            if is_sparse && !self.pool.takes(slot.draw, is_faceted, visible) {
                break;
            }

            self.taken += 1;
            if is_dense {
                self.look_ahead(simd, job, slots);
            }
            let attributes = Attributes::of(job, slot);
            let corners = meshlet.corners(&meshlets.layout);
            if !is_sparse {
                std::mem::swap(&mut self.visible, visible);
                vertices.prepare(simd, job, slot.draw, &attributes, with_positions);
                triangles.load(corners);
                return Some(slot.draw);
            }
            self.pool.draw = slot.draw;
            self.pool.is_faceted = is_faceted;
            for fragment in visible.fragments.drain(..) {
                self.pool.add(fragment, corners, &attributes);
            }
        }

        if self.pool.fragments.is_empty() {
            return None;
        }
        std::mem::swap(&mut self.visible.fragments, &mut self.pool.fragments);
        vertices.prepare(simd, job, self.pool.draw, &self.pool.attributes(job), with_positions);
        triangles.load(&[POOLED_TRIANGLES]);
        Some(self.pool.draw)
    }

    /// Asks for the vertices of a later meshlet, and for the record that says where those of a still later one are.
    #[inline(always)]
    fn look_ahead<S: Simd>(&self, simd: S, job: &Job, slots: &[Slot]) {
        let later = |distance: usize| {
            let slot = slots[*self.shown.get(self.taken + distance)? as usize];
            let meshlets = &job.draws[slot.draw as usize].mesh.meshlets;
            Some((meshlets, &meshlets.list[slot.meshlet as usize]))
        };
        if let Some((_, meshlet)) = later(2 * LOOK_AHEAD) {
            prefetch(simd, meshlet);
        }
        if let Some((meshlets, meshlet)) = later(LOOK_AHEAD) {
            prefetch(simd, meshlet.corners(&meshlets.layout));
            prefetch(simd, meshlet.vertices(&meshlets.positions));
            prefetch(simd, meshlet.vertices(&meshlets.normals));
            prefetch(simd, meshlet.vertices(&meshlets.uvs[0]));
        }
    }
}

/// Each has its corners in its own lane of the three blocks.
const POOLED_TRIANGLES: Lanes<i32> = {
    let mut triangles = [0; LANES];
    let mut lane = 0;
    while lane < LANES {
        let [_, second, third] = CORNER_SHIFTS;
        triangles[lane] = (lane | (LANES + lane) << second | (2 * LANES + lane) << third) as i32;
        lane += 1;
    }
    Lanes(triangles)
};

impl Pool {
    #[inline(always)]
    fn takes(&self, draw: u32, is_faceted: bool, visible: &Visible) -> bool {
        let has_room = self.fragments.len() + visible.fragments.len() <= LANES;
        self.fragments.is_empty() || (has_room && self.draw == draw && self.is_faceted == is_faceted)
    }

    #[inline(always)]
    fn add(&mut self, fragment: i32, corners: &[Lanes<i32>], from: &Attributes) {
        let lane = self.fragments.len() % LANES;
        self.fragments.push(fragment & !TRIANGLE_MASK | lane as i32);
        let triangle = (fragment & TRIANGLE_MASK) as usize;
        let packed = corners[triangle / LANES].0[triangle % LANES];
        let vertices = CORNER_SHIFTS.map(|shift| (packed >> shift) as usize % MOST_VERTICES);
        copy_corners(from.positions, vertices, &mut self.positions, lane);
        let normals = if from.has_face_normals { [triangle; 3] } else { vertices };
        copy_corners(from.normals, normals, &mut self.normals, lane);
        copy_corners(from.uvs[0], vertices, &mut self.uvs[0], lane);
        copy_corners(from.uvs[1], vertices, &mut self.uvs[1], lane);
        copy_corners(from.colors, vertices, &mut self.colors, lane);
        copy_corners(from.tangents, vertices, &mut self.tangents, lane);
    }

    /// It has those that its mesh has.
    #[inline(always)]
    fn attributes(&self, job: &Job) -> Attributes<'_> {
        fn if_in<'a, T>(own: &[T], pooled: &'a [T]) -> &'a [T] {
            if own.is_empty() { &[] } else { pooled }
        }
        let meshlets = &job.draws[self.draw as usize].mesh.meshlets;
        Attributes {
            positions: &self.positions,
            normals: &self.normals,
            uvs: [0, 1].map(|set| if_in(&meshlets.uvs[set], &self.uvs[set])),
            colors: if_in(&meshlets.colors, &self.colors),
            tangents: if_in(&meshlets.tangents, &self.tangents),
            is_faceted: self.is_faceted,
            has_face_normals: false,
        }
    }
}

#[inline(always)]
fn copy_corners<const N: usize>(from: &[[Lanes<f32>; N]], vertices: [usize; 3], to: &mut PooledStream<N>, lane: usize) {
    if from.is_empty() {
        return;
    }
    for (vertex, corner) in vertices.into_iter().zip(to) {
        for (source, target) in from[vertex / LANES].iter().zip(corner) {
            target.0[lane] = source.0[vertex % LANES];
        }
    }
}
