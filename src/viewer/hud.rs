//! The text over the picture: where you are, the help, notices and errors.

use std::time::{Duration, Instant};

use glam::{Vec2, vec2};

use super::controls::HELP;
use super::picture::{Area, Picture};
use super::session::{Session, title};
use crate::asset::Color;
use crate::camera::Viewpoint;
use crate::error::printable;
use crate::motion::{Clock, Joint};
use crate::render::Painter;

const NOTICE_LASTS: Duration = Duration::from_secs(4);

#[derive(Default)]
pub(super) struct Hud {
    pub shows_help: bool,
    /// Why the last load failed.
    pub error: Option<String>,
    /// With the time at which it goes.
    pub notice: Option<(String, Instant)>,
}

impl Hud {
    pub fn tell(&mut self, notice: String) {
        self.notice = Some((notice, Instant::now() + NOTICE_LASTS));
    }

    pub fn draw(&mut self, picture: &mut Picture, area: Area, scale: f32, session: &Session, progress: Option<String>) {
        self.notice.take_if(|(_, until)| *until <= Instant::now());
        let (width, origin) = (picture.size.x as usize, (-area.corner.as_i64vec2()).into());
        let mut painter =
            Painter { pixels: &mut picture.pixels, width, origin, picture: area.size.as_vec2(), scale: scale * 0.9 };
        let notices = progress.into_iter().chain(self.notice.iter().map(|(notice, _)| notice.clone()));
        painter.plate(
            Vec2::ZERO,
            &status(session).into_iter().chain(notices).collect::<Vec<_>>().join("\n"),
            Color::srgb(0xe6_ea_f2),
        );
        if let Some(error) = &self.error {
            // A caret only lines up in a terminal.
            let lines: Vec<&str> = error.lines().filter(|line| !line.ends_with('^')).collect();
            painter.plate(
                vec2(0.5, 0.7),
                &format!("The last good scene stays, because:\n{}", lines.join("\n")),
                Color::srgb(0xff_8a_7a),
            );
        }
        if self.shows_help {
            help(&mut painter);
        }
    }
}

fn status(session: &Session) -> Vec<String> {
    let (world, calendar) = (session.engine.world(), session.engine.calendar);
    let clock: &Clock = world.resource();
    let mode =
        if session.pilot.orbiting { "Orbiting".to_owned() } else { format!("Flying at {:.2}×", session.pilot.speed) };
    let camera = match *world.resource() {
        Viewpoint::Node(camera) => format!("Camera: {}", title(world, camera)),
        Viewpoint::Free(free) if let Some(anchor) = free.anchor => format!("{mode}, with {}", title(world, anchor)),
        _ => mode,
    };
    let reach = session.reach.as_ref().map(|reach| {
        let miss = reach.miss.map_or(String::new(), |metres| format!(": {metres:.3} m out of reach"));
        format!("Reaching with {}{miss}", title(world, reach.tip))
    });
    let lines = [
        Some(format!("{}   ·   H help   ·   I inspector", session.name)),
        session.is_animated.then(|| session.playback.describe(clock, calendar.is_some())),
        calendar
            .and_then(|calendar| calendar.warning(clock.date()))
            .map(|_| "The orbits are not accurate at this date".to_owned()),
        Some(camera),
        session.selected.map(|node| format!("Selected: {}", title(world, node))),
        session
            .joint
            .and_then(|joint| world.get::<Joint>(joint))
            .map(|joint| format!("Joint {}", printable(&joint.to_string()))),
        reach,
        clock.joints_held_at.map(|_| "You are driving; M lets the joints move again".to_owned()),
    ];
    lines.into_iter().flatten().collect()
}

fn help(painter: &mut Painter) {
    let rows: Vec<[&str; 3]> = [["", "Keyboard and mouse", "Gamepad"]].into_iter().chain(HELP).collect();
    let measure = |painter: &Painter| {
        let widths = [0, 1, 2].map(|column| {
            rows.iter().map(|row| painter.measure(row[column])).fold(0.0, f32::max) + painter.line_height()
        });
        (widths, vec2(widths.iter().sum(), rows.len() as f32 * painter.line_height()) + painter.line_height())
    };
    painter.scale *= (painter.picture / measure(painter).1).min_element().clamp(0.2, 1.0);
    let ((widths, size), line) = (measure(painter), painter.line_height());
    let corner = ((painter.picture - size) / 2.0).round();
    painter.shade(corner, size, Color::srgb(0x08_0a_10).with_alpha(0.9));
    for (number, row) in rows.iter().enumerate() {
        for (column, text) in row.iter().enumerate() {
            let at = corner + vec2(line + widths[..column].iter().sum::<f32>(), (number as f32 + 0.5) * line);
            painter.text(at, text, Color::srgb(if number == 0 || column == 0 { 0x9f_c4_ff } else { 0xff_ff_ff }));
        }
    }
}
