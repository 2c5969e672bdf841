//! Panoramas from files. Each pixel goes to a [`Gatherer`] as it is read, in the primaries of sRGB.

mod exr;
mod primaries;
mod radiance;

use std::path::Path;

use armillary_core::asset::{EnvironmentMap, Gatherer, Picture, linear_from_srgb};
use armillary_core::error::Result;
use glam::Vec3A;

/// Radiance's files start with `#?` and the name of whichever program wrote them.
const RADIANCE_SIGNATURE: &[u8] = b"#?";
const EXR_SIGNATURE: &[u8] = b"\x76\x2f\x31\x01";

/// From the bytes of a Radiance HDR or an OpenEXR file. Any picture that a texture takes will do too, as sRGB.
pub fn decode(file: &[u8]) -> Result<EnvironmentMap> {
    gather(file).map(Gatherer::finish)
}

fn gather(file: &[u8]) -> Result<Gatherer> {
    if file.starts_with(RADIANCE_SIGNATURE) {
        return radiance::read(file);
    }
    if file.starts_with(EXR_SIGNATURE) {
        return exr::read(file);
    }
    let picture = Picture::decode(file).map_err(|error| error.within("it is neither Radiance HDR nor OpenEXR"))?;
    let mut gatherer = Gatherer::new(picture.width, picture.height)?;
    for (y, row) in picture.pixels.chunks(picture.width as usize).enumerate() {
        for (x, &[red, green, blue, _]) in row.iter().enumerate() {
            gatherer.add(x, y, Vec3A::from([red, green, blue].map(linear_from_srgb)));
        }
    }
    Ok(gatherer)
}

impl crate::Files {
    /// Reads a file that [`decode`] takes.
    pub fn panorama(&self, path: &Path) -> Result<EnvironmentMap> {
        // The file's bytes are let go before the levels are made.
        let gathered = gather(&self.bytes(path)?);
        gathered
            .map(Gatherer::finish)
            .map_err(|error| error.in_contents_of(path))
    }
}
