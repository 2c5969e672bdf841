//! Depths, ids, normals and points, as NumPy arrays, PNG or PLY.

use std::io::{self, Write};
use std::path::Path;

use armillary_raster::false_color::normal_bytes;
use png::{BitDepth, ColorType};

use super::picture::write_png;
use super::{extension, replace_file};
use crate::error::{Error, ErrorKind, Result, bail};
use crate::render::{Framebuffer, Output};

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
    /// Writes any output as `.npy`, or as `.png` if it has a form in whole numbers.
    pub fn save_output(&self, output: Output, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let format = ArrayFormat::of(path)?;
        let bits = self.output(output);
        if format == ArrayFormat::Npy {
            return save_image(bits, path, |file| {
                write_npy(file, self.size, (output.channels(), output.dtype()), bits)
            });
        }
        let (color, depth, bytes) = self.whole_numbers(output).map_err(|error| error.in_file(path))?;
        save_image(bits, path, |file| write_png(file, self.size, color, depth, &bytes))
    }

    /// Writes depths as `.npy` f32 metres, or as 16-bit `.png` millimetres that stop at 65535.
    pub fn save_depths(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_output(Output::Depths, path)
    }

    /// Writes ids as `.npy` u32, or as 16-bit `.png` if they all fit.
    pub fn save_ids(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_output(Output::Ids, path)
    }

    /// Writes view-space normals as `.npy` f32 triples, or as an RGB `.png` that is black where nothing is.
    pub fn save_normals(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_output(Output::Normals, path)
    }

    /// Writes [`points`](Self::points) as a binary PLY file.
    pub fn save_points(&self, path: impl AsRef<Path>) -> Result<()> {
        save_image(self.outputs.depths(), path.as_ref(), |file| {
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

    /// An output as the samples of a PNG.
    fn whole_numbers(&self, output: Output) -> Result<(ColorType, BitDepth, Vec<u8>)> {
        let grey = |bytes| (ColorType::Grayscale, BitDepth::Sixteen, bytes);
        match output {
            Output::Depths => {
                // 0 stands for nothing, so the nearest surface is still a millimetre away.
                let millimetres = |metres: &f32| ((metres * 1000.0).round() as u16).max(u16::from(*metres != 0.0));
                Ok(grey(
                    self.outputs
                        .depths()
                        .iter()
                        .map(millimetres)
                        .flat_map(u16::to_be_bytes)
                        .collect(),
                ))
            }
            Output::Ids => {
                let ids = self.outputs.ids();
                if let Some(id) = ids.iter().find(|id| **id > u16::MAX.into()) {
                    bail!(LimitExceeded: "id {id} does not fit a 16-bit PNG; write .npy instead");
                }
                Ok(grey(ids.iter().flat_map(|id| (*id as u16).to_be_bytes()).collect()))
            }
            Output::Normals => {
                let bytes = |normal: &[f32; 3]| {
                    if *normal == [0.0; 3] {
                        [0; 3]
                    } else {
                        normal_bytes(*normal)
                    }
                };
                Ok((
                    ColorType::Rgb,
                    BitDepth::Eight,
                    self.outputs.normals().iter().flat_map(bytes).collect(),
                ))
            }
            _ => bail!(Unsupported: "`{}` is written only as .npy", output.name()),
        }
    }
}

/// Each pixel has so many 32-bit numbers, of NumPy's type `dtype`.
pub(super) fn write_npy(
    file: &mut dyn Write,
    [width, height]: [u32; 2],
    (channels, dtype): (usize, &str),
    bits: &[u32],
) -> io::Result<()> {
    let shape = match channels {
        1 => format!("({height}, {width})"),
        channels => format!("({height}, {width}, {channels})"),
    };
    let header = format!("{{'descr': '<{dtype}', 'fortran_order': False, 'shape': {shape}, }}");
    file.write_all(NPY_START)?;
    writeln!(file, "{header:NPY_HEADER_WIDTH$}")?;
    bits.iter().try_for_each(|bits| file.write_all(&bits.to_le_bytes()))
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
