//! The hierarchy as a tree. Only the rows in view are laid out, so its size hardly matters.

use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;
use egui::{ScrollArea, Ui};

use super::product::Ghost;
use crate::hierarchy::{Children, Name, NodeId, Parent, Transform, ancestry};
use crate::viewer::session::{Session, title};

const ROW_HEIGHT: f32 = 18.0;
const DEEPEST_INDENT: usize = 12;

#[derive(Default)]
pub(super) struct Tree {
    open: EntityHashSet,
    search: String,
    /// Each with its depth.
    rows: Vec<(Entity, usize)>,
    /// The number of entities when the rows were listed; `None` when they must be listed again.
    listed_at: Option<u32>,
    revealed: Option<Entity>,
}

impl Tree {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.add_space(4.0);
        if ui
            .add(egui::TextEdit::singleline(&mut self.search).hint_text("Find a node").desired_width(f32::INFINITY))
            .changed()
        {
            self.listed_at = None;
        }
        let world = session.engine.world_mut();
        let newly_selected =
            session.selected.filter(|_| std::mem::replace(&mut self.revealed, session.selected) != session.selected);
        if let Some(node) = newly_selected {
            self.open.extend(&ancestry(world, node)[1..]);
            self.listed_at = None;
        }
        if self.listed_at.replace(world.entities().count_spawned()) != self.listed_at {
            self.list(world);
        }
        let mut area = ScrollArea::both().auto_shrink(false);
        if let Some(row) = newly_selected.and_then(|node| self.rows.iter().position(|row| row.0 == node)) {
            area =
                area.vertical_scroll_offset((row as f32 - 4.0).max(0.0) * (ROW_HEIGHT + ui.spacing().item_spacing.y));
        }
        area.show_rows(ui, ROW_HEIGHT, self.rows.len(), |ui, shown| {
            shown.for_each(|row| drop(ui.horizontal(|ui| self.row(ui, session, row))))
        });
    }

    fn row(&mut self, ui: &mut Ui, session: &mut Session, row: usize) {
        let (node, depth) = self.rows[row];
        ui.add_space(depth.min(DEEPEST_INDENT) as f32 * 9.0);
        ui.spacing_mut().item_spacing.x = 2.0;
        let can_open = self.search.is_empty() && session.engine.world().get::<Children>(node).is_some();
        let sign = egui::Button::new(if self.open.contains(&node) { "⏷" } else { "⏵" }).frame(false);
        if ui.add_visible(can_open, sign).clicked() {
            if !self.open.remove(&node) {
                self.open.insert(node);
            }
            self.listed_at = None;
            ui.ctx().request_repaint();
        }
        if ui.selectable_label(session.selected == Some(node), title(session.engine.world(), node)).clicked() {
            session.select(Some(node));
            self.revealed = Some(node);
        }
    }

    fn list(&mut self, world: &mut World) {
        let wanted = self.search.to_lowercase();
        let mut nodes = world
            .query_filtered::<(Option<&NodeId>, Entity, Option<&Name>, Has<Parent>), (With<Transform>, Without<Ghost>)>(
            );
        let fits = |name: Option<&Name>| name.is_some_and(|name| name.0.to_lowercase().contains(&wanted));
        let mut pending: Vec<_> = nodes
            .iter(world)
            .filter(|(.., name, has_parent)| if wanted.is_empty() { !has_parent } else { fits(*name) })
            .collect();
        pending.sort_by_key(|(id, entity, ..)| std::cmp::Reverse((id.copied(), entity.index_u32())));
        let mut pending: Vec<(Entity, usize)> = pending.into_iter().map(|(_, entity, ..)| (entity, 0)).collect();
        self.rows.clear();
        while let Some((node, depth)) = pending.pop() {
            self.rows.push((node, depth));
            let children = world.get::<Children>(node).filter(|_| wanted.is_empty() && self.open.contains(&node));
            pending.extend(
                children.into_iter().flat_map(|children| children[..].iter().rev()).map(|child| (*child, depth + 1)),
            );
        }
    }
}
