//! Pictures that are laid on surfaces, stored in the form that the sampler reads fastest.

mod cube;
mod picture;
mod pyramid;

use super::linear_from_srgb;
use crate::error::{Result, ensure};
use crate::limits;
pub(crate) use picture::Picture;
use pyramid::{BLUE_SHIFT, GREEN_SHIFT};
pub(crate) use pyramid::{CHANNEL_BITS, Pyramid, TEXEL_ONE};

/// What a texture's bytes mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// Colours, stored through the sRGB curve and decoded before they are filtered.
    Srgb,
    /// Data, such as normals or roughness.
    Linear,
}

/// A picture with its mipmaps. (0, 0) is its top left corner.
pub struct Texture {
    pub(crate) color: Pyramid,
    /// In the first channel; absent when the picture is opaque.
    pub(crate) alpha: Option<Pyramid>,
}

impl Texture {
    /// From RGBA pixels, top row first.
    pub fn new(width: u32, height: u32, pixels: &[[u8; 4]], encoding: Encoding) -> Result<Self> {
        Self::with_levels(width, height, &[pixels], encoding)
    }

    /// From a picture and as many of its mip levels as are given. The others are made from the last of those.
    ///
    /// Each level is half as wide and as high as the one before, rounded down, but at least one pixel.
    pub fn with_levels(width: u32, height: u32, levels: &[&[[u8; 4]]], encoding: Encoding) -> Result<Self> {
        limits::check_image(width, height, limits::IMAGE_SIDE)?;
        let size = [width as usize, height as usize];
        let most_levels = width.max(height).ilog2() as usize + 1;
        ensure!(
            (1..=most_levels).contains(&levels.len()),
            "a picture of {width}x{height} has from 1 to {most_levels} levels, and not {}",
            levels.len()
        );
        for (level, pixels) in levels.iter().enumerate() {
            let [width, height] = size.map(|side| (side >> level).max(1));
            ensure!(
                pixels.len() == width * height,
                "{} pixels do not fill {width}x{height}",
                pixels.len()
            );
        }
        let color = stored_values(encoding);
        let alpha = stored_values(Encoding::Linear);
        let pack = |[red, green, blue, _]: [u8; 4]| {
            color[red as usize] | color[green as usize] << GREEN_SHIFT | color[blue as usize] << BLUE_SHIFT
        };
        let has_alpha = levels[0].iter().any(|pixel| pixel[3] < 255);
        Ok(Self {
            color: Pyramid::new(size, levels, pack),
            alpha: has_alpha.then(|| Pyramid::new(size, levels, |pixel| alpha[pixel[3] as usize])),
        })
    }

    /// From the bytes of a PNG, JPEG, WebP, KTX2, TGA, BMP or GIF file.
    pub fn decode(file: &[u8], encoding: Encoding) -> Result<Self> {
        Self::of(&Picture::decode(file)?, encoding)
    }

    pub(crate) fn of(picture: &Picture, encoding: Encoding) -> Result<Self> {
        Self::new(picture.width, picture.height, &picture.pixels, encoding)
    }

    /// A cube map, which is read by direction. It takes its faces from square pictures of one size, in OpenGL's order:
    /// +X, -X, +Y, -Y, +Z and -Z. One picture alone goes on all six. Their alpha is not used.
    pub fn cube(faces: &[&Self]) -> Result<Self> {
        ensure!(
            matches!(faces.len(), 1 | cube::FACES),
            "a cube map takes one picture or six, and not {}",
            faces.len()
        );
        let (side, _) = faces[0].size();
        limits::check_image(side, side, limits::CUBE_SIDE)?;
        for (number, face) in (1..).zip(faces) {
            let (width, height) = face.size();
            ensure!(!face.is_cube(), "picture {number} of a cube map is a cube map itself");
            ensure!(
                (width, height) == (side, side),
                "a cube map's pictures must be squares of one size, but picture {number} is {width}x{height} and not {side}x{side}"
            );
        }
        let faces: Vec<&Pyramid> = faces.iter().map(|face| &face.color).collect();
        Ok(Self {
            color: cube::assemble(&faces),
            alpha: None,
        })
    }

    /// Whether it is a [`cube`](Self::cube).
    pub fn is_cube(&self) -> bool {
        self.color.face_steps.is_some()
    }

    /// The width and the height of its largest level, in texels. Those of a cube map are of one face.
    pub fn size(&self) -> (u32, u32) {
        (self.color.widths[0] as u32, self.color.heights[0] as u32)
    }
}

/// What a texel's channel holds for each byte of a picture.
fn stored_values(encoding: Encoding) -> [u32; 256] {
    std::array::from_fn(|byte| {
        let linear = match encoding {
            Encoding::Srgb => linear_from_srgb(byte as u8),
            Encoding::Linear => byte as f32 / 255.0,
        };
        (linear.sqrt() * TEXEL_ONE + 0.5) as u32
    })
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Texture{:?}", self.size())
    }
}
