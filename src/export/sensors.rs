//! Depths, ids, normals and points, as NumPy arrays, PNG or PLY.

use std::io::{self, Write};
use std::path::Path;

use png::{BitDepth, ColorType};

use super::picture::write_png;
use super::{extension, replace_file};
use crate::error::{Error, ErrorKind, Result};
use crate::render::{Framebuffer, normal_bytes};

/// The start of a `.npy` file of version 1.0: its signature, the version, and 118 for the length of its header.
const NPY_START: &[u8] = b"\x93NUMPY\x01\x00\x76\x00";
/// With the start and a line end, this puts the data at a multiple of 64 bytes.
const NPY_HEADER_WIDTH: usize = 117;

/// How a sensor image is encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArrayFormat {
    /// NumPy's own format, which holds every value exactly.
    Npy,
    /// A PNG of whole numbers.
    Png,
}

impl ArrayFormat {
    /// The format that a path's extension asks for.
    pub fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "npy" => Ok(Self::Npy),
            "png" => Ok(Self::Png),
            _ => Err(Error::new("a sensor image is written as .npy or .png")
                .with_kind(ErrorKind::Unsupported)
                .in_file(path)),
        }
    }
}

/// Each needs its image to have been drawn. For the main picture, turn on
/// [`RenderSettings::sensors`](crate::render::RenderSettings::sensors).
impl Framebuffer {
    /// Writes depths as `.npy` f32 metres, or as 16-bit `.png` millimetres that stop at 65535.
    pub fn save_depths(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = ArrayFormat::of(path.as_ref())?;
        let depths = &self.depths;
        // 0 stands for nothing, so the nearest surface is still a millimetre away.
        let millimetres = |metres: &f32| {
            if *metres == 0.0 {
                0
            } else {
                ((metres * 1000.0).round() as u16).max(1)
            }
        };
        save_image(depths, path.as_ref(), |file| match format {
            ArrayFormat::Npy => self.write_npy(file, "<f4", "", depths.iter().map(|metres| metres.to_le_bytes())),
            ArrayFormat::Png => self.write_grey_png(file, depths.iter().map(millimetres)),
        })
    }

    /// Writes ids as `.npy` u32, or as 16-bit `.png` if they all fit.
    pub fn save_ids(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = ArrayFormat::of(path.as_ref())?;
        let ids = &self.ids;
        if format == ArrayFormat::Png
            && let Some(id) = ids.iter().find(|id| **id > u16::MAX.into())
        {
            let error = Error::new(format_args!("id {id} does not fit a 16-bit PNG; write .npy instead"));
            return Err(error.with_kind(ErrorKind::LimitExceeded).in_file(path));
        }
        save_image(ids, path.as_ref(), |file| match format {
            ArrayFormat::Npy => self.write_npy(file, "<u4", "", ids.iter().map(|id| id.to_le_bytes())),
            ArrayFormat::Png => self.write_grey_png(file, ids.iter().map(|id| *id as u16)),
        })
    }

    /// Writes view-space normals as `.npy` f32 triples, or as an RGB `.png` that is black where nothing is.
    pub fn save_normals(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = ArrayFormat::of(path.as_ref())?;
        let normals = &self.normals;
        let bytes = |normal: &[f32; 3]| {
            if *normal == [0.0; 3] {
                [0; 3]
            } else {
                normal_bytes(*normal)
            }
        };
        save_image(normals, path.as_ref(), |file| match format {
            ArrayFormat::Npy => self.write_npy(
                file,
                "<f4",
                ", 3",
                normals.as_flattened().iter().map(|part| part.to_le_bytes()),
            ),
            ArrayFormat::Png => write_png(
                file,
                self.size,
                ColorType::Rgb,
                BitDepth::Eight,
                &normals.iter().flat_map(bytes).collect::<Vec<_>>(),
            ),
        })
    }

    /// Writes [`points`](Self::points) as a binary PLY file.
    pub fn save_points(&self, path: impl AsRef<Path>) -> Result<()> {
        save_image(&self.depths, path.as_ref(), |file| {
            writeln!(
                file,
                "ply\nformat binary_little_endian 1.0\nelement vertex {}",
                self.points().count()
            )?;
            let properties = [
                ("double", ["x", "y", "z"]),
                ("float", ["nx", "ny", "nz"]),
                ("uchar", ["red", "green", "blue"]),
            ];
            for (kind, names) in properties {
                for name in names {
                    writeln!(file, "property {kind} {name}")?;
                }
            }
            writeln!(file, "end_header")?;
            for (position, normal, [red, green, blue, _]) in self.points() {
                file.write_all(position.to_array().map(f64::to_le_bytes).as_flattened())?;
                file.write_all(normal.to_array().map(f32::to_le_bytes).as_flattened())?;
                file.write_all(&[red, green, blue])?;
            }
            Ok(())
        })
    }

    fn write_npy(
        &self,
        file: &mut dyn Write,
        kind: &str,
        more_axes: &str,
        values: impl Iterator<Item = [u8; 4]>,
    ) -> io::Result<()> {
        let header = format!(
            "{{'descr': '{kind}', 'fortran_order': False, 'shape': ({}, {}{more_axes}), }}",
            self.size[1], self.size[0]
        );
        file.write_all(NPY_START)?;
        writeln!(file, "{header:NPY_HEADER_WIDTH$}")?;
        for value in values {
            file.write_all(&value)?;
        }
        Ok(())
    }

    fn write_grey_png(&self, file: &mut dyn Write, values: impl Iterator<Item = u16>) -> io::Result<()> {
        let bytes: Vec<u8> = values.flat_map(u16::to_be_bytes).collect();
        write_png(file, self.size, ColorType::Grayscale, BitDepth::Sixteen, &bytes)
    }
}

fn save_image<T>(image: &[T], path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    if image.is_empty() {
        return Err(Error::new(
            "this frame has no such sensor image; ask for it, or turn `sensors` on, before drawing",
        )
        .in_file(path));
    }
    replace_file(path, contents)
}
