//! The pixels that something covers.

use glam::{IVec2, ivec2};

/// Some pixels of a picture. Only the box around them is stored.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Silhouette {
    corner: IVec2,
    size: IVec2,
    pixels: Vec<bool>,
    area: usize,
}

/// Pixels that lie side by side in a row.
#[derive(Clone, Copy)]
pub(super) struct Run {
    start: IVec2,
    length: i32,
}

/// Visits each run of one id other than 0, in an image whose first pixel is at `corner`.
pub(super) fn for_each_run(ids: &[u32], corner: IVec2, width: u32, mut visit: impl FnMut(u32, Run)) {
    for (y, row) in (0..).zip(ids.chunks(width as usize)) {
        let mut start = corner + ivec2(0, y);
        for alike in row.chunk_by(|one, next| one == next) {
            let length = alike.len() as i32;
            if alike[0] != 0 {
                visit(alike[0], Run { start, length });
            }
            start.x += length;
        }
    }
}

impl Silhouette {
    /// The runs may overlap.
    pub(super) fn new(runs: &[Run]) -> Self {
        let corner = runs.iter().map(|run| run.start).reduce(IVec2::min).unwrap_or_default();
        let ends = runs.iter().map(|run| run.start + ivec2(run.length, 1));
        let size = ends.fold(corner, IVec2::max) - corner;
        let mut pixels = vec![false; size.x as usize * size.y as usize];
        for run in runs {
            let place = (run.start - corner).as_usizevec2();
            pixels[place.y * size.x as usize + place.x..][..run.length as usize].fill(true);
        }
        let area = pixels.iter().filter(|is_covered| **is_covered).count();
        Self {
            corner,
            size,
            pixels,
            area,
        }
    }

    /// The least box around it, as in COCO: its first column, its first row, its width and its height.
    pub fn bounds(&self) -> [i32; 4] {
        [self.corner.x, self.corner.y, self.size.x, self.size.y]
    }

    /// Whether it covers each pixel of that box, row by row.
    pub fn pixels(&self) -> &[bool] {
        &self.pixels
    }

    /// How many pixels it covers.
    pub fn area(&self) -> usize {
        self.area
    }
}
