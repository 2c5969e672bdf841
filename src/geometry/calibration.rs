//! A real camera, as OpenCV describes it. It is the libraries' own calibration, with the methods that read a file.

use std::path::Path;

use armillary_core::geometry::Calibration as Plain;
use armillary_import::{CalibrationOptions, Files, Warning, calibration};
use glam::{DMat3, DVec2};

use super::Distortion;
use super::perspective::Pinhole;
use crate::error::Result;

/// What calibrating a camera finds. [`Camera::calibrated`](crate::Camera::calibrated) draws through it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Calibration {
    /// The camera matrix.
    pub pinhole: Pinhole,
    /// The image for which it was calibrated, in pixels.
    pub size: DVec2,
    /// How its lens bends rays.
    pub distortion: Distortion,
}

impl Calibration {
    /// Checks that the focal lengths and the size are above zero, and that all is finite.
    pub fn new(pinhole: Pinhole, size: DVec2, distortion: Distortion) -> Result<Self> {
        Plain::new(pinhole, size, distortion).map(Self::from_plain)
    }

    /// [`new`](Self::new), from a camera matrix K that may have skew.
    pub fn from_matrix(matrix: &DMat3, size: DVec2, distortion: Distortion) -> Result<Self> {
        Plain::from_matrix(matrix, size, distortion).map(Self::from_plain)
    }

    /// Reads a ROS `camera_info` YAML file, or an OpenCV calibration in YAML, JSON or XML.
    pub fn load(file: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(file, &CalibrationOptions::default())
    }

    /// [`load`](Self::load), for a file that does not say all.
    pub fn load_with(file: impl AsRef<Path>, options: &CalibrationOptions) -> Result<Self> {
        Self::load_with_warnings(file, options).map(|(calibration, _)| calibration)
    }

    /// [`load_with`](Self::load_with), and what the file has that was not used.
    pub fn load_with_warnings(file: impl AsRef<Path>, options: &CalibrationOptions) -> Result<(Self, Vec<Warning>)> {
        let files = Files::default();
        let plain = calibration::read(&files, file.as_ref(), options)?;
        Ok((Self::from_plain(plain), files.warnings()))
    }

    /// The camera matrix K, with its skew.
    pub fn matrix(&self) -> DMat3 {
        self.plain().matrix()
    }

    /// The same view, stretched over an image of another size.
    pub fn resized(self, size: DVec2) -> Self {
        Self::from_plain(self.plain().resized(size))
    }

    pub(crate) fn plain(self) -> Plain {
        Plain::unchecked(self.pinhole, self.size, self.distortion)
    }

    pub(crate) fn from_plain(plain: Plain) -> Self {
        Self {
            pinhole: plain.pinhole,
            size: plain.size,
            distortion: plain.distortion,
        }
    }
}
