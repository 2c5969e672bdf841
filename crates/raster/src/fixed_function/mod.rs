//! OpenGL's fixed-function pipeline, on the same visibility stage as the engine's own.
//!
//! | Step | File |
//! | --- | --- |
//! | Take the scene to the eye, and place it in the view and in the mirror | `scene`, `stage` |
//! | Turn lines and wireframes into ribbons of triangles | `ribbons` |
//! | Run one tile: opaque surfaces, the mirror's image, and then those that blend | `tile` |
//! | Light the vertices, and colour the pixels between them | `lighting`, `paint` |
//! | Find which of those pixels each light reaches | `shadows` |
//! | Keep eight bits of each sample, blend them and average them | `canvas` |

mod canvas;
mod lighting;
mod paint;
mod ribbons;
mod scene;
mod shadows;
mod stage;
mod tile;

use armillary_core::error::{Result, bail, ensure};
use armillary_core::limits;
use glam::DAffine3;
use rayon::prelude::*;
pub use scene::{Light, Mirror, Scene, Shadow, Surface};
use stage::Stage;

use crate::frame::outputs::Buffers;
use crate::grid::{TILE_HEIGHT, TILE_WIDTH};

impl Scene<'_> {
    /// Draws it on black. Both images hold one value for each pixel, row by row from the *bottom* left.
    ///
    /// A depth is that of the pixel's first sample, from 1 at the near plane to 0 at the far one, and 0 where nothing is.
    pub fn draw(&self, rgb: &mut [[u8; 3]], depths: &mut [f32]) -> Result<()> {
        let mut buffers = Buffers::new().with_rgb(rgb).with_depths(depths);
        self.check()?;
        buffers.check(self.size)?;
        let ribbons = ribbons::of(self, DAffine3::IDENTITY);
        let reflection = self.mirror.and_then(|mirror| mirror.plane.reflection());
        let mirrored_ribbons = reflection.map_or(Vec::new(), |reflection| ribbons::of(self, reflection));
        let stage = Stage::new(self, &ribbons, &mirrored_ribbons);
        let bands = buffers.into_bands(self.size).into_par_iter().with_max_len(1);
        bands.enumerate().for_each(|(row, band)| {
            let top = (row * TILE_HEIGHT) as i32;
            let listed = stage.direct.listed_in_band(top);
            let reflected = stage.mirrored.as_ref().map(|stage_view| stage_view.listed_in_band(top));
            let tiles = band.into_tiles(self.size[0] as usize).into_par_iter().with_max_len(1);
            tiles.enumerate().for_each(|(column, rows)| {
                let reflected = reflected.as_ref().map_or(&[][..], |lists| &lists[column]);
                let origin = [(column * TILE_WIDTH) as i32, top];
                tile::run(&stage, origin, [&listed[column], reflected], rows);
            });
        });
        Ok(())
    }

    fn check(&self) -> Result<()> {
        limits::check_image(self.size[0], self.size[1], limits::IMAGE_SIDE)?;
        let count = self.surfaces.len();
        let mirror = self.mirror.iter().map(|mirror| &mirror.surface);
        for number in self.blend_order.iter().chain(mirror) {
            ensure!(*number < count, "there is no surface {number}: the scene has {count}");
        }
        let shaded = self
            .surfaces
            .iter()
            .position(|surface| surface.material.shader.is_some());
        if let Some(number) = shaded {
            bail!(Unsupported: "surface {number} has a shader, which the fixed-function pipeline cannot run");
        }
        for shadow in self.lights.iter().filter_map(|light| light.shadow) {
            limits::check_image(shadow.side, shadow.side, limits::POSTER_SIDE)?;
        }
        Ok(())
    }
}
