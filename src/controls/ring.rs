//! Stepping through a list that wraps around.

/// The item `step` places on from `current` in a ring. With no current one, the first or the last.
pub(crate) fn cycled<T: Copy + PartialEq>(ring: &[T], current: Option<T>, step: isize) -> Option<T> {
    let place = match ring.iter().position(|item| Some(*item) == current) {
        Some(place) => step.wrapping_add_unsigned(place),
        None => step.min(0),
    };
    ring.get(place.checked_rem_euclid(ring.len() as isize)? as usize)
        .copied()
}
