//! The hierarchy as a tree. Only the rows in view are laid out, so its size hardly matters.

use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;
use egui::{ScrollArea, Ui};

use super::product::Ghost;
use crate::controls::Selection;
use crate::hierarchy::{Children, Name, Parent, Transform, ancestry, in_order};
use crate::viewer::panels::node_title;

const ROW_HEIGHT: f32 = 18.0;
const INDENT: f32 = 9.0;
const DEEPEST_INDENT: usize = 12;
/// A node that is scrolled to gets this many rows above it.
const ROWS_ABOVE: f32 = 4.0;

#[derive(Clone, Copy)]
struct Row {
    node: Entity,
    depth: usize,
}

#[derive(Default)]
pub(super) struct Tree {
    open: EntityHashSet,
    search: String,
    rows: Vec<Row>,
    /// The number of entities when the rows were listed; `None` when they must be listed again.
    listed_at: Option<u32>,
    /// The selection that was last opened up to and scrolled to.
    revealed: Option<Entity>,
}

impl Tree {
    pub fn show(&mut self, ui: &mut Ui, world: &mut World) {
        ui.add_space(4.0);
        let search = egui::TextEdit::singleline(&mut self.search)
            .hint_text("Find a node")
            .desired_width(f32::INFINITY);
        if ui.add(search).changed() {
            self.listed_at = None;
        }
        let selected = world.resource::<Selection>().node;
        let newly_selected = if selected == self.revealed { None } else { selected };
        self.revealed = selected;
        if let Some(node) = newly_selected {
            self.open.extend(&ancestry(world, node)[1..]);
            self.listed_at = None;
        }
        let entity_count = Some(world.entities().count_spawned());
        if self.listed_at != entity_count {
            self.listed_at = entity_count;
            self.list(world);
        }

        let mut area = ScrollArea::both().auto_shrink(false);
        if let Some(index) = newly_selected.and_then(|node| self.rows.iter().position(|row| row.node == node)) {
            let row_pitch = ROW_HEIGHT + ui.spacing().item_spacing.y;
            area = area.vertical_scroll_offset((index as f32 - ROWS_ABOVE).max(0.0) * row_pitch);
        }
        area.show_rows(ui, ROW_HEIGHT, self.rows.len(), |ui, in_view| {
            for index in in_view {
                ui.horizontal(|ui| self.row(ui, world, self.rows[index]));
            }
        });
    }

    fn row(&mut self, ui: &mut Ui, world: &mut World, Row { node, depth }: Row) {
        ui.add_space(depth.min(DEEPEST_INDENT) as f32 * INDENT);
        ui.spacing_mut().item_spacing.x = 2.0;
        let is_open = self.open.contains(&node);
        let can_open = self.search.is_empty() && world.get::<Children>(node).is_some();
        let sign = egui::Button::new(if is_open { "⏷" } else { "⏵" }).frame(false);
        if ui.add_visible(can_open, sign).clicked() {
            if is_open {
                self.open.remove(&node);
            } else {
                self.open.insert(node);
            }
            self.listed_at = None;
            ui.ctx().request_repaint();
        }
        let is_selected = world.resource::<Selection>().node == Some(node);
        if ui.selectable_label(is_selected, node_title(world, node)).clicked() {
            Selection::select(world, Some(node));
            self.revealed = Some(node);
        }
    }

    /// The roots and what is open under them, or else all whose names hold what is searched for.
    fn list(&mut self, world: &World) {
        let wanted = self.search.to_lowercase();
        let is_listed = |node: &Entity| {
            if wanted.is_empty() {
                world.get::<Parent>(*node).is_none() && world.get::<Ghost>(*node).is_none()
            } else {
                world
                    .get::<Name>(*node)
                    .is_some_and(|name| name.0.to_lowercase().contains(&wanted))
            }
        };
        let first_rows = in_order::<Transform>(world).into_iter().filter(is_listed);
        let mut pending: Vec<Row> = first_rows.rev().map(|node| Row { node, depth: 0 }).collect();
        self.rows.clear();
        while let Some(row) = pending.pop() {
            self.rows.push(row);
            if wanted.is_empty()
                && self.open.contains(&row.node)
                && let Some(children) = world.get::<Children>(row.node)
            {
                pending.extend(children[..].iter().rev().map(|child| Row {
                    node: *child,
                    depth: row.depth + 1,
                }));
            }
        }
    }
}
