//! The text over the picture, which comes and goes: notices and errors. Also the window's title.

use std::time::Duration;

use glam::{Vec2, vec2};
use web_time::Instant;

use crate::asset::Color;
#[cfg(feature = "window")]
use crate::controls::Selection;
use crate::live::LiveScene;
use crate::render::Painter;
use crate::viewer::picture::{Area, Picture};
use crate::viewer::shown::Shown;

/// A notice stays for this long, and for so much longer as each of its letters takes to read.
const NOTICE_LASTS: Duration = Duration::from_secs(3);
const LETTER_LASTS: Duration = Duration::from_millis(50);
/// This text is a little smaller than a caption.
const TEXT_SCALE: f32 = 0.9;
const NOTICE_ANCHOR: Vec2 = vec2(0.5, 0.0);
const ERROR_ANCHOR: Vec2 = vec2(0.5, 0.7);

const NOTICE_COLOR: u32 = 0xe6_ea_f2;
const ERROR_COLOR: u32 = 0xff_8a_7a;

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
        let ends = Instant::now() + NOTICE_LASTS + LETTER_LASTS * text.len() as u32;
        self.notice = Some(Notice { text, ends });
    }

    /// For when what it says is no longer the latest news.
    pub fn forget_notice(&mut self) {
        self.notice = None;
    }

    pub fn notice_ends(&self) -> Option<Instant> {
        self.notice.as_ref().map(|notice| notice.ends)
    }

    /// What the window is called: the scene, the selection, and whether there is an error.
    #[cfg(feature = "window")]
    pub fn title(&self, shown: &Shown, own_title: Option<&str>) -> String {
        if let Some(title) = own_title {
            return title.to_owned();
        }
        let nameless = if shown.live.is_some() { "Loading" } else { "Armillary" };
        let scene = shown.name.as_deref().unwrap_or(nameless);
        let edited = if shown.has_unsaved_edits() { "*" } else { "" };
        let selection = match shown.engine.world().resource::<Selection>().node {
            Some(node) => format!(": {}", shown.engine.describe(node)),
            None => String::new(),
        };
        let error = if shown.window_state().error.is_some() {
            " (error)"
        } else {
            ""
        };
        format!("{scene}{edited}{selection}{error} - Armillary")
    }

    pub fn draw(&mut self, picture: &mut Picture, area: Area, scale: f32, shown: &Shown) {
        self.notice.take_if(|notice| notice.ends <= Instant::now());
        let mut painter = Painter {
            width: picture.size.x as usize,
            pixels: &mut picture.pixels,
            origin: (-area.corner.as_i64vec2()).into(),
            picture: area.size.as_vec2(),
            scale: scale * TEXT_SCALE,
        };
        let mut lines: Vec<String> = shown.live.iter().filter_map(LiveScene::progress).collect();
        lines.extend(self.notice.as_ref().map(|notice| notice.text.clone()));
        if !lines.is_empty() {
            painter.plate(NOTICE_ANCHOR, &lines.join("\n"), Color::srgb(NOTICE_COLOR));
        }
        if let Some(error) = &shown.window_state().error {
            // A caret only lines up in a terminal.
            let lines: Vec<&str> = error.lines().filter(|line| !line.ends_with('^')).collect();
            let text = format!("The last good scene stays, because:\n{}", lines.join("\n"));
            painter.plate(ERROR_ANCHOR, &text, Color::srgb(ERROR_COLOR));
        }
    }
}
