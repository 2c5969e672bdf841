//! The colour of what each sample sees. Each visible surface is shaded once in a pixel, however many it hides.
//!
//! | Step | File |
//! | --- | --- |
//! | Take the visible pixels meshlet by meshlet | `scratch`, `shade` |
//! | Shade large flat triangles by a quicker way | `faces` |
//! | Add up the light | `context`, `illumination`, `lamps`, `gouraud` |
//! | Less what is in the way of a lamp | `darkening` |
//! | Or that of glass, varnish or cloth | `layered` |
//! | Or what a program's own shader gives | `custom` |
//! | Lay fog and a mirror's picture over that | `overlay`, `prepasses` |
//! | Or, in place of all that, work out depths, ids and normals | `outputs` |

pub(super) mod context;
mod custom;
mod darkening;
mod faces;
mod gouraud;
mod illumination;
mod lamps;
mod layered;
pub(super) mod outputs;
mod overlay;
pub(super) mod prepasses;
pub(super) mod scratch;
pub(super) mod shade;
