//! What is not about one node: time, the camera, overlays, the observer and the cost of a frame.

use clap::ValueEnum;
use egui::{Slider, Ui};

use super::{figures, section};
use crate::asset::Wireframe;
use crate::camera::LensPreset;
use crate::engine::Stage;
use crate::motion::Clock;
use crate::render::{Channel, Observer};
use crate::viewer::input::Action;
use crate::viewer::session::Session;

const TWO_YEARS: f64 = 63_115_200.0;

pub(super) fn show(ui: &mut Ui, session: &mut Session) {
    ui.spacing_mut().slider_width = 130.0;
    section(ui, "Time", true, |ui| time(ui, session));
    section(ui, "Observer", true, |ui| {
        let mut watching = session.observer.is_some();
        ui.checkbox(&mut watching, "Watch the camera from outside");
        session.observer = watching.then(|| session.observer.unwrap_or(Observer::at_stage(0.0)));
        if let Some(observer) = &mut session.observer {
            ui.add(Slider::new(&mut observer.stage, 0.0..=3.0).fixed_decimals(2));
            ui.horizontal(|ui| {
                (0..)
                    .zip(["world", "view", "cube", "screen"])
                    .for_each(|(stage, name)| drop(ui.selectable_value(&mut observer.stage, stage.into(), name)))
            });
        }
    });
    section(ui, "Projection", true, |ui| {
        ui.horizontal_wrapped(|ui| {
            for (preset, value) in
                LensPreset::value_variants().iter().filter_map(|preset| Some((preset, preset.to_possible_value()?)))
            {
                if ui.button(value.get_name()).clicked() {
                    session.project(*preset);
                }
            }
        });
    });
    section(ui, "Show", true, |ui| {
        let settings = session.engine.settings_mut();
        ui.horizontal_wrapped(|ui| {
            settings
                .overlays
                .switches()
                .into_iter()
                .for_each(|(name, on)| drop(ui.checkbox(on, name.replace('-', " "))));
            ui.checkbox(&mut settings.annotations, "labels");
        });
        let channels = [
            (Channel::Color, "colour"),
            (Channel::Depth, "depth"),
            (Channel::Normals, "normals"),
            (Channel::Ids, "ids"),
        ];
        ui.horizontal(|ui| {
            channels
                .into_iter()
                .for_each(|(channel, name)| drop(ui.selectable_value(&mut settings.channel, channel, name)))
        });
        let modes = [
            (Wireframe::Off, "solid"),
            (Wireframe::Overlay, "edges"),
            (Wireframe::Visible, "lines"),
            (Wireframe::All, "all lines"),
        ];
        ui.horizontal(|ui| {
            modes.into_iter().for_each(|(mode, name)| drop(ui.selectable_value(&mut settings.wireframe, mode, name)))
        });
    });
    section(ui, "Time by stage", true, |ui| {
        let line = |stage: &Stage| {
            format!("{:10}{:8.2} ms", stage.name(), session.engine.time_in(*stage).as_secs_f64() * 1000.0)
        };
        figures(ui, Stage::ALL.iter().map(line).collect::<Vec<_>>().join("\n"));
    });
}

fn time(ui: &mut Ui, session: &mut Session) {
    let span = session.engine.calendar.map_or(if session.length > 0.0 { session.length } else { 10.0 }, |calendar| {
        TWO_YEARS / calendar.pace.abs().max(1.0)
    });
    let mut clock = session.engine.world_mut().resource_mut::<Clock>();
    // The slider covers the round that the clock is in, and stops short of the next.
    let start = (clock.seconds / span).floor() * span;
    let mut seconds = clock.seconds;
    let slider = Slider::new(&mut seconds, start..=start + span * 0.9999).clamping(egui::SliderClamping::Never);
    if ui.add(slider.custom_formatter(|value, _| format!("{value:.2}")).suffix(" s")).changed() && seconds.is_finite() {
        (clock.seconds, session.playback.paused) = (seconds, true);
    }
    let buttons = [
        (if session.playback.paused { "Play" } else { "Pause" }, Action::Pause),
        ("Slower", Action::TimeSpeed(-1)),
        ("Faster", Action::TimeSpeed(1)),
        ("Reverse", Action::Reverse),
    ];
    ui.horizontal(|ui| {
        buttons.into_iter().filter(|(name, _)| ui.button(*name).clicked()).for_each(|(_, action)| session.act(action))
    });
}
