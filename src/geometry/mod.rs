//! The classical geometry pipeline, as small functions over glam's f64 types.
//!
//! Space is right-handed, vectors are columns and angles are radians. A matrix is named for the spaces that it joins,
//! so a product can be read off:
//!
//! ```
//! use armillary::geometry::{perspective, viewing, viewport::Viewport};
//! use armillary::glam::{DMat4, DVec3, dvec3};
//!
//! let world_from_model = DMat4::from_translation(dvec3(0.0, 0.0, -5.0));
//! let pose = viewing::look_at(DVec3::ZERO, DVec3::NEG_Z, DVec3::Y).unwrap();
//! let view_from_world = DMat4::from(pose.inverse());
//! let clip_from_view = perspective::symmetric(1.0, 640.0 / 480.0, 0.1, 100.0);
//!
//! let clip_from_model = clip_from_view * view_from_world * world_from_model;
//! let pixel = Viewport::image(640, 480).project(&clip_from_model, DVec3::ZERO).unwrap();
//! assert_eq!((pixel.x, pixel.y), (320.0, 240.0));
//! ```

mod calibration;
mod up;

pub use armillary_core::geometry::{
    Bounds, Distortion, Line, MatrixStack, Plane, Ray, active, cofactors, global_reading, homogeneous, kepler,
    local_reading, normal_matrix, parallel, passive, perspective, viewing, viewport, volume,
};
pub use calibration::Calibration;
pub use up::Up;
