//! The built-in post effects. Each is an [`Effect`](crate::Effect), as those of a program are.

mod bloom;
mod focus;

pub use bloom::Bloom;
pub use focus::Focus;
