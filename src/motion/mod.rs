//! What moves a node: joints, spins, orbits and keyframes, all pure functions of the [`Clock`].
//!
//! A moving entity's [`Transform`](crate::Transform) is written each frame as its [`Rest`] matrix times its orbit, its
//! keyframes, its axial rotation, its joint and its spin, in that order. Each tick moves the clock on by its [`Time`]
//! step, as [`Playback`] says.

mod animate;
mod carry;
mod clock;
pub mod ik;
mod joint;
mod joint_list;
mod keyframes;
mod moment;
mod orbit;
mod other_times;
mod rest;
mod time;

pub use animate::Spin;
pub(crate) use animate::{animate, animate_one, duration, own_motion};
#[doc(inline)]
pub use armillary_core::track::Interpolation;
pub(crate) use armillary_core::track::Track;
pub(crate) use carry::{Carried, Leg, carry};
pub use clock::{Calendar, Clock, Date};
pub(crate) use joint::{FollowsTable, Mimic, settle_joints};
pub use joint::{Joint, JointKind};
pub use joint_list::JointList;
pub(crate) use joint_list::free_joints;
pub use keyframes::{Keyframes, Keys};
pub(crate) use moment::Moment;
pub(crate) use orbit::{CENTURY_DAYS, Coordinate, Element, Orbit, Rotation, Term, direction_in_the_sky, pole_frame};
pub(crate) use other_times::{pose_at_first, pose_by};
pub use rest::Rest;
pub(crate) use time::advance_clock;
pub use time::{Playback, Time};
