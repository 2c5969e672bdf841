//! The bar along the top, from which everything can be reached with the mouse.

mod clock;
mod menus;
mod scenes;

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Button, Panel, PopupCloseBehavior, ScrollArea, TextWrapMode, Ui, vec2};
pub(super) use menus::projections;
pub(super) use scenes::Thumbnails;

use super::widgets::{action_button, named, shortened};
use super::{building, switches};
use crate::camera::Viewpoint;
use crate::controls::Action;
use crate::scene::edit::Place;
use crate::viewer::shown::Shown;

// These buttons keep their widths whatever they say, so that the others do not move under the pointer.
const SCENE_WIDTH: f32 = 138.0;
const CAMERA_WIDTH: f32 = 116.0;
/// In a narrower bar than this, the scene's gives up so much.
const ROOMY_WIDTH: f32 = 880.0;
const SQUEEZE: f32 = 36.0;
/// What a button's margins and its arrow take of that.
const ARROW_ROOM: f32 = 27.0;
/// What the last three buttons need, to stand at the right end.
const RIGHT_GROUP_WIDTH: f32 = 182.0;
/// A menu leaves this much of the window's height free, and scrolls if it needs more.
const MENU_MARGIN: f32 = 50.0;

pub(super) fn show(
    ui: &mut Ui,
    shown: &mut Shown,
    thumbnails: &mut Thumbnails,
    shows_caption: &mut bool,
    is_full_screen: bool,
) {
    Panel::top("bar").show_inside(ui, |ui| {
        // A narrow window gets a second row.
        ui.horizontal_wrapped(|ui| {
            ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
            ui.spacing_mut().item_spacing.x = 3.0;

            let squeeze = if ui.available_width() < ROOMY_WIDTH {
                SQUEEZE
            } else {
                0.0
            };
            let scene = shown.name.clone().unwrap_or_else(|| "Scene".to_owned());
            let scenes = menu(ui, &scene, Some(SCENE_WIDTH - squeeze), false, |ui| {
                scenes::show(ui, shown, thumbnails)
            });
            named(scenes, "Scene menu");
            if shown.live.is_some() {
                let middle = Place::At(shown.engine.view().viewport.size / 2.0);
                menu(ui, "Add", None, true, |ui| {
                    building::additions(ui, shown.engine.world_mut(), middle)
                });
            }
            menu(ui, "Edit", None, true, |ui| menus::edit(ui, shown));
            let camera = format!("📷 {}", camera_name(shown));
            let cameras = menu(ui, &camera, Some(CAMERA_WIDTH), true, |ui| {
                menus::cameras(ui, shown, is_full_screen)
            });
            named(cameras, "Camera menu");
            menu(ui, "Show", None, false, |ui| {
                switches::show(ui, shown, Some(shows_caption))
            });
            ui.separator();
            ui.add_enabled_ui(shown.has_time(), |ui| clock::show(ui, shown.engine.world_mut()));
            if menus::has_clips(shown) {
                menu(ui, "Clip", None, true, |ui| menus::clips(ui, shown));
            }

            ui.add_space((ui.available_size_before_wrap().x - RIGHT_GROUP_WIDTH).max(0.0));
            let state = shown.window_state();
            let buttons = [
                (
                    "Inspector",
                    state.shows_inspector,
                    Action::Inspector,
                    "Nodes, matrices and joints (I)",
                ),
                (
                    "Screenshot",
                    false,
                    Action::Screenshot,
                    "Save the picture as a PNG file (P)",
                ),
                ("Help", state.shows_help, Action::Help, "All the controls (H)"),
            ];
            for (label, is_on, action, hint) in buttons {
                action_button(ui, shown.engine.world_mut(), Button::new(label).selected(is_on), action)
                    .on_hover_text(hint);
            }
        });
    });
}

fn menu(
    ui: &mut Ui,
    label: &str,
    width: Option<f32>,
    closes_at_a_click: bool,
    contents: impl FnOnce(&mut Ui),
) -> egui::Response {
    let closing = if closes_at_a_click {
        PopupCloseBehavior::CloseOnClick
    } else {
        PopupCloseBehavior::CloseOnClickOutside
    };
    let label = width.map_or_else(|| label.to_owned(), |width| shortened(ui, label, width - ARROW_ROOM));
    let button = Button::new(label)
        .right_text("⏷")
        .min_size(vec2(width.unwrap_or(0.0), 0.0));
    let height = ui.ctx().content_rect().height() - MENU_MARGIN;
    let (response, _) = MenuButton::from_button(button)
        .config(MenuConfig::new().close_behavior(closing))
        .ui(ui, |ui| {
            ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
            ui.set_max_height(height);
            ScrollArea::vertical().max_height(height).show(ui, contents);
        });
    response
}

fn camera_name(shown: &Shown) -> String {
    match *shown.engine.world().resource() {
        Viewpoint::Node(camera) => shown.engine.describe(camera),
        _ => "free camera".to_owned(),
    }
}
