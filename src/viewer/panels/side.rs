//! The panel on the right: the inspector's tabs, and the sky's in a scene with bodies.

use egui::{Panel, ScrollArea, Ui};

use super::inspector::{self, Nodes};
use super::phone::is_a_phone;
use super::sky::Sky;
use crate::hierarchy::has_any;
use crate::motion::Joint;
use crate::render::{Body, Observer};
use crate::viewer::shown::Shown;

/// The inspector opens at this share of the window's width, within these many points. The sky alone needs less.
const INSPECTOR_SHARE: f32 = 0.24;
const INSPECTOR_WIDTHS: std::ops::RangeInclusive<f32> = 276.0..=420.0;
const SKY_WIDTH: f32 = 186.0;
/// On a phone it stands under the picture instead, with these shares of the height.
const INSPECTOR_HEIGHT_SHARE: f32 = 0.45;
const SKY_HEIGHT_SHARE: f32 = 0.26;
/// It never takes more than this share of the window.
const MOST_SHARE: f32 = 0.6;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Tab {
    #[default]
    Nodes,
    Joints,
    View,
    Sky,
}

#[derive(Default)]
pub(super) struct Side {
    tab: Tab,
    /// While the inspector is open.
    nodes: Option<Nodes>,
    sky: Sky,
}

impl Side {
    pub fn is_inspecting(&self) -> bool {
        self.nodes.is_some()
    }

    pub fn forget_entities(&mut self) {
        if let Some(nodes) = &mut self.nodes {
            nodes.forget_entities();
        }
    }

    pub fn forget_scene(&mut self) {
        self.nodes = None;
    }

    pub fn take_copied(&mut self) -> Option<String> {
        self.nodes.as_mut()?.take_copied()
    }

    pub fn show(&mut self, ui: &mut Ui, shown: &mut Shown, observer: &mut Option<Observer>, has_bar: bool) {
        let has_sky = has_any::<Body>(shown.engine.world());
        let window = ui.ctx().content_rect().size();
        let most_width = window.x * MOST_SHARE;
        if !shown.window_state().shows_inspector {
            if let Some(mut nodes) = self.nodes.take() {
                nodes.place_ghost(shown.engine.world_mut());
            }
            if has_sky && has_bar {
                let panel = if is_a_phone(ui.ctx()) {
                    Panel::bottom("sky below").exact_size(window.y * SKY_HEIGHT_SHARE)
                } else {
                    Panel::right("sky").exact_size(SKY_WIDTH.min(most_width))
                };
                panel.resizable(false).show_inside(ui, |ui| {
                    ui.add_space(ui.spacing().item_spacing.y);
                    self.sky.show(ui, shown.engine.world_mut());
                });
            }
            return;
        }

        // egui remembers a panel's size, even one that a small window has forced on it. So each size of window has
        // its own.
        let id = egui::Id::new(("inspector", window.x as u32));
        let width = (window.x * INSPECTOR_SHARE).clamp(*INSPECTOR_WIDTHS.start(), *INSPECTOR_WIDTHS.end());
        let panel = if is_a_phone(ui.ctx()) {
            Panel::bottom("inspector below").exact_size(window.y * INSPECTOR_HEIGHT_SHARE)
        } else {
            Panel::right(id)
                .default_size(width.min(most_width))
                .max_size(most_width)
        };
        let nodes = self.nodes.get_or_insert_default();
        panel.show_inside(ui, |ui| {
            let has_joints = has_any::<Joint>(shown.engine.world());
            choose_tab(ui, &mut self.tab, has_joints, has_sky);
            // What is too wide scrolls, and does not push the panel out.
            let mut ui = ui.new_child(
                egui::UiBuilder::new()
                    .id_salt("tab")
                    .max_rect(ui.available_rect_before_wrap()),
            );
            match self.tab {
                Tab::Nodes => nodes.show(&mut ui, shown.engine.world_mut()),
                Tab::Joints => inspector::joints(&mut ui, shown.engine.world_mut()),
                Tab::Sky => self.sky.show(&mut ui, shown.engine.world_mut()),
                Tab::View => {
                    let list = ScrollArea::vertical().auto_shrink(false);
                    list.show(&mut ui, |ui| inspector::view(ui, shown, observer));
                }
            }
        });
        nodes.place_ghost(shown.engine.world_mut());
    }
}

fn choose_tab(ui: &mut Ui, tab: &mut Tab, has_joints: bool, has_sky: bool) {
    let tabs = [
        (Tab::Nodes, "Nodes", true),
        (Tab::View, "View", true),
        (Tab::Joints, "Joints", has_joints),
        (Tab::Sky, "Sky", has_sky),
    ];
    ui.add_space(ui.spacing().item_spacing.y);
    ui.horizontal(|ui| {
        for (each, name, is_there) in tabs {
            if is_there {
                ui.selectable_value(tab, each, name);
            } else if *tab == each {
                *tab = Tab::Nodes;
            }
        }
    });
    ui.separator();
}
