//! The command line.

mod arguments;
mod bench;
mod ik;
mod inspect;
mod parsers;
mod render;
mod report;
mod shared;
mod threads;
mod window;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::error::{Error, Result};
use crate::export;
use crate::import::built_in;
use crate::scene::Scene;
use arguments::{Arguments, Command};
use report::{complain, print, say};
use shared::Loading;

const INTERRUPTED: i32 = 130;

/// Runs the `armillary` command. Bad input exits 1, and bad usage 2.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    // Without a handler Ctrl-C still ends the program, only less tidily.
    let _ = ctrlc::set_handler(|| {
        let _nothing_more_is_written = export::abandon_unfinished_files();
        say("\nerror", "interrupted; every file that was written is whole");
        std::process::exit(INTERRUPTED);
    });
    run(arguments).unwrap_or_else(|error| {
        complain("error", &error);
        ExitCode::FAILURE
    })
}

fn run(arguments: Arguments) -> Result<ExitCode> {
    match arguments.command {
        None => window::run(arguments.window)?,
        Some(Command::List) => {
            print(|out| Scene::built_in().try_for_each(|(name, about)| writeln!(out, "{name:18} {about}")))?
        }
        Some(Command::Render(command)) => render::run(&command)?,
        Some(Command::Inspect(command)) => inspect::run(&command)?,
        Some(Command::Check { scenes, loading }) => return check(&scenes, &loading),
        Some(Command::Ik(command)) => ik::run(&command)?,
        Some(Command::Bench(command)) => bench::run(&command)?,
        Some(Command::New { file }) => {
            export::create_file(&file, built_in::starter())?;
            print(|out| {
                writeln!(out, "Wrote {0}. Open it with `armillary {0}`; the window follows each save.", file.display())
            })?;
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "armillary", &mut script);
            print(|out| out.write_all(&script))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Goes through every scene, whatever becomes of the first.
fn check(scenes: &[PathBuf], loading: &Loading) -> Result<ExitCode> {
    loading.start_threads()?;
    let mut status = ExitCode::SUCCESS;
    for path in scenes {
        let whole = loading.load(path).and_then(|scene| {
            match scene.warnings().iter().filter(|warning| warning.is_loss()).count() {
                0 => Ok(scene),
                missing => {
                    Err(Error::new(format_args!("{missing} of the meshes and textures that it names cannot be shown"))
                        .in_file(path))
                }
            }
        });
        match whole {
            Ok(scene) => print(|out| {
                writeln!(
                    out,
                    "{}: ok, {} nodes, {} triangles",
                    path.display(),
                    scene.node_count(),
                    scene.triangle_count()
                )
            })?,
            Err(error) => {
                complain("error", &error);
                status = ExitCode::FAILURE;
            }
        }
    }
    Ok(status)
}
