//! The built-in post effects. Each is an [`Effect`](crate::Effect), as those of a program are.

pub(crate) mod bloom;
pub(crate) mod focus;
