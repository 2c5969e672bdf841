//! Drawing through a lens that bends straight lines, which no projection matrix can do.
//!
//! Each pixel has its own ray, and the picture is cut into *patches* over which the lens is nearly a pinhole.
//!
//! | Image | How |
//! | --- | --- |
//! | Colour | `pinhole` draws each patch as usual, a little finer, and reads that picture where each ray points. |
//! | Depths, ids and normals | `trace` meets each pixel's very ray with the triangles, so nothing is resampled. |

mod area;
pub(crate) mod cache;
mod outputs;
mod patch;
mod pinhole;
mod trace;
mod window;

use std::ops::Range;
use std::sync::OnceLock;

use area::Area;
use armillary_core::geometry::Calibration;
use glam::{DVec3, UVec2};
use patch::Patch;
use pinhole::{Colors, Form};
use rayon::prelude::*;
use trace::Tracer;

use crate::frame::Frame;
use crate::frame::outputs::{Buffers, Output, OutputImages};

/// The picture is first cut into squares of this many pixels a side, each of which is one thread's piece of work.
const REGION_SIDE: u32 = 256;
/// The rays of a larger picture would take too much memory, and are worked out anew in each draw.
const MOST_KEPT_PIXELS: u32 = 1 << 23;

/// A lens, and the rays of a part of its picture. Finding those takes about as long as a draw, so keep it for the next one.
pub(crate) struct Lens {
    calibration: Calibration,
    drawn: Area,
    /// Row by row, each with its patches once they are known.
    regions: Vec<(Area, OnceLock<Vec<Patch>>)>,
}

/// The images of one patch. Those that are not wanted are empty.
struct Piece {
    area: Area,
    colors: Colors,
    outputs: OutputImages,
}

impl Lens {
    /// For the part of the calibration's picture that has this first pixel and this size.
    pub fn new(calibration: Calibration, origin: [u32; 2], size: [u32; 2]) -> Self {
        let drawn = Area::new(origin.into(), size.into());
        let regions = drawn.squares(REGION_SIDE).map(|area| (area, OnceLock::new()));
        Self {
            calibration,
            drawn,
            regions: regions.collect(),
        }
    }

    /// Whether [`new`](Self::new) would make the same again.
    pub fn is_for(&self, calibration: &Calibration, origin: [u32; 2], size: [u32; 2]) -> bool {
        self.calibration == *calibration && self.drawn == Area::new(origin.into(), size.into())
    }

    /// How many pixels it draws.
    pub fn pixels(&self) -> usize {
        self.drawn.size.element_product() as usize
    }

    /// As [`draw`](crate::passes::draw), but only what lies within `depths` shows. The frame's projection is not used.
    pub fn draw(&self, frame: &Frame, depths: &Range<f64>, mut buffers: Buffers) {
        let wanted = buffers.images();
        let wants_outputs = Output::ALL.iter().any(|output| wanted.has(*output));
        let tracer = wants_outputs.then(|| Tracer::new(frame));
        let form = match (&buffers.linear, &buffers.excess) {
            (None, _) => Form::Srgb,
            (_, None) => Form::Linear,
            _ => Form::LinearWithExcess,
        };
        let draw_patch = |patch: &Patch| Piece {
            area: patch.area,
            colors: if wanted.color {
                pinhole::draw(patch, frame, depths, form)
            } else {
                Colors::default()
            },
            outputs: match &tracer {
                Some(tracer) => tracer.read(patch, depths, wanted),
                None => OutputImages::default(),
            },
        };
        self.for_each_patch(draw_patch, |piece| {
            let mut buffers = buffers.reborrow();
            self.paste(piece.area, &piece.colors.srgb, buffers.color.take(), |color| *color);
            self.paste(piece.area, &piece.colors.linear, buffers.linear.take(), |color| *color);
            self.paste(piece.area, &piece.colors.excess, buffers.excess.take(), |color| *color);
            self.paste(
                piece.area,
                &piece.colors.srgb,
                buffers.rgb.take(),
                |[red, green, blue, _]| [*red, *green, *blue],
            );
            for &output in Output::ALL {
                self.paste(
                    piece.area,
                    piece.outputs.bits(output),
                    buffers.take_output(output),
                    |bits| *bits,
                );
            }
        });
    }

    /// Writes each pixel's unit ray in view space, or zero where it has none.
    pub fn write_rays(&self, rays: &mut [[f64; 3]]) {
        self.for_each_patch(
            |patch| (patch.area, patch.rays.clone()),
            |(area, found)| self.paste(area, &found, Some(&mut *rays), |ray: &DVec3| ray.to_array()),
        );
    }

    /// Works on the patches in parallel, and hands their results over one by one.
    fn for_each_patch<T: Send>(&self, work: impl Fn(&Patch) -> T + Sync, mut take: impl FnMut(T)) {
        /// No more regions than this are held at once.
        const REGIONS_AT_A_TIME: usize = 64;
        let keeps_rays = self.drawn.size.element_product() <= MOST_KEPT_PIXELS;
        let work_on_region = |(area, kept): &(Area, OnceLock<Vec<Patch>>)| -> Vec<T> {
            let find = || Patch::cover(&self.calibration, *area);
            if keeps_rays {
                kept.get_or_init(find).par_iter().map(&work).collect()
            } else {
                find().par_iter().map(&work).collect()
            }
        };
        for regions in self.regions.chunks(REGIONS_AT_A_TIME) {
            let results: Vec<Vec<T>> = regions.par_iter().with_max_len(1).map(work_on_region).collect();
            for result in results.into_iter().flatten() {
                take(result);
            }
        }
    }

    /// Copies something of each of a patch's values into an image, if that is wanted. A pixel may have several.
    fn paste<From, To>(&self, area: Area, values: &[From], image: Option<&mut [To]>, pick: impl Fn(&From) -> To) {
        let Some(image) = image else { return };
        let channels = values.len() / area.size.element_product() as usize;
        for (row, values) in (0..).zip(values.chunks(area.size.x as usize * channels)) {
            let first = self.drawn.index_of(area.origin + UVec2::Y * row) * channels;
            for (target, pixel) in image[first..].iter_mut().zip(values) {
                *target = pick(pixel);
            }
        }
    }
}
