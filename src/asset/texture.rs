//! Pictures that are laid on surfaces, stored in the form that the sampler reads fastest.

use std::io::Cursor;

use image::{ImageDecoder, ImageFormat, ImageReader, Limits};
use rayon::prelude::*;

use super::linear_from_srgb;
use crate::error::{Error, Result, ensure};
use crate::limits;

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
        limits::check_image(width, height, limits::IMAGE_SIDE)?;
        let size = [width as usize, height as usize];
        ensure!(
            pixels.len() == size[0] * size[1],
            "{} pixels do not fill {width}x{height}",
            pixels.len()
        );
        let color = stored_values(encoding);
        let alpha = stored_values(Encoding::Linear);
        let pack = |[red, green, blue, _]: [u8; 4]| {
            color[red as usize] | color[green as usize] << GREEN_SHIFT | color[blue as usize] << BLUE_SHIFT
        };
        let has_alpha = pixels.iter().any(|pixel| pixel[3] < 255);
        Ok(Self {
            color: Pyramid::new(size, pixels, pack),
            alpha: has_alpha.then(|| Pyramid::new(size, pixels, |pixel| alpha[pixel[3] as usize])),
        })
    }

    /// From the bytes of a PNG, JPEG, TGA, BMP or GIF file.
    pub fn decode(file: &[u8], encoding: Encoding) -> Result<Self> {
        let unreadable = |cause: image::ImageError| Error::new(format_args!("not a readable picture: {cause}"));
        let format = format_of(file)?;
        let mut reader = ImageReader::with_format(Cursor::new(file), format);
        reader.no_limits();
        let mut decoder = reader.into_decoder().map_err(unreadable)?;
        let (width, height) = decoder.dimensions();
        limits::check_image(width, height, limits::IMAGE_SIDE)?;
        // Deflate packs at most 1,032 bytes into one, so even at a bit a pixel, a smaller file is not whole.
        const MOST_PIXELS_IN_A_BYTE: u64 = 1032 * 8;
        let whole = u64::from(width) * u64::from(height) <= file.len() as u64 * MOST_PIXELS_IN_A_BYTE;
        ensure!(
            whole,
            "{} bytes cannot hold the {width}x{height} pixels that the file claims",
            file.len()
        );
        if format == ImageFormat::Gif {
            // Its frame claims a size of its own, which the checks above do not see.
            let mut room = Limits::no_limits();
            room.max_alloc = Some(decoder.total_bytes());
            decoder.set_limits(room).map_err(unreadable)?;
        }
        let pixels = image::DynamicImage::from_decoder(decoder)
            .map_err(unreadable)?
            .into_rgba8();
        Self::new(width, height, pixels.as_raw().as_chunks().0, encoding)
    }

    /// The width and the height of its largest level, in texels.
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

fn format_of(file: &[u8]) -> Result<ImageFormat> {
    // TGA has no signature, but its second and third bytes take few values.
    if let [_, 0 | 1, 1..=3 | 9..=11, ..] = file {
        return Ok(ImageFormat::Tga);
    }
    let known = image::guess_format(file).ok().filter(ImageFormat::reading_enabled);
    known.ok_or_else(|| Error::new("it is not a PNG, JPEG, TGA, BMP or GIF picture"))
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Texture{:?}", self.size())
    }
}

// A texel.
//
//    29      20 19      10 9        0
//   +----------+----------+----------+
//   |   blue   |  green   |   red    |
//   +----------+----------+----------+
pub(crate) const CHANNEL_BITS: u32 = 10;
const CHANNEL_MASK: u32 = (1 << CHANNEL_BITS) - 1;
const GREEN_SHIFT: u32 = CHANNEL_BITS;
const BLUE_SHIFT: u32 = 2 * CHANNEL_BITS;
/// The stored value of full intensity.
pub(crate) const TEXEL_ONE: f32 = CHANNEL_MASK as f32;

/// Enough for the largest texture, and as many as one vector can look up.
const MOST_LEVELS: usize = 16;
/// 2²³. Adding it to a small float leaves the nearest whole number in the low bits.
const ROUNDER: f32 = 8_388_608.0;

/// Every mip level of three channels.
///
/// A channel is the square root of its linear value in ten bits: finer than any sRGB step, and one multiplication from
/// linear light. Each level repeats its first column and row at its far side, so a 2x2 footprint never wraps.
pub(crate) struct Pyramid {
    pub texels: Vec<u32>,
    pub starts: [i32; MOST_LEVELS],
    pub widths: [f32; MOST_LEVELS],
    pub heights: [f32; MOST_LEVELS],
    pub last_level: usize,
}

impl Pyramid {
    fn new(size: [usize; 2], pixels: &[[u8; 4]], pack: impl Fn([u8; 4]) -> u32 + Sync) -> Self {
        let last_level = size[0].max(size[1]).ilog2() as usize;
        let sizes: [[usize; 2]; MOST_LEVELS] = std::array::from_fn(|level| size.map(|side| (side >> level).max(1)));
        let area = |[width, height]: &[usize; 2]| (width + 1) * (height + 1);
        let starts: [usize; MOST_LEVELS] = std::array::from_fn(|level| sizes[..level].iter().map(area).sum());
        let mut texels = vec![0; starts[last_level] + area(&sizes[last_level])];
        for level in 0..=last_level {
            let (finer, rest) = texels.split_at_mut(starts[level]);
            let [width, height] = sizes[level];
            let rows = rest[..area(&sizes[level])].par_chunks_mut(width + 1).with_min_len(64);
            rows.enumerate().for_each(|(y, row)| {
                let y = y % height;
                if level == 0 {
                    for (texel, pixel) in row.iter_mut().zip(&pixels[y * width..][..width]) {
                        *texel = pack(*pixel);
                    }
                } else {
                    let above = level - 1;
                    halve(&finer[starts[above]..], sizes[above], y * sizes[above][1] / height, row);
                }
                row[width] = row[0];
            });
        }
        let widths = sizes.map(|size| size[0] as f32);
        let heights = sizes.map(|size| size[1] as f32);
        Self {
            texels,
            starts: starts.map(|start| start as i32),
            widths,
            heights,
            last_level,
        }
    }
}

impl Pyramid {
    /// The first channel of a texel of the largest level, in linear light.
    pub fn first_channel(&self, x: usize, y: usize) -> f32 {
        let row_length = self.widths[0] as usize + 1;
        let root = (self.texels[y * row_length + x] & CHANNEL_MASK) as f32 / TEXEL_ONE;
        root * root
    }
}

/// Averages rows `y` and `y + 1` of a level, two texels at a time, in linear light.
fn halve(finer: &[u32], [width, _]: [usize; 2], y: usize, row: &mut [u32]) {
    let [upper, lower] = [y, y + 1].map(|y| finer[y * (width + 1)..][..=width].as_chunks::<2>().0);
    for ((texel, upper), lower) in row.iter_mut().zip(upper).zip(lower) {
        let channel = |shift: u32| {
            let square = |texel: u32| ((texel >> shift & CHANNEL_MASK) as i32 as f32).powi(2);
            let mean = (square(upper[0]) + square(upper[1]) + square(lower[0]) + square(lower[1])) / 4.0;
            ((mean.sqrt() + ROUNDER).to_bits() & CHANNEL_MASK) << shift
        };
        *texel = channel(0) | channel(GREEN_SHIFT) | channel(BLUE_SHIFT);
    }
}
