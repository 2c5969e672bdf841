//! Pausing the clock, and changing its speed.

use bevy_ecs::prelude::*;

use super::{Action, Actions, Notices};
use crate::motion::{Calendar, Clock, Playback};
use crate::physics::Timeline;

const MINUTE: f64 = 60.0;
const HOUR: f64 = 60.0 * MINUTE;
const DAY: f64 = 24.0 * HOUR;
const YEAR: f64 = 365.25 * DAY;
const MONTH: f64 = YEAR / 12.0;
/// Seconds of the date in one of ours: the steps from real time to years a second.
const PACES: [f64; 14] = [
    1.0,
    10.0,
    MINUTE,
    10.0 * MINUTE,
    HOUR,
    6.0 * HOUR,
    DAY,
    2.0 * DAY,
    7.0 * DAY,
    MONTH,
    YEAR / 4.0,
    YEAR,
    3.0 * YEAR,
    10.0 * YEAR,
];
/// Paces that differ by less than this share count as the same.
const SAME_PACE: f64 = 0.01;
/// A scene with no calendar runs up to this many times as fast, or as slowly.
const MOST_SPEED: f64 = 64.0;

/// The system of [`Control::Playback`](super::Control::Playback).
pub(super) fn act(
    actions: Res<Actions>,
    calendar: Option<Res<Calendar>>,
    physics: Option<Res<Timeline>>,
    mut notices: ResMut<Notices>,
    mut playback: ResMut<Playback>,
    mut clock: ResMut<Clock>,
) {
    for action in &actions.pending {
        match *action {
            Action::Pause => playback.paused = !playback.paused,
            Action::Reverse if physics.is_some() => {
                notices.tell("Bodies cannot move backwards, but the scene can go back to its start");
            }
            Action::Reverse => playback.speed = -playback.speed,
            Action::TimeSpeed(steps) => {
                let size = shifted(playback.speed.abs(), steps, calendar.as_deref());
                playback.speed = size.copysign(playback.speed);
            }
            Action::SetDate(date) => clock.show_date(date),
            Action::Rewind => {
                clock.seconds = 0.0;
                playback.speed = 1.0;
            }
            _ => {}
        }
    }
}

/// A step doubles the speed or, with a calendar, goes to the next round pace.
fn shifted(speed: f64, steps: i32, calendar: Option<&Calendar>) -> f64 {
    let own_pace = calendar.map_or(0.0, |calendar| calendar.pace.abs());
    if own_pace == 0.0 {
        return (speed * libm::exp2(steps.into())).clamp(1.0 / MOST_SPEED, MOST_SPEED);
    }
    let now = speed * own_pace;
    let count = steps.unsigned_abs() as usize;
    let next = if steps > 0 {
        PACES
            .into_iter()
            .filter(|pace| *pace > now * (1.0 + SAME_PACE))
            .take(count)
            .last()
    } else {
        PACES
            .into_iter()
            .rev()
            .filter(|pace| *pace < now * (1.0 - SAME_PACE))
            .take(count)
            .last()
    };
    next.unwrap_or(now) / own_pace
}

impl Playback {
    /// How fast the clock runs, in words, whichever way that is.
    #[cfg(feature = "viewer")]
    pub(crate) fn pace(&self, clock: &Clock, has_calendar: bool) -> String {
        if has_calendar {
            pace_in_words((self.speed * clock.pace).abs()).replace(" a second", "/s")
        } else {
            format!("{}×", self.speed.abs())
        }
    }
    /// The time and its speed in words, as the window shows them. A scene with a calendar gives its date.
    pub fn describe(&self, clock: &Clock, has_calendar: bool) -> String {
        let reversed = if self.speed < 0.0 { ", reversed" } else { "" };
        let paused = if self.paused { ", paused" } else { "" };
        if !has_calendar {
            return format!("{:.1} s at {}×{reversed}{paused}", clock.seconds, self.speed.abs());
        }
        let date = clock.date().in_words();
        format!(
            "{date}, {}{reversed}{paused}",
            pace_in_words((self.speed * clock.pace).abs())
        )
    }
}

fn pace_in_words(pace: f64) -> String {
    let units = [
        (YEAR, "year"),
        (MONTH, "month"),
        (DAY, "day"),
        (HOUR, "hour"),
        (MINUTE, "minute"),
    ];
    let largest_that_fits = units.into_iter().find(|(size, _)| pace >= size * (1.0 - SAME_PACE));
    let (size, unit) = largest_that_fits.unwrap_or((1.0, "second"));
    let count = (pace / size * 10.0).round() / 10.0;
    if count != 1.0 {
        format!("{count} {unit}s a second")
    } else if size != 1.0 {
        format!("1 {unit} a second")
    } else {
        "real time".to_owned()
    }
}
