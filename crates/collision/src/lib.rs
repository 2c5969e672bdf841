//! Armillary's contacts, distances and path planning, on parry. It knows no ECS.
//!
//! ```
//! use armillary_collision::Geometries;
//! use armillary_core::asset::{CollisionShape, Solid};
//! use glam::{DAffine3, DVec3};
//!
//! let cube = Solid::new(CollisionShape::Box(DVec3::ONE));
//! let mut geometries = Geometries::default();
//! let one = geometries.place(&cube, DAffine3::IDENTITY).unwrap();
//! let other = geometries.place(&cube, DAffine3::from_translation(DVec3::X * 3.0)).unwrap();
//! assert_eq!(one.nearest(&other, f64::INFINITY).unwrap().distance, 2.0);
//! ```
//!
//! | Module | Job |
//! | --- | --- |
//! | `planner` | Finds a path between two postures, shortens it and rounds its corners |
//! | `motion` | Proves that a straight step between two postures is clear |
//! | `mechanism` | Moves objects by their joints |
//! | `object`, `pieces` | Measure between two placed shapes |
//! | `geometry`, `build` | Turn shapes into parry's, once for each scale |

#![forbid(unsafe_code)]

mod build;
#[doc(hidden)]
pub mod convert;
mod geometry;
mod mechanism;
mod motion;
mod object;
mod pieces;
mod planner;

pub use geometry::{Geometries, Geometry, rigid_part};
pub use mechanism::{Axis, Mechanism};
pub use motion::between;
pub use object::{Nearest, Object, near_pairs};
pub use planner::{NoPath, plan};
