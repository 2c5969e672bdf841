//! Pictures that come in, as textures, photographs and panoramas, and those that go out as PNG files.

use armillary::asset::{Color, Panorama, Photograph, Picture, Wallpaper};
use numpy::PyUntypedArrayMethods;
use png::{BitDepth, ColorType, Compression};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arrays::{Input, groups};
use crate::errors::{OrRaise, refuse};
use crate::pool;

/// A picture that is ready for one use.
#[pyclass(frozen, module = "armillary._native")]
pub struct Prepared(pub Form);

pub enum Form {
    Texture(Wallpaper),
    Background(Photograph),
    Panorama(Panorama),
}

/// A file's bytes, (H, W, 4) sRGB, or (H, W, 3) linear light.
#[derive(FromPyObject)]
enum Given<'py> {
    File(Bound<'py, PyBytes>),
    Pixels(Input<'py, u8>),
    Light(Input<'py, f32>),
}

/// The same, in a form that other threads can read.
enum Data<'a> {
    File(&'a [u8]),
    Pixels([u32; 2], &'a [[u8; 4]]),
    Light([u32; 2], &'a [[f32; 3]]),
}

impl Data<'_> {
    fn picture(&self) -> armillary::Result<Picture> {
        match *self {
            Self::File(bytes) => Picture::decode(bytes),
            Self::Pixels([width, height], pixels) => Picture::new(width, height, pixels.to_vec()),
            Self::Light(..) => Err(armillary::Error::new("only a panorama is given in linear light")),
        }
    }

    fn photograph(&self) -> armillary::Result<Photograph> {
        match *self {
            Self::File(bytes) => Picture::decode_upright(bytes).map(Photograph::new),
            _ => self.picture().map(Photograph::new),
        }
    }

    fn panorama(&self) -> armillary::Result<Panorama> {
        match *self {
            Self::File(bytes) => Panorama::decode(bytes),
            Self::Light([width, height], light) => Panorama::new(width, height, light),
            Self::Pixels([width, height], pixels) => {
                let linear = |pixel: &[u8; 4]| Color::from_srgb8(*pixel).rgb().to_array();
                Panorama::new(width, height, &pixels.iter().map(linear).collect::<Vec<_>>())
            }
        }
    }
}

#[pymethods]
impl Prepared {
    /// `purpose` is `texture`, `background` or `panorama`. An error is laid on `culprit`.
    #[new]
    fn new(py: Python, purpose: &str, given: Given, culprit: &str) -> PyResult<Self> {
        let size_of = |shape: &[usize]| [1, 0].map(|axis| u32::try_from(shape[axis]).unwrap_or(u32::MAX));
        let data = match &given {
            Given::File(bytes) => Data::File(bytes.as_bytes()),
            Given::Pixels(array) => Data::Pixels(size_of(array.shape()), groups(array)?),
            Given::Light(array) => Data::Light(size_of(array.shape()), groups(array)?),
        };
        let prepare = || match purpose {
            "panorama" => data.panorama().map(Form::Panorama),
            "background" => data.photograph().map(Form::Background),
            _ => Wallpaper::new(&data.picture()?).map(Form::Texture),
        };
        pool::run(py, || prepare().map(Self).or_raise(culprit))
    }
}

/// How many pixels a picture's file has, if its header says so.
#[pyfunction]
pub fn pixel_count(file: &[u8]) -> Option<u64> {
    let (width, height) = Picture::measure(file).ok()?;
    Some(u64::from(width) * u64::from(height))
}

/// An (H, W, C) picture as the bytes of a PNG file: grey, 16-bit grey with the high byte first, RGB or RGBA.
#[pyfunction]
#[pyo3(signature = (picture, is_hurried=false))]
pub fn encode_png<'py>(py: Python<'py>, picture: Input<u8>, is_hurried: bool) -> PyResult<Bound<'py, PyBytes>> {
    let &[height, width, channels @ 1..=4] = picture.shape() else {
        return refuse("picture", "expected the shape (H, W, C), with C from 1 to 4");
    };
    let (color, depth) = match channels {
        1 => (ColorType::Grayscale, BitDepth::Eight),
        2 => (ColorType::Grayscale, BitDepth::Sixteen),
        3 => (ColorType::Rgb, BitDepth::Eight),
        _ => (ColorType::Rgba, BitDepth::Eight),
    };
    let pixels = picture.as_slice()?;
    let encode = || -> Result<Vec<u8>, png::EncodingError> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
        encoder.set_color(color);
        encoder.set_depth(depth);
        if is_hurried {
            encoder.set_compression(Compression::Fast);
        }
        let mut writer = encoder.write_header()?;
        writer.write_image_data(pixels)?;
        writer.finish()?;
        Ok(file)
    };
    let file = py
        .detach(encode)
        .map_err(|cause| PyValueError::new_err(cause.to_string()))?;
    Ok(PyBytes::new(py, &file))
}
