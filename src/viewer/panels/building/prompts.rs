//! The dialogs that ask for a node's new name, or its new parent.

use bevy_ecs::prelude::*;
use egui::{Button, Context, Id, Key, Modal, ScrollArea, TextEdit, Ui};

use crate::hierarchy::{Children, Name, Parent, Transform, in_order};
use crate::scene::describe;
use crate::scene::edit::Edit;
use crate::viewer::panels::widgets::{named, select_all};
use crate::viewer::shown::PendingEdit;

const WIDTH: f32 = 280.0;
const LIST_HEIGHT: f32 = 260.0;
const INDENT: f32 = 10.0;
const DEEPEST_INDENT: usize = 12;

pub(super) enum Prompt {
    Name {
        node: Entity,
        text: String,
        has_focus: bool,
    },
    Parent {
        node: Entity,
        /// Every node but it and those under it, with its depth.
        others: Vec<(Entity, usize)>,
    },
}

impl Prompt {
    pub fn name(world: &World, node: Entity) -> Self {
        Self::Name {
            node,
            text: world.get::<Name>(node).map(|name| name.0.clone()).unwrap_or_default(),
            has_focus: false,
        }
    }

    pub fn parent(world: &World, node: Entity) -> Self {
        let roots = in_order::<Transform>(world)
            .into_iter()
            .filter(|root| world.get::<Parent>(*root).is_none());
        let mut pending: Vec<(Entity, usize)> = roots.rev().map(|root| (root, 0)).collect();
        let mut others = Vec::new();
        while let Some((other, depth)) = pending.pop() {
            if other != node {
                others.push((other, depth));
                let children = world.get::<Children>(other).map_or(&[][..], |children| children);
                pending.extend(children.iter().rev().map(|child| (*child, depth + 1)));
            }
        }
        Self::Parent { node, others }
    }

    /// Returns whether it has been answered or cancelled.
    pub fn show(&mut self, context: &Context, world: &mut World) -> bool {
        let mut answer = None;
        let response = Modal::new(Id::new("prompt")).show(context, |ui| {
            ui.set_width(WIDTH);
            answer = match self {
                Self::Name { node, text, has_focus } => {
                    ui.label(format!("A new name for {}", describe(world, *node)));
                    ask_for_name(ui, text, has_focus).then(|| Edit::Rename(*node, text.clone()))
                }
                Self::Parent { node, others } => {
                    ui.label(format!(
                        "A new parent for {}. It stays where it is.",
                        describe(world, *node)
                    ));
                    ask_for_parent(ui, world, others).map(|parent| Edit::Reparent(*node, parent))
                }
            };
            ui.separator();
            ui.button("Cancel").clicked()
        });
        let is_over = answer.is_some() || response.inner || response.should_close();
        if let Some(edit) = answer {
            PendingEdit::ask(world, edit);
        }
        is_over
    }
}

/// Returns whether it has been entered.
fn ask_for_name(ui: &mut Ui, text: &mut String, has_focus: &mut bool) -> bool {
    let row = ui.horizontal(|ui| {
        let field = named(
            ui.add(TextEdit::singleline(text).desired_width(WIDTH * 0.75)),
            "Name field",
        );
        if !*has_focus {
            *has_focus = field.has_focus();
            field.request_focus();
            select_all(ui, field.id, text);
        }
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        ui.button("Rename").clicked() || is_entered
    });
    row.inner
}

/// The inner `None` is the top level.
fn ask_for_parent(ui: &mut Ui, world: &World, others: &[(Entity, usize)]) -> Option<Option<Entity>> {
    let mut chosen = ui.button("None: the top level").clicked().then_some(None);
    let list = ScrollArea::vertical()
        .max_height(LIST_HEIGHT)
        .auto_shrink([false, true]);
    list.show_rows(ui, ui.spacing().interact_size.y, others.len(), |ui, rows| {
        for &(other, depth) in &others[rows] {
            ui.horizontal(|ui| {
                ui.add_space(depth.min(DEEPEST_INDENT) as f32 * INDENT);
                let name = describe(world, other);
                if named(ui.add(Button::selectable(false, &name)), &format!("Under {name}")).clicked() {
                    chosen = Some(Some(other));
                }
            });
        }
    });
    chosen
}
