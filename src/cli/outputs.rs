//! A flag for each output, such as `--depth FILE`.

use std::path::PathBuf;

use armillary::render::Output;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, value_parser};

/// The outputs that were asked for, each with its file.
pub(super) struct OutputFiles(pub Vec<(Output, PathBuf)>);

fn flag(output: Output) -> Arg {
    let as_png = match output {
        Output::Depths => ", or 16-bit .png millimetres",
        Output::Ids => ", or 16-bit .png",
        Output::Normals => ", or RGB .png",
        _ => "",
    };
    Arg::new(output.name())
        .long(output.name())
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .group("outputs")
        .help(format!("{} As .npy{as_png}", output.about()))
}

impl Args for OutputFiles {
    fn augment_args(command: Command) -> Command {
        command.args(Output::ALL.iter().copied().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for OutputFiles {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let with_file = |output: &Output| Some((*output, matches.get_one::<PathBuf>(output.name())?.clone()));
        Ok(Self(Output::ALL.iter().filter_map(with_file).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
