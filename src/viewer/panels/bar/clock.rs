//! The buttons that play, pause, reverse and change the speed.

use bevy_ecs::prelude::*;
use egui::{Button, Label, Ui, vec2};

use crate::controls::Action;
use crate::motion::{Calendar, Clock, Playback};
use crate::viewer::panels::widgets::{action_button, explained};

const BUTTON_WIDTH: f32 = 22.0;
/// The speed's width for "64×", and for "10 minutes/s".
const FACTOR_WIDTH: f32 = 34.0;
const PACE_WIDTH: f32 = 82.0;

pub(super) fn show(ui: &mut Ui, world: &mut World) {
    let playback = *world.resource::<Playback>();
    let has_calendar = world.contains_resource::<Calendar>();
    let pace = playback.pace(world.resource::<Clock>(), has_calendar);
    let mut button = |ui: &mut Ui, sign: &str, is_on: bool, action: Action, hint: &str| {
        let button = Button::new(sign).selected(is_on).min_size(vec2(BUTTON_WIDTH, 0.0));
        explained(action_button(ui, world, button, action), hint);
    };
    button(ui, "⏮", false, Action::Rewind, "Back to the start (Backspace)");
    button(ui, "⟲", playback.speed < 0.0, Action::Reverse, "Run backwards (R)");
    if playback.paused {
        button(ui, "▶", false, Action::Pause, "Play (Space)");
    } else {
        button(ui, "⏸", false, Action::Pause, "Pause (Space)");
    }
    button(ui, "−", false, Action::TimeSpeed(-1), "Slower (,)");
    let width = if has_calendar { PACE_WIDTH } else { FACTOR_WIDTH };
    ui.add_sized([width, ui.spacing().interact_size.y], Label::new(pace));
    button(ui, "+", false, Action::TimeSpeed(1), "Faster (.)");
}
