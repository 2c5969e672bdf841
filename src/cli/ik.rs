//! `armillary ik`.

use std::path::PathBuf;

use clap::Args;
use glam::{DQuat, DVec4};
use serde_json::json;

use super::parsers;
use super::report::{print, print_json};
use super::shared::Shared;
use crate::error::{Error, Result, ensure, printable};
use crate::limits;
use crate::motion::Joint;
use crate::motion::ik::{Chain, Target};

#[derive(Args)]
pub(super) struct Ik {
    /// A file, or the name of a built-in scene
    scene: PathBuf,
    /// The node to bring to the target
    #[arg(long, value_name = "NODE")]
    tip: String,
    /// A position in the world, where +Y is up
    #[arg(long, value_name = "x,y,z", allow_hyphen_values = true, value_parser = parsers::numbers::<3>)]
    target: [f64; 3],
    /// A quaternion in the world; without it, any attitude will do
    #[arg(long, value_name = "x,y,z,w", allow_hyphen_values = true, value_parser = parsers::numbers::<4>)]
    orientation: Option<[f64; 4]>,
    /// Print JSON, in radians and metres
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    shared: Shared,
}

pub(super) fn run(command: &Ik) -> Result<()> {
    let unit = |xyzw| {
        DVec4::from(xyzw)
            .try_normalize()
            .map(DQuat::from_vec4)
            .ok_or_else(|| Error::new("--orientation cannot be zero"))
    };
    let target = Target { position: command.target.into(), orientation: command.orientation.map(unit).transpose()? };
    let engine = command.shared.engine(&command.scene, limits::POSTER_SIDE)?;
    let chain = engine
        .node(&command.tip)
        .and_then(|tip| Chain::new(engine.world(), tip).map_err(|error| error.within(&command.tip)));
    let solution = chain.map_err(|error| error.in_file(&command.scene))?.solve(&target);

    let joints =
        solution.joints.iter().filter_map(|(entity, value)| Some((engine.world().get::<Joint>(*entity)?, *value)));
    let (distance, angle) = (solution.position_error, solution.orientation_error);
    if command.json {
        let joints: serde_json::Map<_, _> =
            joints.map(|(joint, value)| (joint.name().to_owned(), value.into())).collect();
        print_json(
            &json!({ "joints": joints, "reached": solution.reached, "position_error": distance, "orientation_error": angle }),
        )?;
    } else {
        print(|out| {
            for (joint, value) in joints {
                let (size, unit) = joint.kind().written_unit();
                writeln!(out, "{:28} {:12.6}{unit}", printable(joint.name()), value / size)?;
            }
            writeln!(out, "remaining error: {distance:.3e} m, {angle:.3e} rad")
        })?;
    }
    ensure!(
        solution.reached,
        "the target is out of reach: the nearest pose found is {distance:.6} m and {angle:.6} rad from it"
    );
    Ok(())
}
