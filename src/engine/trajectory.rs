//! Playing joint values from a table.

use std::f64::consts::TAU;
use std::path::Path;
use std::sync::Arc;

use armillary_import::Warning;
use armillary_import::trajectory::{Column, Table, Unit};
use bevy_ecs::prelude::*;

use super::Engine;
use crate::error::{Error, ErrorKind, Result, bail};
use crate::hierarchy::find_by_name;
use crate::motion::{FollowsTable, Interpolation, Joint, JointKind, Track};

/// The unit of a trajectory's angles, where a column's heading states none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AngleUnit {
    /// As in scenes and on the command line.
    Degrees,
    /// As in ROS.
    Radians,
}

impl Engine {
    /// Makes joints follow a table with a time column and one column for each. On an error, no joint has changed.
    pub fn play_trajectory(&mut self, path: impl AsRef<Path>, angles: AngleUnit) -> Result<Vec<Warning>> {
        let table = Table::read(path.as_ref())?;
        let mut warnings: Vec<Warning> = table.warnings.iter().cloned().map(Warning::new).collect();
        let mut tracks = Vec::new();
        // Among the columns that are taken for degrees without saying so, the one with the widest angle.
        let mut widest_guess: Option<(f64, &Column)> = None;
        for column in &table.columns {
            let blame = |error| table.blame(column, error);
            let entity = match self.joint_in_any_case(&column.name) {
                Err(_) if column.times.is_empty() => {
                    let skipped = format_args!(
                        "column `{}` is not a joint and holds no numbers, so it is skipped",
                        column.name
                    );
                    warnings.push(Warning::new(blame(Error::new(skipped))));
                    continue;
                }
                found => found.map_err(blame)?,
            };
            if let Some(fault) = &column.fault {
                return Err(fault.clone());
            }
            if column.times.is_empty() {
                let skipped = format_args!("column `{}` is empty, so its joint does not move", column.name);
                warnings.push(Warning::new(blame(Error::new(skipped))));
                continue;
            }
            let joint = self.world.get::<Joint>(entity).expect("it was found by its joint");
            let unit = unit_of(column, joint.kind(), angles).map_err(blame)?;
            if let Some(beyond) = column.values.iter().find_map(|value| joint.limit_warning(value * unit)) {
                warnings.push(Warning::new(blame(beyond)));
            }
            let track = Track::new(column.times.clone(), column.values.clone(), 1, Interpolation::Linear);
            tracks.push((entity, track.map_err(blame)?.scaled(unit)));
            if column.unit.is_none() && joint.kind() == JointKind::Revolute && angles == AngleUnit::Degrees {
                let widest = column
                    .values
                    .iter()
                    .fold(0.0, |widest: f64, value| widest.max(value.abs()));
                if widest_guess.is_none_or(|(other, _)| widest > other) {
                    widest_guess = Some((widest, column));
                }
            }
        }
        if let Some((_, column)) = widest_guess.filter(|(widest, _)| *widest > 0.0 && *widest <= TAU) {
            let doubt = Error::new("these angles are read as degrees, but look like radians; write `name [rad]`");
            warnings.push(Warning::new(
                table.blame(column, doubt.with_kind(ErrorKind::DoubtfulUnit)),
            ));
        }
        for (entity, track) in tracks {
            self.world
                .get_mut::<Joint>(entity)
                .expect("it was found by its joint")
                .track = Some(Arc::new(track));
            self.world.entity_mut(entity).insert(FollowsTable);
        }
        Ok(warnings)
    }

    /// Spreadsheets capitalise headings.
    fn joint_in_any_case(&mut self, name: &str) -> Result<Entity> {
        self.joint(name).or_else(|unknown| {
            let mut joints = self.world.query::<(Entity, &Joint)>();
            let folded: Vec<_> = joints
                .iter(&self.world)
                .map(|(entity, joint)| (joint.name.to_lowercase(), entity))
                .collect();
            find_by_name(
                "joint",
                &name.to_lowercase(),
                folded.iter().map(|(name, entity)| (name.as_str(), *entity)),
            )
            .map_err(|_| unknown)
        })
    }
}

/// How many radians or metres one unit of a column is.
fn unit_of(column: &Column, kind: JointKind, angles: AngleUnit) -> Result<f64> {
    Ok(match (column.unit, kind) {
        (None, JointKind::Revolute) if angles == AngleUnit::Degrees => kind.unit_size(),
        (None | Some(Unit::Si), _) => 1.0,
        (Some(Unit::Angle(size)), JointKind::Revolute) | (Some(Unit::Length(size)), JointKind::Prismatic) => size,
        _ => bail!("the unit of column `{}` does not fit its joint", column.name),
    })
}
