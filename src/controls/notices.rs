//! Short messages for the person at the controls.

use bevy_ecs::prelude::*;

/// The window shows the latest of these for a few seconds.
#[derive(Resource, Clone, Debug, Default)]
pub struct Notices {
    latest: Option<String>,
}

impl Notices {
    /// Says something, in place of what was said before.
    pub fn tell(&mut self, notice: impl Into<String>) {
        self.latest = Some(notice.into());
    }

    /// What was last said, if nothing has taken it yet.
    pub fn take(&mut self) -> Option<String> {
        self.latest.take()
    }
}
