//! `armillary ik`.

use std::path::PathBuf;

use armillary::glam::{DQuat, DVec4};
use armillary::motion::Joint;
use armillary::motion::ik::{Chain, Target};
use armillary::notation::printable;
use armillary::{Error, Result, limits};
use clap::Args;
use serde_json::json;

use super::parsers;
use super::report::{print, print_json, warn_of_draws};
use super::shared::Shared;

#[derive(Args)]
pub(super) struct Ik {
    /// A file, or the name of a built-in scene
    scene: PathBuf,
    /// The node to bring to the target
    #[arg(long, value_name = "NODE")]
    tip: String,
    /// A position in the world, where +Y is up unless --up or the scene says otherwise
    #[arg(long, value_name = "x,y,z", allow_hyphen_values = true, value_parser = parsers::numbers::<3>)]
    target: [f64; 3],
    /// A quaternion in the world; without it, any attitude will do
    #[arg(long, value_name = "x,y,z,w", allow_hyphen_values = true, value_parser = parsers::numbers::<4>)]
    orientation: Option<[f64; 4]>,
    /// Take only a posture in which nothing that moves the tip collides
    #[arg(long)]
    avoid_collisions: bool,
    /// Print JSON, in radians and metres
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    shared: Shared,
}

pub(super) fn run(command: &Ik) -> Result<()> {
    let mut target = Target::position(command.target.into());
    if let Some(xyzw) = command.orientation {
        let unit = DVec4::from(xyzw)
            .try_normalize()
            .ok_or_else(|| Error::new("--orientation cannot be zero"))?;
        target.orientation = Some(DQuat::from_vec4(unit));
    }
    let engine = command.shared.start(&command.scene, limits::POSTER_SIDE)?;
    let tip = engine
        .node(&command.tip)
        .map_err(|error| error.in_file(&command.scene))?;
    let chain = Chain::new(engine.world(), tip)
        .map_err(|error| Error::new(format_args!("{}: {}", command.tip, error.cause())).in_file(&command.scene))?;
    let solution = if command.avoid_collisions {
        engine.solve_clear(tip, &target)?
    } else {
        chain.solve(&target)
    };
    warn_of_draws(&engine);

    let joints = solution
        .joints
        .iter()
        .filter_map(|(entity, value)| Some((engine.world().get::<Joint>(*entity)?, *value)));
    let distance = solution.position_error;
    let angle = solution.orientation_error;
    if command.json {
        let joints: serde_json::Map<_, _> = joints
            .map(|(joint, value)| (joint.name().to_owned(), value.into()))
            .collect();
        print_json(
            &json!({ "joints": joints, "reached": solution.reached, "position_error": distance, "orientation_error": angle }),
        )?;
    } else {
        print(|out| {
            for (joint, value) in joints {
                let written = value / joint.kind().unit_size();
                writeln!(
                    out,
                    "{:28} {written:12.6}{}",
                    printable(joint.name()),
                    joint.kind().unit_suffix()
                )?;
            }
            writeln!(out, "remaining error: {distance:.3e} m, {angle:.3e} rad")
        })?;
    }
    if !solution.reached {
        let how = if command.avoid_collisions {
            " without a collision"
        } else {
            ""
        };
        return Err(Error::new(format_args!(
            "the target is out of reach{how}: the nearest pose found is {distance:.6} m and {angle:.6} rad from it"
        )));
    }
    Ok(())
}
