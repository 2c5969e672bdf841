//! Draws in, pixels out.
//!
//! The image is cut into tiles, and each tile runs the whole pipeline while its buffers are in cache. The folders are
//! the stages: `visibility` finds the triangle that each sample sees, `shading` finds its colour, and `output` turns
//! colours into pixels. `tile` calls them in turn, and `simd` has the vectors that they are written in.
//!
//! | Term | Meaning |
//! | --- | --- |
//! | draw | One instance of a mesh, with its material and its matrix |
//! | cluster | Up to 64 vertices and 128 triangles of a mesh, which are culled and shaded together |
//! | tile | 128x64 pixels: one thread's piece of work |
//! | band | A row of tiles |
//! | block | 4x4 pixels, one in each lane of a vector |
//! | sample | A point in a pixel at which coverage and depth are tested: its centre, or one of four |
//! | cell | The depths and triangle ids of one sample of each pixel in a block |
//! | slot | A cluster of a draw, numbered in the order in which a tile drew it |
//! | fragment | One surface in one pixel, to be shaded once for all the samples that it covers |
//! | run | Sixteen pixels or fragments that are shaded side by side |
//! | batch | Up to eight runs, which go through each step of shading together |
//!
//! Every kernel works on sixteen lanes with plain IEEE operations, whatever the CPU offers, and no tile depends on
//! another. So the bytes do not depend on the SIMD level or the number of threads.

mod frame;
mod job;
mod output;
mod shading;
mod simd;
#[cfg(test)]
mod tests;
mod tile;
mod visibility;

use rayon::prelude::*;

pub(crate) use frame::{Cone, Draw, Frame, Lamp, LampShape, Lighting, Reading, ScreenView, Stroke};
pub use frame::{Environment, Samples, ToneMap};
pub(crate) use shading::shadow::ShadowMap;
pub use simd::SimdLevel;

use job::Job;
use output::strokes;
use tile::Output;
use visibility::buffer::{TILE_HEIGHT, TILE_WIDTH};
use visibility::cull::{self, Placed};

/// Draws a frame into rows of sRGB pixels. `readings` is empty, or gets what each pixel's centre sees.
pub(crate) fn draw(frame: &Frame, pixels: &mut [[u8; 4]], readings: &mut [Reading]) {
    let width = frame.view.size[0] as usize;
    let segments = strokes::project(frame.strokes, &frame.view);
    let mut readings = readings.chunks_mut(width * TILE_HEIGHT);
    let bands = pixels.chunks_mut(width * TILE_HEIGHT).map(|band| (band, readings.next().unwrap_or_default()));
    for_each_tile(&frame.view, frame.draws, bands.collect(), |(pixels, readings), top| {
        let near_band = strokes::in_band(&segments, top);
        let tiles = tile_rows(pixels, width).into_iter().zip(tile_rows(readings, width));
        tiles
            .map(|(pixels, readings)| Output::Picture { frame, segments: near_band.clone(), pixels, readings })
            .collect()
    });
}

/// Draws only reversed depth, with 0 where nothing is.
pub(crate) fn draw_depth(view: &ScreenView, draws: &[Draw], depths: &mut [f32]) {
    let width = view.size[0] as usize;
    for_each_tile(view, draws, depths.chunks_mut(width * TILE_HEIGHT).collect(), |band, _| {
        tile_rows(band, width).into_iter().map(Output::Depth).collect()
    });
}

/// Nothing is binned ahead: a band lists its draws when its turn comes, so memory does not grow with the picture.
fn for_each_tile<'a, Band: Send>(
    view: &ScreenView,
    draws: &[Draw],
    bands: Vec<Band>,
    split: impl Fn(Band, i32) -> Vec<Output<'a>> + Sync,
) {
    let screen_from_scene = view.screen_from_scene();
    let (placed, footprints): (Vec<Placed>, Vec<_>) =
        draws.par_iter().with_min_len(256).map(|draw| cull::place(draw, view, &screen_from_scene)).unzip();
    bands.into_par_iter().with_max_len(1).enumerate().for_each(|(row, band)| {
        let top = (row * TILE_HEIGHT) as i32;
        let listed = cull::nearest_first(&footprints, top, (view.size[0] as usize).div_ceil(TILE_WIDTH));
        split(band, top).into_par_iter().with_max_len(1).enumerate().for_each(|(column, output)| {
            let origin = [(column * TILE_WIDTH) as i32, top];
            tile::run(&Job { view, draws, placed: &placed, listed: &listed[column], origin }, output);
        });
    });
}

/// Each tile's own part of a band's rows.
fn tile_rows<T>(band: &mut [T], width: usize) -> Vec<Vec<&mut [T]>> {
    let height = band.len() / width;
    let mut tiles: Vec<_> = (0..width.div_ceil(TILE_WIDTH)).map(|_| Vec::with_capacity(height)).collect();
    for row in band.chunks_mut(width) {
        tiles.iter_mut().zip(row.chunks_mut(TILE_WIDTH)).for_each(|(tile, part)| tile.push(part));
    }
    tiles
}
