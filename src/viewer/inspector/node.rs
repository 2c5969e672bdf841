//! The joints' sliders, and the selected node's matrices.

use bevy_ecs::prelude::*;
use egui::{DragValue, ScrollArea, Slider, Ui};
use glam::DVec3;

use super::product::Product;
use super::{figures, section, steps};
use crate::error::printable;
use crate::hierarchy::{GlobalTransform, Transform};
use crate::motion::{Joint, JointKind};
use crate::notation;
use crate::viewer::input::Action;
use crate::viewer::puppeteer;
use crate::viewer::session::{Session, title};

pub(super) fn joints(ui: &mut Ui, session: &mut Session) {
    let joints = puppeteer::joints_in_order(session.engine.world_mut());
    if joints.is_empty() {
        return;
    }
    section(ui, "Joints", true, |ui| {
        ui.spacing_mut().slider_width = 150.0;
        ScrollArea::vertical().max_height(170.0).auto_shrink([false, true]).show_rows(
            ui,
            18.0,
            joints.len(),
            |ui, shown| {
                joints[shown].iter().for_each(|joint| slider(ui, session.engine.world_mut(), *joint));
            },
        );
        ui.horizontal(|ui| {
            let released = ui.button("Let them move").clicked().then_some(Action::ReleaseJoints);
            let reaches = ui
                .selectable_label(session.reach.is_some(), "Reach for a target")
                .clicked()
                .then_some(Action::ToggleReach);
            released.or(reaches).into_iter().for_each(|action| session.act(action));
            session.reach.iter_mut().for_each(|reach| drop(ui.checkbox(&mut reach.keeps_orientation, "Hold attitude")));
        });
    });
}

fn slider(ui: &mut Ui, world: &mut World, entity: Entity) {
    let Some(mut joint) = world.get_mut::<Joint>(entity) else { return };
    let ((size, unit), (low, high)) = (joint.kind().written_unit(), joint.limits());
    let (unlimited, decimals) = if joint.kind() == JointKind::Revolute { (180.0, 1) } else { (1.0, 3) };
    let range = if low.is_finite() && high.is_finite() { low / size..=high / size } else { -unlimited..=unlimited };
    let mut value = joint.value() / size;
    let slider =
        Slider::new(&mut value, range).clamping(egui::SliderClamping::Never).suffix(unit).text(printable(joint.name()));
    if ui.add(slider.custom_formatter(|value, _| format!("{value:.decimals$}"))).changed() {
        joint.set(value * size);
        puppeteer::hold(world);
    }
}

pub(super) fn show(
    ui: &mut Ui,
    session: &mut Session,
    node: Entity,
    reference: &mut Option<Entity>,
    product: &mut Product,
) {
    let view = *session.engine.view();
    let world = session.engine.world_mut();
    ui.heading(title(world, node));
    section(ui, "Steps", true, |ui| steps::edit(ui, world, node));
    let pose = world.get::<GlobalTransform>(node).copied().unwrap_or_default();
    section(ui, "Matrices", true, |ui| {
        for (name, matrix) in
            [("local", world.get::<Transform>(node).copied().unwrap_or_default().0), ("world", pose.affine())]
        {
            figures(ui, format!("{name}\n{}", notation::matrix(&matrix.into())));
        }
        if let Some((other, frame)) = reference.and_then(|other| Some((other, world.get::<GlobalTransform>(other)?))) {
            let matrix = pose
                .in_frame_of(frame)
                .map_or("That frame is singular.".to_owned(), |matrix| notation::matrix(&matrix.into()));
            figures(ui, format!("in the frame of {}\n{matrix}", title(world, other)));
        }
        if ui.button("Show other nodes in this frame").clicked() {
            *reference = Some(node);
        }
    });
    section(ui, "Step through the product", false, |ui| product.show(ui, world, node));
    section(ui, "A point through every space", true, |ui| {
        let mut point = session.point.unwrap_or(DVec3::ZERO);
        ui.horizontal(|ui| {
            if point
                .as_mut()
                .iter_mut()
                .fold(false, |changed, value| changed | ui.add(DragValue::new(value).speed(0.01)).changed())
            {
                session.point = Some(point).filter(|point| point.is_finite());
            }
            ui.label("or click near a vertex");
        });
        figures(ui, notation::journey(&view, &pose, point));
    });
}
