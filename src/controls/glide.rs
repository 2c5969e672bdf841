//! A short move of the camera about its point of interest, which shows where it goes as a cut would not.

use super::journey::ease;
use crate::camera::FreeCamera;

const SECONDS: f64 = 0.35;

#[derive(Clone, Debug)]
pub(super) struct Glide {
    from: FreeCamera,
    pub to: FreeCamera,
    elapsed: f64,
}

impl Glide {
    pub fn new(from: FreeCamera, to: FreeCamera) -> Self {
        Self { from, to, elapsed: 0.0 }
    }

    pub fn has_arrived(&self) -> bool {
        self.elapsed >= SECONDS
    }

    /// The camera a little later.
    pub fn advance(&mut self, seconds: f64) -> FreeCamera {
        self.elapsed += seconds;
        let mut free = self.to;
        if !self.has_arrived() {
            let share = ease(self.elapsed / SECONDS);
            let pivot = self.from.pivot().lerp(self.to.pivot(), share);
            free.rotation = self.from.rotation.slerp(self.to.rotation, share).normalize();
            free.focus = self.from.focus + (self.to.focus - self.from.focus) * share;
            free.set_pivot(pivot);
        }
        free
    }
}
