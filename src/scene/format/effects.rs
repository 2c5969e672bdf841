//! The fields of a scene that switch an effect on.

use armillary_import::values::{Amount, Positive, Real, Share, Tint, Word, or};
use armillary_import::{Files, Source};
use serde::Deserialize;

use crate::asset::Panorama;
use crate::error::Result;
use crate::render::{AmbientOcclusion, Bloom, Look, StudioGround};

#[derive(Deserialize)]
#[serde(rename = "Ground", deny_unknown_fields)]
pub(super) struct GroundSpec {
    color: Option<Tint>,
    grid: Option<Tint>,
    shadow: Option<Share>,
    height: Option<Real>,
}

impl GroundSpec {
    pub fn build(&self) -> StudioGround {
        let usual = StudioGround::default();
        StudioGround {
            color: self.color.map_or(usual.color, |tint| tint.0),
            grid: self.grid.map_or(usual.grid, |tint| tint.0),
            shadow: or(self.shadow, usual.shadow.into()) as f32,
            height: self.height.map(f64::from),
        }
    }
}

#[derive(Deserialize)]
#[serde(rename = "AmbientOcclusion", deny_unknown_fields)]
pub(super) struct OcclusionSpec {
    radius: Option<Positive>,
    strength: Option<Amount>,
}

impl OcclusionSpec {
    pub fn build(&self) -> AmbientOcclusion {
        AmbientOcclusion {
            radius: self.radius.map(|radius| radius.0 as f32),
            strength: or(self.strength, AmbientOcclusion::default().strength.into()) as f32,
        }
    }
}

#[derive(Deserialize)]
#[serde(rename = "Bloom", deny_unknown_fields)]
pub(super) struct BloomSpec {
    threshold: Option<Amount>,
    strength: Option<Amount>,
    radius: Option<Share>,
}

impl BloomSpec {
    pub fn build(&self) -> Bloom {
        let usual = Bloom::default();
        let mut bloom = Bloom::default();
        bloom.threshold = or(self.threshold, usual.threshold.into()) as f32;
        bloom.strength = or(self.strength, usual.strength.into()) as f32;
        bloom.radius = or(self.radius, usual.radius.into()) as f32;
        bloom
    }
}

#[derive(Deserialize)]
#[serde(rename = "Panorama", deny_unknown_fields)]
pub(super) struct PanoramaSpec {
    file: Word,
    intensity: Option<Amount>,
    rotation: Option<Real>,
    visible: Option<bool>,
    blur: Option<Share>,
}

impl PanoramaSpec {
    pub fn build(&self, files: &Files, source: &Source) -> Result<Panorama> {
        let panorama = files
            .find_named_in(source, &self.file)
            .and_then(|path| files.panorama(&path))
            .map(Panorama::of);
        let mut panorama = panorama.map_err(|error| source.error_on(&self.file, error))?;
        panorama.intensity = or(self.intensity, 1.0) as f32;
        panorama.rotation = or(self.rotation, 0.0).to_radians() as f32;
        panorama.visible = self.visible.unwrap_or(true);
        panorama.blur = or(self.blur, 0.0) as f32;
        Ok(panorama)
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "u32")]
pub(super) struct Anisotropy(pub u32);

impl TryFrom<u32> for Anisotropy {
    type Error = String;

    fn try_from(taps: u32) -> Result<Self, String> {
        let most = Look::MOST_ANISOTROPY;
        if (1..=most).contains(&taps) {
            return Ok(Self(taps));
        }
        Err(format!("`anisotropy` is from 1 to {most}, and not {taps}"))
    }
}
