//! Under the picture, so that they cover none of it: the scene's caption, and a line on what is going on.

use bevy_ecs::prelude::*;
use egui::text::LayoutJob;
use egui::{Align, Button, Color32, FontId, Frame, Label, Layout, Margin, Panel, RichText, Ui};

use super::handling;
use super::widgets::{WARNING_COLOR, action_button};
use crate::controls::{
    Action, Control, Controls, Pilot, PilotMode, Reach, Selection, Tool, Tools, WindowState, has_handles,
    is_in_the_dark, joint_moving, nearest_site, played_tool, standpoint,
};
use crate::error::printable;
use crate::hierarchy::{Cycles, Transform, has_any};
use crate::motion::{Calendar, Clock, Joint, JointKind};
use crate::physics::RigidBody;
use crate::render::{Body, Look};
use crate::scene::{Written, describe};
use crate::viewer::shown::Shown;

const STATUS_HEIGHT: f32 = 26.0;
/// A caption that does not fit tries a smaller size, and is then cut short.
const CAPTION_SIZE: f32 = 14.5;
const SMALL_CAPTION_SIZE: f32 = 11.5;
const LINE_SPACING: f32 = 1.15;
const CAPTION_MARGIN: Margin = Margin::symmetric(10, 6);
const CAPTION_FILL: Color32 = Color32::from_rgb(0x12, 0x15, 0x1d);
/// A longer line would be hard to read, and a taller caption would leave too little of the picture.
const WIDEST_CAPTION: f32 = 1100.0;
const TALLEST_CAPTION_SHARE: f32 = 0.2;

/// What the person used last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Device {
    MouseAndKeys,
    Touch,
    Pad,
    PadInMenus,
}

impl Device {
    fn is_a_pad(self) -> bool {
        matches!(self, Self::Pad | Self::PadInMenus)
    }
}

pub(super) fn show(ui: &mut Ui, shown: &mut Shown, device: Device, shows_caption: &mut bool) {
    let is_for_pad = device.is_a_pad();
    Panel::bottom("status").exact_size(STATUS_HEIGHT).show_inside(ui, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| status(ui, shown, device));
    });
    handling::show(ui, shown.engine.world_mut());
    if *shows_caption && let Some(text) = caption_of(shown.engine.world(), is_for_pad) {
        caption(ui, text);
    }
}

fn caption_of(world: &World, is_for_pad: bool) -> Option<String> {
    let own = world.resource::<Look>().caption.clone();
    own.or_else(|| things_to_try(world, is_for_pad))
}

/// A scene with bodies says what to try, unless it has a caption of its own.
fn things_to_try(world: &World, is_for_pad: bool) -> Option<String> {
    if !has_any::<Body>(world) {
        return None;
    }
    if standpoint(world).is_some() {
        return None;
    }
    let mut text = if is_for_pad {
        "Try this: the bumpers fly from world to world. The D-pad makes time run slower and faster.".to_owned()
    } else {
        "Try this: click a world to fly there, then double-click it to stand on it. The bar's + button speeds time up."
            .to_owned()
    };
    if let Some(site) = nearest_site(world) {
        text += &format!(" Land at \"{}\".", super::sky::title(world, site));
    }
    Some(text)
}

fn caption(ui: &mut Ui, text: String) {
    let room = ui.available_size() - CAPTION_MARGIN.sum();
    let tallest = room.y * TALLEST_CAPTION_SHARE;
    let laid_out = |size: f32| {
        let mut job = LayoutJob::simple(
            text.clone(),
            FontId::proportional(size),
            Color32::WHITE,
            room.x.min(WIDEST_CAPTION),
        );
        job.wrap.max_rows = ((tallest / (size * LINE_SPACING)) as usize).max(1);
        ui.painter().layout_job(job)
    };
    let lines = Some(laid_out(CAPTION_SIZE)).filter(|lines| !lines.elided);
    let lines = lines.unwrap_or_else(|| laid_out(SMALL_CAPTION_SIZE));
    let height = lines.size().y + CAPTION_MARGIN.sum().y;
    let frame = Frame::NONE.fill(CAPTION_FILL).inner_margin(CAPTION_MARGIN);
    Panel::bottom("caption")
        .exact_size(height.ceil())
        .frame(frame)
        .show_inside(ui, |ui| {
            let corner = ui.max_rect().center_top() - egui::vec2(lines.size().x / 2.0, 0.0);
            ui.painter().galley(corner.round(), lines, Color32::WHITE);
        });
}

/// From the right: the time, a way out of whatever needs one, and then as much of the state as fits.
fn status(ui: &mut Ui, shown: &mut Shown, device: Device) {
    let is_for_pad = device.is_a_pad();
    let has_time = shown.has_time();
    let has_error = shown.window_state().error.is_some();
    let world = shown.engine.world_mut();
    let clock = *world.resource::<Clock>();
    if world.contains_resource::<Calendar>() {
        ui.label(clock.date().in_words());
    } else if has_time {
        ui.label(format!("{:.1} s", clock.seconds));
    }
    if has_error {
        if ui.button("Hide the error").clicked() {
            world.resource_mut::<WindowState>().error = None;
        }
    } else if is_in_the_dark(world) {
        let key = if is_for_pad { "Select + North" } else { "L" };
        let text = RichText::new(format!("☀ It is night here: jump to daylight ({key})")).color(Color32::BLACK);
        action_button(ui, world, Button::new(text).fill(WARNING_COLOR), Action::Daylight);
    } else if world.contains_resource::<Reach>() {
        action_button(ui, world, Button::new("Put the target away"), Action::ToggleReach);
    } else if clock.joints_held_at.is_some() && has_time && played_tool(world).is_none() {
        action_button(ui, world, Button::new("Let the joints move"), Action::ReleaseJoints);
    }
    let has_selection = worked_on(world).is_some() || world.resource::<Selection>().joint.is_some();
    if has_selection && ui.button("Deselect").clicked() {
        world.insert_resource(Selection::default());
    }
    let text = match trouble(world) {
        _ if device == Device::PadInMenus => RichText::new("The D-pad moves, South chooses and East goes back"),
        Some(trouble) => RichText::new(trouble).color(WARNING_COLOR),
        None => RichText::new(state(world, device).join("  ·  ")),
    };
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        ui.add(Label::new(text).truncate())
    });
}

fn trouble(world: &World) -> Option<String> {
    if let Some(first) = world.resource::<Cycles>().entities().first() {
        let node = describe(world, *first);
        return Some(format!("{node} is in or under a cycle of parents, and does not move"));
    }
    if let Some(reach) = world.get_resource::<Reach>()
        && let Some(metres) = reach.miss()
    {
        let attitude = if reach.keeps_orientation {
            " in this attitude"
        } else {
            ""
        };
        return Some(format!("The target is {metres:.3} m out of reach{attitude}"));
    }
    if let Some(nodes) = world.get_resource::<Reach>().and_then(Reach::collision) {
        let [one, other] = nodes.map(|node| describe(world, node));
        return Some(format!("At the target, {one} collides with {other}"));
    }
    let date = world.resource::<Clock>().date();
    world.get_resource::<Calendar>()?.warning(date)?;
    Some("The orbits are not accurate at this date".to_owned())
}

/// The selected node, unless that is a body which has only been flown to.
fn worked_on(world: &World) -> Option<Entity> {
    let node = world.resource::<Selection>().node?;
    (world.get::<Body>(node).is_none() || world.resource::<WindowState>().shows_inspector).then_some(node)
}

/// What is selected, and what can be done with it.
fn state(world: &World, device: Device) -> Vec<String> {
    let is_for_pad = device.is_a_pad();
    let selection = world.resource::<Selection>();
    if let Some(reach) = world.get_resource::<Reach>() {
        let hint = if is_for_pad {
            "the left stick and the triggers move the target"
        } else {
            "drag the target or its handles; drag the corner axes to orbit"
        };
        return vec![
            format!("Reaching with {}", describe(world, reach.tip())),
            hint.to_owned(),
        ];
    }
    if standpoint(world).is_some() {
        let hint = if is_for_pad {
            "The right stick looks around; the left one walks; the bumpers take off"
        } else {
            "Drag to look around, wheel to zoom, click a body to track it, Esc to take off"
        };
        return vec![hint.to_owned()];
    }
    let mut parts = Vec::new();
    let node = worked_on(world);
    let is_on_something_else =
        selection.joint.is_some() || node.is_some_and(|node| world.get::<RigidBody>(node).is_none());
    if let Some(hint) = handling::hint(world, is_for_pad).filter(|_| !is_on_something_else) {
        return vec![hint];
    }
    parts.extend(node.map(|node| format!("Selected: {}", describe(world, node))));
    if let Some(joint) = selection.joint.and_then(|joint| world.get::<Joint>(joint)) {
        parts.push(printable(&joint.to_string()));
    }
    let tool = world.resource::<Tools>().tool;
    let posed = node.filter(|_| tool == Tool::Pose);
    let link = posed.and_then(|node| world.get::<Joint>(joint_moving(world, node)?));
    let pilot = world.resource::<Pilot>();
    let controls = world.resource::<Controls>();
    let speed = format!("flying at {:.2}×", pilot.speed);
    parts.push(match (node, link.map(Joint::kind)) {
        _ if !controls.has(Control::Bindings) => return parts,
        _ if is_for_pad && pilot.mode == PilotMode::Orbiting => {
            "The sticks orbit; North flies; Select helps".to_owned()
        }
        _ if is_for_pad => format!("The sticks steer, {speed}; North orbits; Select helps"),
        (_, Some(JointKind::Revolute)) => "drag the link to turn it".to_owned(),
        (_, Some(JointKind::Prismatic)) => "drag the link to slide it".to_owned(),
        (Some(_), None) if has_handles(world) && tool == Tool::Scale => {
            "the knobs stretch it, and the middle one scales it evenly".to_owned()
        }
        (Some(_), None) if has_handles(world) => "arrows move it, rings turn it; click again to go deeper".to_owned(),
        _ if world.contains_resource::<Written>() && !has_any::<Transform>(world) => {
            "Right-click to add something, or use the Add menu".to_owned()
        }
        _ if device == Device::Touch => "Drag to orbit; two fingers zoom and pan".to_owned(),
        _ if pilot.mouse_looks => format!("Fly mode: drag to look, W A S D to move, {speed}; O orbits"),
        _ if pilot.speed != 1.0 => format!("Drag to orbit; the keys are {speed}"),
        _ if has_any::<Joint>(world) && !has_any::<Body>(world) => {
            "Drag to orbit, wheel to zoom, right-drag to pan, click a link to pose it".to_owned()
        }
        _ => "Drag to orbit, wheel to zoom, right-drag to pan, double-click to focus".to_owned(),
    });
    parts
}
