//! A rectangle of a lens's picture.

use glam::{UVec2, uvec2};

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Area {
    pub origin: UVec2,
    pub size: UVec2,
}

impl Area {
    pub fn new(origin: UVec2, size: UVec2) -> Self {
        Self { origin, size }
    }

    /// Its pixels, row by row.
    fn pixels(self) -> impl Iterator<Item = UVec2> {
        (0..self.size.y).flat_map(move |y| (0..self.size.x).map(move |x| self.origin + uvec2(x, y)))
    }

    /// The place of a pixel among those.
    pub fn index_of(self, pixel: UVec2) -> usize {
        let within = pixel - self.origin;
        within.y as usize * self.size.x as usize + within.x as usize
    }

    /// Cuts it into squares, of which the last in each row and column may be cut short.
    pub fn squares(self, side: u32) -> impl Iterator<Item = Self> {
        let counts = self.size.map(|length| length.div_ceil(side));
        Self::new(UVec2::ZERO, counts).pixels().map(move |place| {
            let offset = place * side;
            Self::new(self.origin + offset, (self.size - offset).min(UVec2::splat(side)))
        })
    }

    /// Cuts it into four at most.
    pub fn quarters(self) -> impl Iterator<Item = Self> {
        self.squares(self.size.max_element().next_power_of_two().div_ceil(2))
    }
}
