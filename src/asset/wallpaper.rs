//! A picture that can be laid on any mesh.

use std::sync::Arc;

use glam::Vec3;

use super::{Encoding, Map, Mesh, Picture, Texture};
use crate::error::Result;
use crate::limits;

/// A mesh is flat along an axis if it is thinner than this share of its greatest side.
const FLAT: f32 = 1e-4;

/// A picture that can be laid on any mesh, even one with no texture coordinates, as most of a robot's are. Clones
/// share their pixels.
#[derive(Clone, Debug)]
pub struct Wallpaper {
    flat: Arc<Texture>,
    /// The square in its middle, on all six faces.
    cube: Arc<Texture>,
}

impl Wallpaper {
    /// From sRGB pixels.
    pub fn new(picture: &Picture) -> Result<Self> {
        let flat = Texture::of(picture, Encoding::Srgb)?;
        let side = picture.width.min(picture.height).min(limits::CUBE_SIDE);
        let cube = if (side, side) == flat.size() {
            Texture::cube(&[&flat])?
        } else {
            Texture::cube(&[&Texture::new(
                side,
                side,
                &middle_square(picture, side),
                Encoding::Srgb,
            )?])?
        };
        Ok(Self {
            flat: Arc::new(flat),
            cube: Arc::new(cube),
        })
    }

    /// It follows the mesh's texture coordinates. Without any, it is cast inwards from each side of the mesh's box.
    pub fn on(&self, mesh: &Mesh) -> Map {
        if !mesh.data().uvs.is_empty() {
            return Map::new(self.flat.clone());
        }
        let size = mesh.bounds().size().as_vec3();
        let longest = size.max_element().max(f32::MIN_POSITIVE);
        let is_flat = size.cmplt(Vec3::splat(longest * FLAT));
        let mut map = Map::new(self.cube.clone());
        map.stretch = longest / Vec3::select(is_flat, Vec3::splat(longest), size);
        // A flat mesh is one side of a box. Through the middle, it would meet only a line of the picture.
        map.centre = mesh.bounds().centre().as_vec3() - Vec3::select(is_flat, Vec3::splat(longest / 2.0), Vec3::ZERO);
        map
    }
}

fn middle_square(picture: &Picture, side: u32) -> Vec<[u8; 4]> {
    let [left, top] = [picture.width, picture.height].map(|whole| (whole - side) as usize / 2);
    let rows = picture
        .pixels
        .chunks(picture.width as usize)
        .skip(top)
        .take(side as usize);
    rows.flat_map(|row| &row[left..][..side as usize]).copied().collect()
}
