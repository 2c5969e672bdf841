//! Reads a node's world matrix one factor at a time, with a ghost of the node at each stage.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use egui::{RichText, Ui};
use glam::DAffine3;

use crate::asset::{Color, Material, Shading};
use crate::camera::View;
use crate::geometry::{global_reading, local_reading, passive};
use crate::hierarchy::{GlobalTransform, Transform, ancestry, subtree};
use crate::motion::Rest;
use crate::render::{Part, Sketch, Visual};
use crate::scene::{describe, steps_of};
use crate::viewer::panels::widgets::matrix;

/// A longer chain's upper part is shown as one factor.
const MOST_ANCESTORS: usize = 24;
const MOST_GHOST_NODES: usize = 2000;
const GHOST_COLOR: u32 = 0x70_d8_ff;
const GHOST_ALPHA: f32 = 0.4;
/// The axes beside the ghost are as long as this share of the picture's height.
const AXES_SHARE: f64 = 1.0 / 7.0;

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
        Some((
            format!("all down to {}", describe(world, *top)),
            world.get::<GlobalTransform>(*top)?.affine(),
        ))
    });
    let mut factors: Vec<_> = above.into_iter().collect();
    for &link in chain.iter().take(MOST_ANCESTORS).rev() {
        for step in steps_of(world, link) {
            if let Ok(matrix) = step.matrix() {
                factors.push((step.to_string(), matrix));
            }
        }
        if let Some(rest) = world.get::<Rest>(link)
            && let Some(local) = world.get::<Transform>(link)
            && let Some(motion) = passive::pose_in_frame(local, &rest.0)
        {
            factors.push((format!("the motion of {}", describe(world, link)), motion));
        }
    }
    factors
}

impl Product {
    pub fn show(&mut self, ui: &mut Ui, world: &World, node: Entity) {
        ui.radio_value(&mut self.reading, Reading::Off, "Off");
        ui.radio_value(
            &mut self.reading,
            Reading::MovingFrame,
            "Left to right, as a frame that moves",
        );
        ui.radio_value(
            &mut self.reading,
            Reading::MovingObject,
            "Right to left, as an object that moves",
        );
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
            let text = if is_taken {
                RichText::new(name).strong()
            } else {
                RichText::new(name).weak()
            };
            ui.add(egui::Label::new(text).truncate());
        }
        matrix(ui, &stages[self.taken].into());
        self.shown = Some((node, stages[self.taken]));
    }

    /// Puts the ghost at the stage that was shown in this frame, or takes it away if none was.
    pub fn place_ghost(&mut self, world: &mut World) {
        let Some((node, stage)) = self.shown.take() else {
            if let Some(ghost) = self.ghost.take() {
                let _already_gone = world.try_despawn(ghost);
            }
            return;
        };
        let body = (Transform(stage), ghost_of(world, node));
        match self.ghost.and_then(|ghost| world.get_entity_mut(ghost).ok()) {
            Some(mut ghost) => {
                ghost.insert(body);
            }
            None => self.ghost = Some(world.spawn((Ghost, body)).id()),
        }

        // The axes that the next factor acts along.
        let axes = GlobalTransform::from(if self.reading == Reading::MovingFrame {
            stage
        } else {
            DAffine3::IDENTITY
        });
        let view = world.resource::<View>();
        let from_eye = axes.centred_on(&view.pose).translation;
        let length = AXES_SHARE * view.viewport.size.y / view.pixels_per_unit(from_eye);
        world.resource_mut::<Sketch>().axes(&axes, length);
    }
}

/// Every mesh at or under a node, in that node's frame and made of mist.
fn ghost_of(world: &World, node: Entity) -> Visual {
    let color = Color::srgb(GHOST_COLOR).with_alpha(GHOST_ALPHA);
    let mut mist = Material::new(Shading::Lambert, color);
    mist.double_sided = true;
    let mist = Arc::new(mist);
    let frame = world.get::<GlobalTransform>(node).copied().unwrap_or_default();
    let mut parts = Vec::new();
    for below in subtree(world, node).into_iter().take(MOST_GHOST_NODES) {
        let Some(visual) = world.get::<Visual>(below) else {
            continue;
        };
        // The node itself needs no inverse, which a flattened one does not have.
        let placed = if below == node {
            Some(DAffine3::IDENTITY)
        } else {
            world
                .get::<GlobalTransform>(below)
                .and_then(|pose| pose.in_frame_of(&frame))
        };
        let Some(placed) = placed else { continue };
        for part in visual.parts() {
            parts.push(Part::new(part.mesh.clone(), mist.clone()).moved(part.placed_in(placed)));
        }
    }
    parts.into_iter().collect()
}
