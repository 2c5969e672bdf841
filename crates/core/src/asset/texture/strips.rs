//! Stores a large picture's plain areas once.
//!
//! The atlas of a robot or a machine is mostly even paint and empty margin. So its rows are cut into strips, and strips
//! that are equal share their memory. Nothing is lost, and reading takes one more lookup.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::HashMap;

/// Texels from one strip to the next. Each also holds the first of the next, so that any pair lies within one.
#[doc(hidden)]
pub const STRIP: usize = 16;

/// Where each strip starts among the texels that are kept.
#[derive(Default)]
#[doc(hidden)]
pub struct Strips(pub Vec<i32>);

impl Strips {
    /// Where the texel of some number is kept.
    pub(super) fn place(&self, number: usize) -> usize {
        self.0[number / STRIP] as usize + number % STRIP
    }
}

/// Takes rows one after another, so the whole picture is never in memory.
#[derive(Default)]
pub(super) struct Sharer {
    pub strips: Strips,
    pub kept: Vec<u32>,
    /// Where a strip with each hash is kept.
    known: HashMap<u32, i32>,
}

impl Sharer {
    /// The row is whole strips, and one texel more.
    pub fn push(&mut self, row: &[u32]) {
        let mut previous: (&[u32], i32) = (&[], 0);
        for strip in row.windows(STRIP + 1).step_by(STRIP) {
            if strip != previous.0 {
                previous = (strip, self.keep(strip));
            }
            self.strips.0.push(previous.1);
        }
    }

    fn keep(&mut self, strip: &[u32]) -> i32 {
        // The hash is fixed, so that the same strips are shared in every run.
        let hash = foldhash::fast::FixedState::default().hash_one(strip) as u32;
        let end = self.kept.len() as i32;
        let start = *self.known.entry(hash).or_insert(end);
        if self.kept[start as usize..].starts_with(strip) {
            return start;
        }
        self.kept.extend_from_slice(strip);
        end
    }

    /// Copies some texels, which must be whole strips, to the front of a buffer.
    pub fn read<'a>(&self, texels: Range<usize>, buffer: &'a mut [u32]) -> &'a [u32] {
        let buffer = &mut buffer[..texels.len()];
        let starts = &self.strips.0[texels.start / STRIP..];
        for (strip, start) in buffer.as_chunks_mut::<STRIP>().0.iter_mut().zip(starts) {
            strip.copy_from_slice(&self.kept[*start as usize..][..STRIP]);
        }
        buffer
    }
}
