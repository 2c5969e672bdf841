//! The classical geometry pipeline, as small functions over glam's f64 types.
//!
//! Space is right-handed, vectors are columns and angles are radians.

pub mod active;
mod bounds;
mod calibration;
mod distortion;
pub mod homogeneous;
mod hull;
mod inertia;
pub mod kepler;
mod line;
pub mod parallel;
pub mod passive;
pub mod perspective;
mod pixel_rays;
mod plane;
mod quartic;
mod stack;
mod up;
pub mod viewing;
pub mod viewport;
pub mod volume;

pub use bounds::Bounds;
pub use calibration::Calibration;
pub use distortion::Distortion;
#[doc(hidden)]
pub use hull::convex_hull;
#[doc(hidden)]
pub use inertia::principal_axes;
pub use line::{Line, Ray};
pub use plane::{Plane, cofactors, normal_matrix};
pub use quartic::Quartic;
pub use stack::{MatrixStack, global_reading, local_reading};
pub use up::Up;
