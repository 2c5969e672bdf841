//! Reads picture files.

#[cfg(feature = "ktx2")]
mod ktx2;
mod turns;

use std::io::Cursor;

use image::metadata::Orientation;
use image::{ColorType, DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits, RgbaImage};

use super::{Encoding, Picture, Texture, shared_color};
use crate::error::{Error, Result, ensure};
use crate::limits;
use crate::memory::{Room, room_for};

const KTX2_SIGNATURE: &[u8] = b"\xabKTX 20\xbb";
/// Deflate packs at most 1,032 bytes into one, so even at a bit a pixel, a smaller file is not whole.
const MOST_PIXELS_IN_A_BYTE: u64 = 1032 * 8;
/// WebP and KTX2 can hold a plain picture of any size in a few bytes. Up to this many pixels are believed of them.
const FREE_PIXELS: u64 = 4096 * 4096;
/// A progressive JPEG holds two bytes for each sample until its last scan.
const WORKING_COPIES: usize = 2;

impl Texture {
    /// From the bytes of a PNG, JPEG, WebP, KTX2, TGA, BMP or GIF file.
    pub fn decode(file: &[u8], encoding: Encoding) -> Result<Self> {
        let decode = || Picture::decode(file).and_then(|picture| Ok((shared_color(&picture, encoding)?, picture)));
        let (color, picture) = turns::in_turn(decode)?;
        Self::completed(picture.size(), &[&picture.pixels], encoding, color)
    }
}

impl Picture {
    /// From the bytes of a PNG, JPEG, WebP, KTX2, TGA, BMP or GIF file. The format is told by the contents.
    pub fn decode(file: &[u8]) -> Result<Self> {
        #[cfg(feature = "ktx2")]
        if file.starts_with(KTX2_SIGNATURE) {
            return ktx2::decode(file);
        }
        let (format, mut decoder) = open(file)?;
        let (width, height) = decoder.dimensions();
        // Most pictures are decoded in place. Any other needs room for its own layout, or for its decoder's work.
        let is_in_place = matches!(decoder.color_type(), ColorType::Rgb8 | ColorType::Rgba8);
        let copies = usize::from(!is_in_place) + if format == ImageFormat::Png { 0 } else { WORKING_COPIES };
        let _room = room_for_pixels(width, height, copies * decoder.total_bytes() as usize)?;
        if format == ImageFormat::Gif {
            // Its frame claims a size of its own, which the check above does not see.
            let mut room = Limits::no_limits();
            room.max_alloc = Some(decoder.total_bytes());
            decoder.set_limits(room).map_err(unreadable)?;
        }
        if decoder.color_type() == ColorType::Rgb8 {
            let pixels = read_rgb(decoder).map_err(unreadable)?;
            return Ok(Self { width, height, pixels });
        }
        let pixels = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
        Ok(Self::from_bytes(width, height, pixels.into_rgba8().into_raw()))
    }

    /// [`decode`](Self::decode), turned as the file's Exif tag says that the camera was held. Textures ignore that tag.
    pub fn decode_upright(file: &[u8]) -> Result<Self> {
        let picture = Self::decode(file)?;
        let tag = open(file).ok().and_then(|(_, mut decoder)| decoder.orientation().ok());
        let Some(orientation) = tag.filter(|tag| *tag != Orientation::NoTransforms) else {
            return Ok(picture);
        };
        let _room = room_for_pixels(picture.width, picture.height, 0)?;
        let stored = RgbaImage::from_raw(picture.width, picture.height, picture.pixels.into_flattened());
        let mut upright = DynamicImage::from(stored.unwrap_or_default());
        upright.apply_orientation(orientation);
        Ok(Self::from_bytes(
            upright.width(),
            upright.height(),
            upright.into_bytes(),
        ))
    }

    /// The width and the height of a file that [`decode`](Self::decode) takes, from its header alone.
    #[doc(hidden)]
    pub fn measure(file: &[u8]) -> Result<(u32, u32)> {
        #[cfg(feature = "ktx2")]
        if file.starts_with(KTX2_SIGNATURE) {
            return ktx2::checked_size(file);
        }
        Ok(open(file)?.1.dimensions())
    }

    /// Refuses a size that is beyond the limit, or that so short a file cannot hold.
    #[doc(hidden)]
    pub fn check_size(file: &[u8], width: u32, height: u32) -> Result<()> {
        check_size(file, width, height, 0)
    }

    fn from_bytes(width: u32, height: u32, bytes: Vec<u8>) -> Self {
        let pixels = bytemuck::try_cast_vec(bytes).unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec());
        Self { width, height, pixels }
    }
}

fn unreadable(cause: image::ImageError) -> Error {
    Error::new(format_args!("not a readable picture: {cause}"))
}

/// Reads the header, and checks the size that it claims.
fn open(file: &[u8]) -> Result<(ImageFormat, impl ImageDecoder)> {
    ensure!(!file.starts_with(KTX2_SIGNATURE), Unsupported: "a KTX2 picture needs the `ktx2` feature");
    let format = format_of(file)?;
    let mut reader = ImageReader::with_format(Cursor::new(file), format);
    reader.no_limits();
    let decoder = reader.into_decoder().map_err(unreadable)?;
    let (width, height) = decoder.dimensions();
    let free_pixels = if format == ImageFormat::WebP { FREE_PIXELS } else { 0 };
    check_size(file, width, height, free_pixels)?;
    Ok((format, decoder))
}

fn room_for_pixels(width: u32, height: u32, more_bytes: usize) -> Result<Room> {
    let bytes = (width * height) as usize * size_of::<[u8; 4]>() + more_bytes;
    room_for(bytes, format_args!("a picture of {width}x{height}"))
}

/// Decodes into the front of the pixels, and spreads that out from the back, so that there is never a second copy.
fn read_rgb(decoder: impl ImageDecoder) -> image::ImageResult<Vec<[u8; 4]>> {
    /// glibc keeps any smaller block for its thread when it is freed. Room that is never touched costs nothing.
    const PIXELS_GIVEN_BACK: usize = (32 << 20) / 4;
    const LARGE: usize = PIXELS_GIVEN_BACK / 4;

    let count = decoder.total_bytes() as usize / 3;
    let mut pixels = Vec::with_capacity(if count < LARGE {
        count
    } else {
        count.max(PIXELS_GIVEN_BACK)
    });
    pixels.resize(count, [0; 4]);
    let bytes = pixels.as_flattened_mut();
    decoder.read_image(&mut bytes[..3 * count])?;
    for pixel in (0..count).rev() {
        let rgb = &bytes[3 * pixel..][..3];
        let rgba = [rgb[0], rgb[1], rgb[2], u8::MAX];
        bytes[4 * pixel..][..4].copy_from_slice(&rgba);
    }
    Ok(pixels)
}

fn check_size(file: &[u8], width: u32, height: u32, free_pixels: u64) -> Result<()> {
    limits::check_image(width, height, limits::IMAGE_SIDE)?;
    ensure!(
        u64::from(width * height) <= free_pixels + file.len() as u64 * MOST_PIXELS_IN_A_BYTE,
        "{} bytes cannot hold the {width}x{height} pixels that the file claims",
        file.len()
    );
    Ok(())
}

fn format_of(file: &[u8]) -> Result<ImageFormat> {
    // TGA has no signature, but its second and third bytes take few values.
    if let [_, 0 | 1, 1..=3 | 9..=11, ..] = file {
        return Ok(ImageFormat::Tga);
    }
    let known = image::guess_format(file).ok().filter(ImageFormat::reading_enabled);
    known.ok_or_else(|| Error::new("it is not a PNG, JPEG, TGA, BMP or GIF picture, nor WebP or KTX2"))
}
