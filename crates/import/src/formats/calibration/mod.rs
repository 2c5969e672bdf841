//! Camera calibrations: ROS's `camera_info`, saved or echoed, and what OpenCV's `FileStorage` writes.

mod fields;

use std::path::Path;

use armillary_core::error::{Error, ErrorKind, Result, ensure};
use armillary_core::geometry::perspective::Pinhole;
use armillary_core::geometry::{Calibration, Distortion};
use fields::Field;
use glam::{DVec2, dvec2};

use crate::text::finite;
use crate::{Files, Source};

// OpenCV lets each program name its own fields. These are the usual names, in lower case and with no underscores.
const MATRIX: &[&str] = &["cameramatrix", "k", "mtx"];
const COEFFICIENTS: &[&str] = &[
    "distortioncoefficients",
    "distcoeffs",
    "distcoeff",
    "distcoefs",
    "d",
    "dist",
];
const WIDTH: &[&str] = &["imagewidth", "width"];
const HEIGHT: &[&str] = &["imageheight", "height"];
const SIZE: &[&str] = &["cameraresolution", "imagesize", "resolution"];
const MODEL: &[&str] = &["distortionmodel"];
const IS_FISHEYE: &[&str] = &["fisheyemodel"];

/// ROS's names for the models, and whether each is a fisheye.
const MODELS: [(&str, bool); 5] = [
    ("plumb_bob", false),
    ("rational_polynomial", false),
    ("radtan", false),
    ("equidistant", true),
    ("fisheye", true),
];

/// What a calibration file may leave unsaid.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CalibrationOptions {
    /// The image's size in pixels. If the file has another, its view is stretched to this one.
    pub size: Option<DVec2>,
    /// Whether the coefficients are those of a fisheye. Four of them could be of either model.
    pub fisheye: Option<bool>,
}

/// Reads a calibration in YAML, JSON or XML.
pub fn read(files: &Files, path: &Path, options: &CalibrationOptions) -> Result<Calibration> {
    let source = files.text(path)?;
    let reader = Reader {
        fields: fields::read(&source)?,
        source: &source,
    };
    reader.calibration(options).map_err(|error| error.in_contents_of(path))
}

struct Reader<'a> {
    source: &'a Source,
    fields: Vec<Field>,
}

impl Reader<'_> {
    fn calibration(&self, options: &CalibrationOptions) -> Result<Calibration> {
        let pinhole = self.read(MATRIX, |values| pinhole(numbers(values)?))?;
        let pinhole = pinhole.ok_or_else(|| Error::new("it has no `camera_matrix` or `K`, so it is no calibration"))?;
        let size = self.size()?.or(options.size);
        let size =
            size.ok_or_else(|| Error::new("it has no `image_width` and `image_height`; give the image's size"))?;
        let calibration = Calibration::new(pinhole, size, self.distortion(options)?)?;
        self.refuse_binning()?;
        Ok(calibration.resized(options.size.unwrap_or(size)))
    }

    /// The field with one of these names, if there is one, as `interpret` takes its values.
    fn read<T>(&self, names: &[&str], interpret: impl FnOnce(&[String]) -> Result<T>) -> Result<Option<T>> {
        let has_name = |field: &&Field| names.contains(&field.name.to_lowercase().replace('_', "").as_str());
        let mut found = self.fields.iter().filter(has_name);
        let Some(field) = found.next() else { return Ok(None) };
        if let Some(other) = found.next() {
            let error = Error::new(format_args!("`{}` has given this already", field.name));
            return Err(other.blame(self.source, error));
        }
        let value = interpret(&field.values).map_err(|error| field.blame(self.source, error))?;
        Ok(Some(value))
    }

    fn size(&self) -> Result<Option<DVec2>> {
        let width = self.read(WIDTH, numbers)?;
        let height = self.read(HEIGHT, numbers)?;
        match width.zip(height) {
            Some(([width], [height])) => Ok(Some(dvec2(width, height))),
            None => Ok(self.read(SIZE, numbers)?.map(DVec2::from_array)),
        }
    }

    fn distortion(&self, options: &CalibrationOptions) -> Result<Distortion> {
        let by_name = self.read(MODEL, |values| is_fisheye(&values.concat()))?.flatten();
        let by_flag = self.read(IS_FISHEYE, numbers)?.map(|[flag]| flag != 0.0);
        let stated = by_name.or(by_flag);
        if let Some((stated, given)) = stated.zip(options.fisheye) {
            ensure!(stated == given, "its model does not agree with `fisheye: {given}`");
        }
        let distortion = self.read(COEFFICIENTS, |values| {
            let coefficients: Vec<f64> = values.iter().map(|value| finite(value)).collect::<Result<_>>()?;
            match stated.or(options.fisheye) {
                Some(true) => Distortion::fisheye(&coefficients),
                None if coefficients.len() == 4 => Err(Error::new(
                    "four coefficients could be of a fisheye or of the usual model; say which with `fisheye`",
                )),
                _ => Distortion::radial(&coefficients),
            }
        })?;
        // They may be there under a name that is not known here, and a picture without them would be wrong.
        distortion
            .ok_or_else(|| Error::new("it has no `distortion_coefficients` or `D`; for none, write an empty list"))
    }

    /// A `camera_info` message describes the whole sensor, even if the camera sends less.
    fn refuse_binning(&self) -> Result<()> {
        for name in ["binningx", "binningy"] {
            self.read(&[name], |values| {
                let [binning] = numbers(values)?;
                ensure!(binning <= 1.0, Unsupported: "binning is not applied; set it to 0, and give the binned size");
                Ok(())
            })?;
        }
        Ok(())
    }
}

fn numbers<const N: usize>(values: &[String]) -> Result<[f64; N]> {
    let numbers: Vec<f64> = values.iter().map(|value| finite(value)).collect::<Result<_>>()?;
    let wrong_count = |_| Error::new(format_args!("expected {N} numbers, but found {}", values.len()));
    numbers.try_into().map_err(wrong_count)
}

fn pinhole(rows: [f64; 9]) -> Result<Pinhole> {
    ensure!(
        rows != [0.0; 9],
        "it is all zeros, as for a camera that has not been calibrated"
    );
    Pinhole::from_intrinsic_matrix(&glam::DMat3::from_cols_array(&rows).transpose())
}

/// `None` if no model is named.
fn is_fisheye(model: &str) -> Result<Option<bool>> {
    if model.is_empty() {
        return Ok(None);
    }
    let known = MODELS.iter().find(|(name, _)| name.eq_ignore_ascii_case(model));
    let unknown = || Error::unknown("model", model, MODELS.map(|(name, _)| name)).with_kind(ErrorKind::Unsupported);
    Ok(Some(known.ok_or_else(unknown)?.1))
}
