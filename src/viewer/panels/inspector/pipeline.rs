//! What is not about one node: time, the camera, overlays, the observer and the cost of a frame.

use bevy_ecs::prelude::*;
use egui::{Slider, SliderClamping, Ui};

use super::{action_button, figures, section};
use crate::asset::Wireframe;
use crate::camera::LensPreset;
use crate::controls::Action;
use crate::engine::{Engine, Stage};
use crate::motion::{Calendar, Clock, Playback};
use crate::render::{Channel, Observer, RenderSettings};
use crate::viewer::shown::Shown;

const SLIDER_WIDTH: f32 = 130.0;
/// The time slider covers two years of a calendar, or else the scene's animation, or else this many seconds.
const TWO_YEARS: f64 = 2.0 * 365.25 * 86_400.0;
const USUAL_SPAN: f64 = 10.0;
/// It stops just short of the next round, to which it would else jump.
const LAST_SHARE: f64 = 0.9999;

pub(super) fn show(ui: &mut Ui, shown: &mut Shown, observer: &mut Option<Observer>) {
    ui.spacing_mut().slider_width = SLIDER_WIDTH;
    section(ui, "Time", true, |ui| time(ui, shown.engine.world_mut(), shown.length));
    section(ui, "Observer", true, |ui| choose_observer(ui, observer));
    section(ui, "Projection", true, |ui| {
        ui.horizontal_wrapped(|ui| {
            for preset in LensPreset::ALL {
                action_button(
                    ui,
                    shown.engine.world_mut(),
                    preset.name(),
                    Action::SetProjection(*preset),
                );
            }
        });
    });
    section(ui, "Show", true, |ui| choose_settings(ui, shown.engine.settings_mut()));
    section(ui, "Time by stage", true, |ui| stage_times(ui, &shown.engine));
}

/// `length` is how long the scene's animation takes.
fn time(ui: &mut Ui, world: &mut World, length: f64) {
    let span = match world.get_resource::<Calendar>() {
        Some(calendar) => TWO_YEARS / calendar.pace.abs().max(1.0),
        None if length > 0.0 => length,
        None => USUAL_SPAN,
    };
    let mut seconds = world.resource::<Clock>().seconds;
    let start = (seconds / span).floor() * span;
    let slider = Slider::new(&mut seconds, start..=start + span * LAST_SHARE)
        .clamping(SliderClamping::Never)
        .custom_formatter(|value, _| format!("{value:.2}"))
        .suffix(" s");
    if ui.add(slider).changed() && seconds.is_finite() {
        world.resource_mut::<Clock>().seconds = seconds;
        world.resource_mut::<Playback>().paused = true;
    }
    ui.horizontal(|ui| {
        let play_or_pause = if world.resource::<Playback>().paused {
            "Play"
        } else {
            "Pause"
        };
        action_button(ui, world, play_or_pause, Action::Pause);
        action_button(ui, world, "Slower", Action::TimeSpeed(-1));
        action_button(ui, world, "Faster", Action::TimeSpeed(1));
        action_button(ui, world, "Reverse", Action::Reverse);
    });
}

fn choose_observer(ui: &mut Ui, observer: &mut Option<Observer>) {
    let mut is_watching = observer.is_some();
    ui.checkbox(&mut is_watching, "Watch the camera from outside");
    if !is_watching {
        *observer = None;
        return;
    }
    let observer = observer.get_or_insert(Observer::at_stage(0.0));
    ui.add(Slider::new(&mut observer.stage, 0.0..=3.0).fixed_decimals(2));
    choice(
        ui,
        &mut observer.stage,
        [(0.0, "world"), (1.0, "view"), (2.0, "cube"), (3.0, "screen")],
    );
}

fn choose_settings(ui: &mut Ui, settings: &mut RenderSettings) {
    ui.horizontal_wrapped(|ui| {
        for (name, is_on) in settings.overlays.switches() {
            ui.checkbox(is_on, name.replace('-', " "));
        }
        ui.checkbox(&mut settings.annotations, "labels");
    });
    let channels = [
        (Channel::Color, "colour"),
        (Channel::Depth, "depth"),
        (Channel::Normals, "normals"),
        (Channel::Ids, "ids"),
    ];
    choice(ui, &mut settings.channel, channels);
    let wireframes = [
        (Wireframe::Off, "solid"),
        (Wireframe::Overlay, "edges"),
        (Wireframe::Visible, "lines"),
        (Wireframe::All, "all lines"),
    ];
    choice(ui, &mut settings.wireframe, wireframes);
}

/// A row of buttons, of which one is on.
fn choice<T: PartialEq, const N: usize>(ui: &mut Ui, value: &mut T, choices: [(T, &str); N]) {
    ui.horizontal(|ui| {
        for (choice, name) in choices {
            ui.selectable_value(value, choice, name);
        }
    });
}

fn stage_times(ui: &mut Ui, engine: &Engine) {
    let line = |stage: &Stage| {
        format!(
            "{:10}{:8.2} ms",
            stage.name(),
            engine.time_in(*stage).as_secs_f64() * 1000.0
        )
    };
    figures(ui, Stage::ALL.iter().map(line).collect::<Vec<_>>().join("\n"));
}
