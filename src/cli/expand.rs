//! `armillary expand`.

use std::path::PathBuf;

use armillary::Result;
use armillary::scene::{LoadOptions, expand_xacro};
use clap::Args;

use super::parsers;
use super::report::{print, warn_of};

#[derive(Args)]
pub(super) struct Expand {
    /// A xacro file, under any name
    file: PathBuf,
    /// Its arguments, as in ur_type:=ur5e
    #[arg(value_name = "NAME:=VALUE", value_parser = parsers::argument)]
    arguments: Vec<(String, String)>,
    /// Where a ROS package is; may be repeated
    #[arg(long = "package", value_name = "NAME=DIR", value_parser = parsers::package)]
    packages: Vec<(String, PathBuf)>,
}

pub(super) fn run(command: Expand) -> Result<()> {
    let mut options = LoadOptions::default();
    options.arguments.extend(command.arguments);
    options.packages = command.packages;
    let expansion = expand_xacro(&command.file, &options)?;
    warn_of(&expansion.warnings);
    print(|out| out.write_all(expansion.text.as_bytes()))
}
