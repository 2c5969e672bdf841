//! A packet's numbers in f64, worked on one register at a time.
//!
//! Often only a ray or two of a packet meet a thing, and the registers that hold none of them are then left out. Lanes
//! never mix here, so no result depends on how wide a register is.

use glam::{DMat3, DVec3};

use super::RayBits;
use crate::simd::*;

/// One register: eight lanes with AVX-512, four with AVX2, and else two.
pub(super) type Doubles<S> = <S as Simd>::f64s;

/// A number for each ray of a packet.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Column(pub [f64; LANES]);

/// The neighbouring rays whose numbers fill one register.
#[derive(Clone, Copy)]
pub(super) struct Group<S> {
    pub simd: S,
    /// The number of its first ray.
    pub first: usize,
    /// A bit for each of its lanes whose ray was asked for.
    pub wanted: u64,
}

impl<S: Simd> Group<S> {
    pub const SIZE: usize = Doubles::<S>::LEN;

    /// Those that have any of these rays.
    #[inline(always)]
    pub fn each(simd: S, rays: RayBits) -> impl Iterator<Item = Self> {
        let mut waiting = u64::from(rays);
        std::iter::from_fn(move || {
            let first = each_lane(waiting).next()? / Self::SIZE * Self::SIZE;
            let wanted = (waiting >> first) % (1 << Self::SIZE);
            waiting ^= wanted << first;
            Some(Self { simd, first, wanted })
        })
    }

    #[inline(always)]
    pub fn splat(self, value: f64) -> Doubles<S> {
        Doubles::<S>::splat(self.simd, value)
    }

    #[inline(always)]
    pub fn load(self, column: &Column) -> Doubles<S> {
        Doubles::<S>::from_slice(self.simd, &column.0[self.first..][..Self::SIZE])
    }

    #[inline(always)]
    pub fn store(self, column: &mut Column, values: Doubles<S>) {
        values.store_slice(&mut column.0[self.first..][..Self::SIZE]);
    }

    /// Rounds them to f32.
    #[inline(always)]
    pub fn store_rounded(self, lanes: &mut Lanes<f32>, values: Doubles<S>) {
        let twice = values.narrow(values);
        lanes.0[self.first..][..Self::SIZE].copy_from_slice(&twice.as_slice()[..Self::SIZE]);
    }
}

/// A point or a direction for each ray of a group, stored component by component.
#[derive(Clone, Copy)]
pub(super) struct DVec3s<S: Simd>(pub [Doubles<S>; 3]);

impl<S: Simd> DVec3s<S> {
    #[inline(always)]
    pub fn splat(group: Group<S>, DVec3 { x, y, z }: DVec3) -> Self {
        Self([group.splat(x), group.splat(y), group.splat(z)])
    }

    #[inline(always)]
    pub fn load(group: Group<S>, [x, y, z]: &[Column; 3]) -> Self {
        Self([group.load(x), group.load(y), group.load(z)])
    }

    #[inline(always)]
    pub fn store(self, group: Group<S>, columns: &mut [Column; 3]) {
        for (column, values) in columns.iter_mut().zip(self.0) {
            group.store(column, values);
        }
    }

    #[inline(always)]
    pub fn moved(self, by: DVec3) -> Self {
        let [x, y, z] = self.0;
        Self([x + by.x, y + by.y, z + by.z])
    }

    #[inline(always)]
    pub fn scaled(self, by: Doubles<S>) -> Self {
        let [x, y, z] = self.0;
        Self([x * by, y * by, z * by])
    }

    #[inline(always)]
    pub fn plus(self, Self(other): Self) -> Self {
        let [x, y, z] = self.0;
        Self([x + other[0], y + other[1], z + other[2]])
    }

    #[inline(always)]
    pub fn cross(self, Self([a, b, c]): Self) -> Self {
        let [x, y, z] = self.0;
        Self([y * c - z * b, z * a - x * c, x * b - y * a])
    }

    #[inline(always)]
    pub fn length_squared(self) -> Doubles<S> {
        let [x, y, z] = self.0;
        x * x + y * y + z * z
    }

    /// The sum of the components' magnitudes. It is not finite if one of them is not.
    #[inline(always)]
    pub fn manhattan_length(self) -> Doubles<S> {
        let [x, y, z] = self.0;
        x.abs() + y.abs() + z.abs()
    }

    #[inline(always)]
    pub fn transformed(self, matrix: &DMat3) -> Self {
        Self([
            self.dot(matrix.row(0)),
            self.dot(matrix.row(1)),
            self.dot(matrix.row(2)),
        ])
    }

    #[inline(always)]
    fn dot(self, other: DVec3) -> Doubles<S> {
        let [x, y, z] = self.0;
        x * other.x + y * other.y + z * other.z
    }
}
