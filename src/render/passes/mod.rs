//! The steps of a draw, one in each file. `draw` calls them in this order.
//!
//! | Pass | Does |
//! | --- | --- |
//! | `stars`, `real_stars` | Scatters dots over the sky |
//! | `meshes` | Turns visuals into draws, lines and dots |
//! | `annotations` | Adds orbit lines, labels, and markers for small worlds |
//! | `trails` | Adds the paths that nodes have lately taken |
//! | `overlays` | Adds axes, the grid, bounds, normals, frusta, vanishing points and the horizon |
//! | `mechanics` | Adds link frames, joint axes, centres of mass and inertia boxes |
//! | `lights` | Places the lights, and has their shadow maps drawn |
//! | `worlds` | Finds the globes and rings that cast shadows, glow or have an atmosphere |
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

pub(super) mod stars;
pub(super) mod trails;
pub(super) mod worlds;
