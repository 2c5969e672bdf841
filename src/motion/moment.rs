//! Dates that are worth a visit.

use bevy_ecs::prelude::*;

use super::Date;

/// On a camera: the date at which it has something to show, such as an eclipse.
#[derive(Component, Clone, Debug)]
pub(crate) struct Moment {
    #[cfg_attr(not(feature = "viewer"), expect(dead_code, reason = "only the window lists them"))]
    pub title: String,
    pub date: Date,
}
