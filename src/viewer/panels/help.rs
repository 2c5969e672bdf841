//! The controls, in groups, for one kind of device at a time.

use egui::{Align2, Context, Grid, Order, ScrollArea, Ui, Window};

use super::widgets::{choice, heading, is_a_browsers};
use crate::controls::{BINDINGS, Binding};
use crate::viewer::shown::Shown;

/// A narrower window gets one column and not two.
const TWO_COLUMNS_WIDTH: f32 = 680.0;
/// What the title, the tabs and the margins take of the window's height.
const SURROUND_HEIGHT: f32 = 130.0;
const COLUMN_GAP: f32 = 18.0;
const NAME_WIDTH: f32 = 125.0;

#[derive(Default)]
pub(super) struct Help {
    /// Whether the pad's controls show. `None` while the help is closed.
    shows_pad: Option<bool>,
}

impl Help {
    /// It opens at the device that asked for it.
    pub fn show(&mut self, context: &Context, shown: &mut Shown, is_for_pad: bool) {
        let is_embedded = shown.window_state().is_embedded;
        let is_open = &mut shown.window_state_mut().shows_help;
        if !*is_open {
            self.shows_pad = None;
            return;
        }
        let shows_pad = self.shows_pad.get_or_insert(is_for_pad);
        let room = context.content_rect().size();
        let window = Window::new("Controls").open(is_open).order(Order::Foreground);
        let window = window
            .anchor(Align2::CENTER_CENTER, [0.0, 0.0])
            .collapsible(false)
            .auto_sized();
        window.show(context, |ui| {
            choice(ui, shows_pad, [(false, "Mouse and keyboard"), (true, "Gamepad")]);
            let works = |keys: &str| !(keys.is_empty() || is_embedded && is_a_browsers(keys));
            let rows: Vec<&Binding> = BINDINGS.iter().filter(|row| works(how(row, *shows_pad))).collect();
            let groups: Vec<&[&Binding]> = rows.chunk_by(|one, next| one.group == next.group).collect();
            let columns = if room.x < TWO_COLUMNS_WIDTH { 1 } else { 2 };
            ScrollArea::vertical()
                .max_height(room.y - SURROUND_HEIGHT)
                .show(ui, |ui| {
                    ui.horizontal_top(|ui| {
                        for (number, groups) in groups.chunks(groups.len().div_ceil(columns)).enumerate() {
                            if number > 0 {
                                ui.add_space(COLUMN_GAP);
                            }
                            column(ui, number, groups, *shows_pad);
                        }
                    });
                });
        });
    }
}

fn how(row: &Binding, is_for_pad: bool) -> &'static str {
    if is_for_pad { row.pad } else { row.keys }
}

fn column(ui: &mut Ui, number: usize, groups: &[&[&Binding]], is_for_pad: bool) {
    let grid = Grid::new((number, is_for_pad))
        .min_col_width(NAME_WIDTH)
        .spacing([12.0, 1.0]);
    grid.min_row_height(18.0).show(ui, |ui| {
        for group in groups {
            heading(ui, group[0].group);
            ui.end_row();
            for row in *group {
                ui.label(row.does);
                ui.strong(how(row, is_for_pad));
                ui.end_row();
            }
        }
    });
}
