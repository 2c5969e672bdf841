//! Finds the window's widgets by name, in the list that the program writes after each frame.

use armillary::glam::DVec2;
use serde::Deserialize;

use crate::desktop::{Desktop, Place, WIDGET_LIST};
use crate::support::*;

#[derive(Default, Deserialize)]
struct List {
    pointer: Option<[f64; 2]>,
    widgets: Vec<Widget>,
}

#[derive(Clone, Debug, Deserialize, PartialEq)]
pub struct Widget {
    name: String,
    role: String,
    is_enabled: bool,
    low: [f64; 2],
    high: [f64; 2],
}

impl Widget {
    /// The point that is this share of the way from its top left corner to the opposite one.
    pub fn at(&self, share: DVec2) -> Place {
        let [low, high] = [self.low, self.high].map(DVec2::from);
        let point = low + (high - low) * share;
        (point.x as usize, point.y as usize)
    }

    pub fn middle(&self) -> Place {
        self.at(DVec2::splat(0.5))
    }

    fn words(&self) -> &str {
        self.name.trim_start_matches(|letter: char| !letter.is_alphanumeric())
    }

    /// A sign before the name, and a shortcut or a hint after it, may be left out.
    fn answers_to(&self, name: &str) -> bool {
        let rest = self.words().strip_prefix(name);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', ',', ':', '…']))
    }
}

impl Desktop {
    fn list(&self) -> List {
        let text = std::fs::read(self.folder.path(WIDGET_LIST));
        text.map_or_else(|_| List::default(), |text| serde_json::from_slice(&text).unwrap())
    }

    /// Of several that answer to the name, the one whose own is shortest. Plain text comes last.
    pub fn find(&self, name: &str) -> Option<Widget> {
        let fitting = self.list().widgets.into_iter();
        fitting
            .filter(|widget| widget.is_enabled && widget.role != "TextRun" && widget.answers_to(name))
            .min_by_key(|widget| (widget.role == "Label", widget.words().len(), widget.middle()))
    }

    /// Whether this is a part of any text in the panels.
    pub fn says(&self, text: &str) -> bool {
        self.list().widgets.iter().any(|widget| widget.name.contains(text))
    }

    /// Waits for a widget to show.
    #[track_caller]
    pub fn widget(&self, name: &str) -> Widget {
        let names = || {
            self.list()
                .widgets
                .into_iter()
                .map(|widget| widget.name)
                .collect::<Vec<_>>()
        };
        wait_for(|| self.find(name)).unwrap_or_else(|| panic!("no widget is called `{name}`; there are {:?}", names()))
    }

    /// Moves the pointer to a widget, and follows it if it moves, as a menu that is still opening does.
    #[track_caller]
    pub fn point_at(&self, name: &str) {
        wait_until(&format!("the pointer to be on `{name}`"), || {
            let (x, y) = self.widget(name).middle();
            let is_there = self
                .list()
                .pointer
                .is_some_and(|at| at.map(f64::round) == [x as f64, y as f64]);
            self.xdotool(&format!("mousemove {x} {y}"));
            is_there
        });
    }

    #[track_caller]
    pub fn press(&self, name: &str) {
        self.point_at(name);
        self.xdotool("click 1");
        self.catch_up();
    }

    #[track_caller]
    pub fn choose(&self, menu: &str, item: &str) {
        self.press(menu);
        self.press(item);
    }

    /// Opens a file that the file dialog lists.
    #[track_caller]
    pub fn double_press(&self, name: &str) {
        self.point_at(name);
        self.xdotool("click --repeat 2 --delay 1 1");
    }
}
