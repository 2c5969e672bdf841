//! Shares the tiles of a picture out among the threads.

use rayon::prelude::*;

use super::tile::{self, Marks, TileImages};
use crate::frame::outputs::Buffers;
use crate::frame::{Frame, buffers};
use crate::grid::{TILE_HEIGHT, TILE_WIDTH};
use crate::output::clouds::ProjectedClouds;
use crate::output::strokes;
use crate::placement::Placement;
use crate::placement::job::Job;
use crate::scene::draw::Draw;
use crate::scene::view::ScreenView;
use crate::shading::prepasses::Prepasses;

pub(super) fn draw_tiles(prepasses: &Prepasses, frame: &Frame, placement: &Placement, buffers: Buffers) {
    let view = &frame.view;
    let segments = strokes::project(frame);
    let points = ProjectedClouds::new(frame);
    for_each_tile(
        view,
        frame.draws,
        placement,
        buffers.into_bands(view.size),
        |band, top| {
            let segments = strokes::in_band(&segments, top);
            let tiles = band.into_tiles(view.size[0] as usize);
            tiles
                .into_iter()
                .map(|rows| TileImages::Picture {
                    frame,
                    prepasses,
                    marks: Marks {
                        segments: segments.clone(),
                        points: points.as_ref(),
                    },
                    rows,
                })
                .collect()
        },
    );
}

/// Draws only reversed depth, with 0 where nothing is.
///
/// It keeps `used_tiles` true of which tiles may hold anything else, and so need not clear the others again.
pub(super) fn draw_depth(
    view: &ScreenView,
    draws: &[Draw],
    placement: &Placement,
    depths: &mut [f32],
    used_tiles: &mut [bool],
) {
    let width = view.size[0] as usize;
    let used_tiles = used_tiles.chunks_mut(width.div_ceil(TILE_WIDTH));
    let bands = depths.chunks_mut(width * TILE_HEIGHT).zip(used_tiles).collect();
    for_each_tile(view, draws, placement, bands, |(band, used_tiles), _| {
        let mut tiles: Vec<Vec<&mut [f32]>> = used_tiles.iter().map(|_| Vec::new()).collect();
        buffers::deal(band, [width, TILE_WIDTH], &mut tiles, |rows| rows);
        let tiles = tiles.into_iter().zip(used_tiles);
        tiles
            .map(|(rows, is_used)| TileImages::Depth { rows, is_used })
            .collect()
    });
}

/// Nothing is binned ahead: a band lists its draws when its turn comes, so memory does not grow with the picture.
fn for_each_tile<'a, Rows: Send>(
    view: &ScreenView,
    draws: &[Draw],
    placement: &Placement,
    bands: Vec<Rows>,
    split: impl Fn(Rows, i32) -> Vec<TileImages<'a>> + Sync,
) {
    bands
        .into_par_iter()
        .with_max_len(1)
        .enumerate()
        .for_each(|(row, band)| {
            let top = (row * TILE_HEIGHT) as i32;
            let listed = placement.listed_in_band(view, top);
            split(band, top)
                .into_par_iter()
                .with_max_len(1)
                .enumerate()
                .for_each(|(column, output)| {
                    let origin = [(column * TILE_WIDTH) as i32, top];
                    tile::run(
                        &Job {
                            view,
                            draws,
                            placed: &placement.placed,
                            listed: &listed[column],
                            origin,
                        },
                        output,
                    );
                });
        });
}
