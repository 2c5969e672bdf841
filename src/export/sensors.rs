//! Depths, ids, normals and points, as NumPy arrays, PNG or PLY.

use std::io::{self, Write};
use std::path::Path;

use png::{BitDepth, ColorType};

use super::picture::write_png;
use super::{extension, replace_file};
use crate::error::{Error, Result};
use crate::render::{Framebuffer, normal_bytes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ArrayFormat {
    Npy,
    Png,
}

impl ArrayFormat {
    pub fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "npy" => Ok(Self::Npy),
            "png" => Ok(Self::Png),
            _ => Err(Error::new("a sensor image is written as .npy or .png").in_file(path)),
        }
    }
}

/// These need [`RenderSettings::sensors`](crate::render::RenderSettings::sensors) to have been on.
impl Framebuffer {
    /// Writes depths as `.npy` f32 metres, or as 16-bit `.png` millimetres that stop at 65535.
    pub fn save_depths(&self, path: impl AsRef<Path>) -> Result<()> {
        let (format, depths) = (ArrayFormat::of(path.as_ref())?, self.depths());
        let millimetres = |metres: &f32| if *metres == 0.0 { 0 } else { ((metres * 1000.0).round() as u16).max(1) };
        self.save_readings(path.as_ref(), |file| match format {
            ArrayFormat::Npy => self.write_npy(file, "<f4", "", depths.iter().map(|metres| metres.to_le_bytes())),
            ArrayFormat::Png => self.write_grey_png(file, depths.iter().map(millimetres)),
        })
    }

    /// Writes ids as `.npy` u32, or as 16-bit `.png` if they all fit.
    pub fn save_ids(&self, path: impl AsRef<Path>) -> Result<()> {
        let (format, ids) = (ArrayFormat::of(path.as_ref())?, self.ids());
        if let Some(id) = ids.iter().find(|id| format == ArrayFormat::Png && **id > u16::MAX.into()) {
            return Err(Error::new(format_args!("id {id} does not fit a 16-bit PNG; write .npy instead")).in_file(path));
        }
        self.save_readings(path.as_ref(), |file| match format {
            ArrayFormat::Npy => self.write_npy(file, "<u4", "", ids.iter().map(|id| id.to_le_bytes())),
            ArrayFormat::Png => self.write_grey_png(file, ids.iter().map(|id| *id as u16)),
        })
    }

    /// Writes view-space normals as `.npy` f32 triples, or as an RGB `.png` that is black where nothing is.
    pub fn save_normals(&self, path: impl AsRef<Path>) -> Result<()> {
        let (format, normals) = (ArrayFormat::of(path.as_ref())?, self.normals());
        let bytes = |normal: &[f32; 3]| if *normal == [0.0; 3] { [0; 3] } else { normal_bytes(*normal) };
        self.save_readings(path.as_ref(), |file| match format {
            ArrayFormat::Npy => {
                self.write_npy(file, "<f4", ", 3", normals.as_flattened().iter().map(|part| part.to_le_bytes()))
            }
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
        self.save_readings(path.as_ref(), |file| {
            writeln!(file, "ply\nformat binary_little_endian 1.0\nelement vertex {}", self.points().count())?;
            for (kind, names) in
                [("double", ["x", "y", "z"]), ("float", ["nx", "ny", "nz"]), ("uchar", ["red", "green", "blue"])]
            {
                names.iter().try_for_each(|name| writeln!(file, "property {kind} {name}"))?;
            }
            writeln!(file, "end_header")?;
            self.points().try_for_each(|(position, normal, color)| {
                file.write_all(position.to_array().map(f64::to_le_bytes).as_flattened())?;
                file.write_all(normal.to_array().map(f32::to_le_bytes).as_flattened())?;
                file.write_all(&color[..3])
            })
        })
    }

    fn save_readings(&self, path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        match self.readings.is_empty() {
            true => {
                Err(Error::new("this frame has no sensor images; turn `sensors` on before drawing it").in_file(path))
            }
            false => replace_file(path, contents),
        }
    }

    fn write_npy(
        &self,
        file: &mut dyn Write,
        kind: &str,
        more_axes: &str,
        mut values: impl Iterator<Item = [u8; 4]>,
    ) -> io::Result<()> {
        let header = format!(
            "{{'descr': '{kind}', 'fortran_order': False, 'shape': ({}, {}{more_axes}), }}",
            self.size[1], self.size[0]
        );
        // Ten bytes and a header of 118 put the data at a multiple of 64.
        file.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
        writeln!(file, "{header:117}")?;
        values.try_for_each(|value| file.write_all(&value))
    }

    fn write_grey_png(&self, file: &mut dyn Write, values: impl Iterator<Item = u16>) -> io::Result<()> {
        write_png(
            file,
            self.size,
            ColorType::Grayscale,
            BitDepth::Sixteen,
            &values.flat_map(u16::to_be_bytes).collect::<Vec<_>>(),
        )
    }
}
