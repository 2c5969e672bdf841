//! Lets a pad work any menu, panel or dialog. The D-pad moves a pointer from widget to widget, and South clicks it.

use egui::{
    Color32, Context, Event, Id, Key, LayerId, Modifiers, MouseWheelUnit, Order, PointerButton, Rect, Stroke,
    StrokeKind, TouchPhase, Vec2, WidgetRect,
};

use crate::input::PadButton;

/// Being out of line counts this many times as much as being far away.
const SIDEWAYS_COST: f32 = 4.0;
const SCROLL_POINTS: f32 = 80.0;
const OUTLINE: Stroke = Stroke {
    width: 2.0,
    color: Color32::from_rgb(0xff, 0xc8, 0x60),
};

#[derive(Default)]
pub(in crate::viewer) struct PadPointer {
    /// Whether the person has given the pad to the menus. A dialog gets it without that.
    is_on: bool,
    /// The widget that it is on.
    target: Option<Rect>,
    events: Vec<Event>,
}

impl PadPointer {
    pub fn is_on(&self) -> bool {
        self.is_on
    }

    pub fn take_up(&mut self) {
        self.is_on = true;
    }

    pub fn put_away(&mut self) {
        self.is_on = false;
        self.target = None;
    }

    /// What egui is to hear of in the next frame.
    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    pub fn press(&mut self, context: &Context, button: PadButton) {
        let targets = targets(context);
        let Some(from) = self.target.filter(|_| button != PadButton::East) else {
            return match button {
                PadButton::East => self.go_back(context),
                _ => self.point_at(targets.first().copied()),
            };
        };
        match button {
            PadButton::South => self.click(from),
            PadButton::DPadUp => self.step(from, Vec2::UP, &targets),
            PadButton::DPadDown => self.step(from, Vec2::DOWN, &targets),
            PadButton::DPadLeft => self.step(from, Vec2::LEFT, &targets),
            PadButton::DPadRight => self.step(from, Vec2::RIGHT, &targets),
            PadButton::LeftBumper => self.scroll(Vec2::UP),
            PadButton::RightBumper => self.scroll(Vec2::DOWN),
            _ => {}
        }
    }

    /// Marks its widget. If that has gone, or a menu has opened, it first goes to the nearest that can be clicked.
    pub(super) fn show(&mut self, context: &Context) {
        if !self.is_on && !is_anything_open(context) {
            self.target = None;
        }
        if !self.is_on && self.target.is_none() {
            return;
        }
        let targets = targets(context);
        if self.target.is_none_or(|own| !targets.contains(&own)) && self.events.is_empty() {
            let distance = |other: &Rect| self.target.map(|own| own.distance_sq_to_pos(other.left_top()));
            let nearest = targets.iter().filter_map(|other| Some((*other, distance(other)?)));
            let nearest = nearest.min_by(|(_, one), (_, other)| one.total_cmp(other));
            self.point_at(nearest.map(|(target, _)| target).or(targets.first().copied()));
        }
        if !self.events.is_empty() {
            context.request_repaint();
        }
        if let Some(target) = self.target {
            let painter = context.layer_painter(LayerId::new(Order::Tooltip, Id::new("pad pointer")));
            painter.rect_stroke(target, 2.0, OUTLINE, StrokeKind::Outside);
        }
    }

    fn point_at(&mut self, target: Option<Rect>) {
        if let Some(target) = target {
            self.target = Some(target);
            self.events.push(Event::PointerMoved(target.center()));
        }
    }

    /// Where there is nothing more that way, what is under it scrolls.
    fn step(&mut self, from: Rect, direction: Vec2, targets: &[Rect]) {
        let gap_along = |axis: Vec2, to: &Rect| {
            (to.center() - from.center()).dot(axis).abs() - (to.size() + from.size()).dot(axis.abs()) / 2.0
        };
        let is_ahead =
            |to: &&Rect| (to.center() - from.center()).dot(direction) > 0.0 && gap_along(direction, to) > -2.0;
        let cost = |to: &Rect| gap_along(direction, to) + SIDEWAYS_COST * gap_along(direction.rot90(), to).max(0.0);
        match targets
            .iter()
            .filter(is_ahead)
            .min_by(|one, other| cost(one).total_cmp(&cost(other)))
        {
            Some(next) => self.point_at(Some(*next)),
            None => self.scroll(direction),
        }
    }

    fn scroll(&mut self, direction: Vec2) {
        self.events.push(Event::MouseWheel {
            unit: MouseWheelUnit::Point,
            delta: -direction * SCROLL_POINTS,
            phase: TouchPhase::Move,
            modifiers: Modifiers::NONE,
        });
    }

    fn click(&mut self, target: Rect) {
        self.events.extend([true, false].map(|pressed| Event::PointerButton {
            pos: target.center(),
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        }));
    }

    /// Closes what is open, or else gives the pad back to the scene.
    fn go_back(&mut self, context: &Context) {
        if !is_anything_open(context) {
            self.events.push(Event::PointerGone);
            return self.put_away();
        }
        self.events.extend([true, false].map(|pressed| Event::Key {
            key: Key::Escape,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers: Modifiers::NONE,
        }));
    }
}

/// Whether a menu or a dialog was open in the last frame.
fn is_anything_open(context: &Context) -> bool {
    clickable(context).iter().any(is_in_front)
}

fn is_in_front(widget: &WidgetRect) -> bool {
    widget.layer_id.order == Order::Foreground
}

fn clickable(context: &Context) -> Vec<WidgetRect> {
    let can_be_clicked =
        |widget: &&WidgetRect| widget.enabled && widget.sense.senses_click() && widget.interact_rect.is_positive();
    context.viewport(|viewport| {
        let layers = viewport.prev_pass.widgets.layers();
        layers
            .flat_map(|(_, widgets)| widgets)
            .filter(can_be_clicked)
            .copied()
            .collect()
    })
}

/// What a click could reach, from the top left. While a menu or a dialog is open, that is only what is in it.
fn targets(context: &Context) -> Vec<Rect> {
    let mut widgets = clickable(context);
    if widgets.iter().any(is_in_front) {
        widgets.retain(is_in_front);
    }
    let is_uncovered = |widget: &&WidgetRect| {
        let top = context.layer_id_at(widget.interact_rect.center());
        top.is_none_or(|layer| layer == widget.layer_id)
    };
    let places: Vec<Rect> = widgets
        .iter()
        .filter(is_uncovered)
        .map(|widget| widget.interact_rect)
        .collect();
    // A menu's own background takes clicks too.
    let holds_another = |place: &Rect| places.iter().any(|other| other != place && place.contains_rect(*other));
    let mut targets: Vec<Rect> = places.iter().copied().filter(|place| !holds_another(place)).collect();
    targets.sort_by(|one, other| (one.min.x + one.min.y).total_cmp(&(other.min.x + other.min.y)));
    targets
}
