//! Rays as they are handed over: already in packets, with each of their numbers in a column.

use glam::DVec3;

use super::doubles::Column;
use crate::simd::LANES;

/// The part of a ray that counts.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub origin: DVec3,
    /// Of unit length. A ray with any other that is zero or not finite meets nothing.
    pub direction: DVec3,
    pub near: f64,
    pub far: f64,
}

/// Sixteen of those.
#[derive(Clone, Copy, Default)]
pub(super) struct Columns {
    pub origins: [Column; 3],
    pub directions: [Column; 3],
    pub near: Column,
    pub far: Column,
}

/// A list of them, which can be filled again and again.
#[derive(Default)]
pub struct Segments {
    /// Past the first `count` rays, it holds what is left from earlier ones.
    packets: Vec<Columns>,
    count: usize,
}

impl Segments {
    /// An empty list with room for so many.
    pub fn with_capacity(rays: usize) -> Self {
        Self {
            packets: Vec::with_capacity(rays.div_ceil(LANES)),
            count: 0,
        }
    }

    /// Puts these in the place of what it held.
    #[inline]
    pub fn fill(&mut self, segments: impl IntoIterator<Item = Segment>) {
        let mut count = 0;
        for segment in segments {
            if count / LANES == self.packets.len() {
                self.packets.push(Columns::default());
            }
            let (columns, lane) = (&mut self.packets[count / LANES], count % LANES);
            for axis in 0..3 {
                columns.origins[axis].0[lane] = segment.origin[axis];
                columns.directions[axis].0[lane] = segment.direction[axis];
            }
            columns.near.0[lane] = segment.near;
            columns.far.0[lane] = segment.far;
            count += 1;
        }
        self.count = count;
    }

    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn get(&self, number: usize) -> Segment {
        let (columns, lane) = (&self.packets[number / LANES], number % LANES);
        let vector = |[x, y, z]: &[Column; 3]| DVec3::new(x.0[lane], y.0[lane], z.0[lane]);
        Segment {
            origin: vector(&columns.origins),
            direction: vector(&columns.directions),
            near: columns.near.0[lane],
            far: columns.far.0[lane],
        }
    }

    pub(super) fn packets(&self) -> &[Columns] {
        &self.packets[..self.count.div_ceil(LANES)]
    }
}

impl FromIterator<Segment> for Segments {
    fn from_iter<I: IntoIterator<Item = Segment>>(segments: I) -> Self {
        let mut list = Self::default();
        list.fill(segments);
        list
    }
}
