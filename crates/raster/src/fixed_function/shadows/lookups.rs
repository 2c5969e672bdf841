//! Lookups in a shadow map, and the regions of it that they are tested against.

use glam::{Vec2, Vec3};

use crate::simd::*;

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

    /// The greatest depth anywhere in it.
    #[inline(always)]
    pub fn nearest(&self) -> f32 {
        let slopes = self.depth.truncate();
        (slopes * self.low).max(slopes * self.high).element_sum() + self.depth.z
    }

    #[inline(always)]
    pub fn holds<S: Simd>(&self, Vec3x16 { x, y, z }: Vec3x16<S>) -> Mask<S> {
        let within = x.simd_gt(self.low.x) & x.simd_lt(self.high.x) & y.simd_gt(self.low.y) & y.simd_lt(self.high.y);
        within & z.simd_lt(x * self.depth.x + y * self.depth.y + self.depth.z)
    }
}

/// The centres of sixteen texels with a reversed depth for each, and the numbers of those lookups.
///
/// A lookup's number is its waiting run above its lane.
#[derive(Clone, Copy)]
pub(super) struct Packet<S: Simd> {
    pub places: Vec3x16<S>,
    pub numbers: Ints<S>,
}

/// A cache line of the bits of sixteen values.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
struct Line([i32; LANES]);

/// Lookups that are packed into whole packets, whichever lanes they came from.
#[derive(Default)]
pub(super) struct Lookups {
    /// Each one's x, y, depth and number.
    fields: [Vec<Line>; 4],
    length: usize,
}

impl Lookups {
    pub fn clear(&mut self) {
        self.length = 0;
    }

    pub fn packets(&self) -> usize {
        self.length.div_ceil(LANES)
    }

    #[inline(always)]
    pub fn push<S: Simd>(&mut self, Packet { places, numbers }: Packet<S>, chosen: Mask<S>) {
        let end = self.length + LANES;
        if self.fields[0].len() * LANES < end {
            self.grow();
        }
        let values = [places.x.bitcast(), places.y.bitcast(), places.z.bitcast(), numbers];
        for (field, values) in self.fields.iter_mut().zip(values) {
            store_chosen(values, chosen, &mut bytemuck::cast_slice_mut(field)[self.length..end]);
        }
        self.length += chosen.to_bitmask().count_ones() as usize;
    }

    #[cold]
    fn grow(&mut self) {
        for field in &mut self.fields {
            field.resize(2 * field.len() + 1, Line::default());
        }
    }

    /// A packet, and the lanes that are in use.
    #[inline(always)]
    pub fn packet<S: Simd>(&self, simd: S, number: usize) -> (Packet<S>, Mask<S>) {
        let [x, y, z, numbers] = &self.fields;
        let packet = Packet {
            places: Vec3x16 {
                x: ints(simd, x[number].0).bitcast(),
                y: ints(simd, y[number].0).bitcast(),
                z: ints(simd, z[number].0).bitcast(),
            },
            numbers: ints(simd, numbers[number].0),
        };
        (
            packet,
            ints(simd, NUMBERS).simd_lt((self.length - number * LANES) as i32),
        )
    }
}

/// The box around some lookups: their least x, y and depth, and their greatest x and y.
pub(super) struct Extent {
    pub low: Vec3,
    pub high: Vec2,
}

impl Extent {
    #[inline(always)]
    pub fn of<S: Simd>(Vec3x16 { x, y, z }: Vec3x16<S>, lanes: Mask<S>) -> Self {
        let (most, least) = (floats(x.simd, f32::MAX), floats(x.simd, f32::MIN));
        Self {
            low: Vec3::new(
                lanes.select(x, most).reduce_min(),
                lanes.select(y, most).reduce_min(),
                lanes.select(z, most).reduce_min(),
            ),
            high: Vec2::new(lanes.select(x, least).reduce_max(), lanes.select(y, least).reduce_max()),
        }
    }
}
