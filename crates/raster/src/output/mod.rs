//! From shaded samples to the bytes of an image.
//!
//! | Step | File |
//! | --- | --- |
//! | Find what shows where nothing is drawn | `backdrop`, `skybox`, `ground`, `homography` |
//! | Average each pixel's samples, and blend the transparent layers | `canvas`, `excess` |
//! | Lay a sun's glow or an atmosphere over the opaque surfaces | `halos` |
//! | Encode linear light as sRGB | `encode` |
//! | Lay the points of large clouds over the finished pixels | `nearest_points`, `clouds` |
//! | Add points to the depths, ids and normals | `point_outputs` |
//! | Blend lines and dots over the finished pixels | `strokes` |
//! | Copy the blocks to the image's rows | `blocks` |
//! | Or, once a frame's effects have run, encode its float target | `finish` |
//! | For the app: paint an output as colours, and copy or blend finished pixels | `false_color`, `blit` |

pub(super) mod backdrop;
pub mod blit;
pub(super) mod blocks;
pub(super) mod canvas;
pub(super) mod clouds;
pub(super) mod encode;
mod excess;
pub mod false_color;
pub(super) mod finish;
pub(super) mod ground;
pub(super) mod halos;
mod homography;
mod nearest_points;
pub(super) mod point_outputs;
pub(super) mod skybox;
pub(super) mod strokes;
