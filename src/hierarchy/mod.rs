//! Transforms, parents, and the system that turns them into world matrices.
//!
//! An entity's world matrix is its parent's world matrix times its own [`Transform`].
//!
//! In an [`Engine`](crate::Engine)'s world, bevy_ecs's own `ChildOf`, `Children` and `Name` always agree with
//! [`Parent`], [`Children`] and [`Name`], so `with_children` and `children!` work too.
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

mod depth_first;
mod global_transform;
mod helpers;
mod mirror;
mod moved;
mod node;
mod parent;
mod propagate;
mod select;
mod tables;
mod topology;
mod transform;

pub use global_transform::GlobalTransform;
pub use helpers::LookingAt;
pub(crate) use mirror::{mirror_bevy_components, mirror_renaming};
pub(crate) use node::find_by_name;
pub use node::{Name, NodeId};
pub use parent::{Children, Parent};
pub(crate) use parent::{ancestry, nearest_with, subtree, subtrees};
pub(crate) use propagate::propagate_one;
pub use propagate::{Cycles, Propagation, propagate};
pub(crate) use select::{has_any, in_order, select};
pub use transform::Transform;
