//! From gilrs's events to ours, on a thread of their own, so that a window at rest need not poll.

use std::time::Duration;

use gilrs::ev::filter::axis_dpad_to_button;
use gilrs::{Axis, Button, EventType, Filter, Gamepad, Gilrs, GilrsBuilder};

use crate::input::{InputEvent, PadAxis, PadButton, PadId};

/// A backend that cannot block is asked again after this long, so that it does not spin.
const POLLING: Duration = Duration::from_millis(8);

pub(super) enum PadNews {
    /// A pad that was there before the window was.
    Found(InputEvent),
    Event(InputEvent),
    /// Why there will be no pads.
    Unavailable(String),
}

/// Passes on the events of every pad, including those plugged in later, until `send` returns false.
pub(super) fn listen(send: impl Fn(PadNews) -> bool + Send + 'static) {
    std::thread::spawn(move || {
        // gilrs's own filters have a dead zone, and a system may want the axes without one. With a filter of ours, we
        // must also be the ones to update its state, after the filter: see `next_event`.
        let builder = GilrsBuilder::new()
            .with_default_filters(false)
            .set_update_state(false)
            .with_force_feedback(false);
        let mut pads = match builder.build() {
            Ok(pads) => pads,
            Err(cause) => {
                send(PadNews::Unavailable(cause.to_string()));
                return;
            }
        };
        for (_, pad) in pads.gamepads() {
            send(PadNews::Found(InputEvent::PadConnected(
                id_of(&pad),
                pad.name().to_owned(),
            )));
        }
        while send(PadNews::Event(next_event(&mut pads))) {}
    });
}

/// Waits for an event that means something here.
fn next_event(pads: &mut Gilrs) -> InputEvent {
    loop {
        // Most pads report their D-pad as two axes, which this filter turns into four buttons.
        let Some(event) = pads.next_event_blocking(None).filter_ev(&axis_dpad_to_button, pads) else {
            std::thread::sleep(POLLING);
            continue;
        };
        // The filter releases only a button that gilrs's state holds as pressed, and it is the filter that presses it.
        pads.update(&event);
        if let Some(ours) = translate(event.event, &pads.gamepad(event.id)) {
            return ours;
        }
    }
}

fn id_of(pad: &Gamepad) -> PadId {
    PadId(usize::from(pad.id()) as u32)
}

fn translate(event: EventType, pad: &Gamepad) -> Option<InputEvent> {
    let id = id_of(pad);
    let moved = |axis, value: f32| Some(InputEvent::PadMoved(id, axis, value.into()));
    match event {
        EventType::Connected => Some(InputEvent::PadConnected(id, pad.name().to_owned())),
        EventType::Disconnected => Some(InputEvent::PadDisconnected(id)),
        EventType::ButtonPressed(button, _) => Some(InputEvent::PadDown(id, button_of(button)?)),
        EventType::ButtonReleased(button, _) => Some(InputEvent::PadUp(id, button_of(button)?)),
        EventType::ButtonChanged(Button::LeftTrigger2, value, _) => moved(PadAxis::LeftTrigger, value),
        EventType::ButtonChanged(Button::RightTrigger2, value, _) => moved(PadAxis::RightTrigger, value),
        EventType::AxisChanged(axis, value, _) => {
            let (axis, value) = axis_of(axis, value, pad)?;
            moved(axis, value)
        }
        _ => None,
    }
}

fn axis_of(axis: Axis, value: f32, pad: &Gamepad) -> Option<(PadAxis, f32)> {
    // A pad that is not in gilrs's database has two axes called Z. Where it also has a right stick they are its
    // triggers, from -1 at rest. Where it has none they are that stick, with down positive.
    let has_right_stick = pad.axis_code(Axis::RightStickX).is_some();
    let pulled = (value + 1.0) / 2.0;
    match axis {
        Axis::LeftStickX => Some((PadAxis::LeftStickX, value)),
        Axis::LeftStickY => Some((PadAxis::LeftStickY, value)),
        Axis::RightStickX => Some((PadAxis::RightStickX, value)),
        Axis::RightStickY => Some((PadAxis::RightStickY, value)),
        Axis::LeftZ if has_right_stick => Some((PadAxis::LeftTrigger, pulled)),
        Axis::RightZ if has_right_stick => Some((PadAxis::RightTrigger, pulled)),
        Axis::LeftZ => Some((PadAxis::RightStickX, value)),
        Axis::RightZ => Some((PadAxis::RightStickY, -value)),
        Axis::DPadX | Axis::DPadY | Axis::Unknown => None,
    }
}

fn button_of(button: Button) -> Option<PadButton> {
    match button {
        Button::South => Some(PadButton::South),
        Button::East => Some(PadButton::East),
        Button::West => Some(PadButton::West),
        Button::North => Some(PadButton::North),
        // gilrs calls the bumpers the first triggers, and the triggers the second.
        Button::LeftTrigger => Some(PadButton::LeftBumper),
        Button::RightTrigger => Some(PadButton::RightBumper),
        Button::Select => Some(PadButton::Select),
        Button::Start => Some(PadButton::Start),
        Button::Mode => Some(PadButton::Mode),
        Button::LeftThumb => Some(PadButton::LeftStick),
        Button::RightThumb => Some(PadButton::RightStick),
        Button::DPadUp => Some(PadButton::DPadUp),
        Button::DPadDown => Some(PadButton::DPadDown),
        Button::DPadLeft => Some(PadButton::DPadLeft),
        Button::DPadRight => Some(PadButton::DPadRight),
        Button::LeftTrigger2 | Button::RightTrigger2 | Button::C | Button::Z | Button::Unknown => None,
    }
}
