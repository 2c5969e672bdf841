//! The form of a ray in which one multiplication and one subtraction give its distance to a face of a box.

use crate::simd::Lanes;

/// How a ray moves along one axis. It crosses the face at `x` after the distance `x * rate - lead`.
#[derive(Clone, Copy, Default)]
pub(super) struct Pace {
    /// The distance that it goes for one unit along the axis.
    pub rate: f32,
    /// How far it has come since it crossed the axis's zero.
    pub lead: f32,
}

/// The same for each ray of a packet.
#[derive(Default)]
pub(super) struct Paces {
    pub rates: Lanes<f32>,
    /// A little more for the face by which a ray enters a box, and a little less for the one by which it leaves.
    pub leads: [Lanes<f32>; 2],
}
