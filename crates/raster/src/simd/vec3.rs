//! Sixteen three-component vectors, stored component by component.

use std::ops::{Add, Mul, Sub};

use glam::{DMat3, DVec3, Mat3, Mat4, Vec3, Vec4};

use crate::simd::*;

/// The rows of a matrix beside a translation, as [`Vec3x16::transformed`] takes them.
#[inline(always)]
pub(crate) fn affine_rows(linear: DMat3, translation: DVec3) -> [Vec4; 3] {
    let row = |row| linear.row(row).extend(translation[row]).as_vec4();
    [row(0), row(1), row(2)]
}

/// The same with no translation, for directions.
#[inline(always)]
pub(crate) fn linear_rows(linear: Mat3) -> [Vec4; 3] {
    let row = |row| linear.row(row).extend(0.0);
    [row(0), row(1), row(2)]
}

/// One row of a matrix applied to sixteen points.
#[inline(always)]
pub(crate) fn affine<S: Simd>(row: Vec4, points: Vec3x16<S>) -> Floats<S> {
    (points.x * row.x + points.y * row.y) + (points.z * row.z + row.w)
}

/// Sixteen vectors or colours.
#[derive(Clone, Copy)]
pub(crate) struct Vec3x16<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
    pub z: Floats<S>,
}

impl<S: Simd> Vec3x16<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: Vec3) -> Self {
        Self {
            x: floats(simd, value.x),
            y: floats(simd, value.y),
            z: floats(simd, value.z),
        }
    }

    #[inline(always)]
    pub fn all(value: Floats<S>) -> Self {
        Self {
            x: value,
            y: value,
            z: value,
        }
    }

    #[inline(always)]
    pub fn load(simd: S, block: &[Lanes<f32>]) -> Self {
        Self {
            x: floats(simd, block[0].0),
            y: floats(simd, block[1].0),
            z: floats(simd, block[2].0),
        }
    }

    #[inline(always)]
    pub fn to_lanes(self) -> [Lanes<f32>; 3] {
        [
            Lanes(self.x.to_array()),
            Lanes(self.y.to_array()),
            Lanes(self.z.to_array()),
        ]
    }

    /// The x, y and z of sixteen vectors, and their w.
    #[inline(always)]
    pub fn transposed(simd: S, vectors: &[Vec4; LANES]) -> (Self, Floats<S>) {
        let mut components = [Lanes::default(); 4];
        for (quad, [a, b, c, d]) in vectors.as_chunks().0.iter().enumerate() {
            let columns = Mat4::from_cols(*a, *b, *c, *d).transpose().to_cols_array_2d();
            for (component, values) in components.iter_mut().zip(columns) {
                component.0.as_chunks_mut().0[quad] = values;
            }
        }
        (Self::load(simd, &components), floats(simd, components[3].0))
    }

    /// That of the first lane.
    #[inline(always)]
    pub fn first(self) -> Vec3 {
        Vec3::new(self.x[0], self.y[0], self.z[0])
    }

    #[inline(always)]
    pub fn with_alpha(self, alpha: Floats<S>) -> [Lanes<f32>; 4] {
        let [red, green, blue] = self.to_lanes();
        [red, green, blue, Lanes(alpha.to_array())]
    }

    #[inline(always)]
    pub fn transformed(self, rows: &[Vec4; 3]) -> Self {
        Self {
            x: affine(rows[0], self),
            y: affine(rows[1], self),
            z: affine(rows[2], self),
        }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Floats<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self {
            x: self.x.abs(),
            y: self.y.abs(),
            z: self.z.abs(),
        }
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    #[inline(always)]
    pub fn length(self) -> Floats<S> {
        self.dot(self).sqrt()
    }

    #[inline(always)]
    pub fn max_element(self) -> Floats<S> {
        self.x.at_least(self.y).at_least(self.z)
    }

    #[inline(always)]
    pub fn exp(self) -> Self {
        Self {
            x: exp(self.x),
            y: exp(self.y),
            z: exp(self.z),
        }
    }

    /// A zero vector stays zero.
    #[inline(always)]
    pub fn normalized(self) -> Self {
        self * (1.0 / self.dot(self).at_least(1e-36).sqrt())
    }

    #[inline(always)]
    pub fn mix(self, other: Self, share: Floats<S>) -> Self {
        self + (other - self) * share
    }

    #[inline(always)]
    pub fn saturated(self) -> Self {
        Self {
            x: saturate(self.x),
            y: saturate(self.y),
            z: saturate(self.z),
        }
    }
}

macro_rules! componentwise {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for Vec3x16<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self { x: self.x.$method(other.x), y: self.y.$method(other.y), z: self.z.$method(other.z) }
            }
        }
        impl<S: Simd> $operator<Floats<S>> for Vec3x16<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Floats<S>) -> Self {
                self.$method(Self::all(other))
            }
        }
        impl<S: Simd> $operator<Vec3> for Vec3x16<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Vec3) -> Self {
                self.$method(Self::splat(self.x.simd, other))
            }
        }
    )*};
}
componentwise!(Add add, Sub sub, Mul mul);
