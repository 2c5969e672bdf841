//! A node's `lidar`.

use armillary_import::values::{Amount, Axis, Coefficients, Numbers, Positive, Word, or};
use glam::DVec3;
use serde::Deserialize;

use crate::error::{Result, ensure};
use crate::geometry::Up;
use crate::raycast::{Lidar, RayOptions, Rings};
use crate::scene::template::LinkKind;

const USUAL_RINGS: u32 = 16;
const USUAL_BEAMS: u32 = 1024;
/// In degrees.
const USUAL_ELEVATION: [f64; 2] = [-15.0, 15.0];

#[derive(Default, Deserialize)]
#[serde(rename = "Lidar", default, deny_unknown_fields)]
pub(super) struct LidarSpec {
    rings: Option<u32>,
    elevation: Option<Numbers<2>>,
    elevations: Option<Coefficients>,
    beams: Option<u32>,
    azimuth: Option<Numbers<2>>,
    directions: Option<Vec<Axis>>,
    min_distance: Option<Amount>,
    max_distance: Option<Positive>,
    ignore: Vec<Word>,
    shows_sweep: Option<bool>,
}

impl LidarSpec {
    pub fn build(&self, up: Up, link: &mut impl FnMut(&Word, LinkKind)) -> Result<Lidar> {
        let near = or(self.min_distance, 0.0);
        let far = or(self.max_distance, f64::INFINITY);
        ensure!(near < far, "a lidar's `min_distance` must be below its `max_distance`");
        for name in &self.ignore {
            link(name, LinkKind::UnseenByLidar);
        }
        let mut lidar = self.beams(up)?;
        lidar.options = RayOptions::default().with_range(near, far);
        lidar.shows_sweep = self.shows_sweep.unwrap_or(true);
        Ok(lidar)
    }

    fn beams(&self, up: Up) -> Result<Lidar> {
        let has_even_rings = self.rings.is_some() || self.elevation.is_some();
        if let Some(directions) = &self.directions {
            let has_rings =
                has_even_rings || self.elevations.is_some() || self.beams.is_some() || self.azimuth.is_some();
            ensure!(
                !has_rings,
                "a lidar has either `directions` or rings of beams, not both"
            );
            return Lidar::new(&directions.iter().map(|axis| axis.0).collect::<Vec<DVec3>>());
        }
        let in_radians = |degrees: [f64; 2]| degrees.map(f64::to_radians).into();
        let beams = self.beams.unwrap_or(USUAL_BEAMS) as usize;
        let mut rings = match &self.elevations {
            Some(Coefficients(listed)) => {
                ensure!(
                    !has_even_rings,
                    "a lidar's `elevations` list its rings, so it can have no `rings` or `elevation`"
                );
                Rings::new(listed.iter().map(|degrees| degrees.to_radians()).collect(), beams)
            }
            None => {
                let span = self.elevation.map_or(USUAL_ELEVATION, |written| written.0);
                Rings::evenly(self.rings.unwrap_or(USUAL_RINGS) as usize, in_radians(span), beams)?
            }
        };
        rings.sector = self.azimuth.map(|written| in_radians(written.0));
        Lidar::spinning(&rings, up)
    }
}
