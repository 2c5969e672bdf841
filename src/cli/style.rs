//! The flags that change how a picture looks.

use std::path::PathBuf;

use armillary::asset::{Photograph, Wireframe};
use armillary::camera::ImageSize;
use armillary::render::{Channel, Look, Observer, Overlays};
use armillary::{Engine, Result};
use clap::Args;

use super::parsers;

/// Text and lines grow with the picture from this height on.
const UNSCALED_HEIGHT: f32 = 1080.0;

const WIREFRAMES: [(&str, Wireframe); 3] = [
    ("all", Wireframe::All),
    ("visible", Wireframe::Visible),
    ("overlay", Wireframe::Overlay),
];
const CHANNELS: [(&str, Channel); 3] = [
    ("depth", Channel::Depth),
    ("normals", Channel::Normals),
    ("ids", Channel::Ids),
];

fn overlay_names() -> Vec<&'static str> {
    Overlays::default().switches().map(|(name, _)| name).collect()
}

#[derive(Args)]
#[command(next_help_heading = "Style")]
pub(super) struct Style {
    /// Leave the background transparent
    #[arg(long)]
    transparent: bool,
    /// Show this picture behind the scene, scaled to fill the frame
    #[arg(long, value_name = "FILE", conflicts_with = "transparent")]
    photograph: Option<PathBuf>,
    /// Multiply the light
    #[arg(long, value_name = "FACTOR", value_parser = parsers::positive)]
    exposure: Option<f64>,
    /// Blur what is not at this distance
    #[arg(long, value_name = "METRES", value_parser = parsers::positive)]
    focus: Option<f64>,
    /// Draw the edges of triangles
    #[arg(long, value_parser = parsers::choice(WIREFRAMES))]
    wireframe: Option<Wireframe>,
    /// Show this in place of colour
    #[arg(long, value_parser = parsers::choice(CHANNELS))]
    pub show: Option<Channel>,
    /// Add lines that explain the scene; several may be joined by commas
    #[arg(long = "overlay", value_name = "OVERLAY", value_delimiter = ',', value_parser = overlay_names())]
    overlays: Vec<String>,
    /// Single out a node for the overlays
    #[arg(long, value_name = "NODE")]
    select: Option<String>,
    /// Leave out captions, labels, orbit lines and markers
    #[arg(long)]
    bare: bool,
    /// Watch from outside: 0 is world space, 1 view space, 2 the canonical cube and 3 the screen
    #[arg(long, value_name = "STAGE", value_parser = parsers::stage)]
    pub morph: Option<f64>,
    /// Where to watch the morph from, in degrees
    #[arg(long, value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true, value_parser = parsers::numbers::<2>, requires = "morph")]
    observer: Option<[f64; 2]>,
}

impl Style {
    pub fn apply(&self, engine: &mut Engine) -> Result<()> {
        self.change_look(engine.look_mut())?;
        let selected = self.select.as_ref().map(|name| engine.node(name)).transpose()?;
        let height = engine.world().resource::<ImageSize>().height;

        let settings = engine.settings_mut();
        settings.wireframe = self.wireframe.unwrap_or_default();
        settings.channel = self.show.unwrap_or_default();
        settings.selected = selected;
        settings.annotations = !self.bare;
        settings.pixel_scale = (height as f32 / UNSCALED_HEIGHT).max(1.0);
        for (name, is_on) in settings.overlays.switches() {
            *is_on = self.overlays.iter().any(|wanted| wanted == name);
        }
        settings.observer = self.morph.map(Observer::at_stage);
        if let Some(observer) = &mut settings.observer
            && let Some([azimuth, elevation]) = self.observer
        {
            observer.azimuth = -azimuth.to_radians();
            observer.elevation = elevation.to_radians();
        }
        Ok(())
    }

    fn change_look(&self, look: &mut Look) -> Result<()> {
        if self.transparent {
            look.make_transparent();
        }
        if let Some(path) = &self.photograph {
            look.photograph = Some(Photograph::load(path)?);
        }
        if let Some(factor) = self.exposure {
            look.exposure *= factor as f32;
        }
        if let Some(distance) = self.focus {
            look.focus_at(distance as f32);
        }
        Ok(())
    }
}
