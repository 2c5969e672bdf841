//! What moves a node: joints, spins, orbits and keyframes, all pure functions of the [`Clock`].
//!
//! A moving entity's [`Transform`](crate::Transform) is written each frame as its [`Rest`] matrix times its orbit, its
//! keyframes, its axial rotation, its joint and its spin, in that order.

mod animate;
mod carry;
mod clock;
pub mod ik;
mod joint;
mod orbit;
mod track;

pub(crate) use animate::{Keyframes, animate, duration};
pub use animate::{Rest, Spin};
pub(crate) use carry::{Carried, Leg, carry};
pub use clock::{Clock, Date};
pub use joint::{Joint, JointKind};
pub(crate) use joint::{Mimic, settle_joints};
pub(crate) use orbit::{CENTURY_DAYS, Coordinate, Element, Orbit, Rotation, Term, pole_frame};
pub(crate) use track::{Interpolation, Track};
