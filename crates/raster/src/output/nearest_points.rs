//! Finds which point of some clouds shows in each pixel.
//!
//! Each point is projected once, and only the nearest in each pixel is kept. So all that follows takes time by the
//! pixel and not by the point: each tile spreads those into discs.

use std::sync::atomic::{AtomicU64, Ordering};

use armillary_core::asset::MeshData;
use glam::{DVec2, DVec3};
use rayon::prelude::*;

use crate::grid::{TILE_HEIGHT, TILE_WIDTH};

/// No point is wider than this many pixels.
const WIDEST: f32 = 64.0;
/// One thread's piece of work.
const POINTS_IN_A_RUN: usize = 1 << 15;

/// A point's nearness above its number among all the points. So the greatest is the nearest, whatever the order in
/// which threads come to them.
type Key = u64;
const NO_POINT: Key = 0;

pub(super) struct NearestPoints {
    /// For each cloud, the number of its first point, and the pixels that a point covers, from its own.
    firsts: Vec<u32>,
    discs: Vec<Vec<[i32; 2]>>,
    count: u32,
    /// Row by row, for the image and a margin around it, since a point outside may reach in.
    keys: Vec<AtomicU64>,
    margin: i32,
    row_length: usize,
}

/// The point that shows in one pixel of a tile.
pub(super) struct Shown {
    pub pixel: [usize; 2],
    pub cloud: usize,
    /// Its place in that cloud's list of points.
    pub point: usize,
    pub nearness: f32,
}

/// The offsets of the pixels in a disc of about this width. One of an even width is centred on a pixel's corner.
fn disc(width: f32) -> Vec<[i32; 2]> {
    let width = width.clamp(1.0, WIDEST).round() as i32;
    let span = -(width / 2)..width - width / 2;
    let doubled_distance = |offset: i32| 2 * offset + 1 - width % 2;
    let square = span.clone().flat_map(|y| span.clone().map(move |x| [x, y]));
    let is_inside = |[x, y]: &[i32; 2]| doubled_distance(*x).pow(2) + doubled_distance(*y).pow(2) <= width * width;
    square.filter(is_inside).collect()
}

impl NearestPoints {
    /// For clouds whose points are so many pixels wide. `None` if there are none.
    pub fn new(size: [u32; 2], widths: impl Iterator<Item = f32>) -> Option<Self> {
        let discs: Vec<_> = widths.map(disc).collect();
        let margin = discs.iter().flatten().flatten().map(|offset| offset.abs()).max()?;
        let [row_length, rows] = size.map(|side| side as usize + 2 * margin as usize);
        Some(Self {
            firsts: Vec::new(),
            discs,
            count: 0,
            keys: (0..row_length * rows).map(|_| AtomicU64::new(NO_POINT)).collect(),
            margin,
            row_length,
        })
    }

    /// Adds the next cloud. `project` gives a point's place in the image, and a nearness above 0, if it is in view.
    pub fn add(&mut self, cloud: &MeshData, project: impl Fn(DVec3) -> Option<(DVec2, f32)> + Sync) {
        let first = self.count;
        self.firsts.push(first);
        let Some(count) = first.checked_add(cloud.points.len() as u32) else {
            return;
        };
        self.count = count;
        let columns = 0.0..self.row_length as f64;
        let rows = 0.0..(self.keys.len() / self.row_length) as f64;
        cloud
            .points
            .par_chunks(POINTS_IN_A_RUN)
            .enumerate()
            .for_each(|(run, vertices)| {
                for (number, vertex) in (first + (run * POINTS_IN_A_RUN) as u32..).zip(vertices) {
                    let Some((place, nearness)) = project(cloud.positions[*vertex as usize].as_dvec3()) else {
                        continue;
                    };
                    let DVec2 { x, y } = place + f64::from(self.margin);
                    if !(columns.contains(&x) && rows.contains(&y)) {
                        continue;
                    }
                    let key = Key::from(nearness.to_bits()) << u32::BITS | Key::from(number);
                    let pixel = &self.keys[y as u32 as usize * self.row_length + x as u32 as usize];
                    // Most points lose, and a plain load finds that out far faster than an exchange.
                    if key > pixel.load(Ordering::Relaxed) {
                        pixel.fetch_max(key, Ordering::Relaxed);
                    }
                }
            });
    }

    fn cloud_of(&self, key: Key) -> usize {
        self.firsts.partition_point(|first| *first <= key as u32) - 1
    }

    /// In the tile whose first pixel is `origin`, and whose `last` is counted from that.
    pub fn in_tile(&self, origin: [i32; 2], last: [i32; 2]) -> impl Iterator<Item = Shown> {
        let mut shown = vec![NO_POINT; TILE_WIDTH * TILE_HEIGHT];
        for y in -self.margin..=last[1] + self.margin {
            let row = (origin[1] + y + self.margin) as usize * self.row_length + origin[0] as usize;
            for (x, key) in (-self.margin..=last[0] + self.margin).zip(&self.keys[row..]) {
                let key = key.load(Ordering::Relaxed);
                if key == NO_POINT {
                    continue;
                }
                for [across, down] in &self.discs[self.cloud_of(key)] {
                    if (0..=last[0]).contains(&(x + across)) && (0..=last[1]).contains(&(y + down)) {
                        let pixel = &mut shown[(y + down) as usize * TILE_WIDTH + (x + across) as usize];
                        *pixel = key.max(*pixel);
                    }
                }
            }
        }
        let covered = shown.into_iter().enumerate().filter(|(_, key)| *key != NO_POINT);
        covered.map(|(place, key)| {
            let cloud = self.cloud_of(key);
            Shown {
                pixel: [place % TILE_WIDTH, place / TILE_WIDTH],
                cloud,
                point: (key as u32 - self.firsts[cloud]) as usize,
                nearness: f32::from_bits((key >> u32::BITS) as u32),
            }
        })
    }
}
