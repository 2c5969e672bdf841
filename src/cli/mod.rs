//! The command line. It uses only the library's public items, so whatever it can do, any program can.
//!
//! A test holds it to that, by compiling this folder as a part of another crate.

mod arguments;
mod bench;
mod check;
mod expand;
mod ik;
mod inspect;
mod labels;
mod numbering;
mod outputs;
mod parsers;
mod render;
mod report;
mod sequence;
mod shared;
mod signals;
mod style;
mod threads;
mod window;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use arguments::{Arguments, Command};
use armillary::{Result, Scene, export};
use clap::{CommandFactory, Parser};
use report::{complain, print};

/// Runs the `armillary` command. Bad input exits 1, and bad usage 2.
pub fn main() -> ExitCode {
    main_with(std::env::args_os())
}

/// [`main`], for a process that was started as something else, such as Python. The first word is the command's name.
pub fn main_with(words: impl IntoIterator<Item = OsString>) -> ExitCode {
    let arguments = Arguments::parse_from(words);
    signals::tidy_up_on_signals();
    run(arguments).unwrap_or_else(|error| {
        complain("error", &error);
        ExitCode::FAILURE
    })
}

fn run(arguments: Arguments) -> Result<ExitCode> {
    match arguments.command {
        None => window::run(arguments.window)?,
        Some(Command::List) => list()?,
        Some(Command::Render(command)) => render::run(&command)?,
        Some(Command::Inspect(command)) => inspect::run(&command)?,
        Some(Command::Check { scenes, loading }) => return check::run(&scenes, &loading),
        Some(Command::Expand(command)) => expand::run(command)?,
        Some(Command::Ik(command)) => ik::run(&command)?,
        Some(Command::Bench(command)) => bench::run(&command)?,
        Some(Command::New { file }) => new(&file)?,
        Some(Command::Completions { shell }) => completions(shell)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn list() -> Result<()> {
    print(|out| {
        for (name, about) in Scene::built_in() {
            writeln!(out, "{name:18} {about}")?;
        }
        Ok(())
    })
}

fn new(file: &Path) -> Result<()> {
    export::create_file(file, Scene::STARTER.as_bytes())?;
    print(|out| {
        writeln!(
            out,
            "Wrote {0}. Open it with `armillary {0}`; the window follows each save.",
            armillary::notation::printable(&file.to_string_lossy())
        )
    })
}

fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "armillary", &mut script);
    print(|out| out.write_all(&script))
}
