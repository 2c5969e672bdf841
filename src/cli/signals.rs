//! What Ctrl-C and `kill` do: remove any half-written file, and then end the program.

use armillary::export;

use super::report::say;

const INTERRUPTED: &str = "interrupted; every file that was written is whole";

/// A shell stops a loop only if the signal itself has killed the command. So it is raised again, and not turned into
/// an exit status.
#[cfg(unix)]
pub(super) fn tidy_up_on_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    // Under `nohup` a hang-up is to be ignored, and a handler would undo that.
    let hang_up = is_heeded(SIGHUP).then_some(SIGHUP);
    // Without a handler a signal still ends the program, only less tidily.
    let Ok(mut signals) = Signals::new([SIGINT, SIGTERM].into_iter().chain(hang_up)) else {
        return;
    };
    std::thread::spawn(move || {
        for signal in &mut signals {
            let _nothing_more_is_written = export::abandon_unfinished_files();
            say("\nerror", INTERRUPTED);
            let _never_returns = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

/// Whether the system says that a signal is not being ignored. Only Linux says so to safe code.
#[cfg(unix)]
fn is_heeded(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = ignored.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok());
    ignored.is_some_and(|mask| mask >> (signal - 1) & 1 == 0)
}

#[cfg(windows)]
pub(super) fn tidy_up_on_signals() {
    /// The status of a process that SIGINT has ended, as shells give it.
    const STATUS: i32 = 130;
    // Without a handler Ctrl-C still ends the program, only less tidily.
    let _ = ctrlc::set_handler(|| {
        let _nothing_more_is_written = export::abandon_unfinished_files();
        say("\nerror", INTERRUPTED);
        std::process::exit(STATUS);
    });
}
