//! Rays and lidars.

use armillary::geometry::Ray;
use armillary::glam::DVec3;
use armillary::raycast::{Hit, Lidar, RayOptions, Rings, Tracer};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arrays::{Input, Output, groups, groups_mut};
use crate::contents::Content;
use crate::errors::OrRaise;
use crate::pool::Stop;
use crate::stage::up_from;

/// One thread's piece of work.
const RAYS_AT_A_TIME: usize = 1024;

/// The arrays of a `Hits` of `_rays.py`.
#[derive(FromPyObject)]
pub struct HitArrays<'py> {
    distances: Output<'py, f64>,
    ids: Output<'py, u32>,
    points: Output<'py, f64>,
    normals: Output<'py, f64>,
}

/// The memory of those, or of a part of them.
pub struct Answers<'a> {
    distances: &'a mut [f64],
    ids: &'a mut [u32],
    points: &'a mut [[f64; 3]],
    normals: &'a mut [[f64; 3]],
}

impl HitArrays<'_> {
    pub fn answers(&mut self) -> PyResult<Answers<'_>> {
        Ok(Answers {
            distances: self.distances.as_slice_mut()?,
            ids: self.ids.as_slice_mut()?,
            points: groups_mut(&mut self.points)?,
            normals: groups_mut(&mut self.normals)?,
        })
    }
}

impl<'a> Answers<'a> {
    #[inline]
    pub fn set(&mut self, ray: usize, hit: Option<Hit>) {
        self.distances[ray] = hit.map_or(f64::INFINITY, |hit| hit.distance);
        self.ids[ray] = hit.map_or(0, |hit| hit.id);
        self.points[ray] = hit.map_or([0.0; 3], |hit| hit.point.into());
        self.normals[ray] = hit.map_or([0.0; 3], |hit| hit.normal.into());
    }

    fn pieces(self) -> impl IndexedParallelIterator<Item = Answers<'a>> {
        let columns = (
            self.distances.par_chunks_mut(RAYS_AT_A_TIME),
            self.ids.par_chunks_mut(RAYS_AT_A_TIME),
            self.points.par_chunks_mut(RAYS_AT_A_TIME),
            self.normals.par_chunks_mut(RAYS_AT_A_TIME),
        );
        columns
            .into_par_iter()
            .map(|(distances, ids, points, normals)| Answers {
                distances,
                ids,
                points,
                normals,
            })
    }
}

/// There is an origin for each ray, or one for all. So it is with the directions.
///
/// Returns whether all are finite, and no direction is zero. A pass of its own would fetch them from memory twice.
pub fn cast(tracer: &Tracer, origins: &[[f64; 3]], directions: &[[f64; 3]], answers: Answers, stop: &Stop) -> bool {
    let of_ray = |vectors: &[[f64; 3]], number: usize| DVec3::from(vectors[number.min(vectors.len() - 1)]);
    answers.pieces().enumerate().all(|(number, mut piece)| {
        let mut are_sound = true;
        let ray = |number: usize| {
            let (origin, direction) = (of_ray(origins, number), of_ray(directions, number));
            are_sound &= is_sound(origin, direction);
            Ray { origin, direction }
        };
        if !stop.is_requested() {
            let numbers = (number * RAYS_AT_A_TIME..).take(piece.ids.len());
            tracer.cast_each(numbers.map(ray), |ray, hit| piece.set(ray, hit));
        }
        are_sound
    })
}

#[inline]
fn is_sound(origin: DVec3, direction: DVec3) -> bool {
    // One product settles it, unless the numbers are huge or tiny.
    let product = direction.length_squared() * (1.0 + origin.length_squared());
    product.is_normal() || (origin.is_finite() && direction.is_finite() && direction != DVec3::ZERO)
}

fn content(lidar: Lidar, (near, far): (f64, f64)) -> Content {
    Content {
        lidar: Some(lidar.with_options(RayOptions::default().with_range(near, far))),
        ..Content::default()
    }
}

/// A lidar with a beam along each of (N, 3) directions.
#[pyfunction]
pub fn lidar(directions: Input<f64>, range: (f64, f64)) -> PyResult<Content> {
    let directions: Vec<DVec3> = groups(&directions)?.iter().copied().map(DVec3::from).collect();
    Ok(content(Lidar::new(&directions).or_raise("directions")?, range))
}

/// A lidar with rings of beams.
#[pyfunction]
pub fn spinning_lidar(
    elevations: Vec<f64>,
    beams: usize,
    sector: Option<(f64, f64)>,
    up: &str,
    range: (f64, f64),
) -> PyResult<Content> {
    let mut rings = Rings::new(elevations, beams);
    rings.sector = sector;
    Ok(content(Lidar::spinning(&rings, up_from(up)?).or_raise("rings")?, range))
}
