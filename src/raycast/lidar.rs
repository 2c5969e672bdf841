//! A sensor that measures the range along each of its beams.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use armillary_core::memory::room_for;
use bevy_ecs::prelude::*;
use glam::DVec3;
use rayon::prelude::*;

use super::tracer::{Hit, RayOptions, Tracer, unit};
use crate::error::{Error, Result, ensure};
use crate::geometry::{Ray, Up};
use crate::hierarchy::{GlobalTransform, Transform};

/// A lidar. Its beams start at its entity's origin, and pass through that entity and all that is under it.
///
/// ```
/// use armillary::raycast::{Lidar, Rings};
/// use armillary::{Engine, Scene, Transform, Up};
///
/// let mut engine = Engine::from_scene(&Scene::from_ron("Scene(nodes: [(mesh: Box(size: (4, 4, 4)))])")?);
/// let lidar = Lidar::spinning(&Rings::new(vec![0.0], 360), Up::Y)?;
/// let lidar = engine.world_mut().spawn((lidar, Transform::from_xyz(0.5, 0.0, 0.0))).id();
/// engine.update();
/// assert_eq!(engine.scan(lidar)?.ranges().next(), Some(1.5));
/// # Ok::<(), armillary::Error>(())
/// ```
#[derive(Component, Clone, Debug)]
#[require(Transform)]
pub struct Lidar {
    directions: Arc<[DVec3]>,
    rings: usize,
    /// Its range, and what else it ignores.
    pub options: RayOptions,
    /// Whether the window shows its sweep.
    pub shows_sweep: bool,
}

/// The beams of a lidar that spins about the axis that is up. Azimuths run counter-clockwise from its +X.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rings {
    /// The angle of each ring above the horizon, in radians.
    pub elevations: Vec<f64>,
    /// How many beams each ring has.
    pub beams: usize,
    /// The azimuths of the first and the last beam. With `None`, the beams go evenly round from 0.
    pub sector: Option<(f64, f64)>,
}

impl Rings {
    /// Rings that go all the way round.
    pub fn new(elevations: Vec<f64>, beams: usize) -> Self {
        Self {
            elevations,
            beams,
            sector: None,
        }
    }

    /// So many of those, spread evenly from one elevation to another. One alone lies midway.
    pub fn evenly(count: usize, (first, last): (f64, f64), beams: usize) -> Result<Self> {
        check_count(count.saturating_mul(beams))?;
        Ok(Self::new(spread(count, first, last).collect(), beams))
    }
}

fn spread(count: usize, first: f64, last: f64) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| match count {
        1 => first.midpoint(last),
        _ => first + (last - first) * step as f64 / (count - 1) as f64,
    })
}

fn check_count(beams: usize) -> Result<()> {
    const MOST: usize = Lidar::MOST_BEAMS;
    ensure!(beams > 0, "a lidar needs at least one beam");
    ensure!(beams <= MOST, LimitExceeded: "a lidar's {beams} beams are more than the limit of {MOST}");
    room_for(2 * beams * size_of::<DVec3>(), format_args!("{beams} beams")).map(drop)
}

impl Lidar {
    /// The most beams that one may have.
    pub const MOST_BEAMS: usize = 1 << 22;

    /// One beam along each of these directions in its own frame, which may have any length but zero.
    pub fn new(directions: &[DVec3]) -> Result<Self> {
        check_count(directions.len())?;
        let directions: Arc<[DVec3]> = directions.iter().copied().map(unit).collect();
        if let Some(beam) = directions.iter().position(|direction| *direction == DVec3::ZERO) {
            return Err(Error::new(format_args!(
                "the direction of beam {beam} is zero or not finite"
            )));
        }
        Ok(Self {
            directions,
            rings: 1,
            options: RayOptions::default(),
            shows_sweep: true,
        })
    }

    /// Its beams are listed ring by ring.
    pub fn spinning(rings: &Rings, up: Up) -> Result<Self> {
        let beams = rings.beams;
        check_count(rings.elevations.len().saturating_mul(beams))?;
        ensure!(
            rings.elevations.iter().all(|elevation| elevation.abs() <= FRAC_PI_2),
            "a ring's elevation cannot be beyond straight up or straight down"
        );
        let azimuths: Vec<f64> = match rings.sector {
            Some((first, last)) => spread(beams, first, last).collect(),
            None => (0..beams).map(|beam| TAU * beam as f64 / beams as f64).collect(),
        };
        let left = up.axis().cross(DVec3::X);
        let level = |azimuth: &f64| DVec3::X * libm::cos(*azimuth) + left * libm::sin(*azimuth);
        let level: Vec<DVec3> = azimuths.iter().map(level).collect();
        let mut directions = Vec::with_capacity(rings.elevations.len() * beams);
        for elevation in &rings.elevations {
            let (sine, cosine) = libm::sincos(*elevation);
            directions.extend(level.iter().map(|level| *level * cosine + up.axis() * sine));
        }
        Ok(Self {
            rings: rings.elevations.len(),
            ..Self::new(&directions)?
        })
    }

    /// The same, with another range and other nodes to ignore.
    pub fn with_options(self, options: RayOptions) -> Self {
        Self { options, ..self }
    }

    /// The unit direction of each beam, in its own frame.
    pub fn directions(&self) -> &[DVec3] {
        &self.directions
    }

    /// How many rings those make up. A list of directions counts as one.
    pub fn rings(&self) -> usize {
        self.rings
    }

    /// `tracer` must have this lidar's options.
    pub(super) fn sweep(&self, mut tracer: Tracer, pose: &GlobalTransform) -> Result<Sweep> {
        /// One thread's piece of work.
        const BEAMS_AT_A_TIME: usize = 1024;
        let count = self.directions.len();
        let room = room_for(count * size_of::<Option<Hit>>(), format_args!("{count} beams"))?;
        let mut hits = vec![None; count];
        drop(room);

        let frame;
        (tracer.base, frame) = pose.split();
        let beam = |direction: &DVec3| Ray {
            origin: frame.translation,
            direction: frame.matrix3 * *direction,
        };
        let pieces = hits.par_chunks_mut(BEAMS_AT_A_TIME);
        pieces
            .zip(self.directions.par_chunks(BEAMS_AT_A_TIME))
            .for_each(|(hits, directions)| {
                tracer.cast_each(directions.iter().map(beam), |number, hit| hits[number] = hit);
            });
        Ok(Sweep {
            hits,
            rings: self.rings,
        })
    }
}

/// What a lidar has measured, in the order of its beams. The whole sweep shows one instant.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sweep {
    /// What each beam has met, if anything.
    pub hits: Vec<Option<Hit>>,
    /// How many rings those make up.
    pub rings: usize,
}

impl Sweep {
    /// Each beam's range in metres, which is infinite for a miss.
    pub fn ranges(&self) -> impl Iterator<Item = f64> {
        let hits = self.hits.iter();
        hits.map(|hit| hit.map_or(f64::INFINITY, |hit| hit.distance))
    }

    /// The id of what each beam has met, or 0.
    pub fn ids(&self) -> impl Iterator<Item = u32> {
        self.hits.iter().map(|hit| hit.map_or(0, |hit| hit.id))
    }

    /// The points in the world. Misses are left out.
    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        self.hits.iter().flatten().map(|hit| hit.point)
    }
}
