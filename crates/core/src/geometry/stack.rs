//! A stack of matrices, for walking a tree of frames without entities.

use glam::DAffine3;

/// The running product of a depth-first walk through a hierarchy.
///
/// ```
/// use armillary_core::geometry::MatrixStack;
/// use armillary_core::glam::{DAffine3, DVec3};
///
/// let mut stack = MatrixStack::default();
/// stack.multiply(DAffine3::from_translation(DVec3::X)); // the wagon
/// stack.push();
/// stack.multiply(DAffine3::from_translation(DVec3::Z)); // one wheel
/// assert_eq!(stack.top().translation, DVec3::X + DVec3::Z);
/// stack.pop();
/// assert_eq!(stack.top().translation, DVec3::X);
/// ```
#[derive(Clone, Debug, Default)]
pub struct MatrixStack {
    top: DAffine3,
    saved: Vec<DAffine3>,
}

impl MatrixStack {
    /// The product so far.
    pub fn top(&self) -> DAffine3 {
        self.top
    }

    /// Multiplies on the right, so `local` acts on points first.
    pub fn multiply(&mut self, local: DAffine3) {
        self.top *= local;
    }

    /// Saves the product, on entering a child.
    pub fn push(&mut self) {
        self.saved.push(self.top);
    }

    /// Restores the last saved product and returns the one it replaces. `None` when nothing is saved.
    pub fn pop(&mut self) -> Option<DAffine3> {
        self.saved.pop().map(|saved| std::mem::replace(&mut self.top, saved))
    }
}

/// A product read left to right, as a frame that moves along its own axes: I, A, AB, ABC.
pub fn local_reading(factors: &[DAffine3]) -> Vec<DAffine3> {
    running(factors.iter(), |so_far, factor| so_far * factor)
}

/// A product read right to left, as an object that moves along the fixed axes: I, C, BC, ABC.
pub fn global_reading(factors: &[DAffine3]) -> Vec<DAffine3> {
    running(factors.iter().rev(), |so_far, factor| factor * so_far)
}

fn running<'a>(factors: impl Iterator<Item = &'a DAffine3>, join: fn(DAffine3, DAffine3) -> DAffine3) -> Vec<DAffine3> {
    let mut stages = vec![DAffine3::IDENTITY];
    for factor in factors {
        stages.push(join(stages[stages.len() - 1], *factor));
    }
    stages
}
