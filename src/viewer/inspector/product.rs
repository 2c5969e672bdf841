//! Reads a node's world matrix one factor at a time, with a ghost of the node at each stage.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use egui::{RichText, Ui};
use glam::DAffine3;

use super::{figures, steps};
use crate::asset::{Color, Material, Shading};
use crate::geometry::{global_reading, local_reading, passive};
use crate::hierarchy::{GlobalTransform, Transform, ancestry, subtree};
use crate::motion::Rest;
use crate::notation;
use crate::render::{Part, Visual};
use crate::viewer::session::{Session, title};

/// A longer chain's upper part is shown as one factor.
const MOST_ANCESTORS: usize = 24;
const MOST_GHOST_NODES: usize = 2000;

#[derive(Component)]
pub(super) struct Ghost;

#[derive(Clone, Copy, Default, PartialEq)]
enum Reading {
    #[default]
    Off,
    MovingFrame,
    MovingObject,
}

#[derive(Default)]
pub(super) struct Product {
    reading: Reading,
    taken: usize,
    /// The node and the stage to show in this frame.
    shown: Option<(Entity, DAffine3)>,
    ghost: Option<Entity>,
}

/// From the root down: each step, and then each motion.
fn factors(world: &World, node: Entity) -> Vec<(String, DAffine3)> {
    let chain = ancestry(world, node);
    let above = chain.get(MOST_ANCESTORS).and_then(|top| {
        Some((format!("all down to {}", title(world, *top)), world.get::<GlobalTransform>(*top)?.affine()))
    });
    let mut factors: Vec<_> = above.into_iter().collect();
    for &link in chain.iter().take(MOST_ANCESTORS).rev() {
        factors.extend(
            steps::steps_of(world, link).iter().filter_map(|step| Some((step.to_string(), step.matrix().ok()?))),
        );
        let motion = world
            .get::<Rest>(link)
            .zip(world.get::<Transform>(link))
            .and_then(|(rest, local)| passive::pose_in_frame(local, &rest.0));
        factors.extend(motion.map(|motion| (format!("the motion of {}", title(world, link)), motion)));
    }
    factors
}

impl Product {
    pub fn show(&mut self, ui: &mut Ui, world: &World, node: Entity) {
        ui.radio_value(&mut self.reading, Reading::Off, "Off");
        ui.radio_value(&mut self.reading, Reading::MovingFrame, "Left to right: a frame moves along its own axes");
        ui.radio_value(&mut self.reading, Reading::MovingObject, "Right to left: the object moves along the world's");
        let (names, matrices): (Vec<_>, Vec<_>) = factors(world, node).into_iter().unzip();
        let stages = match self.reading {
            Reading::Off => return,
            Reading::MovingFrame => local_reading(&matrices),
            Reading::MovingObject => global_reading(&matrices),
        };
        self.taken = self.taken.min(names.len());
        ui.add(egui::Slider::new(&mut self.taken, 0..=names.len()).text("factors"));
        for (index, name) in names.iter().enumerate() {
            let is_taken = if self.reading == Reading::MovingFrame {
                index < self.taken
            } else {
                index >= names.len() - self.taken
            };
            ui.add(
                egui::Label::new(if is_taken { RichText::new(name).strong() } else { RichText::new(name).weak() })
                    .truncate(),
            );
        }
        figures(ui, notation::matrix(&stages[self.taken].into()));
        self.shown = Some((node, stages[self.taken]));
    }

    pub fn stop(&mut self) {
        self.shown = None;
    }

    /// Puts the ghost at the stage that was shown, or takes it away if none was.
    pub fn place_ghost(&mut self, session: &mut Session) {
        let world = session.engine.world_mut();
        let Some((node, stage)) = self.shown.take() else {
            let _already_gone = self.ghost.take().map(|ghost| world.try_despawn(ghost));
            return;
        };
        let mist = Arc::new(Material {
            double_sided: true,
            ..Material::new(Shading::Lambert, Color::srgb(0x70_d8_ff).with_alpha(0.4))
        });
        let (frame, mut parts) = (world.get::<GlobalTransform>(node).copied().unwrap_or_default(), Vec::new());
        for below in subtree(world, node).into_iter().take(MOST_GHOST_NODES) {
            let placed = if below == node {
                Some(DAffine3::IDENTITY)
            } else {
                world.get::<GlobalTransform>(below).and_then(|pose| pose.in_frame_of(&frame))
            };
            for (visual, placed) in world.get::<Visual>(below).zip(placed).into_iter() {
                parts.extend(
                    visual
                        .parts()
                        .iter()
                        .map(|part| Part::new(part.mesh.clone(), mist.clone()).moved(part.placed_in(placed))),
                );
            }
        }
        let ghost = *self.ghost.get_or_insert_with(|| world.spawn(Ghost).id());
        world.entity_mut(ghost).insert((Transform(stage), parts.into_iter().collect::<Visual>()));
        // The axes that the next factor acts along.
        session.guide = Some(if self.reading == Reading::MovingFrame { stage } else { DAffine3::IDENTITY });
    }
}
