//! The pixels of a picture file, before they become a texture.

use std::io::Cursor;

use basisu::{DecodeFlags, TargetFormat, Transcoder};
use image::{ColorType, ImageDecoder, ImageFormat, ImageReader, Limits};

use crate::error::{Error, Result, bail, ensure};
use crate::limits;

const KTX2_SIGNATURE: &[u8] = b"\xabKTX 20\xbb";
/// Deflate packs at most 1,032 bytes into one, so even at a bit a pixel, a smaller file is not whole.
const MOST_PIXELS_IN_A_BYTE: u64 = 1032 * 8;
/// WebP and KTX2 can hold a plain picture of any size in a few bytes. Up to this many pixels are believed of them.
const FREE_PIXELS: u64 = 4096 * 4096;

/// RGBA, top row first.
#[derive(Clone)]
pub(crate) struct Picture {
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

    /// The format is told by the contents.
    pub fn decode(file: &[u8]) -> Result<Self> {
        if file.starts_with(KTX2_SIGNATURE) {
            return Self::decode_ktx2(file);
        }
        let unreadable = |cause: image::ImageError| Error::new(format_args!("not a readable picture: {cause}"));
        let format = format_of(file)?;
        let mut reader = ImageReader::with_format(Cursor::new(file), format);
        reader.no_limits();
        let mut decoder = reader.into_decoder().map_err(unreadable)?;
        let (width, height) = decoder.dimensions();
        check_size(
            file,
            width,
            height,
            if format == ImageFormat::WebP { FREE_PIXELS } else { 0 },
        )?;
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
        let pixels = image::DynamicImage::from_decoder(decoder).map_err(unreadable)?;
        Ok(Self::from_bytes(width, height, pixels.into_rgba8().into_raw()))
    }

    /// The largest level of a Basis Universal texture, which is what glTF keeps in KTX2.
    fn decode_ktx2(file: &[u8]) -> Result<Self> {
        let unreadable = |cause| {
            Error::new(format_args!(
                "not a readable KTX2 picture in Basis Universal's ETC1S or UASTC: {cause:?}"
            ))
        };
        let (width, height) = checked_ktx2_size(file)?;
        let transcoder = Transcoder::new(file).map_err(unreadable)?;
        let bytes = transcoder
            .transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE)
            .map_err(unreadable)?;
        ensure!(
            bytes.len() as u64 == 4 * u64::from(width * height),
            "its pixels do not fill {width}x{height}"
        );
        Ok(Self::from_bytes(width, height, bytes))
    }

    /// Refuses a size that is beyond the limit, or that so short a file cannot hold.
    pub fn check_size(file: &[u8], width: u32, height: u32) -> Result<()> {
        check_size(file, width, height, 0)
    }

    fn from_bytes(width: u32, height: u32, bytes: Vec<u8>) -> Self {
        let pixels = bytemuck::try_cast_vec(bytes).unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec());
        Self { width, height, pixels }
    }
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

/// The decoder takes memory on the header's word, so that is checked first.
fn checked_ktx2_size(file: &[u8]) -> Result<(u32, u32)> {
    const WIDTH_AT: usize = 20;
    const HEIGHT_AT: usize = 24;
    const LAYERS_AT: usize = 32;
    const FACES_AT: usize = 36;
    /// The length of the largest level, once Zstandard has unpacked it.
    const UNPACKED_LENGTH_AT: usize = 96;
    /// Pixels are kept in whole squares of this many a side, and never in more bytes than as RGBA.
    const BLOCK_SIDE: u32 = 4;

    let Some(unpacked) = file.get(UNPACKED_LENGTH_AT..).and_then(<[u8]>::first_chunk) else {
        bail!("its KTX2 header is truncated")
    };
    let word = |at: usize| u32::from_le_bytes(bytemuck::pod_read_unaligned(&file[at..at + size_of::<u32>()]));
    let (width, height) = (word(WIDTH_AT), word(HEIGHT_AT));
    check_size(file, width, height, FREE_PIXELS)?;
    ensure!(word(LAYERS_AT) <= 1 && word(FACES_AT) == 1, Unsupported: "a KTX2 array or cube map is not read");
    let most_bytes = 4 * u64::from(width.next_multiple_of(BLOCK_SIDE) * height.next_multiple_of(BLOCK_SIDE));
    let unpacked = u64::from_le_bytes(*unpacked);
    ensure!(
        unpacked <= most_bytes,
        "its KTX2 header claims {unpacked} bytes for {width}x{height} pixels"
    );
    Ok((width, height))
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
