//! A picture of all that lies around a scene, which lights it.

use std::sync::Arc;

use armillary_core::asset::EnvironmentMap;
use armillary_raster::PlacedPanorama;

use crate::error::Result;
use crate::geometry::Up;

/// An equirectangular picture in linear light, as an HDR or EXR file holds. Its middle is towards the scene's -Z, or
/// its +Y if Z is up. Clones share their pixels.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Panorama {
    pub(crate) map: Arc<EnvironmentMap>,
    /// Multiplies its light.
    pub intensity: f32,
    /// Turns it about the vertical, counter-clockwise from above, in radians.
    pub rotation: f32,
    /// Whether it is drawn in place of the background.
    pub visible: bool,
    /// From 0 to 1: it shows as blurred as in a mirror of this roughness.
    pub blur: f32,
}

impl Panorama {
    /// From linear RGB pixels, top row first. It must be twice as wide as it is high.
    pub fn new(width: u32, height: u32, pixels: &[[f32; 3]]) -> Result<Self> {
        EnvironmentMap::new(width, height, pixels).map(Self::of)
    }

    /// From the bytes of a Radiance HDR or an OpenEXR file. Any picture that a texture takes will do too, as sRGB.
    pub fn decode(file: &[u8]) -> Result<Self> {
        armillary_import::panorama::decode(file).map(Self::of)
    }

    pub(crate) fn placed(&self, up: Up) -> PlacedPanorama<'_> {
        let mut placed = PlacedPanorama::new(&self.map, self.rotation, up.plain());
        placed.intensity = self.intensity;
        placed.visible = self.visible;
        placed.blur = self.blur;
        placed
    }

    pub(crate) fn of(map: EnvironmentMap) -> Self {
        Self {
            map: Arc::new(map),
            intensity: 1.0,
            rotation: 0.0,
            visible: true,
            blur: 0.0,
        }
    }
}

impl PartialEq for Panorama {
    fn eq(&self, other: &Self) -> bool {
        let settings = |of: &Self| (of.intensity, of.rotation, of.visible, of.blur);
        Arc::ptr_eq(&self.map, &other.map) && settings(self) == settings(other)
    }
}
