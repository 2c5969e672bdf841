//! Camera calibrations: ROS's `camera_info`, saved or echoed, and what OpenCV's `FileStorage` writes.

mod fields;
mod value;

use std::path::Path;

use armillary_core::error::{Error, ErrorKind, Result, ensure};
use armillary_core::geometry::{Calibration, Distortion};
use fields::{Field, Fields};
use glam::{DMat3, DVec2, dvec2};
use value::Value;

use crate::Files;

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
// These are ROS's alone. In OpenCV's files an `R` is the turn from one camera of a pair to the other.
const RECTIFICATION: &[&str] = &["rectificationmatrix", "r"];
const PROJECTION: &[&str] = &["projectionmatrix", "p"];
const REGION: &[&str] = &["roi"];
const BINNING: [&[&str]; 2] = [&["binningx"], &["binningy"]];

/// Matrices that differ by less than this give the same picture.
const ROUNDING: f64 = 1e-6;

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
    /// Whether to draw the rectified picture, by ROS's R and P, and not the raw one. If the file has both and this is
    /// `None`, the raw one is drawn, with a warning.
    pub rectified: Option<bool>,
}

/// Reads a calibration in YAML, JSON or XML.
pub fn read(files: &Files, path: &Path, options: &CalibrationOptions) -> Result<Calibration> {
    let source = files.text(path)?;
    let reader = Reader {
        files,
        fields: Fields::read(&source)?,
    };
    reader.calibration(options).map_err(|error| error.in_contents_of(path))
}

struct Reader<'a> {
    files: &'a Files,
    fields: Fields<'a>,
}

impl Reader<'_> {
    fn calibration(&self, options: &CalibrationOptions) -> Result<Calibration> {
        let no_matrix = || Error::new("it has no `camera_matrix` or `K`, so it is no calibration");
        self.named(MATRIX).next().ok_or_else(no_matrix)?;
        let size = self.size()?.or(options.size);
        let size =
            size.ok_or_else(|| Error::new("it has no `image_width` and `image_height`; give the image's size"))?;
        let sensor = if options.rectified == Some(true) {
            let no_projection = || Error::new("it has no `projection_matrix` or `P`, so it has no rectified picture");
            self.rectified(size)?.ok_or_else(no_projection)?
        } else {
            let matrix = self
                .read(MATRIX, |value| camera_matrix(value.exactly()?))?
                .ok_or_else(no_matrix)?;
            Calibration::from_matrix(&matrix, size, self.distortion(options)?)?
        };
        if options.rectified.is_none() {
            self.warn_if_rectifying_moves(&sensor);
        }
        let sent = self.binned(self.cropped(sensor)?)?;
        Ok(sent.resized(options.size.unwrap_or(sent.size)))
    }

    fn named(&self, names: &[&str]) -> impl Iterator<Item = &Field> {
        let has_name = |field: &&Field| names.contains(&field.name.to_lowercase().replace('_', "").as_str());
        self.fields.all.iter().filter(has_name)
    }

    /// The field with one of these names, if there is one, as `interpret` takes its value.
    fn read<T>(&self, names: &[&str], interpret: impl FnOnce(&Value) -> Result<T>) -> Result<Option<T>> {
        let mut found = self.named(names);
        let Some(field) = found.next() else { return Ok(None) };
        if let Some(other) = found.next() {
            let error = Error::new(format_args!("`{}` has given this already", field.name));
            return Err(self.fields.blame(other, error));
        }
        interpret(&field.value)
            .map(Some)
            .map_err(|error| self.fields.blame(field, error))
    }

    /// P's last column says where the other camera of a pair is, which changes nothing that this one sees.
    fn rectified(&self, size: DVec2) -> Result<Option<Calibration>> {
        let without_last_column = |value: &Value| {
            let [a, b, c, _, d, e, f, _, g, h, i, _] = value.exactly()?;
            camera_matrix([a, b, c, d, e, f, g, h, i])
        };
        let Some(matrix) = self.read(PROJECTION, without_last_column)? else {
            return Ok(None);
        };
        // A single camera may leave it at zero.
        let turned = self.read(RECTIFICATION, |value| match from_rows(value.exactly()?) {
            unset if unset == DMat3::ZERO => Ok(Distortion::default()),
            rotation => Distortion::default().with_rectification(&rotation),
        })?;
        Calibration::from_matrix(&matrix, size, turned.unwrap_or_default()).map(Some)
    }

    fn warn_if_rectifying_moves(&self, raw: &Calibration) {
        let Ok(Some(rectified)) = self.rectified(raw.size) else {
            return;
        };
        let turn = rectified.distortion.rectification().unwrap_or_default();
        let is_same =
            turn.abs_diff_eq(DMat3::IDENTITY, ROUNDING) && rectified.matrix().abs_diff_eq(raw.matrix(), ROUNDING);
        if let Some(field) = self.named(PROJECTION).next().filter(|_| !is_same) {
            let doubt =
                Error::new("R and P are for the rectified picture, and the raw one is drawn; choose with `rectified`");
            self.files.warn(self.fields.blame(field, doubt));
        }
    }

    /// A `camera_info` message describes the whole sensor, even if the camera sends only a region of interest.
    fn cropped(&self, whole: Calibration) -> Result<Calibration> {
        let cropped = self.read(REGION, |region| {
            let number = |name| {
                region
                    .get(name)
                    .map_or(Ok([0.0]), Value::exactly)
                    .map(|[number]| number)
            };
            let corner = dvec2(number("x_offset")?, number("y_offset")?);
            let size = dvec2(number("width")?, number("height")?);
            // Zeros mean all of it. And OpenCV's programs save another thing under this name, with no offsets.
            if size.min_element() == 0.0 || region.get("x_offset").is_none() {
                return Ok(whole);
            }
            ensure!(
                corner.min(size).min_element() >= 0.0 && (corner + size).cmple(whole.size).all(),
                "it does not lie within the image of {}x{}",
                whole.size.x,
                whole.size.y
            );
            let mut pinhole = whole.pinhole;
            pinhole.centre -= corner;
            Calibration::new(pinhole, size, whole.distortion)
        })?;
        Ok(cropped.unwrap_or(whole))
    }

    /// Each pixel that is sent may join several of the sensor's. Any that are left over at the edge are dropped.
    fn binned(&self, mut fine: Calibration) -> Result<Calibration> {
        let factor = |names| {
            self.read(names, Value::exactly)
                .map(|factor| factor.map_or(1.0, |[factor]: [f64; 1]| factor.max(1.0)))
        };
        let binning = dvec2(factor(BINNING[0])?, factor(BINNING[1])?);
        if binning == DVec2::ONE {
            return Ok(fine);
        }
        let size = (fine.size / binning).floor();
        ensure!(size.min_element() >= 1.0, "its binning leaves no pixel");
        fine.size = size * binning;
        Ok(fine.resized(size))
    }

    fn size(&self) -> Result<Option<DVec2>> {
        let width = self.read(WIDTH, Value::exactly)?;
        let height = self.read(HEIGHT, Value::exactly)?;
        match width.zip(height) {
            Some(([width], [height])) => Ok(Some(dvec2(width, height))),
            None => Ok(self.read(SIZE, Value::exactly)?.map(DVec2::from_array)),
        }
    }

    fn distortion(&self, options: &CalibrationOptions) -> Result<Distortion> {
        let by_name = self
            .read(MODEL, |value| is_fisheye(value.word().unwrap_or_default()))?
            .flatten();
        let by_flag = self.read(IS_FISHEYE, Value::exactly)?.map(|[flag]| flag != 0.0);
        let stated = by_name.or(by_flag);
        if let Some((stated, given)) = stated.zip(options.fisheye) {
            ensure!(stated == given, "its model does not agree with `fisheye: {given}`");
        }
        let distortion = self.read(COEFFICIENTS, |value| {
            let coefficients = value.numbers()?;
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
}

fn from_rows(rows: [f64; 9]) -> DMat3 {
    DMat3::from_cols_array(&rows).transpose()
}

fn camera_matrix(rows: [f64; 9]) -> Result<DMat3> {
    ensure!(
        rows != [0.0; 9],
        "it is all zeros, as for a camera that has not been calibrated"
    );
    let matrix = from_rows(rows);
    // Its form is checked here, where the fault can be laid on its field.
    Calibration::from_matrix(&matrix, DVec2::ONE, Distortion::default()).map(|_| matrix)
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
