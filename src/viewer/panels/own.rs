//! The panels of a program's own.

use bevy_ecs::world::World;
use egui::{Context, Rect, Ui, Window, vec2};

/// How far the first is from the corner of the picture, and each later one from the one before.
const STAGGER: f32 = 28.0;

/// Lays out the widgets of one.
pub(in crate::viewer) type Contents = Box<dyn FnMut(&mut Ui, &mut World)>;

/// Each with its title.
#[derive(Default)]
pub(in crate::viewer) struct OwnPanels(pub Vec<(String, Contents)>);

impl OwnPanels {
    /// They float over the picture, where the person can move them and fold them up.
    pub(super) fn show(&mut self, context: &Context, world: &mut World, picture: Rect) {
        for (number, (title, contents)) in (1u16..).zip(&mut self.0) {
            Window::new(title.as_str())
                .id(egui::Id::new(("own panel", number)))
                .default_pos(picture.min + vec2(STAGGER, STAGGER) * f32::from(number))
                .resizable(false)
                .show(context, |ui| contents(ui, world));
        }
    }
}
