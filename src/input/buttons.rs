//! What is down, and what has just gone down or come up.

/// The state of a set of keys or buttons.
///
/// "Just" means since the tick before, or, for a system on the fixed step, since the step before. A quick tap can be
/// both just pressed and just released, and so never be seen as held.
#[derive(Clone, Debug, PartialEq)]
pub struct Buttons<T> {
    held: Vec<T>,
    just_pressed: Vec<T>,
    just_released: Vec<T>,
}

impl<T> Default for Buttons<T> {
    fn default() -> Self {
        Self {
            held: Vec::new(),
            just_pressed: Vec::new(),
            just_released: Vec::new(),
        }
    }
}

impl<T: Copy + PartialEq> Buttons<T> {
    /// Whether it is down now.
    pub fn held(&self, button: T) -> bool {
        self.held.contains(&button)
    }

    /// Whether it has just gone down. A key that repeats does not count again.
    pub fn just_pressed(&self, button: T) -> bool {
        self.just_pressed.contains(&button)
    }

    /// Whether it has just come up.
    pub fn just_released(&self, button: T) -> bool {
        self.just_released.contains(&button)
    }

    /// Whether it is held or was just tapped. Use this for motion, so that no tap between two ticks is lost.
    pub fn active(&self, button: T) -> bool {
        self.held(button) || self.just_pressed(button)
    }

    /// -1, 0 or 1, by which of two opposite buttons is [`active`](Self::active).
    pub fn axis(&self, negative: T, positive: T) -> f64 {
        f64::from(self.active(positive)) - f64::from(self.active(negative))
    }

    /// All that are down, in the order in which they were pressed.
    pub fn all_held(&self) -> impl Iterator<Item = T> {
        self.held.iter().copied()
    }

    pub(super) fn press(&mut self, button: T) {
        if self.held(button) {
            return;
        }
        self.held.push(button);
        if !self.just_pressed(button) {
            self.just_pressed.push(button);
        }
    }

    pub(super) fn release(&mut self, button: T) {
        if self.held(button) && !self.just_released(button) {
            self.just_released.push(button);
        }
        self.held.retain(|held| *held != button);
    }

    pub(super) fn release_all(&mut self) {
        while let Some(button) = self.held.last() {
            self.release(*button);
        }
    }

    pub(super) fn end_tick(&mut self) {
        self.just_pressed.clear();
        self.just_released.clear();
    }
}
