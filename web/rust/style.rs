//! Choices about a picture. They have the names of the flags of `armillary render`.

use armillary::asset::Wireframe;
use armillary::camera::LensPreset;
use armillary::motion::Playback;
use armillary::render::{Channel, Observer, Overlays, Samples};
use armillary::{Engine, Error, Result};
use serde::Deserialize;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const STYLE: &str = r#"
/** Choices about a picture, as the flags of `armillary render` make them. What is left out stays as it is. */
export interface Style {
  camera?: string; projection?: string; time?: number; date?: string; paused?: boolean; samples?: number;
  transparent?: boolean; focus?: number; wireframe?: string; show?: string; overlay?: string[]; select?: string;
  moment?: string; bare?: boolean; morph?: number;
}
"#;

const SAMPLES: [(&str, Samples); 2] = [("1", Samples::One), ("4", Samples::Four)];
const WIREFRAMES: [(&str, Wireframe); 4] = [
    ("off", Wireframe::Off),
    ("all", Wireframe::All),
    ("visible", Wireframe::Visible),
    ("overlay", Wireframe::Overlay),
];
const CHANNELS: [(&str, Channel); 4] = [
    ("color", Channel::Color),
    ("depth", Channel::Depth),
    ("normals", Channel::Normals),
    ("ids", Channel::Ids),
];

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Style {
    camera: Option<String>,
    projection: Option<String>,
    time: Option<f64>,
    date: Option<String>,
    moment: Option<String>,
    paused: Option<bool>,
    bare: Option<bool>,
    samples: Option<u32>,
    transparent: bool,
    focus: Option<f32>,
    wireframe: Option<String>,
    show: Option<String>,
    overlay: Option<Vec<String>>,
    select: Option<String>,
    morph: Option<f64>,
}

/// The value that has this name.
pub fn choice<T>(kind: &str, word: &str, choices: impl IntoIterator<Item = (&'static str, T)>) -> Result<T> {
    let (names, values): (Vec<&str>, Vec<T>) = choices.into_iter().unzip();
    let chosen = names.iter().zip(values).find(|(name, _)| **name == word);
    let unknown = || {
        Error::new(format_args!(
            "unknown {kind} `{word}`; the choices are `{}`",
            names.join("`, `")
        ))
    };
    chosen.map(|(_, value)| value).ok_or_else(unknown)
}

impl Style {
    pub fn apply(&self, engine: &mut Engine) -> Result<()> {
        self.set_clock(engine)?;
        if let Some(name) = &self.camera {
            engine.set_camera(name)?;
        }
        if let Some(name) = &self.projection {
            let presets = LensPreset::ALL.iter().map(|preset| (preset.name(), *preset));
            engine.set_projection(choice("projection", name, presets)?);
        }
        if self.transparent {
            engine.look_mut().make_transparent();
        }
        match self.focus {
            Some(distance) if distance > 0.0 => engine.look_mut().focus_at(distance),
            Some(distance) => return Err(Error::new(format_args!("a focus of {distance} is not above 0"))),
            None => {}
        }
        self.set_settings(engine)
    }

    fn set_clock(&self, engine: &mut Engine) -> Result<()> {
        if let Some(time) = self.time {
            engine.check_time(time)?;
            engine.set_time(time);
        }
        if let Some(date) = &self.date {
            engine.set_date(date.parse()?);
        }
        if let Some(name) = &self.moment {
            engine.set_moment(name)?;
        }
        if let Some(paused) = self.paused {
            engine.world_mut().resource_mut::<Playback>().paused = paused;
        }
        Ok(())
    }

    fn set_settings(&self, engine: &mut Engine) -> Result<()> {
        let selected = self.select.as_ref().map(|name| engine.node(name)).transpose()?;
        let settings = engine.settings_mut();
        settings.selected = selected.or(settings.selected);
        settings.annotations = self.bare.map_or(settings.annotations, |is_bare| !is_bare);
        if let Some(count) = self.samples {
            settings.samples = choice("number of samples", &count.to_string(), SAMPLES)?;
        }
        if let Some(name) = &self.wireframe {
            settings.wireframe = choice("wireframe", name, WIREFRAMES)?;
        }
        if let Some(name) = &self.show {
            settings.channel = choice("thing to show", name, CHANNELS)?;
        }
        if let Some(names) = &self.overlay {
            let mut overlays = Overlays::default();
            for name in names {
                *choice("overlay", name, overlays.switches())? = true;
            }
            settings.overlays = overlays;
        }
        match self.morph {
            Some(stage) if (0.0..=3.0).contains(&stage) => settings.observer = Some(Observer::at_stage(stage)),
            Some(stage) => return Err(Error::new(format_args!("a morph of {stage} is not from 0 to 3"))),
            None => {}
        }
        Ok(())
    }
}
