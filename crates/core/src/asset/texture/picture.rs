//! The pixels of a picture, before they become a texture.

use crate::error::{Result, ensure};
use crate::limits;

/// The pixels of a picture, to be shown on the screen as they are.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// How many columns it has.
    pub width: u32,
    /// How many rows it has.
    pub height: u32,
    /// sRGB with straight alpha, top row first.
    pub pixels: Vec<[u8; 4]>,
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Picture({}, {})", self.width, self.height)
    }
}

impl Picture {
    /// It refuses pixels that do not fill the size.
    pub fn new(width: u32, height: u32, pixels: Vec<[u8; 4]>) -> Result<Self> {
        limits::check_image(width, height, limits::IMAGE_SIDE)?;
        ensure!(
            pixels.len() == (width * height) as usize,
            "{} pixels do not fill {width}x{height}",
            pixels.len()
        );
        Ok(Self { width, height, pixels })
    }
}

#[doc(hidden)]
impl Picture {
    /// One pixel.
    pub fn plain(color: [u8; 4]) -> Self {
        Self {
            width: 1,
            height: 1,
            pixels: vec![color],
        }
    }

    pub fn size(&self) -> [usize; 2] {
        [self.width as usize, self.height as usize]
    }

    pub fn white() -> Self {
        Self::plain([u8::MAX; 4])
    }

    /// Works out each pixel from those of other pictures at the same place. It is as large as the largest of them.
    pub fn merged<const N: usize>(pictures: [&Self; N], merge: impl Fn([[u8; 4]; N]) -> [u8; 4]) -> Self {
        let largest = pictures.iter().max_by_key(|picture| picture.pixels.len());
        let (width, height) = largest.map_or((1, 1), |picture| (picture.width, picture.height));
        let pixel = |x: u32, y: u32| {
            merge(pictures.map(|picture| {
                let own_x = x * picture.width / width;
                let own_y = y * picture.height / height;
                picture.pixels[(own_y * picture.width + own_x) as usize]
            }))
        };
        let pixels = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        Self {
            width,
            height,
            pixels: pixels.map(|(x, y)| pixel(x, y)).collect(),
        }
    }
}
