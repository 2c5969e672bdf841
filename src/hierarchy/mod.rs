//! Transforms, parents, and the system that turns them into world matrices.
//!
//! An entity's world matrix is its parent's world matrix times its own [`Transform`].
//!
//! ```
//! use armillary::glam::dvec3;
//! use armillary::{Engine, GlobalTransform, Parent, Transform};
//!
//! let mut engine = Engine::new();
//! let wagon = engine.world_mut().spawn(Transform::from_xyz(10.0, 0.0, 0.0)).id();
//! let wheel = engine.world_mut().spawn((Transform::from_xyz(1.0, 0.5, 0.0), Parent(wagon))).id();
//! engine.update();
//! assert_eq!(engine.world().get::<GlobalTransform>(wheel).unwrap().translation(), dvec3(11.0, 0.5, 0.0));
//! ```

mod global_transform;
mod node;
mod parent;
mod propagate;
mod topology;
mod transform;

pub use global_transform::GlobalTransform;
pub(crate) use node::find_by_name;
pub use node::{Name, NodeId};
pub(crate) use parent::ancestry;
#[cfg(feature = "window")]
pub(crate) use parent::subtree;
pub use parent::{Children, Parent};
pub use propagate::{Cycles, Propagation, propagate};
pub use transform::Transform;
