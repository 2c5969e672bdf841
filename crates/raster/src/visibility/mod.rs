//! Which triangle each sample of a tile sees. Nothing is shaded here.
//!
//! | Step | File |
//! | --- | --- |
//! | Walk each mesh's BVH from near to far, skipping what is hidden | `traverse`, `cull_group` |
//! | Take a meshlet's vertices to the screen | `project` |
//! | Sort its triangles into culled, small, large and clipped | `setup` |
//! | Cut the few that cross the near plane or leave the guard band | `clip` |
//! | Find the samples that they cover, and test their depths | `fill_small`, `fill_large`, `depth_test` |
//! | Keep each sample's depth and triangle | `buffer` |
//! | Sort the visible pixels by meshlet, and pool those of meshlets that barely show | `fragments`, `meshlet_queue` |
//! | Hand them out eight vectors at a time | `batch` |

pub(super) mod batch;
pub(super) mod buffer;
mod clip;
pub(super) mod cull_group;
mod depth_test;
mod fill_large;
mod fill_small;
pub(super) mod fragments;
pub(super) mod meshlet_queue;
mod project;
mod setup;
pub(super) mod target;
pub(super) mod traverse;
