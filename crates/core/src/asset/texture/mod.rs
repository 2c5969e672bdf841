//! Pictures that are laid on surfaces, stored in the form that the sampler reads fastest.

mod cube;
#[cfg(feature = "decode")]
mod decode;
mod mips;
mod picture;
mod pyramid;
mod strips;
#[doc(hidden)]
pub mod texel;

pub use picture::Picture;
#[doc(hidden)]
pub use pyramid::{Pyramid, RIMS};
#[doc(hidden)]
pub use strips::STRIP;

use super::linear_from_srgb;
use crate::error::{Result, ensure};
use crate::limits;
use crate::memory::{Room, room_for};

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
    #[doc(hidden)]
    pub color: Pyramid,
    /// In the first channel; absent when the picture is opaque.
    #[doc(hidden)]
    pub alpha: Option<Pyramid>,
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
        Self::completed(size, levels, encoding, None)
    }

    #[doc(hidden)]
    pub fn of(picture: &Picture, encoding: Encoding) -> Result<Self> {
        match shared_color(picture, encoding)? {
            None => Self::new(picture.width, picture.height, &picture.pixels, encoding),
            color => Self::completed(picture.size(), &[&picture.pixels], encoding, color),
        }
    }

    /// From levels whose sizes are known to be right, and their colours if those have been made already.
    fn completed(size: [usize; 2], levels: &[&[[u8; 4]]], encoding: Encoding, color: Option<Pyramid>) -> Result<Self> {
        let alpha = stored_values(Encoding::Linear).map(|root| texel::packed([root, 0, 0]));
        let has_alpha = levels[0].iter().any(|pixel| pixel[3] < 255);
        let _room = room_for_pyramids(size, usize::from(color.is_none()) + usize::from(has_alpha))?;
        Ok(Self {
            color: color.unwrap_or_else(|| Pyramid::new(size, levels, color_packer(encoding))),
            alpha: has_alpha.then(|| Pyramid::new(size, levels, |pixel| alpha[pixel[3] as usize])),
        })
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
        let _room = room_for_pyramids([side as usize; 2], faces.len())?;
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

fn room_for_pyramids([width, height]: [usize; 2], count: usize) -> Result<Room> {
    // The mip levels add a third.
    let bytes = count * width * height * size_of::<u32>() * 4 / 3;
    room_for(bytes, format_args!("a texture of {width}x{height}"))
}

fn shared_color(picture: &Picture, encoding: Encoding) -> Result<Option<Pyramid>> {
    let _room = room_for_pyramids(picture.size(), 1)?;
    Ok(Pyramid::shared(picture.size(), &picture.pixels, color_packer(encoding)))
}

fn color_packer(encoding: Encoding) -> impl Fn([u8; 4]) -> u32 + Sync {
    let stored = stored_values(encoding);
    move |[red, green, blue, _]| texel::packed([stored[red as usize], stored[green as usize], stored[blue as usize]])
}

/// What a texel's channel holds for each byte of a picture.
fn stored_values(encoding: Encoding) -> [u32; 256] {
    std::array::from_fn(|byte| {
        let linear = match encoding {
            Encoding::Srgb => linear_from_srgb(byte as u8),
            Encoding::Linear => byte as f32 / 255.0,
        };
        (linear.sqrt() * texel::ONE as f32 + 0.5) as u32
    })
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Texture{:?}", self.size())
    }
}
