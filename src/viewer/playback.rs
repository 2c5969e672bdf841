//! How time runs in the window.

use crate::motion::Clock;

const YEAR: f64 = 31_557_600.0;
/// Seconds of the date in one of ours: the steps from real time to years a second.
const PACES: [f64; 14] = [
    1.0,
    10.0,
    60.0,
    600.0,
    3600.0,
    21_600.0,
    86_400.0,
    172_800.0,
    604_800.0,
    YEAR / 12.0,
    YEAR / 4.0,
    YEAR,
    3.0 * YEAR,
    10.0 * YEAR,
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Playback {
    pub paused: bool,
    /// Scene seconds in one of ours; negative runs backwards.
    pub speed: f64,
}

impl Default for Playback {
    fn default() -> Self {
        Self { paused: false, speed: 1.0 }
    }
}

impl Playback {
    pub fn advance(&self, clock: &mut Clock, seconds: f64) {
        if !self.paused {
            clock.seconds += self.speed * seconds;
        }
    }

    /// One step faster or slower. `pace` is that of a scene with a calendar.
    pub fn shift(&mut self, step: i32, pace: Option<f64>) {
        let size = match pace.map(f64::abs).filter(|pace| *pace > 0.0) {
            None => (self.speed.abs() * 2f64.powi(step)).clamp(1.0 / 64.0, 64.0),
            Some(pace) => {
                let now = self.speed.abs() * pace;
                let next = if step > 0 {
                    PACES.into_iter().find(|next| *next > now * 1.01)
                } else {
                    PACES.into_iter().rfind(|next| *next < now * 0.99)
                };
                next.unwrap_or(now) / pace
            }
        };
        self.speed = size.copysign(self.speed);
    }

    pub fn describe(&self, clock: &Clock, has_calendar: bool) -> String {
        let state = format!(
            "{}{}",
            if self.speed < 0.0 { ", reversed" } else { "" },
            if self.paused { ", paused" } else { "" }
        );
        if !has_calendar {
            return format!("{:.1} s at {}×{state}", clock.seconds, self.speed.abs());
        }
        let pace = (self.speed * clock.pace).abs();
        let units = [(YEAR, "year"), (YEAR / 12.0, "month"), (86_400.0, "day"), (3600.0, "hour"), (60.0, "minute")];
        let (size, unit) = units.into_iter().find(|(size, _)| pace >= size * 0.999).unwrap_or((1.0, "second"));
        let count = (pace / size * 10.0).round() / 10.0;
        let rate = if (size, count) == (1.0, 1.0) {
            "real time".to_owned()
        } else {
            format!("{count} {unit}{} a second", if count == 1.0 { "" } else { "s" })
        };
        format!("{}, {rate}{state}", clock.date().to_string().replace('T', " ").replace('Z', " UTC"))
    }
}
