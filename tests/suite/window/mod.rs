//! The real window, on an X server of its own, with real key presses and made-up pads.
//!
//! These need Xvfb, xdotool and a C compiler, which `scripts/setup` installs.

mod command;
mod controls_table;
mod desktop;
mod faults;
mod habits;
mod layout;
mod pads;
mod probe;
mod programs;
