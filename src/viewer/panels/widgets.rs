//! Small parts that the panels share.

use bevy_ecs::prelude::*;
use egui::text::{CCursor, CCursorRange, LayoutJob, TextWrapping};
use egui::{Button, Color32, Label, Response, RichText, TextEdit, TextStyle, Ui};
use glam::DMat4;

use crate::asset::Color;
use crate::controls::{Action, Actions, WindowState};
use crate::notation;

pub(super) const HEADING_COLOR: Color32 = Color32::from_rgb(0x9f, 0xc4, 0xff);
pub(super) const WARNING_COLOR: Color32 = Color32::from_rgb(0xff, 0xc8, 0x60);

pub(super) fn color32(color: Color) -> Color32 {
    let [red, green, blue, _] = color.to_srgb8();
    Color32::from_rgb(red, green, blue)
}

pub(super) fn heading(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).color(HEADING_COLOR));
}

pub(super) fn section(ui: &mut Ui, heading: &str, open: bool, contents: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(RichText::new(heading).color(HEADING_COLOR))
        .default_open(open)
        .show_unindented(ui, contents);
}

/// Text whose columns line up.
pub(super) fn figures(ui: &mut Ui, text: String) {
    ui.add(Label::new(RichText::new(text).monospace()).extend());
}

/// With each column no wider than it has to be.
pub(super) fn matrix(ui: &mut Ui, matrix: &DMat4) {
    let columns = matrix.to_cols_array_2d().map(|column| column.map(notation::number));
    let mut rows = [const { String::new() }; 4];
    for column in &columns {
        let width = column.iter().map(String::len).max().unwrap_or(0);
        for (row, number) in rows.iter_mut().zip(column) {
            row.push_str(&format!("  {number:>width$}"));
        }
    }
    figures(ui, rows.join("\n"));
}

/// Has the sliders that follow take all the width but what their numbers need.
pub(super) fn widen_sliders(ui: &mut Ui) {
    const NUMBER_WIDTH: f32 = 80.0;
    ui.spacing_mut().slider_width = (ui.available_width() - NUMBER_WIDTH).max(NUMBER_WIDTH);
}

/// Names a widget that shows only a sign, a picture or its value.
pub(super) fn named(response: Response, name: &str) -> Response {
    response
        .ctx
        .accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// Gives a button that shows only a sign a tooltip, which is also its name.
pub(super) fn explained(response: Response, hint: &str) -> Response {
    named(response, hint).on_hover_text(hint)
}

/// A button that does what a key would.
pub(super) fn action_button(ui: &mut Ui, world: &mut World, button: Button, action: Action) -> Response {
    let response = ui.add(button);
    if response.clicked() {
        world.resource_mut::<Actions>().send(action);
    }
    response
}

/// Whether a browser has its own use for any of these keys, so that a page leaves them alone.
pub(super) fn is_a_browsers(keys: &str) -> bool {
    const TAKEN: [&str; 7] = ["Ctrl+N", "Ctrl+O", "Ctrl+S", "Ctrl+D", "Ctrl+P", "F3", "F11"];
    TAKEN.iter().any(|taken| keys.contains(taken))
}

/// A line of a menu, which does what the key beside it would.
pub(super) fn menu_item(
    ui: &mut Ui,
    world: &mut World,
    is_enabled: bool,
    [label, key]: [&str; 2],
    action: Action,
) -> Response {
    let is_left_to_the_host = world.resource::<WindowState>().is_embedded && is_a_browsers(key);
    let key = if is_left_to_the_host { "" } else { key };
    let response = ui.add_enabled(is_enabled, Button::new(label).shortcut_text(key));
    if response.clicked() {
        world.resource_mut::<Actions>().send(action);
    }
    response
}

/// So that typing replaces a field's text.
pub(super) fn select_all(ui: &Ui, field: egui::Id, text: &str) {
    let mut state = TextEdit::load_state(ui.ctx(), field).unwrap_or_default();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(all));
    state.store(ui.ctx(), field);
}

/// A row of buttons, of which one is on.
pub(super) fn choice<T: PartialEq, const N: usize>(ui: &mut Ui, value: &mut T, choices: [(T, &str); N]) {
    ui.horizontal(|ui| {
        for (choice, name) in choices {
            ui.selectable_value(value, choice, name);
        }
    });
}

/// As much of a button's text as fits in `width`, with an ellipsis if that is not all of it.
pub(super) fn shortened(ui: &Ui, text: &str, width: f32) -> String {
    let font = TextStyle::Button.resolve(ui.style());
    let mut job = LayoutJob::simple_singleline(text.to_owned(), font, Color32::WHITE);
    job.wrap = TextWrapping::truncate_at_width(width);
    let galley = ui.painter().layout_job(job);
    galley.rows.iter().map(|row| row.text()).collect()
}
