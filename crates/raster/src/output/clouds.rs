//! Clouds of millions of points.
//!
//! Each point is projected once, and only the nearest in each pixel is kept. So all that follows takes time by the
//! pixel and not by the point: each tile spreads those into discs, and lays them over its surfaces.

use std::sync::atomic::{AtomicU64, Ordering};

use armillary_core::asset::Color;
use glam::{DMat4, Vec4};
use rayon::prelude::*;

use super::canvas::Canvas;
use super::strokes::{Lift, Occluders};
use crate::frame::Frame;
use crate::grid::{TILE_HEIGHT, TILE_WIDTH};
use crate::placement::job::Job;
use crate::scene::marks::Cloud;

/// No point is wider than this many pixels.
const WIDEST: f32 = 64.0;
/// One thread's piece of work.
const POINTS_IN_A_RUN: usize = 1 << 15;

/// A point's reversed depth above its number among all the frame's points. So the greatest is the nearest, whatever
/// the order in which threads come to them.
type Key = u64;
const NO_POINT: Key = 0;

pub(crate) struct NearestPoints<'a> {
    clouds: &'a [Cloud],
    /// For each cloud, the number of its first point, and the pixels that a point covers, from its own.
    firsts: Vec<u32>,
    discs: Vec<Vec<[i32; 2]>>,
    /// Row by row, for the image and a margin around it, since a point outside may reach in.
    keys: Vec<AtomicU64>,
    margin: i32,
    row_length: usize,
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

impl<'a> NearestPoints<'a> {
    /// `None` for a frame with no clouds.
    pub fn find(frame: &Frame<'a>) -> Option<Self> {
        let discs: Vec<_> = frame
            .clouds
            .iter()
            .map(|cloud| disc(cloud.width * frame.stroke_scale))
            .collect();
        let margin = discs.iter().flatten().flatten().map(|offset| offset.abs()).max()?;
        let [row_length, rows] = frame.view.size.map(|side| side as usize + 2 * margin as usize);
        let mut nearest = Self {
            clouds: frame.clouds,
            firsts: Vec::new(),
            discs,
            keys: (0..row_length * rows).map(|_| AtomicU64::new(NO_POINT)).collect(),
            margin,
            row_length,
        };
        let mut first: u32 = 0;
        for cloud in frame.clouds {
            let Some(next) = first.checked_add(cloud.mesh.data().points.len() as u32) else {
                break;
            };
            nearest.firsts.push(first);
            nearest.project(frame, cloud, first);
            first = next;
        }
        Some(nearest)
    }

    fn project(&self, frame: &Frame, cloud: &Cloud, first: u32) {
        let data = cloud.mesh.data();
        let scene_from_model = DMat4::from(cloud.scene_from_model);
        let screen_from_model = frame.view.screen_from_scene() * scene_from_model;
        let planes = cloud
            .within
            .map(|planes| planes.map(|plane| scene_from_model.transpose() * plane));
        let lift = Lift::new(&frame.view);
        let margin = f64::from(self.margin);
        let columns = 0.0..self.row_length as f64;
        let rows = 0.0..(self.keys.len() / self.row_length) as f64;
        data.points
            .par_chunks(POINTS_IN_A_RUN)
            .enumerate()
            .for_each(|(run, vertices)| {
                for (number, vertex) in (first + (run * POINTS_IN_A_RUN) as u32..).zip(vertices) {
                    let position = data.positions[*vertex as usize].as_dvec3().extend(1.0);
                    let screen = screen_from_model * position;
                    let per_w = 1.0 / screen.w;
                    let x = screen.x * per_w + margin;
                    let y = screen.y * per_w + margin;
                    let is_in_view =
                        screen.z > 0.0 && screen.z <= screen.w && columns.contains(&x) && rows.contains(&y);
                    if !is_in_view || planes.iter().flatten().any(|plane| plane.dot(position) < 0.0) {
                        continue;
                    }
                    let depth = lift.applied_to(screen.z * per_w) as f32;
                    let key = Key::from(depth.to_bits()) << u32::BITS | Key::from(number);
                    let pixel = &self.keys[y as u32 as usize * self.row_length + x as u32 as usize];
                    // Most points lose, and a plain load finds that out far faster than an exchange.
                    if key > pixel.load(Ordering::Relaxed) {
                        pixel.fetch_max(key, Ordering::Relaxed);
                    }
                }
            });
    }

    /// The number of a key's cloud, and of its point in that.
    fn point_of(&self, key: Key) -> (usize, usize) {
        let cloud = self.firsts.partition_point(|first| *first <= key as u32) - 1;
        (cloud, (key as u32 - self.firsts[cloud]) as usize)
    }

    pub(crate) fn draw(&self, job: &Job, occluders: &Occluders, canvas: &mut Canvas) {
        let last = job.last_pixel();
        let mut shown = vec![NO_POINT; TILE_WIDTH * TILE_HEIGHT];
        for y in -self.margin..=last[1] + self.margin {
            let row = (job.origin[1] + y + self.margin) as usize * self.row_length + job.origin[0] as usize;
            for (x, key) in (-self.margin..=last[0] + self.margin).zip(&self.keys[row..]) {
                let key = key.load(Ordering::Relaxed);
                if key == NO_POINT {
                    continue;
                }
                for [across, down] in &self.discs[self.point_of(key).0] {
                    if (0..=last[0]).contains(&(x + across)) && (0..=last[1]).contains(&(y + down)) {
                        let pixel = &mut shown[(y + down) as usize * TILE_WIDTH + (x + across) as usize];
                        *pixel = key.max(*pixel);
                    }
                }
            }
        }
        for (place, key) in shown.into_iter().enumerate().filter(|(_, key)| *key != NO_POINT) {
            let (cloud, point) = self.point_of(key);
            let Cloud { mesh, color, .. } = &self.clouds[cloud];
            let own = mesh.data().colors.get(mesh.data().points[point] as usize);
            let color = Color(own.copied().unwrap_or(Vec4::ONE) * color.0);
            let depth = f32::from_bits((key >> u32::BITS) as u32);
            occluders.blend([place % TILE_WIDTH, place / TILE_WIDTH], last, depth, color, canvas);
        }
    }
}
