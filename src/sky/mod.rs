//! The ground of a round world, and the sky as it is seen from there.

mod globe;
mod standpoint;

pub(crate) use globe::{Piece, pieces_of};
pub(crate) use standpoint::{EYE_HEIGHT, Horizon, Standpoint, stand};
