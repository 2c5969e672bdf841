//! All that the command prints. The library itself prints nothing.

use std::fmt::Display;
use std::io::{self, Write};

use armillary::scene::Warning;
use armillary::{Engine, Error, ErrorKind, Result};

const OUTPUT_BUFFER_BYTES: usize = 1 << 16;

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic when that is closed.
pub(super) fn say(level: &str, message: impl Display) {
    let _nowhere_left_to_say_it = writeln!(io::stderr(), "{level}: {message}");
}

/// Says what is wrong, and which flag would put it right if there is one.
pub(super) fn complain(level: &str, problem: &Error) {
    say(level, problem);
    match (problem.kind(), problem.subject()) {
        (ErrorKind::PackageNotFound, Some(package)) => {
            say(
                "  hint",
                format_args!("pass --package {}=DIR", armillary::notation::printable(package)),
            );
        }
        (ErrorKind::MissingArgument, Some(name)) => {
            say(
                "  hint",
                format_args!("pass {}:=VALUE", armillary::notation::printable(name)),
            );
        }
        (ErrorKind::DoubtfulUnit, _) => say("  hint", "pass --radians if they are"),
        _ => {}
    }
}

pub(super) fn warn_of(warnings: &[Warning]) {
    for warning in warnings {
        complain("warning", warning.problem());
    }
}

/// Of what the frames so far have had to work around.
pub(super) fn warn_of_draws(engine: &Engine) {
    for problem in engine.take_warnings() {
        complain("warning", &problem);
    }
}

/// Writes results to standard output. Unlike `println!`, it takes a closed pipe as an error and not as a panic.
pub(super) fn print(results: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, io::stdout().lock());
    let Err(cause) = results(&mut out).and_then(|()| out.flush()) else {
        return Ok(());
    };
    let error = match cause.kind() {
        io::ErrorKind::BrokenPipe => Error::new("cannot write to standard output: the pipe was closed"),
        _ => Error::new(format_args!("cannot write to standard output: {cause}")),
    };
    Err(error.with_kind(ErrorKind::Io))
}

pub(super) fn print_json(report: &impl serde::Serialize) -> Result<()> {
    print(|out| {
        serde_json::to_writer(&mut *out, report)?;
        writeln!(out)
    })
}
