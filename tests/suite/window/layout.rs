//! Where things are in a window of the tests' size, and a mouse to work them with.

use armillary::glam::{DVec2, dvec2};

use super::desktop::{Desktop, HEIGHT};
use super::probe::Report;

/// A column and a row of the window.
pub type Place = (usize, usize);

const STATUS_HEIGHT: f64 = 26.0;
const MENU_ROW_HEIGHT: usize = 23;
const BODY_ROW_HEIGHT: usize = 16;

pub const MIDDLE: Place = (500, 300);
/// Where no test scene has anything.
pub const NOWHERE: Place = (80, 480);

pub const SCENE_MENU: Place = (60, 12);
pub const EDIT_MENU: Place = (172, 12);
pub const CAMERA_MENU: Place = (260, 12);
pub const SHOW_MENU: Place = (350, 12);
pub const REWIND: Place = (408, 12);
pub const REVERSE: Place = (433, 12);
pub const PAUSE: Place = (457, 12);
pub const FASTER: Place = (544, 12);
pub const CLIP_MENU: Place = (585, 12);
pub const INSPECTOR: Place = (840, 12);
pub const SCREENSHOT: Place = (912, 12);
pub const HELP: Place = (974, 12);
/// The last button of the status line, in a scene that shows no time.
pub const STATUS_BUTTON: Place = (965, 587);

pub const OPEN: Place = (60, 39);
pub const SAVE_AS: Place = (60, 62);
pub const QUIT: Place = (60, 85);
pub const UNDO: Place = (185, 39);
pub const REDO: Place = (185, 62);
/// The camera menu of a scene with two cameras.
pub const SECOND_CAMERA: Place = (250, 114);
pub const FLY_MODE: Place = (280, 211);

pub const STUDIO_SWITCH: Place = (380, 462);

/// The corner axes, seen from the front.
pub const COMPASS: Place = (950, 524);
pub const COMPASS_X: Place = (982, 524);

/// In the inspector, for a node with no joint.
pub const SWAP_FIRST_STEPS: Place = (763, 312);

pub const DISCARD: Place = (418, 323);
pub const DO_NOT_OVERWRITE: Place = (450, 239);
pub const OVERWRITE: Place = (556, 239);

pub const DATE_FIELD: Place = (900, 39);
pub const NOW: Place = (840, 62);
/// In the status line, at night.
pub const JUMP_TO_DAYLIGHT: Place = (720, 587);

pub const fn built_in_scene(number: usize) -> Place {
    (60, 137 + MENU_ROW_HEIGHT * number)
}

pub const fn own_file(number: usize) -> Place {
    (195, 137 + MENU_ROW_HEIGHT * number)
}

/// From the collision shapes down to the inertia boxes.
pub const fn robot_switch(number: usize) -> Place {
    (380, 58 + MENU_ROW_HEIGHT * number)
}

pub const fn clip(number: usize) -> Place {
    (600, 58 + MENU_ROW_HEIGHT * number)
}

pub const fn body(number: usize) -> Place {
    (860, 188 + BODY_ROW_HEIGHT * number)
}

/// Under the true solar system's sixteen bodies, and a heading.
pub const fn moment(number: usize) -> Place {
    body(17 + number)
}

pub fn moved((x, y): Place, by: DVec2) -> Place {
    ((x as f64 + by.x) as usize, (y as f64 + by.y) as usize)
}

impl Report {
    /// Where a node's origin shows, in a window with no caption.
    pub fn place_of(&self, node: &str) -> Place {
        let bar_height = HEIGHT as f64 - STATUS_HEIGHT - self.picture_height;
        moved((0, 0), DVec2::from(self.pixels[node]) + dvec2(0.0, bar_height))
    }
}

impl Desktop {
    pub fn click(&self, (x, y): Place) {
        // The pause lets a menu that was just opened appear, and keeps this click apart from the last.
        self.xdotool(&format!("mousemove {x} {y} sleep 0.5 click 1"));
        self.catch_up();
    }

    pub fn choose(&self, menu: Place, item: Place) {
        self.click(menu);
        self.click(item);
    }

    pub fn double_click(&self, (x, y): Place) {
        self.xdotool(&format!("mousemove {x} {y} sleep 0.5 click --repeat 2 --delay 1 1"));
    }

    /// X11's buttons are 1 for the left, 2 for the middle and 3 for the right.
    pub fn drag(&self, button: u8, from: Place, by: DVec2) {
        let (x, y) = from;
        let (halfway_x, halfway_y) = moved(from, by / 2.0);
        let (end_x, end_y) = moved(from, by);
        self.xdotool(&format!(
            "mousemove {x} {y} sleep 0.5 mousedown {button} mousemove {halfway_x} {halfway_y} sleep 0.1 \
             mousemove {end_x} {end_y} mouseup {button}"
        ));
        self.catch_up();
    }

    /// A positive number of clicks is away from the person.
    pub fn turn_wheel(&self, (x, y): Place, clicks: i32) {
        let button = if clicks > 0 { 4 } else { 5 };
        self.xdotool(&format!(
            "mousemove {x} {y} click --repeat {} --delay 1 {button}",
            clicks.abs()
        ));
        self.catch_up();
    }

    /// Replaces the text of the field that has the focus, and presses Enter.
    pub fn enter(&self, text: &str) {
        self.catch_up();
        self.xdotool("key ctrl+a");
        self.catch_up();
        self.xdotool(&format!("type {text}"));
        self.catch_up();
        self.xdotool("key Return");
        self.catch_up();
    }
}
