//! The steps of a draw, one in each file. `draw` calls them in this order.
//!
//! | Pass | Does |
//! | --- | --- |
//! | `worlds` | Finds the globes and rings that cast shadows |
//! | `skylight`, `underfoot` | Finds their glow and their air, and the ground under an eye that stands on one |
//! | `stars`, `real_stars` | Scatters dots over the sky, and joins those of constellations |
//! | `meshes` | Turns visuals into draws, lines and dots |
//! | `annotations` | Adds orbit lines, labels, and markers for small worlds |
//! | `step_traces` | Adds the way that a node's steps take it |
//! | `trails` | Adds the paths that nodes have lately taken |
//! | `overlays` | Adds axes, the grid, bounds, normals, frusta, vanishing points and the horizon |
//! | `mechanics` | Adds link frames, joint axes, centres of mass and inertia boxes |
//! | `lights` | Places the lights, and has their shadow maps drawn |
//! | `ground` | Places a studio's ground, and draws its soft shadows |
//! | `observer` | Bends the scene through the pipeline, as seen from outside |
//! | | The rasterizer and the post effects run here |
//! | `channels` | Paints depths, normals or ids in place of the colours |
//! | `lettering`, `insets` | Writes the text, and lays other cameras' pictures over this one |

pub(super) mod annotations;

pub(crate) mod channels;

pub(super) mod ground;
pub(super) mod insets;
pub(super) mod lettering;
pub(super) mod lights;
pub(super) mod mechanics;
pub(super) mod meshes;
pub(super) mod observer;
pub(crate) mod overlays;
pub(super) mod real_stars;
mod skylight;
pub(super) mod stars;
pub(super) mod step_traces;
pub(super) mod trails;
mod underfoot;
pub(super) mod worlds;
