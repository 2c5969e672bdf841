//! What a person builds a scene with: the right click's menu, the choice of handles, and two small dialogs.

mod menus;
mod prompts;

use bevy_ecs::prelude::*;
use egui::containers::menu::menu_style;
use egui::{
    Align, Align2, Area, Context, Frame, Id, LayerId, Layout, Order, Popup, PopupKind, Rect, SetOpenCommand, Vec2, vec2,
};
use glam::DVec2;
pub(super) use menus::{additions, edit_items};
use prompts::Prompt;

use super::widgets::{heading, menu_item};
use crate::controls::{Action, Control, Controls, Selection, Tool, Tools, has_handles, place_at};
use crate::scene::edit::{Place, entry_of};
use crate::scene::{Written, describe};
use crate::viewer::shown::Shown;

const TOOLS_MARGIN: Vec2 = vec2(6.0, -6.0);

#[derive(Default)]
pub(super) struct Building {
    /// The pixel of the last right click, and whether its menu is still to be opened.
    clicked: DVec2,
    opens_menu: bool,
    /// Whether a world shows there.
    can_stand: bool,
    prompt: Option<Prompt>,
}

impl Building {
    pub fn is_asking(&self) -> bool {
        self.prompt.is_some()
    }

    pub fn forget_entities(&mut self) {
        self.prompt = None;
    }

    pub fn ask(&mut self, action: Action, shown: &mut Shown) {
        if let Action::ContextMenu(pixel) = action {
            self.clicked = pixel;
            self.can_stand = place_at(shown.engine.world(), pixel).is_some();
            // A program's own scene cannot be edited, and its right button may have another use.
            self.opens_menu = shown.live.is_some() || self.can_stand;
            return;
        }
        let Some(node) = shown.node_to_edit() else { return };
        let world = shown.engine.world();
        match entry_of(world, node) {
            Err(refusal) => shown.tell(refusal.cause()),
            Ok(_) if action == Action::Rename => self.prompt = Some(Prompt::name(world, node)),
            Ok(_) => self.prompt = Some(Prompt::parent(world, node)),
        }
    }

    /// `picture` is where the main one is.
    pub fn show(&mut self, context: &Context, shown: &mut Shown, picture: Rect) {
        let world = shown.engine.world_mut();
        self.context_menu(context, world, picture);
        self.prompt.take_if(|prompt| prompt.show(context, world));
    }

    fn context_menu(&mut self, context: &Context, world: &mut World, picture: Rect) {
        let pixel = self.clicked;
        let place = picture.min + vec2(pixel.x as f32, pixel.y as f32) / context.pixels_per_point();
        let opens = std::mem::take(&mut self.opens_menu).then_some(SetOpenCommand::Bool(true));
        let popup = Popup::new(Id::new("right click"), context.clone(), place, LayerId::background())
            .kind(PopupKind::Menu)
            .layout(Layout::top_down_justified(Align::Min))
            .style(menu_style)
            .open_memory(opens);
        popup.show(|ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            if let Some(node) = world.resource::<Selection>().node {
                heading(ui, &describe(world, node));
            }
            if self.can_stand {
                menu_item(ui, world, true, ["Stand here", ""], Action::StandAt(pixel));
            }
            if world.contains_resource::<Written>() {
                ui.menu_button("Add here", |ui| additions(ui, world, Place::At(pixel)));
            }
            ui.separator();
            edit_items(ui, world);
        });
    }
}

/// The choice of handles, in the corner of the room that the panels leave, while a node has any.
pub(super) fn tools(context: &Context, world: &mut World, room: Rect) {
    let is_editing = world.resource::<Controls>().has(Control::Editing);
    if !is_editing || world.resource::<Selection>().node.is_none() || !has_handles(world) {
        return;
    }
    let mut tools = *world.resource::<Tools>();
    let area = Area::new("tools".into()).order(Order::Middle).fade_in(false);
    let area = area.pivot(Align2::LEFT_BOTTOM);
    area.fixed_pos(room.left_bottom() + TOOLS_MARGIN).show(context, |ui| {
        Frame::popup(ui.style()).inner_margin(3).show(ui, |ui| {
            ui.horizontal(|ui| {
                for tool in Tool::ALL {
                    ui.selectable_value(&mut tools.tool, tool, tool.name())
                        .on_hover_text("(F3)");
                }
                ui.checkbox(&mut tools.snaps, "Snap")
                    .on_hover_text("Round lengths, and steps of 15° (F4, or hold Ctrl in a drag)");
            });
        });
    });
    world.resource_mut::<Tools>().set_if_neq(tools);
}
