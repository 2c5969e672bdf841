//! Lists of lookups in a shadow map, and the regions that narrow them.

use std::ops::Range;

use glam::{Vec2, Vec3};

use crate::raster::simd::*;

/// A part of a map, from a plane of depths on: all that something there could shade.
#[derive(Clone, Copy)]
pub(super) struct Region {
    /// In texels.
    pub low: Vec2,
    pub high: Vec2,
    /// The depth at (x, y) is this dotted with (x, y, 1).
    pub depth: Vec3,
}

impl Region {
    pub const NOWHERE: Self = Self {
        low: Vec2::MAX,
        high: Vec2::MIN,
        depth: Vec3::new(0.0, 0.0, f32::MIN),
    };

    /// Both must be level.
    pub fn union(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            depth: self.depth.max(other.depth),
        }
    }

    #[inline(always)]
    pub fn holds<S: Simd>(&self, Triple { x, y, z }: Triple<S>) -> Mask<S> {
        let within = x.simd_gt(self.low.x) & x.simd_lt(self.high.x) & y.simd_gt(self.low.y) & y.simd_lt(self.high.y);
        within & z.simd_lt(x * self.depth.x + y * self.depth.y + self.depth.z)
    }
}

/// A stack of lists. The first has all of a tile's lookups, and each later one is a part of one before it.
#[derive(Default)]
pub(super) struct Lookups {
    /// The centre of each one's texel, and its reversed depth.
    places: [Vec<f32>; 3],
    /// The waiting run that each is of, above its lane.
    numbers: Vec<i32>,
    /// That of the first list.
    length: usize,
    /// While a list is narrowed: where each vector that keeps any starts, and those lanes as bits.
    held: Vec<(u32, u32)>,
}

impl Lookups {
    pub fn clear(&mut self) {
        self.length = 0;
    }

    /// The first list.
    pub fn all(&self) -> Range<usize> {
        0..self.length
    }

    #[inline(always)]
    pub fn push<S: Simd>(&mut self, places: Triple<S>, numbers: Ints<S>, chosen: Mask<S>) {
        let end = self.length + LANES;
        self.make_room(end);
        for (list, values) in self.places.iter_mut().zip([places.x, places.y, places.z]) {
            values.compress(chosen).store_slice(&mut list[self.length..end]);
        }
        numbers
            .compress(chosen)
            .store_slice(&mut self.numbers[self.length..end]);
        self.length += chosen.to_bitmask().count_ones() as usize;
    }

    #[inline(always)]
    fn make_room(&mut self, end: usize) {
        // A list's last vector is read and written whole.
        if self.numbers.len() < end + LANES {
            self.grow(2 * (end + LANES));
        }
    }

    #[cold]
    fn grow(&mut self, room: usize) {
        self.numbers.resize(room, 0);
        for list in &mut self.places {
            list.resize(room, 0.0);
        }
    }

    /// Makes a list of those of another that a region holds. It takes the place of all lists after that other.
    #[inline(always)]
    pub fn narrow<S: Simd>(&mut self, simd: S, list: Range<usize>, region: &Region) -> Range<usize> {
        let start = list.end.next_multiple_of(LANES);
        self.make_room(start + list.len());
        let room = self.numbers.len();
        let [x, y, z] = &mut self.places;
        let (x, y, z, numbers) = (
            &mut x[..room],
            &mut y[..room],
            &mut z[..room],
            &mut self.numbers[..room],
        );

        // Which vectors hold any cannot be foreseen, so they are first listed with no branch.
        self.held.resize(list.len().div_ceil(LANES) + 1, (0, 0));
        let mut count = 0;
        for first in list.clone().step_by(LANES) {
            let places = Triple {
                x: Floats::from_slice(simd, &x[first..first + LANES]),
                y: Floats::from_slice(simd, &y[first..first + LANES]),
                z: Floats::from_slice(simd, &z[first..first + LANES]),
            };
            let in_list = (1 << (list.end - first).min(LANES)) - 1;
            let lanes = region.holds(places).to_bitmask() & in_list;
            self.held[count] = (first as u32, lanes as u32);
            count += usize::from(lanes != 0);
        }
        let mut end = start;
        for &(first, lanes) in &self.held[..count] {
            let (from, to) = (first as usize..first as usize + LANES, end..end + LANES);
            let chosen = Mask::from_bitmask(simd, lanes.into());
            for values in [&mut *x, &mut *y, &mut *z] {
                Floats::from_slice(simd, &values[from.clone()])
                    .compress(chosen)
                    .store_slice(&mut values[to.clone()]);
            }
            Ints::from_slice(simd, &numbers[from])
                .compress(chosen)
                .store_slice(&mut numbers[to]);
            end += lanes.count_ones() as usize;
        }
        start..end
    }

    #[inline(always)]
    pub fn of(&self, list: Range<usize>) -> impl Iterator<Item = Lookup> {
        let [x, y, z] = self.places.each_ref().map(|values| &values[list.clone()]);
        let places = x.iter().zip(y).zip(z).map(|((x, y), z)| Vec3::new(*x, *y, *z));
        places
            .zip(&self.numbers[list])
            .map(|(place, &number)| Lookup { place, number })
    }
}

/// One of [`Lookups`].
#[derive(Clone, Copy)]
pub(super) struct Lookup {
    pub place: Vec3,
    number: i32,
}

impl Lookup {
    #[inline(always)]
    pub fn run(&self) -> usize {
        self.number as usize / LANES
    }

    /// That of its lane.
    #[inline(always)]
    pub fn bit(&self) -> u16 {
        1 << (self.number as usize % LANES)
    }
}
