//! Gamepads. gilrs's events become our own at once, so that the mapping can be tested without a device.

use gilrs::{Axis, Button, EventType, GilrsBuilder};
use glam::{DVec2, dvec2, dvec3};

use super::input::{Action, Intent};
use crate::error::say;

const STICK_DEAD_ZONE: f64 = 0.15;
const TRIGGER_DEAD_ZONE: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum PadEvent {
    Connected,
    Disconnected,
    Pressed(Button),
    Released(Button),
    /// From -1 to 1; right and up are positive.
    Stick(Axis, f64),
    /// From 0 to 1.
    Trigger(Button, f64),
}

/// Passes on the events of every pad, including those plugged in later, until `send` returns false.
pub(super) fn listen(send: impl Fn(PadEvent) -> bool + Send + 'static) {
    std::thread::spawn(move || {
        // The dead zone is applied here, to the stick as a whole.
        let mut pads = match GilrsBuilder::new().with_default_filters(false).with_force_feedback(false).build() {
            Ok(pads) => pads,
            Err(cause) => return say("note", format_args!("gamepads are not available: {cause}")),
        };
        loop {
            let event = gilrs::Filter::filter_ev(
                &pads.next_event_blocking(None),
                &gilrs::ev::filter::axis_dpad_to_button,
                &mut pads,
            );
            let ours = match event.map(|event| event.event) {
                Some(EventType::Connected) => PadEvent::Connected,
                Some(EventType::Disconnected) => PadEvent::Disconnected,
                Some(EventType::ButtonPressed(button, _)) => PadEvent::Pressed(button),
                Some(EventType::ButtonReleased(button, _)) => PadEvent::Released(button),
                Some(EventType::AxisChanged(axis, value, _)) => PadEvent::Stick(axis, value.into()),
                Some(EventType::ButtonChanged(button, value, _)) => PadEvent::Trigger(button, value.into()),
                Some(_) => continue,
                None => {
                    // A backend that cannot block must not spin.
                    std::thread::sleep(std::time::Duration::from_millis(8));
                    continue;
                }
            };
            if !send(ours) {
                return;
            }
        }
    });
}

#[derive(Debug, Default)]
pub(super) struct Gamepad {
    left: DVec2,
    right: DVec2,
    triggers: [f64; 2],
    drive: f64,
    /// While Select is held: whether another button has been pressed with it.
    select: Option<bool>,
}

impl Gamepad {
    /// `in_space` gives the bumpers to bodies and not to joints.
    pub fn take(&mut self, event: PadEvent, in_space: bool) -> Option<Action> {
        match event {
            PadEvent::Connected => {}
            PadEvent::Disconnected => *self = Self::default(),
            PadEvent::Stick(Axis::LeftStickX, value) => self.left.x = value,
            PadEvent::Stick(Axis::LeftStickY, value) => self.left.y = value,
            PadEvent::Stick(Axis::RightStickX, value) => self.right.x = value,
            PadEvent::Stick(Axis::RightStickY, value) => self.right.y = value,
            PadEvent::Trigger(Button::LeftTrigger2, value) => self.triggers[0] = value,
            PadEvent::Trigger(Button::RightTrigger2, value) => self.triggers[1] = value,
            PadEvent::Pressed(Button::Select) => self.select = Some(false),
            PadEvent::Released(Button::Select) => return (self.select.take() == Some(false)).then_some(Action::Help),
            PadEvent::Released(Button::DPadUp | Button::DPadDown) => self.drive = 0.0,
            PadEvent::Pressed(button) => return self.press(button, in_space),
            PadEvent::Stick(..) | PadEvent::Trigger(..) | PadEvent::Released(_) => {}
        }
        None
    }

    fn press(&mut self, button: Button, in_space: bool) -> Option<Action> {
        self.select = self.select.map(|_| true);
        let choose = if in_space == self.select.is_none() { Action::Body } else { Action::Joint };
        Some(match (button, self.select.is_some()) {
            (Button::South, false) => Action::Pause,
            (Button::South, true) => Action::ReleaseJoints,
            (Button::East, false) => Action::Reverse,
            (Button::East, true) => Action::Rewind,
            (Button::West, false) => Action::Camera(1),
            (Button::West, true) => Action::Projection(1),
            (Button::North, _) => Action::ToggleOrbit,
            (Button::Start, _) => Action::Scene(1),
            (Button::LeftTrigger, _) => choose(-1),
            (Button::RightTrigger, _) => choose(1),
            (Button::LeftThumb, _) => Action::ToggleReach,
            (Button::RightThumb, _) => Action::FrameAll,
            (Button::DPadLeft, _) => Action::TimeSpeed(-1),
            (Button::DPadRight, _) => Action::TimeSpeed(1),
            (Button::DPadUp, true) => Action::FlyingSpeed(1.5),
            (Button::DPadDown, true) => Action::FlyingSpeed(1.0 / 1.5),
            (Button::DPadUp | Button::DPadDown, false) => {
                self.drive = if button == Button::DPadUp { 1.0 } else { -1.0 };
                return None;
            }
            _ => return None,
        })
    }

    pub fn intent(&self) -> Intent {
        let beyond = |amount: f64, dead: f64| ((amount - dead) / (1.0 - dead)).clamp(0.0, 1.0);
        let [left, right] =
            [self.left, self.right].map(|stick| stick.normalize_or_zero() * beyond(stick.length(), STICK_DEAD_ZONE));
        let [down, up] = self.triggers.map(|trigger| beyond(trigger, TRIGGER_DEAD_ZONE));
        Intent {
            travel: dvec3(left.x, up - down, -left.y),
            turn: dvec2(-right.x, right.y),
            drive: self.drive,
            hurry: false,
        }
    }
}
