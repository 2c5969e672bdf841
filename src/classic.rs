//! OpenGL's fixed-function pipeline, for programs that must give the pictures of one.
//!
//! It needs no [`Engine`](crate::Engine): list the surfaces and lights of a [`Scene`], and draw it. Light is worked out
//! at the vertices, textures multiply it, each sample keeps eight bits, and nothing is gamma-encoded.
//!
//! ```
//! use armillary::asset::{Color, Material, Mesh, Shading, shapes};
//! use armillary::classic::{Light, Scene, Surface};
//! use armillary::geometry::perspective;
//! use armillary::glam::{DAffine3, DVec3, Vec3};
//!
//! let ball = Mesh::new(shapes::sphere(1.0, 64))?;
//! let mut matt = Material::new(Shading::Classic, Color::linear(0.8, 0.4, 0.0));
//! matt.specular = Color::BLACK;
//!
//! let view = DAffine3::from_translation(DVec3::NEG_Z * 5.0);
//! let mut scene = Scene::new([101, 101], view, perspective::symmetric(0.9, 1.0, 0.1, 100.0));
//! scene.surfaces.push(Surface::new(&ball, matt, DAffine3::IDENTITY));
//! scene.lights.push(Light::new(DVec3::NEG_Z, Vec3::ONE));
//!
//! let mut rgb = vec![[0; 3]; 101 * 101];
//! let mut depths = vec![0.0; 101 * 101];
//! scene.draw(&mut rgb, &mut depths)?;
//! assert_eq!(rgb[50 * 101 + 50], [204, 102, 0]);
//! # Ok::<(), armillary::Error>(())
//! ```

pub use armillary_raster::fixed_function::{Light, Mirror, Scene, Shadow, Surface};
