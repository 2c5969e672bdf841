//! The test's end of the made-up pads in `tests/fixtures/pads.c`. All that they report passes through gilrs.
//!
//! The numbers are those of Linux's `input-event-codes.h`.

use std::ffi::c_long;
use std::fs::File;
use std::io::Write;
use std::process::Command;

use crate::support::*;

const EV_SYN: u16 = 0;
const EV_KEY: u16 = 1;
const EV_ABS: u16 = 3;
const STICK_END: i32 = 32_767;
const TRIGGER_END: i32 = 255;

/// Which of the two pads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Model {
    /// gilrs's database has it.
    Xbox,
    /// No database has it, so gilrs goes by the kernel's own names.
    Unknown,
}

/// Something that a thumb or a finger does, and can stop doing.
#[derive(Clone, Copy, Debug)]
pub enum Touch {
    South,
    East,
    West,
    North,
    LeftBumper,
    RightBumper,
    Select,
    Start,
    ClickLeftStick,
    ClickRightStick,
    DPadUp,
    DPadDown,
    DPadLeft,
    DPadRight,
    LeftStickUp,
    LeftStickDown,
    LeftStickLeft,
    LeftStickRight,
    RightStickUp,
    RightStickDown,
    RightStickLeft,
    RightStickRight,
    LeftTrigger,
    RightTrigger,
}

/// The fields of a `struct input_event`, but for its time.
struct Event {
    kind: u16,
    code: u16,
    value: i32,
}

impl Touch {
    fn event(self, model: Model) -> Event {
        let button = |code| Event {
            kind: EV_KEY,
            code,
            value: 1,
        };
        let axis = |code, value| Event {
            kind: EV_ABS,
            code,
            value,
        };
        match self {
            Self::South => button(0x130),
            Self::East => button(0x131),
            // The xpad driver reports X and Y by their letters, whose codes the kernel also calls north and west.
            Self::West if model == Model::Xbox => button(0x133),
            Self::North if model == Model::Xbox => button(0x134),
            Self::North => button(0x133),
            Self::West => button(0x134),
            Self::LeftBumper => button(0x136),
            Self::RightBumper => button(0x137),
            Self::Select => button(0x13a),
            Self::Start => button(0x13b),
            Self::ClickLeftStick => button(0x13d),
            Self::ClickRightStick => button(0x13e),
            Self::LeftStickLeft => axis(0, -STICK_END),
            Self::LeftStickRight => axis(0, STICK_END),
            Self::LeftStickUp => axis(1, -STICK_END),
            Self::LeftStickDown => axis(1, STICK_END),
            Self::LeftTrigger => axis(2, TRIGGER_END),
            Self::RightStickLeft => axis(3, -STICK_END),
            Self::RightStickRight => axis(3, STICK_END),
            Self::RightStickUp => axis(4, -STICK_END),
            Self::RightStickDown => axis(4, STICK_END),
            Self::RightTrigger => axis(5, TRIGGER_END),
            Self::DPadLeft => axis(16, -1),
            Self::DPadRight => axis(16, 1),
            Self::DPadUp => axis(17, -1),
            Self::DPadDown => axis(17, 1),
        }
    }
}

pub struct Pads {
    xbox: File,
    unknown: File,
}

impl Pads {
    /// Has a program that is about to start find both pads, and none of the machine's own.
    pub fn plug_into(program: &mut Command, folder: &Folder) -> Self {
        let library = folder.path("pads.so");
        let mut compiler = Command::new("cc");
        compiler
            .args(["-shared", "-fPIC", "-o"])
            .arg(&library)
            .arg(project_file("tests/fixtures/pads.c"));
        assert!(compiler.status().unwrap().success());
        program.env("LD_PRELOAD", library).env_remove("GILRS_DISABLE_UDEV");

        let mut device = |variable: &str| {
            let path = folder.path(variable);
            assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
            program.env(variable, &path);
            // Opened for writing alone, a FIFO would wait for its reader.
            File::options().read(true).write(true).open(path).unwrap()
        };
        Self {
            xbox: device("XBOX_PAD"),
            unknown: device("UNKNOWN_PAD"),
        }
    }

    pub fn press(&self, model: Model, touch: Touch) {
        self.report(model, touch.event(model));
    }

    pub fn release(&self, model: Model, touch: Touch) {
        self.report(
            model,
            Event {
                value: 0,
                ..touch.event(model)
            },
        );
    }

    fn report(&self, model: Model, event: Event) {
        let end_of_report = Event {
            kind: EV_SYN,
            code: 0,
            value: 0,
        };
        let mut bytes = Vec::new();
        for Event { kind, code, value } in [event, end_of_report] {
            let time = [0; 2 * size_of::<c_long>()];
            bytes.extend(time);
            bytes.extend(kind.to_ne_bytes());
            bytes.extend(code.to_ne_bytes());
            bytes.extend(value.to_ne_bytes());
        }
        let mut device = if model == Model::Xbox {
            &self.xbox
        } else {
            &self.unknown
        };
        device.write_all(&bytes).unwrap();
    }
}
