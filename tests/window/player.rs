//! Does the same thing with the keyboard or with a pad, so that one test serves both.

use armillary::glam::DVec3;

use crate::desktop::Desktop;
use crate::pads::Model;
use crate::pads::Touch::{self, West};
use crate::probe::Report;

/// A person at the window, with the keyboard and the mouse or with one of the pads.
pub struct Player {
    pub desktop: Desktop,
    pub pad: Option<Model>,
}

impl Player {
    pub fn sits_down(scene: &str, pad: Option<Model>) -> Self {
        Self::at(Desktop::probe(scene, false), pad)
    }

    pub fn at(desktop: Desktop, pad: Option<Model>) -> Self {
        if pad.is_some() {
            desktop.sees("the pads", |report| report.pads.len() == 2);
        }
        Self { desktop, pad }
    }

    pub fn press(&self, key: &str, touches: &[Touch]) {
        let Some(model) = self.pad else {
            self.desktop.xdotool(&format!("keydown {key}"));
            return;
        };
        for touch in touches {
            self.desktop.pads.press(model, *touch);
        }
    }

    pub fn release(&self, key: &str, touches: &[Touch]) {
        let Some(model) = self.pad else {
            self.desktop.xdotool(&format!("keyup {key}"));
            return;
        };
        for touch in touches.iter().rev() {
            self.desktop.pads.release(model, *touch);
        }
    }

    pub fn tap(&self, key: &str, touches: &[Touch]) {
        if self.pad.is_none() {
            // In one command, or a slow machine would hold the key until it repeats.
            self.desktop.xdotool(&format!("key {key}"));
        } else {
            self.press(key, touches);
            self.release(key, touches);
        }
    }

    #[track_caller]
    pub fn taps_until(&self, key: &str, touches: &[Touch], holds: impl Fn(&Report) -> bool) -> Report {
        self.tap(key, touches);
        self.desktop.sees(&format!("what {key} or {touches:?} does"), holds)
    }

    /// Holds something until a measure has changed, lets go, and sees it stop. Returns the direction of the change.
    #[track_caller]
    pub fn holds(&self, key: &str, touch: Touch, measure: impl Fn(&Report) -> DVec3) -> DVec3 {
        let what = format!("what {key} or {touch:?} moves");
        let before = measure(&self.desktop.report());
        self.press(key, &[touch]);
        let moved = self
            .desktop
            .sees(&what, |report| measure(report).distance(before) > 1e-3);
        self.release(key, &[touch]);
        self.desktop.sees_steady(&what, &measure);
        (measure(&moved) - before).normalize()
    }

    pub fn goes_back_to_the_front(&self) {
        self.taps_until("c", &[West], |report| report.camera.as_deref() == Some("front"));
    }
}
