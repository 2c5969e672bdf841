//! Where things are in the picture, and a mouse to work them with.

use std::time::{Duration, Instant};

use armillary::glam::{DVec2, dvec2};

use crate::desktop::{Desktop, HEIGHT, Place, WIDTH};
use crate::probe::Report;

const STATUS_HEIGHT: f64 = 26.0;
/// Two presses on one spot make a double click, unless they are further apart than this.
const DOUBLE_CLICK_TIME: Duration = Duration::from_millis(500);

pub const MIDDLE: Place = (WIDTH / 2, HEIGHT / 2);
/// Where no test scene has anything.
pub const NOWHERE: Place = (80, 480);

pub fn moved((x, y): Place, by: DVec2) -> Place {
    ((x as f64 + by.x) as usize, (y as f64 + by.y) as usize)
}

pub fn near(one: Place, other: Place) -> bool {
    one.0.abs_diff(other.0) <= 2 && one.1.abs_diff(other.1) <= 2
}

impl Report {
    /// Where a node's origin shows, in a window with no caption.
    pub fn place_of(&self, node: &str) -> Place {
        let bar_height = HEIGHT as f64 - STATUS_HEIGHT - self.picture_height;
        moved((0, 0), DVec2::from(self.pixels[node]) + dvec2(0.0, bar_height))
    }
}

impl Desktop {
    /// Moves the pointer to where a button is about to be pressed.
    fn aim_at(&self, (x, y): Place) {
        self.xdotool(&format!("mousemove {x} {y}"));
        self.catch_up();
        if let Some((place, time)) = self.last_click.get()
            && near(place, (x, y))
        {
            std::thread::sleep(DOUBLE_CLICK_TIME.saturating_sub(time.elapsed()));
        }
    }

    pub fn click(&self, place: Place) {
        self.aim_at(place);
        self.xdotool("click 1");
        self.catch_up();
        self.last_click.set(Some((place, Instant::now())));
    }

    pub fn double_click(&self, place: Place) {
        self.aim_at(place);
        self.xdotool("click --repeat 2 --delay 1 1");
    }

    /// X11's buttons are 1 for the left, 2 for the middle and 3 for the right.
    pub fn drag(&self, button: u8, from: Place, by: DVec2) {
        let (halfway_x, halfway_y) = moved(from, by / 2.0);
        let (end_x, end_y) = moved(from, by);
        self.aim_at(from);
        self.xdotool(&format!("mousedown {button} mousemove {halfway_x} {halfway_y}"));
        self.catch_up();
        self.xdotool(&format!("mousemove {end_x} {end_y} mouseup {button}"));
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
