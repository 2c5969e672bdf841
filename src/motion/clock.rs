//! The time and the date that a frame shows.

use std::fmt;
use std::str::FromStr;

use bevy_ecs::prelude::*;
use jiff::tz::Offset;
use jiff::{Timestamp, civil};

use crate::error::Error;

const J2000_UNIX_SECONDS: f64 = 946_728_000.0;
pub(super) const DAY: f64 = 86_400.0;

/// An instant. Leap seconds are ignored.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Date {
    seconds_from_j2000: f64,
}

impl Date {
    /// Noon on 1 January 2000.
    pub const J2000: Self = Self {
        seconds_from_j2000: 0.0,
    };

    /// By the computer's clock.
    pub fn now() -> Self {
        Self::from_timestamp(Timestamp::now())
    }

    /// This many seconds later.
    pub fn after(self, seconds: f64) -> Self {
        Self {
            seconds_from_j2000: self.seconds_from_j2000 + seconds,
        }
    }

    /// Days since [`J2000`](Self::J2000).
    pub fn days(self) -> f64 {
        self.seconds_from_j2000 / DAY
    }

    /// The year, with a fraction.
    pub fn year(self) -> f64 {
        2000.0 + (self.days() + 0.5) / 365.2425
    }

    /// For a person to read.
    pub(crate) fn in_words(self) -> String {
        self.to_string().replace('T', " ").replace('Z', " UTC")
    }

    /// As ISO 8601, with the fraction of the second.
    pub(crate) fn exactly(self) -> String {
        let whole = self.seconds_from_j2000.floor();
        let nanoseconds = (self.seconds_from_j2000 - whole) * 1e9;
        match Timestamp::new((whole + J2000_UNIX_SECONDS) as i64, nanoseconds as i32) {
            Ok(instant) => instant.to_string(),
            Err(_) => self.to_string(),
        }
    }

    fn from_timestamp(instant: Timestamp) -> Self {
        let whole = instant.as_second() as f64 - J2000_UNIX_SECONDS;
        Self {
            seconds_from_j2000: whole + f64::from(instant.subsec_nanosecond()) / 1e9,
        }
    }
}

impl FromStr for Date {
    type Err = Error;

    /// Reads ISO 8601, as UTC unless it has an offset, or `now`.
    fn from_str(text: &str) -> Result<Self, Error> {
        if text == "now" {
            return Ok(Self::now());
        }
        let instant = text
            .parse()
            .or_else(|_| Offset::UTC.to_timestamp(text.parse::<civil::DateTime>()?));
        let unreadable = |_| Error::new(format_args!("`{text}` is not a date such as 2024-04-08T18:17:00Z"));
        instant.map(Self::from_timestamp).map_err(unreadable)
    }
}

impl fmt::Display for Date {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match Timestamp::from_second((self.seconds_from_j2000 + J2000_UNIX_SECONDS).floor() as i64) {
            Ok(instant) => write!(out, "{instant}"),
            Err(_) => write!(out, "year {:.0}", self.year()),
        }
    }
}

/// What a scene with orbits says about its dates. Only the world of such a scene has this resource.
#[derive(Resource, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Calendar {
    /// How many seconds the date moves on in one of the clock's, to begin with.
    pub pace: f64,
    /// The first and the last year for which the orbits are accurate.
    pub years: Option<(f64, f64)>,
}

impl Calendar {
    /// What to tell a person who asks for a date at which the orbits are not accurate.
    pub fn warning(&self, date: Date) -> Option<String> {
        /// Years of the mean length start up to this much after the calendar's.
        const LEAP_DRIFT: f64 = 0.002;
        let (first, last) = self.years?;
        if (first..last + 1.0).contains(&(date.year() + LEAP_DRIFT)) {
            return None;
        }
        Some(format!(
            "{date} is outside the years {first} to {last}, for which this scene's orbits are accurate"
        ))
    }
}

/// The time that a frame shows. Only [rigid bodies](crate::physics) depend on what has come before it.
#[derive(Resource, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clock {
    /// What spins and keyframes follow.
    pub seconds: f64,
    /// The date when `seconds` is 0.
    pub start: Date,
    /// How many seconds the date moves on in one of `seconds`.
    pub pace: f64,
    /// Joint keyframes stand still at this time while a person drives the joints.
    pub(crate) joints_held_at: Option<f64>,
}

impl Default for Clock {
    fn default() -> Self {
        Self {
            seconds: 0.0,
            start: Date::J2000,
            pace: 1.0,
            joints_held_at: None,
        }
    }
}

impl Clock {
    /// What orbits and axial rotations follow.
    pub fn date(&self) -> Date {
        self.start.after(self.seconds * self.pace)
    }

    /// Changes the date, and leaves spins and keyframes where they are.
    pub(crate) fn show_date(&mut self, date: Date) {
        self.start = date.after(-self.seconds * self.pace);
    }

    pub(super) fn joint_seconds(&self) -> f64 {
        self.joints_held_at.unwrap_or(self.seconds)
    }
}
