//! `armillary SCENE`: the window, or a picture where there can be none.

use std::path::PathBuf;

use clap::Args;

use super::report::{print, say};
use super::shared::Shared;
use crate::error::{Error, Result};
use crate::motion::Date;
use crate::{export, limits};

#[derive(Args)]
pub(super) struct Window {
    /// A file, or the name of a built-in scene
    #[arg(default_value = "robot-arm")]
    scene: PathBuf,
    /// Start with the inspector open
    #[cfg(feature = "window")]
    #[arg(long)]
    inspector: bool,
    /// How frames reach the screen
    #[cfg(feature = "window")]
    #[arg(long, value_enum, default_value = "auto")]
    presenter: crate::viewer::PresenterChoice,
    #[command(flatten)]
    shared: Shared,
}

#[cfg(feature = "window")]
pub(super) fn run(command: Window) -> Result<()> {
    use crate::viewer::{Content, Display, Options, Request};

    let display = match Display::connect() {
        Ok(display) => display,
        Err(why) => return draw_instead(&command, &why),
    };
    let Window { scene, inspector, presenter, mut shared } = command;
    let size = *shared.size.get_or_insert([1280, 720]);
    limits::check_image(size[0], size[1], limits::IMAGE_SIDE)?;
    shared.date = shared.date.or(Some(Date::now()));
    shared.loading.start_threads()?;
    let (options, other_files) = (shared.loading.options(), shared.trajectory.iter().cloned().collect());
    let request =
        Request { scene, options, other_files, prepare: std::sync::Arc::new(move |engine| shared.apply(engine)) };
    display.show(Content::Scene(request), Options { size, presenter, inspector })
}

#[cfg(not(feature = "window"))]
pub(super) fn run(command: Window) -> Result<()> {
    draw_instead(&command, &Error::new("this build has no window"))
}

fn draw_instead(command: &Window, why: &Error) -> Result<()> {
    let shared = Shared { date: command.shared.date.or(Some(Date::now())), ..command.shared.clone() };
    let mut engine = shared.engine(&command.scene, limits::IMAGE_SIDE)?;
    let path = export::unused_picture_name(&command.scene);
    engine.render().save(&path)?;
    say("note", format_args!("{why}, so the scene was drawn to a file"));
    print(|out| writeln!(out, "Wrote {}", std::path::absolute(&path)?.display()))
}
