//! Which entities need a new world matrix: one bit for each position in the depth-first order.

use std::ops::Range;

use bevy_ecs::change_detection::Tick;

use super::tables::NOWHERE;

const WORD_BITS: usize = u64::BITS as usize;
/// Change ticks are looked over this many at a time.
const SCANNED_TOGETHER: usize = 32;

#[derive(Debug, Default)]
pub(super) struct Moved(Vec<u64>);

impl Moved {
    /// Makes room for so many positions, none of which is marked.
    pub fn reset(&mut self, positions: usize) {
        self.0.clear();
        self.0.resize(positions.div_ceil(WORD_BITS), 0);
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|word| *word == 0)
    }

    #[inline]
    pub fn contains(&self, position: u32) -> bool {
        self.0[position as usize / WORD_BITS] >> (position as usize % WORD_BITS) & 1 == 1
    }

    /// It takes the condition, so that its callers need no branch.
    #[inline]
    pub fn mark_if(&mut self, has_moved: bool, position: u32) {
        if position != NOWHERE {
            let position = position as usize;
            self.0[position / WORD_BITS] |= u64::from(has_moved) << (position % WORD_BITS);
        }
    }

    #[inline]
    pub fn mark_all(&mut self, mut positions: Range<usize>) {
        while !positions.is_empty() {
            let first_bit = positions.start % WORD_BITS;
            let bits = positions.len().min(WORD_BITS - first_bit);
            self.0[positions.start / WORD_BITS] |= u64::MAX >> (WORD_BITS - bits) << first_bit;
            positions.start += bits;
        }
    }

    /// Marks each row of one table whose transform has changed since the system last ran.
    pub fn mark_changed(&mut self, changed: &[Tick], last_run: Tick, this_run: Tick, positions: &[u32]) {
        // Ticks wrap around, so they are compared by their age.
        let age = |tick: Tick| this_run.get().wrapping_sub(tick.get());
        let is_new = |tick: &Tick| age(*tick) < age(last_run);
        for (changed, positions) in changed.chunks(SCANNED_TOGETHER).zip(positions.chunks(SCANNED_TOGETHER)) {
            // This first look has no branch, so it vectorises.
            let any_is_new = changed.iter().fold(false, |any, tick| any | is_new(tick));
            if !any_is_new {
                continue;
            }
            for (tick, &position) in changed.iter().zip(positions) {
                self.mark_if(is_new(tick), position);
            }
        }
    }

    /// The first of these positions that is marked.
    #[inline]
    pub fn first_in(&self, positions: Range<usize>) -> Option<usize> {
        let words = &self.0[..positions.end.div_ceil(WORD_BITS)];
        let mut index = positions.start / WORD_BITS;
        let mut word = words.get(index)? & (u64::MAX << (positions.start % WORD_BITS));
        while word == 0 {
            index += 1;
            word = *words.get(index)?;
        }
        let first = index * WORD_BITS + word.trailing_zeros() as usize;
        (first < positions.end).then_some(first)
    }
}
