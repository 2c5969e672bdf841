//! Sixteen vectors or colours that are worked on at once.

use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use armillary_core::asset::Color;
use glam::{Vec2, Vec3};

use super::floats::{Floats, Mask};

/// A vector or a linear colour for each of sixteen pixels.
///
/// Its operators work component by component, and take [`Floats`], an `f32` or a `Vec3` on either side too.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vec3s {
    /// Or red.
    pub x: Floats,
    /// Or green.
    pub y: Floats,
    /// Or blue.
    pub z: Floats,
}

/// Two numbers for each of sixteen pixels, such as texture coordinates. Its operators are like those of [`Vec3s`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vec2s {
    /// Or u.
    pub x: Floats,
    /// Or v.
    pub y: Floats,
}

/// A linear colour with straight alpha, for each of sixteen pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rgba {
    /// White is 1. Anything brighter shows in bloom.
    pub rgb: Vec3s,
    /// From 0 to 1. What a shader returns here counts only if its material's alpha is `Blend`.
    pub alpha: Floats,
}

impl Vec3s {
    /// From its components.
    #[inline(always)]
    pub fn new(x: impl Into<Floats>, y: impl Into<Floats>, z: impl Into<Floats>) -> Self {
        Self {
            x: x.into(),
            y: y.into(),
            z: z.into(),
        }
    }

    /// The dot product.
    #[inline(always)]
    pub fn dot(self, other: impl Into<Self>) -> Floats {
        let other = other.into();
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    /// The cross product.
    #[inline(always)]
    pub fn cross(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    /// Its length.
    #[inline(always)]
    pub fn length(self) -> Floats {
        self.dot(self).sqrt()
    }

    /// The same direction, with a length of 1. A zero vector stays zero.
    #[inline(always)]
    pub fn normalize(self) -> Self {
        self * (1.0 / self.length().max(f32::MIN_POSITIVE))
    }

    /// Its mirror image in a surface that has this unit normal.
    #[inline(always)]
    pub fn reflect(self, normal: Self) -> Self {
        self - normal * (2.0 * self.dot(normal))
    }

    /// This share of the way to another.
    #[inline(always)]
    pub fn lerp(self, other: impl Into<Self>, share: impl Into<Floats>) -> Self {
        self + (other.into() - self) * share.into()
    }

    /// The lesser of each component.
    #[inline(always)]
    pub fn min(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        Self {
            x: self.x.min(other.x),
            y: self.y.min(other.y),
            z: self.z.min(other.z),
        }
    }

    /// The greater of each component.
    #[inline(always)]
    pub fn max(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        Self {
            x: self.x.max(other.x),
            y: self.y.max(other.y),
            z: self.z.max(other.z),
        }
    }

    /// Runs a function on each component, such as [`Floats::sqrt`].
    #[inline(always)]
    pub fn map(self, function: impl Fn(Floats) -> Floats) -> Self {
        Self {
            x: function(self.x),
            y: function(self.y),
            z: function(self.z),
        }
    }

    /// One value in the lanes that say yes, and another in the rest.
    #[inline(always)]
    pub fn select(mask: Mask, yes: impl Into<Self>, no: impl Into<Self>) -> Self {
        let [yes, no] = [yes.into(), no.into()];
        Self {
            x: mask.select(yes.x, no.x),
            y: mask.select(yes.y, no.y),
            z: mask.select(yes.z, no.z),
        }
    }

    /// As a colour with an alpha of 1.
    #[inline(always)]
    pub fn opaque(self) -> Rgba {
        self.with_alpha(1.0)
    }

    /// As a colour with this alpha.
    #[inline(always)]
    pub fn with_alpha(self, alpha: impl Into<Floats>) -> Rgba {
        Rgba {
            rgb: self,
            alpha: alpha.into(),
        }
    }
}

impl Vec2s {
    /// From its components.
    #[inline(always)]
    pub fn new(x: impl Into<Floats>, y: impl Into<Floats>) -> Self {
        Self {
            x: x.into(),
            y: y.into(),
        }
    }

    /// The dot product.
    #[inline(always)]
    pub fn dot(self, other: impl Into<Self>) -> Floats {
        let other = other.into();
        self.x * other.x + self.y * other.y
    }

    /// Its length.
    #[inline(always)]
    pub fn length(self) -> Floats {
        self.dot(self).sqrt()
    }
}

impl From<Color> for Vec3s {
    #[inline(always)]
    fn from(color: Color) -> Self {
        color.rgb().into()
    }
}

/// The conversions and the operators that work component by component.
macro_rules! vector {
    ($name:ident, $single:ty, $components:tt) => {
        vector!(@conversions $name, $single, $components);
        vector!(@operator $name, $single, $components, Add add AddAssign add_assign);
        vector!(@operator $name, $single, $components, Sub sub SubAssign sub_assign);
        vector!(@operator $name, $single, $components, Mul mul MulAssign mul_assign);
        vector!(@operator $name, $single, $components, Div div DivAssign div_assign);
    };
    (@conversions $name:ident, $single:ty, [$($component:ident)*]) => {
        impl From<$single> for $name {
            #[inline(always)]
            fn from(vector: $single) -> Self {
                Self { $($component: vector.$component.into()),* }
            }
        }

        impl From<Floats> for $name {
            #[inline(always)]
            fn from(all: Floats) -> Self {
                Self { $($component: all),* }
            }
        }

        impl From<f32> for $name {
            #[inline(always)]
            fn from(all: f32) -> Self {
                Floats::splat(all).into()
            }
        }

        impl Neg for $name {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                Self { $($component: -self.$component),* }
            }
        }
    };
    (@operator $name:ident, $single:ty, [$($component:ident)*], $operator:ident $method:ident $assigning:ident $assign:ident) => {
        impl $operator for $name {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self { $($component: self.$component.$method(other.$component)),* }
            }
        }

        impl<Other> $assigning<Other> for $name
        where
            Self: $operator<Other, Output = Self>,
        {
            #[inline(always)]
            fn $assign(&mut self, other: Other) {
                *self = (*self).$method(other);
            }
        }

        vector!(@mixed $name, $operator $method:
            ($name, Floats) ($name, f32) ($name, $single) (Floats, $name) (f32, $name) ($single, $name)
            (Floats, $single) ($single, Floats));
    };
    (@mixed $name:ident, $operator:ident $method:ident: $(($left:ty, $right:ty))*) => {$(
        impl $operator<$right> for $left {
            type Output = $name;
            #[inline(always)]
            fn $method(self, other: $right) -> $name {
                $name::from(self).$method($name::from(other))
            }
        }
    )*};
}
vector!(Vec3s, Vec3, [x y z]);
vector!(Vec2s, Vec2, [x y]);
