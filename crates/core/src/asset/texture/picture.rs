//! The pixels of a picture, before they become a texture.

/// RGBA, top row first.
#[derive(Clone)]
#[doc(hidden)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<[u8; 4]>,
}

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
