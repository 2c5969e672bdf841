//! The colour of what each sample sees. Each visible surface is shaded once in a pixel, however many it hides.
//!
//! | Step | File |
//! | --- | --- |
//! | Sort the visible pixels by meshlet | `fragments` |
//! | Pool those of meshlets that barely show | `meshlet_queue` |
//! | Shade large flat triangles by a quicker way | `faces` |
//! | Take the rest eight vectors at a time | `batch`, `shade` |
//! | Lay out the meshlet's vertices, and interpolate between them | `vertices`, `interpolate` |
//! | Read the material and its textures | `surface`, `sample`, `detail` |
//! | Add up the light | `context`, `lighting`, `brdf`, `gouraud`, `blinn_phong`, `environment`, `panorama` |
//! | Less what is in the way of a lamp | `darkening`, `shadow`, `eclipse` |
//! | Or that of glass, varnish or cloth | `layered` |
//! | Lay fog and a mirror's picture over that | `overlay` |
//! | Or, in place of all that, read depths, ids and normals | `sensors` |

pub(super) mod batch;
pub(super) mod blinn_phong;
mod brdf;
pub(super) mod context;
mod darkening;
mod detail;
pub(super) mod eclipse;
pub(super) mod environment;
mod faces;
pub(super) mod fragments;
mod gouraud;
pub(super) mod interpolate;
mod layered;
mod lighting;
pub(super) mod meshlet_queue;
mod overlay;
pub(super) mod panorama;
pub(super) mod sample;
mod sensors;
pub(super) mod shade;
pub(super) mod shadow;

pub(super) mod surface;
pub(super) mod vertices;
