//! Colour pictures, as PNG or JPEG.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{extension, replace_file};
use crate::error::{Error, ErrorKind, Result};
use crate::render::Framebuffer;

const JPEG_QUALITY: u8 = 92;
const NO_COLOR: &str = "this frame has no colour image";

/// How a colour picture is encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureFormat {
    /// Exact, with alpha.
    Png,
    /// Smaller, and without alpha.
    Jpeg,
}

impl PictureFormat {
    /// The format that a path's extension asks for. A path with none gets PNG.
    pub fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "png" | "" => Ok(Self::Png),
            "jpg" | "jpeg" => Ok(Self::Jpeg),
            _ => Err(Error::new("a picture is written as .png or .jpg")
                .with_kind(ErrorKind::Unsupported)
                .in_file(path)),
        }
    }
}

impl Framebuffer {
    /// Writes the picture as `.png`, or as `.jpg` without its alpha.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = PictureFormat::of(path.as_ref())?;
        if self.pixels.is_empty() {
            return Err(Error::new(NO_COLOR).in_file(path));
        }
        replace_file(path.as_ref(), |file| self.encode(file, format))
    }

    /// Writes the picture to anything that takes bytes, such as a `Vec<u8>` or a socket.
    pub fn encode(&self, mut out: impl Write, format: PictureFormat) -> io::Result<()> {
        if self.pixels.is_empty() {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, NO_COLOR));
        }
        write_picture(&mut out, format, self.size, &self.pixels)
    }
}

pub(crate) fn write_picture(
    out: &mut dyn Write,
    format: PictureFormat,
    size: [u32; 2],
    pixels: &[[u8; 4]],
) -> io::Result<()> {
    match format {
        PictureFormat::Png => write_png(
            out,
            size,
            png::ColorType::Rgba,
            png::BitDepth::Eight,
            pixels.as_flattened(),
        ),
        PictureFormat::Jpeg => {
            let rgb: Vec<u8> = pixels
                .iter()
                .flat_map(|[red, green, blue, _]| [*red, *green, *blue])
                .collect();
            let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(out, JPEG_QUALITY);
            encoder
                .encode(&rgb, size[0], size[1], image::ExtendedColorType::Rgb8)
                .map_err(io::Error::other)
        }
    }
}

pub(super) fn begin_png(
    out: &mut dyn Write,
    [width, height]: [u32; 2],
    color: png::ColorType,
    depth: png::BitDepth,
) -> io::Result<png::Writer<&mut dyn Write>> {
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(color);
    encoder.set_depth(depth);
    encoder.set_compression(png::Compression::Fast);
    Ok(encoder.write_header()?)
}

pub(super) fn write_png(
    out: &mut dyn Write,
    size: [u32; 2],
    color: png::ColorType,
    depth: png::BitDepth,
    bytes: &[u8],
) -> io::Result<()> {
    let mut writer = begin_png(out, size, color, depth)?;
    writer.write_image_data(bytes)?;
    Ok(writer.finish()?)
}

/// A name in the current folder for a picture of a scene, which no file has yet.
pub fn unused_picture_name(scene: &Path) -> PathBuf {
    let stem = scene.file_stem().unwrap_or_default().to_string_lossy();
    let name = |number: u32| PathBuf::from(format!("armillary-{stem}-{number}.png"));
    (1..u32::MAX)
        .map(name)
        .find(|path| !path.exists())
        .unwrap_or_else(|| name(0))
}
