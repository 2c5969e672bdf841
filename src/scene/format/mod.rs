//! The scene format as serde types. `docs/scene-format.md` is its manual.

/// Lets a type check itself as it is read, so that a fault is reported at its own line.
///
/// With `bare`, it is an enum whose variants may go without their brackets.
macro_rules! checked_by {
    (bare $name:ty, $check:expr) => {
        checked_by!($name, $check, super::bare::Bare);
    };
    ($name:ty, $check:expr) => {
        checked_by!($name, $check, std::convert::identity);
    };
    ($name:ty, $check:expr, $wrap:path) => {
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
                let written = Self::deserialize($wrap(reader))?;
                $check(&written).map_err(serde::de::Error::custom)?;
                Ok(written)
            }
        }
    };
}

mod bare;
mod body;
mod camera;
mod cube;
mod effects;
mod inline;
mod lidar;
mod light;
mod material;
mod mesh;
mod motion;
mod node;
mod orbit;
mod physics;
mod pose;

use armillary_import::values::{Amount, Conventions, Named, Numbers, Positive, Real, Share, Tint, Word, or};
use armillary_import::{Files, Source};
use cube::CubeSpec;
pub(super) use cube::picture;
use effects::{Anisotropy, BloomSpec, GroundSpec, OcclusionSpec, PanoramaSpec};
pub(super) use inline::{NameOrInline, Verbatim};
pub(super) use material::MaterialSpec;
pub(super) use mesh::Mesh;
pub(super) use node::NodeSpec;
pub(super) use pose::PoseSpec;
use serde::Deserialize;

use super::FORMAT_VERSION;
use crate::asset::{Color, Encoding};
use crate::error::{Error, Result};
use crate::geometry::Up;
use crate::motion::Calendar;
use crate::render::{Environment, Focus, Fog, Look, Overlays, Skybox, ToneMap};

pub(super) const MOST_STARS: u32 = 1_000_000;

#[derive(Default, Deserialize)]
#[serde(rename = "Scene", default, deny_unknown_fields)]
pub(super) struct Document {
    version: Option<Version>,
    pub up: Up,
    background: Option<Tint>,
    ambient: Option<Tint>,
    environment: Option<EnvironmentSpec>,
    panorama: Option<PanoramaSpec>,
    skybox: Option<CubeSpec>,
    fog: Option<FogSpec>,
    exposure: Option<Amount>,
    tone_map: ToneMap,
    focus: Option<FocusSpec>,
    ground: Option<GroundSpec>,
    ambient_occlusion: Option<OcclusionSpec>,
    bloom: Option<BloomSpec>,
    smooth_cutouts: bool,
    anisotropy: Option<Anisotropy>,
    real_stars: bool,
    milky_way: bool,
    pub stars: u32,
    caption: Option<String>,
    overlays: Vec<Overlay>,
    rig_shadows: bool,
    calendar: Option<CalendarSpec>,
    pub gravity: Option<Real>,
    pub pose: Option<Verbatim>,
    pub packages: Named<Word>,
    pub meshes: Named<mesh::Mesh>,
    pub materials: Named<material::MaterialSpec>,
    pub prefabs: Named<NodeSpec>,
    pub nodes: Vec<NodeSpec>,
}

#[derive(Deserialize)]
#[serde(try_from = "u32")]
pub(super) struct Version(u32);

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            0 => Err("format versions start at 1".to_owned()),
            _ if version <= FORMAT_VERSION => Ok(Self(version)),
            _ => Err(format!(
                "this scene is version {version}, newer than version {FORMAT_VERSION} that this Armillary reads"
            )),
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(rename = "Sky", default, deny_unknown_fields)]
struct EnvironmentSpec {
    zenith: Option<Tint>,
    horizon: Option<Tint>,
    ground: Option<Tint>,
    intensity: Option<Amount>,
    visible: bool,
}

#[derive(Deserialize)]
#[serde(remote = "Self", rename = "Fog", deny_unknown_fields)]
struct FogSpec {
    color: Option<Tint>,
    start: Option<Amount>,
    end: Option<Positive>,
}

impl FogSpec {
    const USUAL_END: f64 = 100.0;

    fn build(&self, background: Color) -> Fog {
        let color = self.color.map_or(background, |tint| tint.0);
        Fog::new(color, or(self.start, 0.0) as f32, or(self.end, Self::USUAL_END) as f32)
    }

    fn check(&self) -> Result<(), String> {
        let Fog { start, end, .. } = self.build(Color::BLACK);
        if start < end {
            return Ok(());
        }
        Err(format!(
            "fog must `end` beyond its `start`, but {end} is not more than {start}"
        ))
    }
}
checked_by!(FogSpec, FogSpec::check);

#[derive(Deserialize)]
#[serde(rename = "Focus", deny_unknown_fields)]
struct FocusSpec {
    distance: Option<Positive>,
    blur: Option<Share>,
}

#[derive(Deserialize)]
#[serde(rename = "Calendar", deny_unknown_fields)]
struct CalendarSpec {
    pace: Option<Real>,
    years: Option<Numbers<2>>,
}

#[derive(Clone, Copy, Deserialize)]
enum Overlay {
    Axes,
    Grid,
    Bounds,
    Normals,
    Frusta,
    VanishingPoints,
    Horizon,
    LinkFrames,
    JointAxes,
    CentresOfMass,
    Inertia,
    Constellations,
}

impl Document {
    pub fn conventions(&self) -> Conventions {
        Conventions::new(self.up.plain(), self.version.as_ref().map(|version| version.0))
    }

    pub fn look(&self, files: &Files, source: &Source) -> Result<Look> {
        let usual = Look::default();
        let sky = Environment::default();
        let environment = self.environment.as_ref().map(|written| {
            let mut environment = Environment::default();
            environment.zenith = written.zenith.map_or(sky.zenith, |tint| tint.0);
            environment.horizon = written.horizon.map_or(sky.horizon, |tint| tint.0);
            environment.ground = written.ground.map_or(sky.ground, |tint| tint.0);
            environment.intensity = or(written.intensity, 1.0) as f32;
            environment.visible = written.visible;
            environment
        });
        let mut overlays = Overlays::default();
        for overlay in &self.overlays {
            match overlay {
                Overlay::Axes => overlays.axes = true,
                Overlay::Grid => overlays.grid = true,
                Overlay::Bounds => overlays.bounds = true,
                Overlay::Normals => overlays.normals = true,
                Overlay::Frusta => overlays.frusta = true,
                Overlay::VanishingPoints => overlays.vanishing_points = true,
                Overlay::Horizon => overlays.horizon = true,
                Overlay::LinkFrames => overlays.link_frames = true,
                Overlay::JointAxes => overlays.joint_axes = true,
                Overlay::CentresOfMass => overlays.centres_of_mass = true,
                Overlay::Inertia => overlays.inertia = true,
                Overlay::Constellations => overlays.constellations = true,
            }
        }
        let background = self.background.map_or(usual.background, |tint| tint.0);
        let skybox = |faces: &CubeSpec| Skybox::new(faces.build(files, source, Encoding::Srgb)?);
        let skybox = match (&self.skybox, self.milky_way) {
            (Some(_), true) => {
                let error = Error::new("the `milky_way` is a skybox, so a scene cannot have both");
                return Err(error.in_contents_of(&source.path));
            }
            (None, true) => Some(skybox(&CubeSpec::milky_way())?.softened()),
            (own, false) => own.as_ref().map(skybox).transpose()?,
        };
        let panorama = |written: &PanoramaSpec| written.build(files, source);
        Ok(Look {
            background,
            panorama: self.panorama.as_ref().map(panorama).transpose()?,
            skybox,
            photograph: None,
            fog: self.fog.as_ref().map(|fog| fog.build(background)),
            ambient: self.ambient.map_or(usual.ambient, |tint| tint.0),
            environment,
            exposure: or(self.exposure, 1.0) as f32,
            tone_map: self.tone_map,
            focus: self.focus.as_ref().map(|focus| Focus {
                distance: or(focus.distance, 5.0) as f32,
                blur: or(focus.blur, Focus::USUAL_BLUR.into()) as f32,
            }),
            ground: self.ground.as_ref().map(GroundSpec::build),
            ambient_occlusion: self.ambient_occlusion.as_ref().map(OcclusionSpec::build),
            bloom: self.bloom.as_ref().map(BloomSpec::build),
            effects: Default::default(),
            subject: None,
            smooth_cutouts: self.smooth_cutouts,
            anisotropy: self.anisotropy.map_or(usual.anisotropy, |written| written.0),
            real_stars: self.real_stars,
            stars: self.stars.min(MOST_STARS),
            caption: self.caption.clone(),
            overlays,
            rig_shadows: self.rig_shadows,
        })
    }

    pub fn calendar(&self) -> Option<Calendar> {
        self.calendar.as_ref().map(|written| Calendar {
            pace: or(written.pace, 1.0),
            years: written.years.map(|years| years.0.into()),
        })
    }
}
