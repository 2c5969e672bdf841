//! What a data set needs beside its pictures: instance masks, boxes, poses, optical flow and a real sensor's depths.
//!
//! ```
//! use armillary::labels::AnnotationOptions;
//! use armillary::render::DrawRequest;
//! use armillary::{Engine, Scene};
//!
//! let mut engine = Engine::from_scene(&Scene::from_ron(r#"Scene(nodes: [
//!     (name: "eye", camera: Orthographic(height: 4), transform: [Translate(0, 0, 5)]),
//!     (name: "behind", mesh: Box()),
//!     (name: "in front", mesh: Box(), transform: [Translate(0.5, 0, 2)]),
//! ])"#)?);
//! engine.settle();
//!
//! let request = DrawRequest::new(engine.camera("eye")?, 40, 40);
//! let behind = &engine.annotate(&request, &AnnotationOptions::default())?[0];
//! assert_eq!(behind.amodal.bounds(), [15, 15, 10, 10]);
//! assert_eq!(behind.visible_fraction(), 0.5);
//! # Ok::<(), armillary::Error>(())
//! ```
//!
//! Each is a method of the [`Engine`](crate::Engine) that only reads the world, as drawing does.

mod annotation;
mod depth_faults;
mod flow;
mod instance;
mod silhouette;

pub(crate) use annotation::annotate;
pub use annotation::{Annotation, AnnotationOptions};
pub use depth_faults::DepthFaults;
pub(crate) use depth_faults::sense;
pub use flow::Snapshot;
pub(crate) use flow::flow;
pub(crate) use instance::{FileAxes, node_from_file};
pub use instance::{Instance, Instances};
pub use silhouette::Silhouette;
