//! The sizes beyond which input is refused. Each is checked before memory is taken.

use crate::error::{Result, ensure};

/// Bytes in one input file.
pub const FILE_BYTES: u64 = 1 << 30;
/// Nodes after prefabs and models expand.
pub const NODES: usize = 10_000_000;
/// Prefabs and models within one another.
pub const INSTANCE_DEPTH: usize = 64;
/// Levels of `children` in RON text, and of elements in XML.
pub const NESTING: usize = 256;
/// Triangles stored; instances do not count.
pub const TRIANGLES: usize = 100_000_000;
/// Vertices in one PLY file.
pub const POINTS: usize = 100_000_000;
/// Pixels in all the pictures that one scene reads.
pub const PIXELS: u64 = 1 << 31;
/// Pixels along a side of a texture, or of one pass of an image.
pub const IMAGE_SIDE: u32 = 16_384;
/// Pixels along a side of one face of a cube map.
pub const CUBE_SIDE: u32 = 8192;
/// Pixels along a side of a poster, which is drawn in many passes.
pub const POSTER_SIDE: u32 = 262_144;

#[doc(hidden)]
pub fn check_triangles(count: usize) -> Result<()> {
    ensure!(count <= TRIANGLES, LimitExceeded: "{count} triangles are more than the limit of {TRIANGLES}");
    Ok(())
}

#[doc(hidden)]
pub fn check_points(count: usize) -> Result<()> {
    ensure!(count <= POINTS, LimitExceeded: "{count} points are more than the limit of {POINTS}");
    Ok(())
}

#[doc(hidden)]
pub fn check_pixels(count: u64) -> Result<()> {
    ensure!(count <= PIXELS, LimitExceeded: "pictures of {count} pixels in all are more than the limit of {PIXELS}");
    Ok(())
}

#[doc(hidden)]
pub fn check_nesting(depth: usize) -> Result<()> {
    ensure!(depth <= NESTING, LimitExceeded: "elements nest deeper than the limit of {NESTING}");
    Ok(())
}

#[doc(hidden)]
pub fn check_nodes(count: usize) -> Result<()> {
    ensure!(count <= NODES, LimitExceeded: "the scene expands to more than the limit of {NODES} nodes");
    Ok(())
}

/// Refuses an image unless both of its sides are from 1 to `most` pixels.
pub fn check_image(width: u32, height: u32, most: u32) -> Result<()> {
    ensure!(
        width.min(height) >= 1 && width.max(height) <= most,
        LimitExceeded: "an image of {width}x{height} is outside the limit of 1 to {most} pixels a side"
    );
    Ok(())
}

#[doc(hidden)]
pub fn check_instance_depth(depth: usize) -> Result<()> {
    ensure!(depth <= INSTANCE_DEPTH, LimitExceeded: "prefabs and models nest deeper than the limit of {INSTANCE_DEPTH}");
    Ok(())
}
