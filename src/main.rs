//! The `armillary` command.

fn main() -> std::process::ExitCode {
    armillary::run_command_line()
}
