//! From a depth image back to points in the world.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec2, DVec3, dvec2};
use rayon::prelude::*;

use super::{DrawCaches, Sector};
use crate::camera::View;
use crate::error::{Result, ensure};

/// Fewer rows than this are not worth another thread.
const PARALLEL_ROWS: usize = 64;

/// See [`Engine::unproject`](crate::Engine::unproject). Each point goes from view space through `frame_from_view`.
pub(crate) fn unproject(
    world: &World,
    view: &View,
    frame_from_view: DAffine3,
    depths: &[f32],
    points: &mut [[f64; 3]],
) -> Result<()> {
    let size = view.viewport.size.as_uvec2();
    let whole = Sector {
        origin: [0; 2],
        size: size.into(),
    };
    ensure!(
        whole.area() > 0 && depths.len() == whole.area() && points.len() == whole.area(),
        "{} depths and {} points do not both fill the view's {}x{} pixels",
        depths.len(),
        points.len(),
        size.x,
        size.y
    );
    let lens = view.lens();
    if let Some(lens) = &lens {
        world
            .resource::<DrawCaches>()
            .lenses
            .write_rays(&lens.plain(), whole, points);
    }
    let starts = Ramp::at_distance(view, 0.0);
    let ends = Ramp::at_distance(view, 1.0);
    let rows = points
        .par_chunks_mut(size.x as usize)
        .zip(depths.par_chunks(size.x as usize));
    rows.with_min_len(PARALLEL_ROWS)
        .enumerate()
        .for_each(|(y, (points, depths))| {
            for (x, (point, depth)) in points.iter_mut().zip(depths).enumerate() {
                if *depth == 0.0 {
                    *point = [0.0; 3];
                    continue;
                }
                let in_view = if lens.is_some() {
                    let ray = DVec3::from(*point);
                    ray * (f64::from(*depth) / -ray.z)
                } else {
                    let centre = dvec2(x as f64, y as f64) + 0.5;
                    let start = starts.at(centre);
                    start + (ends.at(centre) - start) * f64::from(*depth)
                };
                *point = frame_from_view.transform_point3(in_view).into();
            }
        });
    Ok(())
}

/// [`View::point_at`] for one distance. Under a projection matrix, it changes evenly from pixel to pixel.
struct Ramp {
    corner: DVec3,
    across: DVec3,
    down: DVec3,
}

impl Ramp {
    fn at_distance(view: &View, distance: f64) -> Self {
        let size = view.viewport.size;
        let corner = view.point_at(DVec2::ZERO, distance);
        Self {
            corner,
            across: (view.point_at(size * DVec2::X, distance) - corner) / size.x,
            down: (view.point_at(size * DVec2::Y, distance) - corner) / size.y,
        }
    }

    fn at(&self, pixel: DVec2) -> DVec3 {
        self.corner + self.across * pixel.x + self.down * pixel.y
    }
}
