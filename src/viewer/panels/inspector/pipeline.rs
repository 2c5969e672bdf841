//! What is not about one node: time, the camera, overlays, the observer and the cost of a frame.

use bevy_ecs::prelude::*;
use egui::{Slider, SliderClamping, Ui};

use crate::engine::{Engine, Stage};
use crate::motion::{Calendar, Clock, Playback};
use crate::render::Observer;
use crate::viewer::panels::widgets::{choice, figures, section, widen_sliders};
use crate::viewer::panels::{bar, switches};
use crate::viewer::shown::Shown;

/// The time slider covers two years of a calendar, or else the scene's animation, or else this many seconds.
const TWO_YEARS: f64 = 2.0 * 365.25 * 86_400.0;
const USUAL_SPAN: f64 = 10.0;
/// It stops just short of the next round, to which it would else jump.
const LAST_SHARE: f64 = 0.9999;

pub(in crate::viewer::panels) fn show(ui: &mut Ui, shown: &mut Shown, observer: &mut Option<Observer>) {
    widen_sliders(ui);
    section(ui, "Time", true, |ui| time(ui, shown.engine.world_mut(), shown.length));
    section(ui, "Observer", true, |ui| choose_observer(ui, observer));
    section(ui, "Projection", true, |ui| bar::projections(ui, shown));
    section(ui, "Show", true, |ui| switches::show(ui, shown, None));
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
