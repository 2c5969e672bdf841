//! The axes in the picture's corner. A click on one looks from that side, and a drag orbits.

use egui::{
    Align2, Area, Color32, Context, FontId, Order, Pos2, Rect, Sense, Stroke, Vec2, WidgetInfo, WidgetType, vec2,
};
use glam::{DVec3, dvec2};

use super::widgets::color32;
use crate::camera::{View, anchor_frame};
use crate::controls::{Action, Control, Controls, visited_body};
use crate::render::AXIS_COLORS;
use crate::viewer::shown::Shown;

// In points.
const SIZE: f32 = 88.0;
const MARGIN: f32 = 6.0;
const ARM: f32 = 32.0;
const KNOB_RADIUS: f32 = 9.0;
/// A drag over this many points turns as far as one over the picture's height does.
const DRAG_HEIGHT: f32 = 350.0;
/// An axis whose cosine with the gaze is above this points at the eye.
const END_ON: f64 = 0.999;

/// One end of an axis.
struct Knob {
    direction: DVec3,
    axis: usize,
    place: Pos2,
    /// From -1 for the furthest to 1 for the nearest.
    nearness: f64,
}

pub(super) fn show(context: &Context, shown: &mut Shown, picture: Rect) {
    let has_room = picture.size().min_elem() > 2.0 * SIZE;
    if !has_room || !shown.engine.world().resource::<Controls>().has(Control::Cameras) {
        return;
    }
    let area = Area::new("compass".into()).order(Order::Middle).fade_in(false);
    area.fixed_pos(picture.max - Vec2::splat(SIZE + MARGIN))
        .show(context, |ui| {
            let (response, painter) = ui.allocate_painter(Vec2::splat(SIZE), Sense::CLICK | Sense::DRAG);
            response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Corner axes"));
            let middle = response.rect.center();
            let knobs = knobs(shown, middle);
            let pointer = response.interact_pointer_pos().or(response.hover_pos());
            let is_under_pointer = |knob: &Knob| pointer.is_some_and(|at| at.distance(knob.place) <= KNOB_RADIUS + 2.0);
            let hot = knobs.iter().rposition(is_under_pointer);

            let shade = if response.hovered() { 150 } else { 90 };
            painter.circle_filled(middle, SIZE / 2.0, Color32::from_black_alpha(shade));
            for (number, knob) in knobs.iter().enumerate() {
                let color = color32(AXIS_COLORS[knob.axis].lightened(0.08));
                let outline = Stroke::new(1.5_f32, if hot == Some(number) { Color32::WHITE } else { color });
                if knob.direction.element_sum() > 0.0 {
                    painter.line_segment([middle, knob.place], Stroke::new(2.0_f32, color));
                    painter.circle(knob.place, KNOB_RADIUS, color, outline);
                    let letter = ["X", "Y", "Z"][knob.axis];
                    painter.text(
                        knob.place,
                        Align2::CENTER_CENTER,
                        letter,
                        FontId::monospace(12.0),
                        Color32::BLACK,
                    );
                } else {
                    painter.circle(knob.place, KNOB_RADIUS - 2.0, color.gamma_multiply(0.35), outline);
                }
            }

            if response.dragged() && response.drag_delta() != Vec2::ZERO {
                let by = response.drag_delta() / DRAG_HEIGHT;
                shown.send(Action::Orbit(dvec2(by.x.into(), by.y.into())));
            }
            if let Some(knob) = hot.map(|number| &knobs[number]).filter(|_| response.clicked()) {
                // The far end is hidden behind the one that points at the eye, so that one stands for it.
                let direction = if knob.nearness > END_ON {
                    -knob.direction
                } else {
                    knob.direction
                };
                shown.send(Action::ViewFrom(direction));
            }
        });
}

/// From the furthest to the nearest. The axes are the world's, or those of the body that is visited.
fn knobs(shown: &Shown, middle: Pos2) -> Vec<Knob> {
    let world = shown.engine.world();
    let frame = anchor_frame(world, visited_body(world));
    let view_from_frame = frame
        .in_frame_of(&world.resource::<View>().pose.rigid())
        .unwrap_or_default();
    let mut knobs = Vec::new();
    for (axis, positive) in DVec3::AXES.into_iter().enumerate() {
        for direction in [positive, -positive] {
            let seen = view_from_frame.transform_vector3(direction);
            knobs.push(Knob {
                direction,
                axis,
                place: middle + vec2(seen.x as f32, -seen.y as f32) * ARM,
                nearness: seen.z,
            });
        }
    }
    knobs.sort_by(|one, other| one.nearness.total_cmp(&other.nearness));
    knobs
}
