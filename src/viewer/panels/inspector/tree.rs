//! The hierarchy as a tree. Only the rows in view are laid out, so its size hardly matters.

use bevy_ecs::prelude::*;
use egui::{Button, Color32, RichText, ScrollArea, Sense, StrokeKind, Ui};
use foldhash::HashSet;

use super::product::Ghost;
use crate::camera::Camera;
use crate::controls::{Action, Actions, Selection};
use crate::hierarchy::{Children, Name, NodeId, Parent, Transform, ancestry, in_order};
use crate::motion::Joint;
use crate::render::{Body, Light, Visual};
use crate::scene::describe;
use crate::scene::edit::Edit;
use crate::viewer::panels::building::edit_items;
use crate::viewer::shown::PendingEdit;

const ROW_HEIGHT: f32 = 18.0;
const INDENT: f32 = 9.0;
const DEEPEST_INDENT: usize = 12;
/// A node that is scrolled to gets this many rows above it.
const ROWS_ABOVE: f32 = 2.0;
const SIGN_WIDTH: f32 = 12.0;

/// A sign and a colour for each kind of node, and the word for it.
fn kind(node: EntityRef) -> (&'static str, Color32, &'static str) {
    if node.contains::<Camera>() {
        (
            "📷",
            Color32::from_rgb(0x7c, 0xc4, 0xff),
            "A camera: double-click to look through it",
        )
    } else if node.contains::<Body>() {
        ("🌍", Color32::from_rgb(0xd0, 0xa8, 0xff), "A body")
    } else if node.contains::<Light>() {
        ("💡", Color32::from_rgb(0xff, 0xe0, 0x70), "A light")
    } else if node.contains::<Joint>() {
        ("⟳", Color32::from_rgb(0xff, 0xa0, 0x58), "A joint")
    } else if node.contains::<Visual>() {
        ("⏹", Color32::from_rgb(0x86, 0xdc, 0x9c), "A mesh")
    } else {
        ("○", Color32::LIGHT_GRAY, "A frame")
    }
}

/// What a node is known by in the next world too, after an edit.
fn key_of(world: &World, node: Entity) -> String {
    match world.get::<Name>(node) {
        Some(Name(name)) => name.clone(),
        None => format!("> {}", NodeId::in_images(world.get(node), node)),
    }
}

#[derive(Clone, Copy)]
struct Row {
    node: Entity,
    depth: usize,
}

#[derive(Default)]
pub(super) struct Tree {
    open: HashSet<String>,
    search: String,
    rows: Vec<Row>,
    /// The number of entities when the rows were listed; `None` when they must be listed again.
    listed_at: Option<u32>,
    /// The selection that was last opened up to and scrolled to.
    revealed: Option<Entity>,
}

impl Tree {
    pub fn forget_entities(&mut self) {
        self.listed_at = None;
        self.revealed = None;
    }

    pub fn show(&mut self, ui: &mut Ui, world: &mut World) {
        let search = egui::TextEdit::singleline(&mut self.search)
            .hint_text("Find a node")
            .desired_width(f32::INFINITY);
        if ui.add(search).changed() {
            self.listed_at = None;
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().button_padding.y = 0.0;
        ui.spacing_mut().interact_size.y = ROW_HEIGHT;
        let selected = world.resource::<Selection>().node;
        let newly_selected = if selected == self.revealed { None } else { selected };
        self.revealed = selected;
        if let Some(node) = newly_selected {
            self.open
                .extend(ancestry(world, node)[1..].iter().map(|above| key_of(world, *above)));
            self.listed_at = None;
        }
        let entity_count = Some(world.entities().count_spawned());
        if self.listed_at != entity_count {
            self.listed_at = entity_count;
            self.list(world);
        }

        let mut area = ScrollArea::both().id_salt("tree").auto_shrink(false);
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
        let is_open = self.open.contains(&key_of(world, node));
        let can_open = self.search.is_empty() && world.get::<Children>(node).is_some();
        let sign = Button::new(if is_open { "⏷" } else { "⏵" })
            .frame(false)
            .min_size([SIGN_WIDTH, 0.0].into());
        if ui.add_visible(can_open, sign).clicked() {
            if is_open {
                self.open.remove(&key_of(world, node));
            } else {
                self.open.insert(key_of(world, node));
            }
            self.listed_at = None;
            ui.ctx().request_repaint();
        }
        let is_selected = world.resource::<Selection>().node == Some(node);
        let Ok(entity) = world.get_entity(node) else { return };
        let (sign, color, hint) = kind(entity);
        let is_camera = entity.contains::<Camera>();
        // What only describes a node is set apart from a name, which a file or a flag can use.
        let mut title = RichText::new(describe(world, node));
        if entity.contains::<Name>() {
            title = title.strong();
        }
        let label = Button::selectable(is_selected, (RichText::new(sign).color(color), title));
        let response = ui.add(label.sense(Sense::click_and_drag())).on_hover_text(hint);
        reparent_by_dragging(ui, world, &response, node);
        response.context_menu(|ui| edit_items(ui, world));
        if response.clicked() || response.secondary_clicked() {
            Selection::select(world, Some(node));
            self.revealed = Some(node);
        }
        if response.double_clicked() {
            let action = if is_camera {
                Action::LookThrough(node)
            } else {
                Action::GoTo(node)
            };
            world.resource_mut::<Actions>().send(action);
        }
    }

    /// The roots and what is open under them, or else all whose titles hold what is searched for.
    fn list(&mut self, world: &World) {
        let wanted = self.search.to_lowercase();
        let is_listed = |node: &Entity| {
            if wanted.is_empty() {
                world.get::<Parent>(*node).is_none() && world.get::<Ghost>(*node).is_none()
            } else {
                world.get::<Ghost>(*node).is_none() && describe(world, *node).to_lowercase().contains(&wanted)
            }
        };
        let first_rows = in_order::<Transform>(world).into_iter().filter(is_listed);
        let mut pending: Vec<Row> = first_rows.rev().map(|node| Row { node, depth: 0 }).collect();
        self.rows.clear();
        while let Some(row) = pending.pop() {
            self.rows.push(row);
            if wanted.is_empty()
                && self.open.contains(&key_of(world, row.node))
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

/// A row that is dropped on another becomes its child.
fn reparent_by_dragging(ui: &Ui, world: &mut World, row: &egui::Response, node: Entity) {
    row.dnd_set_drag_payload(node);
    if row
        .dnd_hover_payload::<Entity>()
        .is_some_and(|dragged| *dragged != node)
    {
        let outline = ui.visuals().selection.stroke;
        ui.painter().rect_stroke(row.rect, 2.0, outline, StrokeKind::Inside);
    }
    if let Some(dropped) = row.dnd_release_payload::<Entity>().filter(|dropped| **dropped != node) {
        PendingEdit::ask(world, Edit::Reparent(*dropped, Some(node)));
    }
}
