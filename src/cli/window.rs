//! `armillary SCENE`: the window, or a picture where there can be none.

use std::path::PathBuf;

use clap::Args;

use super::arguments::Shared;
use crate::error::Result;

#[derive(Args)]
pub(super) struct Window {
    /// A file, or the name of a built-in scene
    #[arg(default_value = "robot-arm")]
    scene: PathBuf,
    #[command(flatten)]
    shared: Shared,
}

pub(super) fn run(command: Window) -> Result<()> {
    Ok(())
}
