//! The text over the picture: where you are, the help, notices and errors.

use std::time::{Duration, Instant};

use bevy_ecs::prelude::*;
use glam::{Vec2, vec2};

use super::node_title;
use crate::asset::Color;
use crate::camera::Viewpoint;
use crate::controls::{BINDINGS, Control, Controls, Pilot, PilotMode, Reach, Selection};
use crate::error::printable;
use crate::hierarchy::Cycles;
use crate::live::LiveScene;
use crate::motion::{Calendar, Clock, Joint, Playback};
use crate::render::Painter;
use crate::viewer::picture::{Area, Picture};
use crate::viewer::shown::Shown;

const NOTICE_LASTS: Duration = Duration::from_secs(4);
/// The status is a little smaller than a caption, and the help shrinks no further than this to fit.
const TEXT_SCALE: f32 = 0.9;
const SMALLEST_HELP: f32 = 0.2;
const ERROR_ANCHOR: Vec2 = vec2(0.5, 0.7);

const STATUS_COLOR: u32 = 0xe6_ea_f2;
const ERROR_COLOR: u32 = 0xff_8a_7a;
const HEADING_COLOR: u32 = 0x9f_c4_ff;
const HELP_BACKGROUND: u32 = 0x08_0a_10;

#[derive(Default)]
pub(in crate::viewer) struct Hud {
    notice: Option<Notice>,
}

struct Notice {
    text: String,
    ends: Instant,
}

impl Hud {
    pub fn tell(&mut self, text: String) {
        self.notice = Some(Notice {
            text,
            ends: Instant::now() + NOTICE_LASTS,
        });
    }

    pub fn notice_ends(&self) -> Option<Instant> {
        self.notice.as_ref().map(|notice| notice.ends)
    }

    /// What the window is called: the scene, the selection, and whether there is an error.
    pub fn title(&self, shown: &Shown, own_title: Option<&str>) -> String {
        if let Some(title) = own_title {
            return title.to_owned();
        }
        let world = shown.engine.world();
        let selection = match world.resource::<Selection>().node {
            Some(node) => format!(": {}", node_title(world, node)),
            None => String::new(),
        };
        let error = if shown.window_state().error.is_some() {
            " (error)"
        } else {
            ""
        };
        format!("{}{selection}{error} - Armillary", scene_name(shown))
    }

    pub fn draw(&mut self, picture: &mut Picture, area: Area, scale: f32, shown: &Shown, has_status: bool) {
        self.notice.take_if(|notice| notice.ends <= Instant::now());
        let mut painter = Painter {
            width: picture.size.x as usize,
            pixels: &mut picture.pixels,
            origin: (-area.corner.as_i64vec2()).into(),
            picture: area.size.as_vec2(),
            scale: scale * TEXT_SCALE,
        };
        let mut lines = if has_status { status(shown) } else { Vec::new() };
        lines.extend(shown.live.as_ref().and_then(LiveScene::progress));
        lines.extend(self.notice.as_ref().map(|notice| notice.text.clone()));
        if !lines.is_empty() {
            // With no status, that corner is the program's own.
            let anchor = if has_status { Vec2::ZERO } else { vec2(0.5, 0.0) };
            painter.plate(anchor, &lines.join("\n"), Color::srgb(STATUS_COLOR));
        }
        if let Some(error) = &shown.window_state().error {
            // A caret only lines up in a terminal.
            let lines: Vec<&str> = error.lines().filter(|line| !line.ends_with('^')).collect();
            let text = format!("The last good scene stays, because:\n{}", lines.join("\n"));
            painter.plate(ERROR_ANCHOR, &text, Color::srgb(ERROR_COLOR));
        }
        if shown.window_state().shows_help {
            help(&mut painter);
        }
    }
}

fn scene_name(shown: &Shown) -> &str {
    let nameless = if shown.live.is_some() { "Loading" } else { "Armillary" };
    shown.name.as_deref().unwrap_or(nameless)
}

fn status(shown: &Shown) -> Vec<String> {
    let world = shown.engine.world();
    let clock = world.resource::<Clock>();
    let calendar = world.get_resource::<Calendar>();
    let selection = world.resource::<Selection>();
    let controls = world.resource::<Controls>();

    let has_shortcuts = controls.has(Control::Bindings) && controls.has(Control::Shortcuts);
    let hints = if has_shortcuts {
        "   ·   H help   ·   I inspector"
    } else {
        ""
    };
    let mut lines = vec![format!("{}{hints}", scene_name(shown))];
    if shown.is_animated || shown.engine.has_added_systems() {
        lines.push(world.resource::<Playback>().describe(clock, calendar.is_some()));
    }
    if calendar.is_some_and(|calendar| calendar.warning(clock.date()).is_some()) {
        lines.push("The orbits are not accurate at this date".to_owned());
    }
    lines.push(describe_camera(world));
    if let Some(node) = selection.node {
        lines.push(format!("Selected: {}", node_title(world, node)));
    }
    if let Some(joint) = selection.joint.and_then(|joint| world.get::<Joint>(joint)) {
        lines.push(format!("Joint {}", printable(&joint.to_string())));
    }
    if let Some(reach) = world.get_resource::<Reach>() {
        let miss = reach
            .miss()
            .map_or(String::new(), |metres| format!(": {metres:.3} m out of reach"));
        lines.push(format!("Reaching with {}{miss}", node_title(world, reach.tip())));
    }
    if clock.joints_held_at.is_some() {
        lines.push("You are driving; M lets the joints move again".to_owned());
    }
    if let Some(first) = world.resource::<Cycles>().entities().first() {
        lines.push(format!(
            "{} is in or under a cycle of parents, and does not move",
            node_title(world, *first)
        ));
    }
    lines
}

fn describe_camera(world: &World) -> String {
    let pilot = world.resource::<Pilot>();
    let mode = match pilot.mode {
        PilotMode::Orbiting => "Orbiting".to_owned(),
        PilotMode::Flying | PilotMode::Automatic => format!("Flying at {:.2}×", pilot.speed),
    };
    match *world.resource() {
        Viewpoint::Node(camera) => format!("Camera: {}", node_title(world, camera)),
        Viewpoint::Free(free) => match free.anchor {
            Some(anchor) => format!("{mode}, with {}", node_title(world, anchor)),
            None => mode,
        },
        Viewpoint::Automatic => mode,
    }
}

fn help(painter: &mut Painter) {
    let mut rows = vec![["", "Keyboard and mouse", "Gamepad"]];
    rows.extend(BINDINGS.iter().map(|binding| [binding.does, binding.keys, binding.pad]));
    let column_widths = |painter: &Painter| {
        let widest = |column: usize| rows.iter().map(|row| painter.measure(row[column])).fold(0.0, f32::max);
        [0, 1, 2].map(|column| widest(column) + painter.line_height())
    };
    let table_size = |painter: &Painter| {
        let line = painter.line_height();
        vec2(column_widths(painter).iter().sum(), rows.len() as f32 * line) + line
    };
    painter.scale *= (painter.picture / table_size(painter))
        .min_element()
        .clamp(SMALLEST_HELP, 1.0);

    let widths = column_widths(painter);
    let size = table_size(painter);
    let line = painter.line_height();
    let corner = ((painter.picture - size) / 2.0).round();
    painter.shade(corner, size, Color::srgb(HELP_BACKGROUND).with_alpha(0.9));
    for (number, row) in rows.iter().enumerate() {
        for (column, text) in row.iter().enumerate() {
            let left = line + widths[..column].iter().sum::<f32>();
            let top = (number as f32 + 0.5) * line;
            let is_heading = number == 0 || column == 0;
            let color = if is_heading {
                Color::srgb(HEADING_COLOR)
            } else {
                Color::WHITE
            };
            painter.text(corner + vec2(left, top), text, color);
        }
    }
}
