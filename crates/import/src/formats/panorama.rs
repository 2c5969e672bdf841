//! Panoramas from files.

use std::io::Cursor;
use std::path::Path;

use armillary_core::asset::{EnvironmentMap, Picture, linear_from_srgb};
use armillary_core::error::{Error, Result};
use exr::meta::MetaData;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

/// Radiance's files start with `#?` and the name of whichever program wrote them.
const RADIANCE_SIGNATURE: &[u8] = b"#?";
const EXR_SIGNATURE: &[u8] = b"\x76\x2f\x31\x01";

/// From the bytes of a Radiance HDR or an OpenEXR file. Any picture that a texture takes will do too, as sRGB.
pub fn decode(file: &[u8]) -> Result<EnvironmentMap> {
    let unreadable = |cause: image::ImageError| Error::new(format_args!("not a readable panorama: {cause}"));
    if file.starts_with(RADIANCE_SIGNATURE) {
        let decoder = image::codecs::hdr::HdrDecoder::new_nonstrict(file).map_err(unreadable)?;
        return read(decoder, file, unreadable);
    }
    if file.starts_with(EXR_SIGNATURE) {
        check_stored_sizes(file)?;
        let mut reader = ImageReader::with_format(Cursor::new(file), ImageFormat::OpenExr);
        reader.no_limits();
        return read(reader.into_decoder().map_err(unreadable)?, file, unreadable);
    }
    let picture = Picture::decode(file).map_err(|error| error.within("it is neither Radiance HDR nor OpenEXR"))?;
    let linear = |[red, green, blue, _]: &[u8; 4]| [*red, *green, *blue].map(linear_from_srgb);
    let pixels: Vec<[f32; 3]> = picture.pixels.iter().map(linear).collect();
    EnvironmentMap::new(picture.width, picture.height, &pixels)
}

fn read(
    decoder: impl ImageDecoder,
    file: &[u8],
    unreadable: impl Fn(image::ImageError) -> Error,
) -> Result<EnvironmentMap> {
    let (width, height) = decoder.dimensions();
    EnvironmentMap::check_shape(width, height)?;
    Picture::check_size(file, width, height)?;
    let pixels = DynamicImage::from_decoder(decoder).map_err(unreadable)?.into_rgb32f();
    EnvironmentMap::new(width, height, pixels.as_chunks().0)
}

/// An EXR may store more pixels than it shows, and its decoder takes memory for those on the header's word.
fn check_stored_sizes(file: &[u8]) -> Result<()> {
    // Any other fault is left for the decoder to explain.
    let headers = MetaData::read_from_buffered(file, false).map(|meta| meta.headers);
    for header in headers.unwrap_or_default() {
        for size in [header.layer_size, header.max_block_pixel_size()] {
            let side = |pixels: usize| u32::try_from(pixels).unwrap_or(u32::MAX);
            Picture::check_size(file, side(size.width()), side(size.height()))?;
        }
    }
    Ok(())
}

impl crate::Files {
    /// Reads a file that [`decode`] takes.
    pub fn panorama(&self, path: &Path) -> Result<EnvironmentMap> {
        decode(&self.bytes(path)?).map_err(|error| error.in_contents_of(path))
    }
}
