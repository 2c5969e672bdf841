//! Draws in, pixels out.
//!
//! The image is cut into tiles, and each tile runs the whole pipeline while its buffers are in cache. The folders are
//! the stages: `visibility` finds the triangle that each sample sees, `shading` finds its colour, and `output` turns
//! colours into pixels. `tile` calls them in turn, and `simd` has the vectors that they are written in.
//! `lens` draws through a lens that bends straight lines, `mirror` by way of a mirror, and `refraction` what lies behind
//! glass. `ssao` finds the creases.
//! `fixed_function` is a second way to colour what is visible: that of OpenGL's fixed-function pipeline.
//!
//! | Term | Meaning |
//! | --- | --- |
//! | draw | One instance of a mesh, with its material and its matrix |
//! | meshlet | Up to 64 vertices and 128 triangles of a mesh, which are culled and shaded together |
//! | group | Up to sixteen meshlets that lie together, whose boxes are tested side by side |
//! | tile | 128x64 pixels: one thread's piece of work |
//! | band | A row of tiles |
//! | block | 4x4 pixels, one in each lane of a vector |
//! | sample | A point in a pixel at which coverage and depth are tested: its centre, or one of four |
//! | cell | The depths and triangle ids of one sample of each pixel in a block |
//! | slot | A meshlet of a draw, numbered in the order in which a tile drew it |
//! | fragment | One surface in one pixel, to be shaded once for all the samples that it covers |
//! | run | Sixteen pixels or fragments that are shaded side by side |
//! | batch | Up to eight runs, which go through each step of shading together |
//!
//! Every kernel works on sixteen lanes with plain IEEE operations, whatever the CPU offers, and no tile depends on
//! another. So the bytes do not depend on the SIMD level or the number of threads.

mod buffers;
pub(crate) mod fixed_function;
mod fog;
mod frame;
mod job;
mod lens;
mod mirror;
mod output;
mod prepasses;
mod refraction;
mod shading;
mod simd;
mod ssao;
#[cfg(test)]
mod tests;
mod tile;
mod visibility;

pub use buffers::Buffers;
pub use fog::Fog;
pub(crate) use frame::{Cloud, Draw, Frame, Lamp, Lighting, ScreenView, Stroke};
pub use frame::{Environment, Samples, ToneMap};
use job::Job;
pub(crate) use lens::Lens;
use mirror::{MirroredView, Reflection};
use output::clouds::NearestPoints;
pub(crate) use output::ground::{GroundPlane, GroundShadow, MAJOR_EVERY};
pub(crate) use output::halos::{Halo, HaloKind};
pub use output::skybox::Skybox;
use output::strokes;
use prepasses::Prepasses;
use rayon::prelude::*;
use refraction::TransmissionMap;
pub(crate) use shading::eclipse::{Ball, Occluder, OccluderShape, RING_SAMPLES};
pub(crate) use shading::panorama::PlacedPanorama;
pub(crate) use shading::shadow::ShadowMap;
pub use simd::SimdLevel;
pub(crate) use ssao::Ssao;
use ssao::SsaoMap;
use tile::{Marks, Output};
use visibility::buffer::{Footprint, TILE_HEIGHT, TILE_WIDTH};
use visibility::cull::{self, Placed};

/// Fewer draws than this are not worth another thread.
const PARALLEL_DRAWS: usize = 256;

/// Draws a frame into whichever images are given, which must be of the view's size.
pub(crate) fn draw(frame: &Frame, buffers: Buffers) {
    let ssao = frame.lighting.ssao.filter(|_| buffers.has_color());
    let ssao = ssao.map(|ssao| SsaoMap::new(frame, ssao));
    let prepasses = Prepasses {
        ssao: ssao.as_ref(),
        ..Prepasses::default()
    };
    draw_from(prepasses, frame, buffers);
}

/// Draws what the frame's mirrors and glass show, and then the frame.
fn draw_from(prepasses: Prepasses, frame: &Frame, buffers: Buffers) {
    let placement = Placement::new(&frame.view, frame.draws);
    let mut reflections = Vec::new();
    let mut behind = None;
    if buffers.has_color() {
        if !prepasses.is_in_a_mirror {
            reflections = Reflection::draw_all(frame, &placement);
        }
        behind = TransmissionMap::new(frame, &placement, |without_glass, pixels| {
            draw_from(prepasses, without_glass, Buffers::new().with_color(pixels));
        });
    }
    let prepasses = Prepasses {
        reflections: &reflections,
        transmission: behind.as_ref(),
        ..prepasses
    };
    draw_tiles(&prepasses, frame, &placement, buffers);
}

fn draw_tiles(prepasses: &Prepasses, frame: &Frame, placement: &Placement, buffers: Buffers) {
    let view = &frame.view;
    let segments = strokes::project(frame);
    let points = NearestPoints::find(frame);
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
                .map(|rows| Output::Picture {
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
fn draw_depth(view: &ScreenView, draws: &[Draw], placement: &Placement, depths: &mut [f32], used_tiles: &mut [bool]) {
    let width = view.size[0] as usize;
    let used_tiles = used_tiles.chunks_mut(width.div_ceil(TILE_WIDTH));
    let bands = depths.chunks_mut(width * TILE_HEIGHT).zip(used_tiles).collect();
    for_each_tile(view, draws, placement, bands, |(band, used_tiles), _| {
        let tiles = buffers::tile_rows(band, width).into_iter().zip(used_tiles);
        tiles.map(|(rows, is_used)| Output::Depth { rows, is_used }).collect()
    });
}

/// Where each draw lies in one view.
struct Placement {
    placed: Vec<Placed>,
    footprints: Vec<Footprint>,
}

impl Placement {
    fn new(view: &ScreenView, draws: &[Draw]) -> Self {
        let screen_from_scene = view.screen_from_scene();
        let place = |draw| cull::place(draw, view, &screen_from_scene);
        let (placed, footprints) = draws.par_iter().with_min_len(PARALLEL_DRAWS).map(place).unzip();
        Self { placed, footprints }
    }

    /// For each tile of the band at row `top`, the draws that touch it.
    fn listed_in_band(&self, view: &ScreenView, top: i32) -> Vec<Vec<(u32, Footprint)>> {
        let tiles_across = (view.size[0] as usize).div_ceil(TILE_WIDTH);
        cull::nearest_first(&self.footprints, top, tiles_across)
    }
}

/// Nothing is binned ahead: a band lists its draws when its turn comes, so memory does not grow with the picture.
fn for_each_tile<'a, Band: Send>(
    view: &ScreenView,
    draws: &[Draw],
    placement: &Placement,
    bands: Vec<Band>,
    split: impl Fn(Band, i32) -> Vec<Output<'a>> + Sync,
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
