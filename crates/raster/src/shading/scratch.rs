//! What every pass that reads the visible pixels works with.

use crate::placement::job::{Job, Slot};
use crate::surface::Surface;
use crate::visibility::batch::Triangles;
use crate::visibility::buffer::Visibility;
use crate::visibility::fragments::Fragments;
use crate::visibility::meshlet_queue::MeshletQueue;

/// What a pass left visible.
pub(crate) struct Seen<'a> {
    pub job: &'a Job<'a>,
    pub slots: &'a [Slot],
    pub buffer: &'a Visibility,
}

/// The memory in which visible pixels are sorted, and cut into batches of points.
#[derive(Default)]
pub(crate) struct Batcher {
    pub fragments: Fragments,
    pub queue: MeshletQueue,
    pub triangles: Triangles,
    pub surface: Surface,
}
